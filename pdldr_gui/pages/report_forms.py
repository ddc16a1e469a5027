"""The forms beside the report's preview: its subject, its author and its appendices."""

from functools import partial

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QPushButton, QWidget

from pdldr_core.common.errors import InputError
from pdldr_gui.export.letterhead import LOGO_FILTER, store_logo, stored_letterhead
from pdldr_gui.export.report.options import APPENDICES, PAPERS
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import TEXT, Choice, Field
from pdldr_gui.widgets.form import Binder, column, form_layout, label_for, panel, row
from pdldr_gui.widgets.labels import Text, tip


class NotesEdit(QPlainTextEdit):
    """The study's notes. They reach the study at a pause in the typing, and on leaving."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._shown = document, ""
        self.setTabChangesFocus(True)
        self.setToolTip(tip("Rig, standard, deviations: whatever else the report should state. It opens section 1."))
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


class SubjectForm(QWidget):
    """What the report says of its subject. It is saved with the project."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        bind = Binder(document, self)
        title = bind.field("title", TEXT, "The heading of the report.")
        number = bind.field("report.number", TEXT, "The report's number. It stands on every page.")
        revision = bind.field("report.revision", TEXT, "The report's revision. It stands on every page.")
        part = bind.field("report.part", TEXT, "The part that is assessed, such as its name and drawing number.")
        material = bind.field("report.material", TEXT, "The material, with its batch and treatment.")
        conditions = bind.field("report.conditions", TEXT, "The test conditions: ratio, frequency, temperature.")
        notice = bind.field("notice", TEXT, "Stands on every page and figure: a credit, or “synthetic data”.")
        self.notes = NotesEdit(document)
        self.notes.setMinimumHeight(2 * self.fontMetrics().height())
        issue = panel(row((number, 2), label_for("Revision", revision), (revision, 1)))
        issue.setFocusProxy(number)
        number.setAccessibleName("Report number")
        form = form_layout(
            ("Title", title),
            ("Number", issue),
            ("Part", part),
            ("Material", material),
            ("Conditions", conditions),
            ("Notice", notice),
            ("Note&s", self.notes),
        )
        form.setContentsMargins(0, 0, 0, 0)
        self.setLayout(form)
        self.setFocusProxy(title)


class AuthorForm(QWidget):
    """The user's letterhead, which is remembered for every study. `changed` tells of each edit."""

    changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings, stored = settings, stored_letterhead(settings)
        self.author = Field(
            TEXT, partial(self._store, "author"), "Who prepares the report. Stands below the signature."
        )
        self.organisation = Field(TEXT, partial(self._store, "organisation"), "Stands at the top of page 1.")
        self.paper = Choice({name: name for name in PAPERS}, "The size of the report's pages.")
        self.choose_logo, self.remove_logo = QPushButton("Choose…"), QPushButton("Remove")
        self.logo, self.logo_error = Text(role="quiet"), Text(role="error")
        self.author.show_value(stored.author)
        self.organisation.show_value(stored.organisation)
        self.paper.show_value(stored.paper)
        self.paper.chosen.connect(partial(self._store, "paper"))
        self.choose_logo.clicked.connect(self._choose_logo)
        self.remove_logo.clicked.connect(lambda: self._store("logo", ""))
        logo = panel(column(row(self.choose_logo, self.remove_logo, None), self.logo, self.logo_error))
        logo.setFocusProxy(self.choose_logo)
        form = form_layout(
            ("Author", self.author), ("Organisation", self.organisation), ("Logo", logo), ("Paper", self.paper)
        )
        layout = column(form, Text("These are remembered on this computer, for all your reports.", "quiet"), None)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        self._show_logo()

    def _store(self, key: str, value: str) -> None:
        self._settings.set(f"report/{key}", value)
        self._show_logo()
        self.changed.emit()

    def _choose_logo(self) -> None:
        if path := dialogs.choose_to_open(self, self._settings, "Choose a logo", LOGO_FILTER):
            try:
                store_logo(self._settings, path)
            except InputError as error:
                self.logo_error.setText(str(error))
            else:
                self._show_logo()
                self.changed.emit()

    def _show_logo(self) -> None:
        name = self._settings.text("report/logo")
        self.logo.setText(name or "There is no logo.")
        self.logo_error.setText("")
        self.remove_logo.setEnabled(bool(name))


class SectionsForm(QWidget):
    """A box for each appendix. Those that the study cannot have are hidden, and keep their tick."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self._document, self._computation = document, computation
        self.boxes = {key: CheckBox(choice.title) for key, choice in APPENDICES.items()}
        for key, box in self.boxes.items():
            box.setToolTip(tip(APPENDICES[key].explanation))
            box.clicked.connect(self._store)
        always = "The answer, the data, the model, the results and every check are always there. Add as appendices:"
        layout = column(Text(always, "quiet"), *self.boxes.values(), None)
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)

    def refresh(self) -> None:
        """Catch up with the study."""
        study, fit = self._document.study, self._computation.fit
        has_content = {"series": bool(fit and len(fit.series_names) > 1), "specimens": bool(study.specimens)}
        for key, box in self.boxes.items():
            box.setChecked(key in study.report.sections)
            box.setVisible(self._document.question in APPENDICES[key].questions and has_content.get(key, True))

    def _store(self) -> None:
        ticked = tuple(key for key, box in self.boxes.items() if box.isChecked())
        self._document.set("report.sections", ticked, "Change the report's sections")
