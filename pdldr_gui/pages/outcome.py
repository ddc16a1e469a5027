"""What the pages that show results share: they say when those are a preview, stale or missing."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLayout, QStackedWidget, QTabWidget, QWidget

from pdldr_core.checks import check_design, check_simulation
from pdldr_core.results import Results
from pdldr_gui.computation import Computation
from pdldr_gui.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.widgets.fields import PERCENT, SEED, WHOLE
from pdldr_gui.widgets.form import Binder, column, field_row, panel, row
from pdldr_gui.widgets.labels import Banner, Remarks, Text

_SAMPLERS = {"sobol": "Sobol'", "random": "Plain random"}


class OutcomePage(Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message, self.state = Text(role="quiet"), Banner()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(60)
        self.warnings = Remarks("Warnings", lines=2)
        self._all_warnings = Remarks("All warnings")
        self._warnings_tabs: QTabWidget | None = None
        self._stack = QStackedWidget()
        self._stack.addWidget(self.message)

    def arrange(self, content: QLayout, settings: QLayout | None = None, settings_on_top: bool = False) -> None:
        """`content` gives way to a message while there are no results; the settings stay."""
        self._stack.addWidget(panel(content))
        strip = self.with_state(settings)
        self.setLayout(column(strip, (self._stack, 1)) if settings_on_top else column((self._stack, 1), strip))

    def with_state(self, settings: QLayout | None) -> QHBoxLayout:
        """The state stands beside the settings, where its coming and going moves no plot."""
        policy = self.state.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.state.setSizePolicy(policy)
        self.state.label.setWordWrap(False)
        self.state.setFixedHeight(self.fontMetrics().height() + 6)
        return row(settings, (self.state, 1))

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

    def add_warnings_tab(self, tabs: QTabWidget) -> None:
        """The last tab lists them all; `warnings` keeps the first in sight under the other tabs."""
        self._warnings_tabs = tabs
        tabs.addTab(panel(column(self._all_warnings), 4), "Warnings")

    def show_warnings(self, results: Results | None) -> None:
        if (tabs := self._warnings_tabs) is None:
            return
        # Kept through a preview, so that the plots do not jump; a preview's own would be about its few draws.
        if results is None or not results.is_preview or self.outdated("warnings", self.document.openings):
            warnings = results.warnings if results and not results.is_preview else ()
            self.warnings.show_list(warnings, "\n")
            self._all_warnings.show_list(warnings, "\n\n")
            tabs.setTabText(tabs.count() - 1, f"Warnings ({len(warnings)})")
            self.outdated("warnings", self.document.openings)
        self.warnings.setVisible(bool(self.warnings.toPlainText()) and tabs.currentIndex() < tabs.count() - 1)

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
        self.show_warnings(results)
        self.show_results(results)

    def describe_state(self, results: Results) -> str:
        next_step = "Updating…" if self.computation.busy else "Press Run."
        if self.computation.stale:
            return f"Stale: from before the last edit. {next_step}"
        if results.is_preview:
            return f"Preview only, from few draws. {next_step}"
        return ""
