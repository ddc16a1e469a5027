"""What the pages of two-level results share: without such results, they say why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QStackedWidget, QWidget

from pdldr_core.results import Results
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.settings_rows import RunState
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Text
from pdldr_gui.widgets.use_loads import UseLoadsButton


class OutcomePage(Page):
    """The widgets in `answers` are greyed while their numbers are stale or a preview."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message, self.state = Text(role="quiet"), RunState(computation)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.use_loads = UseLoadsButton(document, computation)
        self.answers: list[QWidget] = []
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(column(None, self.message, row(None, self.use_loads, None), None), 60))

    def arrange(self, content: QLayout, settings: QLayout | None = None, settings_on_top: bool = False) -> None:
        """`content` gives way to a message while there are no results; the settings stay."""
        self._stack.addWidget(panel(content))
        strip = self.state.beside(settings)
        self.setLayout(column(strip, (self._stack, 1)) if settings_on_top else column((self._stack, 1), strip))

    def lack(self, results: Results) -> str | None:
        """Why these results hold nothing for this page."""
        if results.two_level:
            return None
        if pair := self.use_loads.pair:
            return (
                f"Only the load program runs. This page needs two loads, such as {pair.describe(results.study.load)}. "
                "Others can be chosen under Inputs."
            )
        fit = self.computation.fit
        return f"Only the load program runs. {fit.problem}" if fit and fit.problem else self.state.waiting()

    def show_results(self, results: Results) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        results = self.computation.results
        lack = self.computation.problem or (self.lack(results) if results else None)
        self.state.follow(None if lack else results)
        if results is None or lack:
            self._stack.setCurrentIndex(0)
            self.message.setText(lack or self.state.waiting())
            self.use_loads.setVisible(bool(lack and not self.computation.problem and self.use_loads.pair))
            return
        self._stack.setCurrentIndex(1)
        for answer in self.answers:
            answer.setEnabled(self.is_current())
        self.show_results(results)
