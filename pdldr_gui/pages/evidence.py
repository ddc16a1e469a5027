"""Which rule the tests support, which input matters, and what to test next."""

from PySide6.QtWidgets import QStackedWidget

from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.evidence import Evidence
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.evidence.sensitivity import HOW_COUNTED
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.evidence import (
    HOW_COMPARED,
    advice_table,
    comparison_table,
    published_comparison_table,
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
    """A tab for each of the three questions, and one for the published method's scores."""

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
        self.published_title, self.published_scores = Text(role="headline"), TextTableView(PUBLISHED_NAME)
        self.tabs.add("Dias et al.", column(self.published_title, self.published_scores, None))
        self.answers += [self.verdict, self.scores]

    def lack(self, results: Results) -> str | None:
        """A preview compares no rules."""
        if not results.is_preview:
            return None
        return "Working…" if self.computation.busy else "Press Run to weigh the evidence."

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """The first tab comes with every run. The others are slow, and are worked out when one of them is opened."""
        if self.outdated("comparison", results.comparison):
            self._show_comparison(results.comparison)
        if results.evidence is None:
            if self.tabs.currentIndex() > 0:
                self.computation.gather_evidence()
            self._show_waiting("Working…" if self.computation.busy else "Press Run to weigh the evidence.")
        elif self.outdated("evidence", results.evidence):
            self._show_evidence(results.evidence, two_level)

    def _show_comparison(self, comparison: Comparison) -> None:
        self.verdict.setText(comparison.verdict)
        self._how.setText(HOW_COMPARED if comparison.rules else "")
        self.scores.show_table(comparison_table(comparison))
        self.scores.fit_height(most_rows=8)
        self.observed.show_figure(
            comparison_figure(comparison), "Two-level tests appear here, against their predictions."
        )

    def _show_waiting(self, text: str) -> None:
        self.outdated("evidence", None)
        for headline in (self.weightiest, self.advice, self.published_title):
            headline.setText(text)
        for view in (self.first_order, self.total):
            view.show_figure(None)
        self.indices.show_table([[]])
        self.options.hide()
        self.published_scores.hide()

    def _show_evidence(self, evidence: Evidence, two_level: TwoLevelResults) -> None:
        sensitivity = evidence.sensitivity[two_level.main.rule.key]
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
        scored = f"{PUBLISHED_NAME}: how its bands hold the two-level tests."
        self.published_title.setText(scored if evidence.published else evidence.comparison.verdict)
        self.published_scores.show_table(published_comparison_table(evidence))
        self.published_scores.fit_height(most_rows=8)
