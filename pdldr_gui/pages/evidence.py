"""Which rule the tests support, which input matters, and what to test next."""

from PySide6.QtWidgets import QStackedWidget

from pdldr_core.evidence.sensitivity import HOW_COUNTED
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.evidence import (
    HOW_COMPARED,
    advice_table,
    comparison_table,
    sensitivity_answer,
    sensitivity_table,
)
from pdldr_core.wording.parts import stacked
from pdldr_gui.figures.evidence import comparison_figure, sensitivity_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import Choice
from pdldr_gui.widgets.form import column, field_row, panel, row
from pdldr_gui.widgets.labels import Explained, Text

_INDEX_KINDS = {0: "Total: each input with its interactions", 1: "First order: each input alone"}


class EvidencePage(OutcomePage):
    """A tab for each of the three questions."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.verdict, self.weightiest, self.advice = (Explained(role="headline") for _ in range(3))
        self._how = Text(role="small")
        self.scores, self.indices, self.options = (
            TextTableView(name) for name in ("Scores", "Sobol' indices", "Further tests")
        )
        self.observed, self.first_order, self.total = (self.figure_view() for _ in range(3))
        self.index_kind = Choice(_INDEX_KINDS, "Which of the two Sobol' indices is plotted.")
        self._index_plots = QStackedWidget()
        self._index_plots.addWidget(self.total)
        self._index_plots.addWidget(self.first_order)
        self.index_kind.chosen.connect(self._index_plots.setCurrentIndex)
        scores = column(self.scores, self._how, None)
        self.tabs.add("Which rule?", column(self.verdict, (row((scores, 1), (self.observed, 1)), 1)))
        side = panel(column(self.indices, Text(HOW_COUNTED, "small")))
        side.setFixedWidth(44 * self.fontMetrics().horizontalAdvance("0"))
        plot = column(field_row(("&Plot", self.index_kind, 0)), (self._index_plots, 1))
        self.tabs.add("Which input matters?", column(self.weightiest, (row(side, (plot, 1)), 1)))
        self.tabs.add("What to test next?", column(self.advice, self.options, None))
        self.answers += [self.verdict, self.weightiest, self.advice, self.scores, self.indices, self.options]

    def lack(self, results: Results) -> str | None:
        """The evidence is slow, so it is weighed only when this page asks for it."""
        if results.evidence is None:
            self.computation.gather_evidence()
            return (
                "Predicting each group of tests without itself…"
                if self.computation.busy
                else "Press Run to weigh the evidence."
            )
        return None

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """Fill all three tabs. The inputs are weighed for the study's rule."""
        evidence = results.evidence
        assert evidence is not None
        if not self.outdated("all", results):
            return
        comparison, sensitivity = evidence.comparison, evidence.sensitivity[two_level.main.rule.key]
        self.verdict.setText(comparison.verdict)
        self._how.setText(HOW_COMPARED if comparison.rules else "")
        self.scores.show_table(comparison_table(comparison))
        self.scores.fit_height(most_rows=8)
        self.observed.show_figure(
            comparison_figure(comparison), "Two-level tests appear here, against their predictions."
        )
        self.weightiest.setText(sensitivity_answer(sensitivity, two_level.asked))
        self.indices.show_table(stacked(sensitivity_table(sensitivity, two_level.asked)))
        for view, total in ((self.first_order, False), (self.total, True)):
            view.show_figure(
                sensitivity_figure(two_level, sensitivity, total), "n2 does not scatter, so no input matters."
            )
        typed = "The lives are typed, so there is no series to extend. Enter specimens to get advice."
        self.advice.setText("\n\n".join(entry.verdict for entry in evidence.advice) or typed)
        self.options.show_table(advice_table(evidence.advice))
        self.options.fit_height(most_rows=12)
