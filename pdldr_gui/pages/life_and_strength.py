"""What stands under the answer to the S-N question: its figure, the life at loads, and the strength at lives."""

from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.wording.curve import life_section, strength_section
from pdldr_core.wording.parts import stacked
from pdldr_gui.figures.model import Figure
from pdldr_gui.figures.one_load import probability_figure
from pdldr_gui.figures.sn_curve import curve_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.curve_base import CurveResultsPage
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.form import Tabs, column
from pdldr_gui.widgets.labels import Text

_NO_ANSWER = "The diagram appears here once there is an answer."
_NO_STRENGTH = "The strength at a life takes an S-N curve."
_OWN_LOADS = "For other loads, find the life and type them above, parted by semicolons."
_OWN_LIVES = "For other lives, find the strength and type them above, parted by semicolons."


def _answer_figure(results: SNResults) -> Figure | None:
    """The figure of the fit that gives the answer."""
    row = results.asked_life
    if row and row.own_fit:
        return probability_figure(results, row.own_fit, row.own_fit.in_use.key)
    if isinstance(results, CurveResults):
        return curve_figure(results, with_answer=True)
    return probability_figure(results, results.levels[0], results.levels[0].in_use.key)


class LifeAndStrengthPage(CurveResultsPage):
    """The card above this page says what is wrong, and what is provisional."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.plot, self.tabs = self.figure_view(), Tabs()
        self.lives, self.strengths = TextTableView("Life at loads"), TextTableView("Strength at lives")
        self.about_lives, self.about_strengths = Text(role="small"), Text(role="small")
        self.tabs.add("Overview", column(self.plot))
        self.tabs.add("Life at loads", column(self.about_lives, (self.lives, 1)))
        self.tabs.add("Strength at lives", column(self.about_strengths, (self.strengths, 1)))
        self.setLayout(column(self.tabs))
        self.setFocusProxy(self.tabs)

    def refresh(self) -> None:
        """Show the latest results, with the tables greyed while those are stale."""
        results = self.results
        for table in (self.lives, self.strengths):
            table.setEnabled(self.is_current())
        if not self.outdated("all", results):
            return
        self.plot.show_figure(_answer_figure(results) if results else None, _NO_ANSWER)
        lives = life_section(results) if results else None
        self.about_lives.setText(f"{lives.text} {_OWN_LOADS}" if lives else "")
        self.lives.show_table(stacked(lives.table) if lives and lives.table else [[]])
        strengths = strength_section(results) if isinstance(results, CurveResults) else None
        self.about_strengths.setText(f"{strengths.text} {_OWN_LIVES}" if strengths else _NO_STRENGTH)
        self.strengths.show_table(stacked(strengths.table) if strengths and strengths.table else [[]])
