"""The three design questions."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette

from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import stacked
from pdldr_core.wording.requirement import is_met
from pdldr_core.wording.two_level import design_answer, design_table, largest_n1_answer, verdict, within_answer
from pdldr_gui.figures.design import design_figure, early_failure_figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.at_n1 import AtN1Page
from pdldr_gui.pages.settings_rows import DesignFields
from pdldr_gui.pages.warnings_view import WarningsView
from pdldr_gui.support import theme
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import CYCLES
from pdldr_gui.widgets.form import column, field_row, row
from pdldr_gui.widgets.labels import Explained, Text

_ASK = "Enter the required n2 above, to see how likely a part is to fail within it, and the largest n1 that leaves it."


class DesignPage(AtN1Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation, answer_lines=1)
        self._fields = DesignFields(document, self)
        required = self._fields.bind.field(
            "design.required_n2",
            CYCLES.optional,
            "The cycles that the part must still run at the second load.",
            "optional",
        )
        questions = field_row(*self._fields.entries, ("Re&quired n2 (cycles)", required, 16))
        self.verdict, self.further, self.warnings = Text(role="verdict"), Explained(), WarningsView(document)
        self.life, self.early, self.table = (
            self.figure_view(),
            self.figure_view(),
            TextTableView("Design life by each rule"),
        )
        self.answers += [self.verdict, self.further, self.table]
        plots, below = row(self.life, self.early), row(self.table, (self.warnings, 1))
        below.setAlignment(self.table, Qt.AlignmentFlag.AlignLeft)
        content = column(self.verdict, self.answer, self.further, self.controls(), (plots, 1), below)
        self.arrange(content, questions, settings_on_top=True)

    def show_at(self, results: Results, two_level: TwoLevelResults, n1: float, rule: str) -> None:
        self.warnings.follow(results)
        if not self.outdated("all", results, n1, rule):
            return
        self._fields.follow(results.lives, [two_level.inputs.pair.first, two_level.inputs.pair.second])
        self._show_verdict(results, two_level, n1, rule)
        self.answer.setText(design_answer(two_level, n1, rule))
        self.further.setText(
            "\n".join(filter(None, [within_answer(two_level, n1, rule), largest_n1_answer(two_level, rule)]))
        )
        nothing = "This rule gives no design life. See the warnings."
        self.life.show_figure(design_figure(two_level, rule, n1), nothing)
        if self.outdated("early", results, rule):
            self.early.show_figure(
                early_failure_figure(two_level, rule), nothing if results.study.design.required_n2 else _ASK
            )
        self.table.show_table(stacked(design_table(two_level, (n1,))))
        self.table.fit_height(most_rows=len(two_level.rules))
        self.table.setFixedWidth(self.table.horizontalHeader().length() + 2 * self.table.frameWidth())
        self.warnings.setFixedHeight(self.table.height())

    def _show_verdict(self, results: Results, two_level: TwoLevelResults, n1: float, rule: str) -> None:
        design = results.study.design
        met = is_met(two_level.rules[rule].leading.design.points[n1], design)
        if design.required_n2 is None:
            self.verdict.setText("")
        elif results.is_preview:
            # A preview has no confidence, so it would pass what the full run fails.
            self.verdict.setText("Not judged until the full run.")
        else:
            self.verdict.setText(verdict(two_level, n1, rule) or "Not judged: there is no design life.")
        self.verdict.setForegroundRole(QPalette.ColorRole.WindowText if met else theme.ERROR)
