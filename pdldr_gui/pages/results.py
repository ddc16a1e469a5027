"""The plots and tables behind the answer: the remaining life, the knee, the design life, and every rule."""

from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import stacked
from pdldr_core.wording.two_level import design_table, quantile_table
from pdldr_gui.figures import remaining_life
from pdldr_gui.figures.design import design_figure, early_failure_figure
from pdldr_gui.figures.knee import joint_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.form import column, row
from pdldr_gui.widgets.labels import Text

_TABLE_TABS = (3, 4)
_NO_LIFE = "No part has any life left after this n1. Lower n1, or open the checks."
_NO_DESIGN_LIFE = "This rule gives no design life here. The checks say why."
_ASK = "Enter the required cycles above to see how likely a part is to fail within them."
_ABOUT_RULES = "The design life by each damage rule. A part that breaks in the first block counts as a failure."
_ABOUT_QUANTILES = "The further cycles within which each share of the first block's survivors fails."


class ResultsPage(OutcomePage):
    """Every tab is for the n1 and the rule of the study that was run.

    The tables are empty until a full run, so that no provisional number is copied out of them.
    """

    is_under_the_card = True

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.band, self.joint, self.life, self.early, self.density, self.cdf = (self.figure_view() for _ in range(6))
        self.rules, self.table = TextTableView("Design life by each rule"), TextTableView("Quantiles of n2")
        tabs = {
            "Overview": (row((self.band, 5), (self.joint, 4)), self._draw_overview),
            "Design life": (row(self.life, self.early), self._draw_design_life),
            "Distribution": (row(self.density, self.cdf), self._draw_distribution),
            "Rules compared": (column(Text(_ABOUT_RULES, "small"), self.rules), self._list_rules),
            "Quantiles": (column(Text(_ABOUT_QUANTILES, "small"), self.table), self._list_quantiles),
        }
        self._fillers = [fill for _, fill in tabs.values()]
        for title, (layout, _) in tabs.items():
            self.tabs.add(title, layout)

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """Fill the tab that is in sight, unless it already shows these results."""
        tab = self.tabs.currentIndex()
        if self.outdated(f"tab {tab}", two_level, tab in _TABLE_TABS and self.is_current()):
            self._fillers[tab](two_level, two_level.inputs.answer_n1, two_level.main.rule.key)

    def _draw_overview(self, results: TwoLevelResults, n1: float, rule: str) -> None:
        log = remaining_life.suits_log_scale(results, rule)
        self.band.show_figure(remaining_life.band_figure(results, rule, n1, log), _NO_LIFE)
        self.joint.show_figure(joint_figure(results.knee))

    def _draw_design_life(self, results: TwoLevelResults, n1: float, rule: str) -> None:
        self.life.show_figure(design_figure(results, rule, n1), _NO_DESIGN_LIFE)
        lack = _NO_DESIGN_LIFE if results.inputs.study.design.required_n2 else _ASK
        self.early.show_figure(early_failure_figure(results, rule), lack)

    def _draw_distribution(self, results: TwoLevelResults, n1: float, rule: str) -> None:
        self.density.show_figure(remaining_life.density_figure(results, n1, rule), _NO_LIFE)
        self.cdf.show_figure(remaining_life.cdf_figure(results, n1, rule), _NO_LIFE)

    def _list_rules(self, results: TwoLevelResults, n1: float, rule: str) -> None:
        self.rules.show_table(stacked(design_table(results, _answer_first(results, n1))) if self.is_current() else [[]])

    def _list_quantiles(self, results: TwoLevelResults, n1: float, rule: str) -> None:
        self.table.show_table(
            stacked(quantile_table(results, _answer_first(results, n1))) if self.is_current() else [[]]
        )


def _answer_first(results: TwoLevelResults, n1: float) -> tuple[float, ...]:
    return (n1, *sorted(set(results.asked) - {n1}))
