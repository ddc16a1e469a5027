"""The paper's own method, under its name: the knee point and the cycle ratios."""

from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.figures.cycle_ratios import cycle_ratio_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.knee_panel import KneePanel
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.widgets.form import row


class PublishedPage(OutcomePage):
    """It stands apart from the answer card, so that its numbers are never read with the card's verdict."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.knee, self.ratios = KneePanel(self.figure_view), self.figure_view()
        self.tabs.add("Knee point", row(self.knee))
        self.tabs.add("Cycle ratios", row(self.ratios))
        self.answers.append(self.knee.text)

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """Fill the tab that is in sight, unless it already shows these results."""
        tab = self.tabs.currentIndex()
        if not self.outdated(f"tab {tab}", two_level):
            return
        if tab == 0:
            self.knee.show_results(two_level)
        else:
            self.ratios.show_figure(cycle_ratio_figure(two_level))
