"""What the pages that show results share: they say when those are a preview, stale or missing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLayout, QStackedWidget, QWidget

from pdldr_core.checks import check_design, check_simulation
from pdldr_core.results import Results
from pdldr_gui.computation import Computation
from pdldr_gui.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.widgets.fields import PERCENT, SEED, WHOLE
from pdldr_gui.widgets.form import Binder, Part, column, field_row, panel
from pdldr_gui.widgets.labels import Banner, Remarks, Text

_SAMPLERS = {"sobol": "Sobol'", "random": "Plain random"}


class OutcomePage(Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message, self.state = Text(role="quiet"), Banner()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(60)
        self.warnings = Remarks("Warnings", lines=3)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)

    def arrange(self, content: QLayout, above: tuple[Part, ...] = (), below: tuple[Part, ...] = ()) -> None:
        """`content` gives way to a message while there are no results; what is above and below stays."""
        self._stack.addWidget(panel(content))
        self.setLayout(column(*above, (self._stack, 1), self.state, *below))

    def simulation_settings(self) -> QHBoxLayout:
        bind = Binder(self.document, self, lambda study: check_simulation(study.simulation))
        return field_row(
            ("&Band (%)", bind.field("simulation.band", PERCENT, "The share of parts that the band holds."), 9),
            ("S&amples", bind.field("simulation.samples", WHOLE, "Monte Carlo draws. More lower the error."), 16),
            ("See&d", bind.field("simulation.seed", SEED, "The same seed gives the same results."), 12),
            ("Sa&mpling", bind.choice("simulation.sampler", _SAMPLERS, "Scrambled Sobol' points converge faster."), 15),
        )

    def design_settings(self) -> list[tuple[str, QWidget, int]]:
        bind = Binder(self.document, self, lambda study: check_design(study.design))
        reliability = bind.field(
            "design.reliability", PERCENT, "R: the share of all parts that must reach the design life."
        )
        confidence = bind.field(
            "design.confidence", PERCENT, "C: how sure that is, given so few specimens. Typed lives have none."
        )
        return [("Reliabili&ty (%)", reliability, 9), ("&Confidence (%)", confidence, 9)]

    def waiting(self) -> str:
        return "Running…" if self.computation.busy else "Press Run to compute the results."

    def lack(self, results: Results) -> str | None:
        """Why these results hold nothing for this page."""
        if results.two_level is None:
            fit = self.computation.fit
            return (
                fit.problem
                if fit and fit.problem
                else "This study is a load program. For two levels too, choose their loads under Inputs."
            )
        return None

    def show_results(self, results: Results) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        computation, results = self.computation, self.computation.results
        lack = computation.problem or (self.lack(results) if results else None)
        if results is None or lack:
            self._stack.setCurrentIndex(0)
            self.message.setText(lack or self.waiting())
            self.state.say("")
            return
        self._stack.setCurrentIndex(1)
        self.state.say(self.describe_state(results))
        if self.warnings.parent() is not None:
            self.warnings.show_list(() if results.is_preview else results.warnings)
        self.show_results(results)

    def describe_state(self, results: Results) -> str:
        next_step = "Updating…" if self.computation.busy else "Press Run."
        if self.computation.stale:
            return f"Stale: these results are from before the last edit. {next_step}"
        if results.is_preview:
            return f"Preview from few draws, by the published method only. {next_step}"
        return ""
