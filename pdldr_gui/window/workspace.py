"""The steps and their pages. A page is built when it is first shown."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSplitter, QWidget

from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.design import DesignPage
from pdldr_gui.pages.evidence import EvidencePage
from pdldr_gui.pages.inputs import InputsPage
from pdldr_gui.pages.program import ProgramPage
from pdldr_gui.pages.report import ReportPage
from pdldr_gui.pages.results import ResultsPage
from pdldr_gui.pages.sn_curve import CurvePage
from pdldr_gui.pages.specimens import SpecimensPage
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets.form import column, row
from pdldr_gui.widgets.labels import Banner
from pdldr_gui.widgets.unfinished import PageStack, drop_unfinished
from pdldr_gui.window.step_list import StepList
from pdldr_gui.window.steps import STEPS

_PAGES: dict[str, type[Page]] = {
    "specimens": SpecimensPage,
    "curve": CurvePage,
    "inputs": InputsPage,
    "results": ResultsPage,
    "design": DesignPage,
    "evidence": EvidencePage,
    "program": ProgramPage,
}


class Workspace(QWidget):
    import_requested = Signal(object, str)

    def __init__(self, document: Document, computation: Computation, exports: Exports, settings: Settings) -> None:
        super().__init__()
        self._document, self._computation, self._exports, self._settings = document, computation, exports, settings
        self._pages: dict[str, Page] = {}
        self.steps, self.notice, self._stack = StepList(computation), Banner(), PageStack()
        self.steps.currentRowChanged.connect(lambda: self._stack.setCurrentWidget(self.page))
        self._stack.currentChanged.connect(self._follow_page)
        document.replaced.connect(lambda: drop_unfinished(self))
        document.changed.connect(lambda: self.notice.say(document.study.notice))
        layout = row(self.steps, (column(self.notice, (self._stack, 1)), 1))
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.setLayout(layout)

    @property
    def key(self) -> str:
        return STEPS[max(self.steps.currentRow(), 0)].key

    @property
    def page(self) -> Page:
        if self.key not in self._pages:
            self._pages[self.key] = self._build(self.key)
        return self._pages[self.key]

    def go_to(self, key: str) -> None:
        self.steps.setCurrentRow([step.key for step in STEPS].index(key))
        self.page.setFocus()

    def _follow_page(self) -> None:
        for index, step in enumerate(STEPS):
            if self._pages.get(step.key) is self._stack.currentWidget():
                self.steps.setCurrentRow(index)

    def _build(self, key: str) -> Page:
        if key == "report":
            page: Page = ReportPage(self._document, self._computation, self._exports)
        else:
            page = _PAGES[key](self._document, self._computation)
        page.copy_requested.connect(lambda figure: self._exports.copy_figure(figure, page.is_current()))
        page.export_requested.connect(lambda figure: self._exports.figure(figure, page.is_current()))
        page.import_requested.connect(self.import_requested)
        for splitter in page.findChildren(QSplitter):
            splitter.restoreState(self._settings.layout(splitter.objectName()))
        self._stack.addWidget(page)
        return page

    def store_layouts(self) -> None:
        for page in self._pages.values():
            for splitter in page.findChildren(QSplitter):
                self._settings.store_layout(splitter.objectName(), splitter.saveState())
