"""The answer in words, then every view of the remaining life and the knee."""

from PySide6.QtWidgets import QTabWidget

from pdldr_core.common.formatting import count
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import stacked
from pdldr_core.wording.two_level import answer, basis, quantile_table
from pdldr_gui.figures import remaining_life
from pdldr_gui.figures.cycle_ratios import cycle_ratio_figure
from pdldr_gui.figures.knee import joint_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.at_n1 import AtN1Page
from pdldr_gui.pages.knee_panel import KneePanel
from pdldr_gui.pages.settings_rows import simulation_row
from pdldr_gui.pages.warnings_view import WarningsStrip
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Explained, Text, tip


class ResultsPage(AtN1Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation, answer_lines=2)
        self.basis = Explained(role="small")
        self.log = CheckBox("&Log scale")
        self.log.setToolTip(tip("Shows the lower edge of the band in detail."))
        self.band, self.joint, self.density, self.cdf, self.ratios = (self.figure_view() for _ in range(5))
        self.knee, self.table = KneePanel(self.figure_view), TextTableView("Quantiles of the remaining life")
        self.tabs = QTabWidget()
        self.tabs.addTab(panel(row((self.band, 5), (self.joint, 4)), 4), "Overview")
        self.tabs.addTab(panel(row(self.density, self.cdf), 4), "Distribution of n2")
        self.tabs.addTab(panel(row(self.ratios), 4), "Cycle ratios")
        self.tabs.addTab(self.knee, "Knee point")
        about_table = Text("Further cycles within which each share of the first block's survivors fails.", "small")
        self.tabs.addTab(panel(column(about_table, self.table), 4), "Table")
        self.warnings = WarningsStrip(document, self.tabs)
        self.answers += [self.table, self.knee.text]
        content = column(self.answer, self.basis, self.controls(("", self.log, 11)), (self.tabs, 1), self.warnings)
        self.arrange(content, simulation_row(document, self))
        self.log.clicked.connect(self._choose_scale)
        self.tabs.currentChanged.connect(self.refresh)

    def _choose_scale(self, log: bool) -> None:
        self.document.viewed.log = log
        self.refresh()

    def show_at(self, results: Results, two_level: TwoLevelResults, n1: float, rule: str) -> None:
        self.warnings.follow(results)
        tab, log = self.tabs.currentIndex(), self.document.viewed.log
        if not self.outdated("all", results, tab, n1, rule, log):
            return
        if log is None:
            log = remaining_life.suits_log_scale(two_level, rule)
        self.log.setChecked(log)
        self.log.setEnabled(tab == 0)
        self.answer.setText(answer(two_level, n1, rule))
        self.basis.setText(basis(two_level, rule))
        self._draw(two_level, tab, n1, rule, log)

    def _draw(self, results: TwoLevelResults, tab: int, n1: float, key: str, log: bool) -> None:
        nothing = f"No draw leaves a remaining life at n1 = {count(n1)}. Lower n1, or see the warnings."
        new = self.outdated(f"results {tab}", results)
        if tab == 0:
            self.band.show_figure(remaining_life.band_figure(results, key, n1, log), nothing)
            if new:
                self.joint.show_figure(joint_figure(results.knee))
        elif tab == 1:
            self.density.show_figure(remaining_life.density_figure(results, n1, key), nothing)
            self.cdf.show_figure(remaining_life.cdf_figure(results, n1, key), nothing)
        elif tab == 2 and new:
            self.ratios.show_figure(cycle_ratio_figure(results))
        elif tab == 3 and new:
            self.knee.show_results(results)
        elif tab == 4:
            self.table.show_table(stacked(quantile_table(results, tuple(sorted({*results.asked, n1})))))
