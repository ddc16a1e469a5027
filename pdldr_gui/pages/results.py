"""The answer in words, then every view of the remaining life and the knee."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QSlider, QTabWidget

from pdldr_core.checks import check_sequence, check_simulation
from pdldr_core.formatting import count
from pdldr_core.results import Results
from pdldr_core.rules import RULES
from pdldr_core.study import Sequence
from pdldr_core.two_level import TwoLevelResults
from pdldr_core.wording import answer, quantile_table
from pdldr_gui.computation import Computation
from pdldr_gui.document import Document
from pdldr_gui.figures import remaining_life
from pdldr_gui.figures.cycle_ratios import cycle_ratio_figure
from pdldr_gui.figures.knee import joint_figure
from pdldr_gui.pages.knee_panel import KneePanel
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import CYCLES, PERCENT, SEED, WHOLE, Choice, Field
from pdldr_gui.widgets.form import Binder, column, field_row, panel, row
from pdldr_gui.widgets.labels import Remarks, Text, tip

_SAMPLERS = {"sobol": "Sobol'", "random": "Plain random"}


class ResultsPage(OutcomePage):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self._wanted_n1: float | None = None
        self.answer = Text(role="headline")
        # A fixed height keeps the slider under the pointer as the sentence changes length.
        self.answer.setMinimumHeight(3 * self.answer.fontMetrics().lineSpacing())
        self.answer.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip(tip("The cycles already run at the first load."))
        self.n1 = Field(CYCLES, self._ask_n1, "Type any number of cycles to add it to the study.")
        self.rule = Choice({key: rule.label for key, rule in RULES.items()}, "The rule for the answer and the band.")
        self.log = QCheckBox("&Log scale")
        self.band, self.joint, self.density, self.cdf, self.ratios = (self.figure_view() for _ in range(5))
        self.knee, self.table = KneePanel(self.figure_view), TextTableView("Quantiles of the remaining life")
        self.warnings = Remarks("Warnings", lines=3)
        self.tabs = QTabWidget()
        self.tabs.addTab(panel(row((self.band, 5), (self.joint, 4)), 4), "Overview")
        self.tabs.addTab(panel(row(self.density, self.cdf), 4), "Distribution of n2")
        self.tabs.addTab(panel(row(self.ratios), 4), "Cycle ratios")
        self.tabs.addTab(self.knee, "Knee point")
        self.tabs.addTab(
            panel(column(Text("Remaining cycles among the survivors of the first block.", "small"), self.table), 4),
            "Table",
        )

        self._bind = bind = Binder(document, lambda study: check_simulation(study.simulation))
        settings = field_row(
            ("&Band (%)", bind.field("simulation.band", PERCENT, "The share of parts that the band holds."), 9),
            ("S&amples", bind.field("simulation.samples", WHOLE, "Monte Carlo draws. More lower the error."), 16),
            ("See&d", bind.field("simulation.seed", SEED, "The same seed gives the same results."), 12),
            ("Sa&mpling", bind.choice("simulation.sampler", _SAMPLERS, "Scrambled Sobol' points converge faster."), 15),
        )
        controls = field_row(
            ("&n1 (cycles)", self.n1, 12), ("", self.slider, 0), ("R&ule", self.rule, 15), ("", self.log, 11)
        )
        self.slider.setAccessibleName("n1")
        self.arrange(column(self.answer, controls, (self.tabs, 1), self.warnings), below=(settings,))
        self.setFocusProxy(self.slider)
        self.slider.valueChanged.connect(self._slid)
        for signal in (self.rule.chosen, self.log.toggled, self.tabs.currentChanged):
            signal.connect(self.refresh)
        document.replaced.connect(self._forget_n1)

    def _forget_n1(self) -> None:
        self._wanted_n1 = None

    def _slid(self, step: int) -> None:
        if self.computation.results and (two_level := self.computation.results.two_level):
            self._wanted_n1 = two_level.grid[step]
            self.refresh()

    def _ask_n1(self, n1: float) -> None:
        results = self.computation.results
        asked = results.two_level.asked if results and results.two_level else ()
        values = tuple(sorted({*(self.document.study.sequence.n1 or asked), n1}))
        check_sequence(Sequence(n1=values))
        self._wanted_n1 = n1
        self.document.set("sequence.n1", values, "Add n1")
        self.refresh()

    def show_results(self, results: Results) -> None:
        two_level = results.two_level
        assert two_level is not None
        grid, asked = two_level.grid, two_level.asked
        n1 = (
            self._wanted_n1 if self._wanted_n1 is not None and self._wanted_n1 in grid else asked[(len(asked) - 1) // 2]
        )
        self.rule.set_options({key: result.rule.label for key, result in two_level.rules.items()})
        key, tab, log = self.rule.value(), self.tabs.currentIndex(), self.log.isChecked()
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(grid) - 1)
        self.slider.setValue(grid.index(n1))
        self.slider.blockSignals(False)
        if not self.computation.stale:
            self.n1.show_value(n1)
        self.answer.setText(answer(two_level, n1, key))
        self.warnings.show_list(() if results.is_preview else results.warnings)
        self.log.setEnabled(tab == 0)
        if self.outdated(f"tab {tab}", results, n1, key, log):
            self._draw(two_level, tab, n1, key, log)

    def _draw(self, results: TwoLevelResults, tab: int, n1: float, key: str, log: bool) -> None:
        nothing = f"No draw leaves a remaining life at n1 = {count(n1)}. Lower n1, or see the warnings."
        new = self.outdated(f"results {tab}", results)
        if tab == 0:
            self.band.show_figure(remaining_life.band_figure(results, key, n1, log), nothing)
            if new:
                self.joint.show_figure(joint_figure(results.knee))
        elif tab == 1:
            self.density.show_figure(remaining_life.density_figure(results, n1), nothing)
            self.cdf.show_figure(remaining_life.cdf_figure(results, n1), nothing)
        elif tab == 2 and new:
            self.ratios.show_figure(cycle_ratio_figure(results))
        elif tab == 3 and new:
            self.knee.show_results(results)
        elif tab == 4:
            self.table.show_table(quantile_table(results, tuple(sorted({*results.asked, n1}))))
