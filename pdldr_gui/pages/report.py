"""The report's forms beside its real pages, and the exports."""

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QPushButton

from pdldr_core.common.formatting import plural
from pdldr_gui.export.controller import Exports
from pdldr_gui.export.letterhead import stored_letterhead
from pdldr_gui.export.preview import ReportPreview
from pdldr_gui.export.report.options import PAPERS
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.report_forms import AuthorForm, SectionsForm, SubjectForm
from pdldr_gui.support.desktop import open_with_system
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import Tabs, column, panel, row
from pdldr_gui.widgets.labels import Banner, Text, tip
from pdldr_gui.widgets.page_view import WIDEST_SHEET, PageView

_FORM_CHARACTERS = 40
_FOLDER = "“Export everything” writes a folder with both reports, every figure, and the results as CSV and JSON."


class ReportPage(Page):
    """The report answers the question in the bar above this page."""

    def __init__(self, document: Document, computation: Computation, exports: Exports, settings: Settings) -> None:
        super().__init__(document, computation)
        self._exports, self._settings, self._letterhead = exports, settings, stored_letterhead(settings)
        self.subject, self.author = SubjectForm(document), AuthorForm(settings)
        self.sections, self.notes = SectionsForm(document, computation), self.subject.notes
        self.comma, self.draws = CheckBox("CSV with decimal commas"), CheckBox("Include every draw")
        self.comma.setToolTip(tip("With semicolons between the cells, as Excel expects in many countries."))
        self.draws.setToolTip(tip("Writes draws.csv, with a row per sample. It can be large."))
        self.pdf, self.word = QPushButton("&PDF report…"), QPushButton("&Word report…")
        self.everything, self.open = QPushButton("E&xport everything…"), QPushButton("Open")
        self.preview, self.view = ReportPreview(self), PageView("Preview of the report")
        self.zoom = Choice({False: "Page width", True: "Whole pages"}, "How large the pages are shown.")
        self.zoom.setAccessibleName("Size of the pages")
        self.extent, self.written, self.tabs = Text(role="quiet"), Banner(), Tabs()
        self._arrange()
        self._connect()

    def _arrange(self) -> None:
        self.tabs.add("Subject", column(self.subject))
        self.tabs.add("Author", column(self.author))
        self.tabs.add("Sections", column(self.sections))
        self.tabs.add("Folder", column(Text(_FOLDER, "quiet"), self.comma, self.draws, None))
        forms = panel(column((self.tabs, 1), row(self.pdf, self.word), self.everything))
        forms.setFixedWidth(_FORM_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        self.written.row.addWidget(self.open)
        pages = panel(column(row((self.extent, 1), self.zoom), (self.view, 1), self.written))
        self.setLayout(row(forms, (pages, 1)))
        self.setFocusProxy(self.tabs)

    def _connect(self) -> None:
        exports = self._exports
        self.pdf.clicked.connect(exports.report)
        self.word.clicked.connect(exports.word_report)
        self.everything.clicked.connect(exports.everything)
        self.comma.clicked.connect(exports.set_decimal_comma)
        self.draws.clicked.connect(exports.set_draws)
        self.open.clicked.connect(self._open_what_was_written)
        self.zoom.chosen.connect(self.view.show_whole_pages)
        self.author.changed.connect(self._follow_letterhead)
        self.preview.pictured.connect(self._show_pages)
        self.preview.failed.connect(self._show_message)
        exports.written.connect(self._refresh_if_visible)
        # An edit of the report's own fields starts no run, so the computation does not tell of it.
        self.document.changed.connect(self._refresh_if_visible)
        self.document.replaced.connect(lambda: self._show_message(""))

    def show_place(self, place: str, level: float | None) -> None:
        """A check that no edit cures can be explained in the notes."""
        self.tabs.setCurrentIndex(0)
        self.notes.setFocus()

    def refresh(self) -> None:
        """Picture the report of the current results, and allow an export unless the study cannot run."""
        computation, target = self.computation, self._exports.last_written
        self.sections.refresh()
        self.comma.setChecked(self._exports.decimal_comma)
        self.draws.setChecked(self._exports.draws)
        self.written.say(f"Exported to {target.name}." if target else "")
        for button in (self.pdf, self.word, self.everything):
            button.setEnabled(not computation.blocker)
        results, study = computation.current, self.document.study
        if results is None:
            self.outdated("pages", None, None, None)
            self.preview.runner.stop()
            if computation.blocker:
                self._show_message(f"There is no answer to report yet. {computation.blocker.text}")
            elif computation.busy:
                self._show_working()
            else:
                self._show_message(
                    "There are no current results. Run the study to see the pages. An export runs it too."
                )
        elif self.outdated("pages", results, study, self._letterhead):
            self._show_working()
            self.preview.picture(results, study, self._letterhead, round(WIDEST_SHEET * self.devicePixelRatioF()))

    def hideEvent(self, event: QHideEvent) -> None:
        """Out of sight, the preview needs no process. Pages that were not finished are pictured on the return."""
        if self.preview.runner.busy:
            self.outdated("pages", None, None, None)
        self.preview.rest()

    def _follow_letterhead(self) -> None:
        self._letterhead = stored_letterhead(self._settings)
        self._refresh_if_visible()

    def _show_working(self) -> None:
        if self.view.pages:
            self.view.mark_stale()
            self.extent.setText("Updating the pages…")
        else:
            self._show_message("Preparing the pages…")

    def _show_message(self, message: str) -> None:
        self.view.show_message(message)
        self.extent.setText("")

    def _show_pages(self, pages: list[bytes]) -> None:
        across, up = PAPERS[self._letterhead.paper]
        self.view.show_pages(pages, up / across)
        self.extent.setText(f"{plural(len(pages), 'page')}, {self._letterhead.paper}")

    def _open_what_was_written(self) -> None:
        if (target := self._exports.last_written) is None:
            return
        if not target.exists():
            dialogs.tell(self, f"{target} has been moved or deleted. Export it again.")
        elif not open_with_system(target):
            dialogs.tell(self, f"The system has no program to open {target}. Install one, or open it from within one.")
