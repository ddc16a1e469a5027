"""What the pages that show results share: they say when those are a preview, stale or missing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QStackedWidget

from pdldr_core.results import Results
from pdldr_gui.computation import Computation
from pdldr_gui.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.widgets.form import Part, column, panel
from pdldr_gui.widgets.labels import Banner, Text


class OutcomePage(Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message, self.state = Text(role="quiet"), Banner()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(60)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)

    def arrange(self, content: QLayout, above: tuple[Part, ...] = (), below: tuple[Part, ...] = ()) -> None:
        """`content` gives way to a message while there are no results; what is above and below stays."""
        self._stack.addWidget(panel(content))
        self.setLayout(column(*above, (self._stack, 1), self.state, *below))

    def lack(self, results: Results) -> str | None:
        """Why these results hold nothing for this page."""
        if results.two_level is None:
            fit = self.computation.fit
            return fit.problem if fit and fit.problem else "Choose a first and a second load under Inputs."
        return None

    def show_results(self, results: Results) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        computation, results = self.computation, self.computation.results
        lack = computation.problem or (self.lack(results) if results else None)
        if results is None or lack:
            self._stack.setCurrentIndex(0)
            self.message.setText(lack or ("Running…" if computation.busy else "Press Run to compute the results."))
            self.state.say("")
            return
        self._stack.setCurrentIndex(1)
        self.state.say(self._state(results))
        self.show_results(results)

    def _state(self, results: Results) -> str:
        next_step = "Updating…" if self.computation.busy else "Press Run."
        if self.computation.stale:
            return f"Stale: these results are from before the last edit. {next_step}"
        if results.is_preview:
            return f"Preview from few draws, by the published method only. {next_step}"
        return ""
