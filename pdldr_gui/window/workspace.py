"""The frame of an open study: its question and steps, the page in sight, and the checks."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QSizePolicy, QSplitter, QWidget

from pdldr_core.common.checks import Check
from pdldr_gui.export.controller import Exports
from pdldr_gui.frame import cures
from pdldr_gui.frame.checks_panel import ChecksPanel
from pdldr_gui.frame.first_steps import FirstSteps
from pdldr_gui.frame.series_selector import SeriesSelector
from pdldr_gui.model.blocker import Blocker
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.question import has_no_lives
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.report import ReportPage
from pdldr_gui.pages.specimens import SpecimensPage
from pdldr_gui.support import theme
from pdldr_gui.support.storage import Settings
from pdldr_gui.tables.editor import TableEditor
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import column, label_for, order_tab_stops, panel, row
from pdldr_gui.widgets.labels import Banner
from pdldr_gui.widgets.unfinished import PageStack, drop_unfinished
from pdldr_gui.window.header import Header
from pdldr_gui.window.step_list import StepList
from pdldr_gui.window.steps import QUESTIONS, STEPS, Question

_SIDEBAR_CHARACTERS = 22
_LEAST_PAGE_HEIGHT = 260


class Workspace(QWidget):
    """`key` names the step in sight. A page is built when it is first shown."""

    # The table to import into, and pasted text; without text, a file is asked for.
    import_requested = Signal(object, str)
    # The index of a history to count again, or None to import a new one.
    history_requested = Signal(object)

    def __init__(self, document: Document, computation: Computation, exports: Exports, settings: Settings) -> None:
        super().__init__()
        self._document, self._computation, self._exports, self._settings = document, computation, exports, settings
        self._pages: dict[str, Page] = {}
        self.key = next(iter(STEPS))
        self._are_tab_stops_ordered = False
        names = {kind: question.name for kind, question in QUESTIONS.items()}
        self.question_choice = Choice(names, "What the study asks. Changing it loses nothing that you have entered.")
        self.series = SeriesSelector(document, computation)
        self.steps, self.header = StepList(computation), Header(document, computation)
        self.first_steps, self.notice, self._stack = FirstSteps(), Banner(), PageStack()
        page_area = panel(column(self._stack))
        # Its own minimum, so that turning to a page never makes the window outgrow a small screen.
        page_area.setMinimumHeight(_LEAST_PAGE_HEIGHT)
        self.checks = ChecksPanel(document, computation, covered=page_area)
        self._arrange(page_area)
        self._connect()

    def _arrange(self, page_area: QWidget) -> None:
        caption = label_for("Question", self.question_choice)
        caption.setFont(theme.scaled(caption.font(), theme.SMALL))
        caption.setForegroundRole(theme.QUIET)
        choice = column(caption, self.question_choice)
        choice.setSpacing(1)
        sidebar = panel(column(choice, self.series, (self.steps, 1)), theme.GAP)
        sidebar.setBackgroundRole(QPalette.ColorRole.Base)
        sidebar.setAutoFillBackground(True)
        sidebar.setFixedWidth(_SIDEBAR_CHARACTERS * self.fontMetrics().horizontalAdvance("0"))
        self.notice.label.setFont(theme.scaled(self.font(), theme.SMALL))
        footer = row(self.checks, (self.notice, 1))
        footer.setAlignment(self.checks, Qt.AlignmentFlag.AlignLeft)
        main = column(self.header, self.first_steps, (page_area, 1), footer)
        main.setContentsMargins(theme.MARGIN, theme.GAP, theme.MARGIN, 0)
        main.setSpacing(theme.GAP - 2)
        layout = row(sidebar, (main, 1))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.setLayout(layout)

    def _connect(self) -> None:
        document, first = self._document, self.first_steps
        self.question_choice.chosen.connect(self._change_question)
        self.steps.chosen.connect(self._show_step)
        self._stack.currentChanged.connect(self._follow_page)
        self.header.cure_requested.connect(self.go_to_cure)
        self.header.bar_wanted.connect(self._show_bar)
        self.checks.cure_requested.connect(self.go_to_cure)
        first.import_button.clicked.connect(lambda: self.import_requested.emit(SPECIMENS, ""))
        first.paste_button.clicked.connect(lambda: self._enter_first_row().paste())
        first.type_button.clicked.connect(self._enter_first_row)
        first.handbook_button.clicked.connect(self._start_from_handbook)
        document.replaced.connect(lambda: drop_unfinished(self))
        document.changed.connect(self._follow_study)

    @property
    def question(self) -> Question:
        """The question that the study asks."""
        return QUESTIONS[self._document.question]

    @property
    def page(self) -> Page:
        """The page of the step in sight."""
        if self.key not in self._pages:
            self._pages[self.key] = page = self._build(self.key)
            self._stack.addWidget(page)
        return self._pages[self.key]

    def go_to(self, key: str) -> None:
        """Turn to a step, or to the answer if the study's question has no such step."""
        self.steps.turn_to(key)
        self.page.setFocus()

    def go_to_cure(self, trouble: Check | Blocker) -> None:
        """Turn to the field, tab or dialog that cures a check or a blocker."""
        step = cures.cure_at(trouble.place, self._document.study, trouble.level).step
        if step == cures.IN_THE_BAR:
            self._show_bar()
            if self.header.bar:
                self.header.bar.show_place(trouble.place)
        elif step == cures.IN_THE_QUESTION:
            self.question_choice.setFocus()
            self.question_choice.showPopup()
        elif step == cures.IN_THE_SERIES:
            self.series.choice.setFocus()
            self.series.choice.showPopup()
        else:
            self.go_to(step)
            self.page.show_place(trouble.place, trouble.level)

    def store_layouts(self) -> None:
        """Remember where the user has dragged the pages' dividers."""
        for page in self._pages.values():
            for splitter in page.findChildren(QSplitter):
                self._settings.store_layout(splitter.objectName(), splitter.saveState())

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Order the tab stops at the first Tab on a page, since that would slow every turn of a page."""
        if not self._are_tab_stops_ordered:
            parts = self.question_choice, self.series, self.steps, self.header, self.first_steps, self.page, self.checks
            order_tab_stops(self, parts)
            self._are_tab_stops_ordered = True
        return super().focusNextPrevChild(forward)

    def _change_question(self, kind: str) -> None:
        self._document.set("question.kind", kind, "Change the question")

    def _show_step(self, key: str) -> None:
        self.key = key
        self.checks.close_list()
        # A stack would otherwise ask for the room of its largest page, even under the answer card.
        for each, page in self._pages.items():
            policy = QSizePolicy.Policy.Preferred if each == key else QSizePolicy.Policy.Ignored
            page.setSizePolicy(policy, policy)
        self._stack.setCurrentWidget(self.page)
        self._follow_study()
        self._are_tab_stops_ordered = False

    def _follow_study(self) -> None:
        study = self._document.study
        self.question_choice.show_value(self._document.question)
        needs_first_steps = self.key == "specimens" and has_no_lives(study)
        # What goes must go first. Even a moment with both in sight would make a small window grow.
        if not needs_first_steps:
            self.first_steps.hide()
        self.header.arrange_for(STEPS[self.key])
        self.first_steps.setVisible(needs_first_steps)
        self.notice.say(study.notice)

    def _follow_page(self) -> None:
        """An unfinished entry turns to its page by itself, and the list must follow."""
        for key, page in self._pages.items():
            if page is self._stack.currentWidget() and key in self.steps.keys:
                self.steps.setCurrentRow(self.steps.keys.index(key))

    def _show_bar(self) -> None:
        if not (self.header.bar and self.header.bar.isVisible()):
            self.go_to(self.question.answer_step)

    def _enter_first_row(self) -> TableEditor:
        page = self.page
        assert isinstance(page, SpecimensPage)
        page.table.show_row(0)
        page.table.setFocus()
        return page.table

    def _start_from_handbook(self) -> None:
        self.go_to(self.question.handbook_step)
        if self.header.bar and self.header.bar.isVisible():
            self.header.bar.show_place("sequence")

    def _build(self, key: str) -> Page:
        kind = STEPS[key].page
        if issubclass(kind, ReportPage):
            page: Page = kind(self._document, self._computation, self._exports, self._settings)
        else:
            page = kind(self._document, self._computation)
        if layout := page.layout():
            layout.setContentsMargins(0, 0, 0, 0)
        page.copy_requested.connect(lambda figure: self._exports.copy_figure(figure, page.is_current()))
        page.export_requested.connect(lambda figure: self._exports.figure(figure, page.is_current()))
        page.import_requested.connect(self.import_requested)
        page.history_requested.connect(self.history_requested)
        page.cure_requested.connect(self.go_to_cure)
        for splitter in page.findChildren(QSplitter):
            splitter.restoreState(self._settings.layout(splitter.objectName()))
        return page
