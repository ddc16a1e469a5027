"""The paper's own method, under its name: the knee point, the distribution of n2, the cycle ratios and its tables."""

from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.two_level import published_sections
from pdldr_gui.figures.cycle_ratios import cycle_ratio_figure
from pdldr_gui.figures.remaining_life import cdf_figure, density_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.knee_panel import KneePanel
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.pages.sections import SectionsView
from pdldr_gui.widgets.form import row
from pdldr_gui.widgets.labels import Text

_NO_LIFE = "By this method, no part has any life left after this n1."
_COMPARISON = "This is a comparison, and not the answer."
_ANSWER = "The lives are typed, so this method gives the answer."


class PublishedPage(OutcomePage):
    """It stands apart from the answer card, so that its numbers are never read with the card's verdict."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.knee, self.ratios = KneePanel(self.figure_view), self.figure_view()
        self.tabs.add("Knee point", row(self.knee))
        self.density, self.cdf = self.figure_view(), self.figure_view()
        self.tabs.add("Distribution", row(self.density, self.cdf))
        self.tabs.add("Cycle ratios", row(self.ratios))
        self.tables = SectionsView(PUBLISHED_NAME)
        self.tabs.add("Tables", row(self.tables))
        self.answers += [self.knee.text, self.tables]
        self.name, self.role = Text(PUBLISHED_NAME, "heading"), Text(role="quiet")
        self.name.setWordWrap(False)
        self.body.insertLayout(0, row(self.name, (self.role, 1)))

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """Fill the tab that is in sight, unless it already shows these results."""
        if not results.is_preview:
            self.role.setText(_COMPARISON if two_level.is_predictive else _ANSWER)
        tab = self.tabs.currentIndex()
        if not self.outdated(f"tab {tab}", two_level):
            return
        if tab == 0:
            self.knee.show_results(two_level)
        elif tab == 1:
            n1, rule = two_level.inputs.answer_n1, two_level.main.rule.key
            self.density.show_figure(density_figure(two_level, n1, rule, published=True), _NO_LIFE)
            self.cdf.show_figure(cdf_figure(two_level, n1, rule, published=True), _NO_LIFE)
        elif tab == 2:
            self.ratios.show_figure(cycle_ratio_figure(two_level))
        elif not results.is_preview:
            self.tables.show_sections(published_sections(two_level))
