"""The report's title and notes, and the export of everything."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QPushButton

from pdldr_core.wording import summary
from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import TEXT
from pdldr_gui.widgets.form import Binder, column, form_layout, panel, row
from pdldr_gui.widgets.labels import Remarks, Text, tip


class NotesEdit(QPlainTextEdit):
    """The study's notes. They reach the study at a pause in the typing, and on leaving."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._shown = document, ""
        self.setTabChangesFocus(True)
        self.setToolTip(tip("Material, rig, standard, operator: whatever the report should state."))
        document.changed.connect(self._follow)
        # Without leaving the field, so that autosave sees the text.
        pause = QTimer(self, singleShot=True, interval=1500)
        pause.timeout.connect(self.commit)
        self.textChanged.connect(pause.start)
        self._follow()

    def _follow(self) -> None:
        if self._document.study.notes != self._shown:
            self._shown = self._document.study.notes
            self.setPlainText(self._shown)

    def commit(self) -> None:
        """Pass on what was typed as one edit."""
        if self.document().isModified():
            self.document().setModified(False)
            self._shown = self.toPlainText()
            self._document.set("notes", self._shown)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """Leaving the field ends the edit."""
        self.commit()
        super().focusOutEvent(event)


class ReportPage(Page):
    """The report answers the question in the bar above this page."""

    def __init__(self, document: Document, computation: Computation, exports: Exports) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self)
        title = bind.field("title", TEXT, "The heading of the report.")
        notice = bind.field("notice", TEXT, "Stands on every page and figure: a credit, or “synthetic data”.")
        self.notes = NotesEdit(document)
        self.pdf, self.everything = QPushButton("&PDF report…"), QPushButton("E&xport everything…")
        self.pdf.clicked.connect(exports.report)
        self.everything.clicked.connect(exports.everything)
        self.comma, self.draws = CheckBox("CSV with decimal commas and semicolons"), CheckBox("Include every dra&w")
        self.draws.setToolTip(tip("Writes draws.csv, with a row per sample. It can be large."))
        self._exports = exports
        self.comma.clicked.connect(exports.set_decimal_comma)
        self.draws.clicked.connect(exports.set_draws)
        self.preview = Remarks("Summary")
        form = form_layout(("Title", title), ("Notice", notice), ("Note&s", self.notes))
        left = panel(column((form, 1), self.comma, self.draws, row(self.pdf, self.everything)))
        right = column(Text("What the report says", "strong"), (self.preview, 1))
        self.setLayout(row((left, 2), (right, 3)))
        self.setFocusProxy(title)

    def show_place(self, place: str, level: float | None) -> None:
        """A check that no edit cures can be explained in the notes."""
        self.notes.setFocus()

    def refresh(self) -> None:
        """Show the summary of the current results, and allow an export unless the study cannot run."""
        results, blocker = self.computation.current, self.computation.blocker
        self.comma.setChecked(self._exports.decimal_comma)
        self.draws.setChecked(self._exports.draws)
        for button in (self.pdf, self.everything):
            button.setEnabled(not blocker)
        if self.outdated("summary", results, self.computation.busy):
            waiting = (
                "Running…" if self.computation.busy else "There are no current results. Exporting runs the study first."
            )
            self.preview.setPlainText(summary(results, tables=False) if results else waiting)
