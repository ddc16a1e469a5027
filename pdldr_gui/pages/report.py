"""The report's title and notes, and the export of everything."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QPushButton

from pdldr_core.common.formatting import count, listed
from pdldr_core.rules import MAIN_RULE
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording import summary
from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document, Viewed
from pdldr_gui.pages.base import Page
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import TEXT
from pdldr_gui.widgets.form import Binder, column, form_layout, panel, row
from pdldr_gui.widgets.labels import Banner, Remarks, Text, tip


def _scope(results: TwoLevelResults, viewed: Viewed) -> str:
    """Which rule and n1 the report gives, since Results and Design life may be showing others."""
    text = (
        f"The report answers by {MAIN_RULE.label}, at n1 = {listed(list(map(count, results.asked)))} cycles; its "
        "tables give every rule. To change the n1, type them under Inputs."
    )
    if viewed.n1 is not None and viewed.n1 in results.grid and viewed.n1 not in results.asked:
        text += f" The n1 on the slider, {count(viewed.n1)}, is not among them."
    if viewed.rule in results.rules and viewed.rule != MAIN_RULE.key:
        text += f" Choosing {results.rules[viewed.rule].rule.label} changed the view only."
    return text


class NotesEdit(QPlainTextEdit):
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
        if self.document().isModified():
            self.document().setModified(False)
            self._shown = self.toPlainText()
            self._document.set("notes", self._shown)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.commit()
        super().focusOutEvent(event)


class ReportPage(Page):
    def __init__(self, document: Document, computation: Computation, exports: Exports) -> None:
        super().__init__(document, computation)
        bind = Binder(document, self)
        title = bind.field("title", TEXT, "The heading of the report.")
        notice = bind.field("notice", TEXT, "Stands on every page and figure: a credit, or “synthetic data”.")
        self.notes = NotesEdit(document)
        self.pdf, self.everything = QPushButton("&PDF report…"), QPushButton("&All figures, tables and the report…")
        self.pdf.clicked.connect(exports.report)
        self.everything.clicked.connect(exports.everything)
        self.comma, self.draws = CheckBox("CSV with decimal &commas and semicolons"), CheckBox("Include every &draw")
        self.draws.setToolTip(tip("Writes draws.csv, with a row per sample. It can be large."))
        self._exports = exports
        self.comma.clicked.connect(exports.set_decimal_comma)
        self.draws.clicked.connect(exports.set_draws)
        self.forget = QPushButton("I have checked the import's assumptions")
        self.forget.setToolTip(tip("Removes what the import assumed from the warnings."))
        self.forget.clicked.connect(lambda: document.set("import_notes", (), "Clear import notes"))
        self.state, self.preview = Text(role="warning"), Remarks("Summary")
        form = form_layout(("&Title", title), ("N&otice", notice), ("&Notes", self.notes))
        left = panel(column((form, 1), self.forget, self.comma, self.draws, self.state, self.pdf, self.everything))
        self.scope = Banner()
        right = column(Text("The report's answer and warnings", "strong"), self.scope, (self.preview, 1))
        self.setLayout(row((left, 2), (right, 3)))
        self.setFocusProxy(title)

    def refresh(self) -> None:
        results, problem = self.computation.current, self.computation.problem
        self.comma.setChecked(self._exports.decimal_comma)
        self.draws.setChecked(self._exports.draws)
        self.forget.setVisible(bool(self.document.study.import_notes))
        self.state.setText(problem or "")
        self.scope.say(_scope(results.two_level, self.document.viewed) if results and results.two_level else "")
        for button in (self.pdf, self.everything):
            button.setEnabled(not problem)
        if self.outdated("summary", results, self.computation.busy):
            waiting = (
                "Running…" if self.computation.busy else "There are no current results. Exporting runs the study first."
            )
            self.preview.setPlainText(summary(results, tables=False) if results else waiting)
