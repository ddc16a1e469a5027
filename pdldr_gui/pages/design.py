"""The three design questions."""

from pdldr_core.checks import check_design
from pdldr_core.results import Results
from pdldr_core.two_level import TwoLevelResults
from pdldr_core.wording.two_level import design_answer, design_table, largest_n1_answer, within_answer
from pdldr_gui.computation import Computation
from pdldr_gui.document import Document
from pdldr_gui.figures.design import design_figure, early_failure_figure
from pdldr_gui.pages.at_n1 import AtN1Page
from pdldr_gui.tables.text_table import TextTableView
from pdldr_gui.widgets.fields import CYCLES
from pdldr_gui.widgets.form import Binder, column, field_row, row
from pdldr_gui.widgets.labels import Text

_ASK = "Enter the required n2 above, to see how likely a part is to fail within it, and the largest n1 that leaves it."


class DesignPage(AtN1Page):
    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation, answer_lines=1)
        bind = Binder(document, self, lambda study: check_design(study.design))
        required = bind.field(
            "design.required_n2",
            CYCLES.optional,
            "The cycles that the part must still run at the second load.",
            "optional",
        )
        questions = field_row(*self.design_settings(), ("Re&quired n2 (cycles)", required, 16))
        self.further = Text(role="headline")
        self.life, self.early, self.table = (
            self.figure_view(),
            self.figure_view(),
            TextTableView("Design life by each rule"),
        )
        content = column(self.answer, self.further, self.controls(), (row(self.life, self.early), 1), self.table)
        self.arrange(content, questions, settings_on_top=True)

    def show_at(self, results: Results, two_level: TwoLevelResults, n1: float, rule: str) -> None:
        if not self.outdated("all", results, n1, rule):
            return
        self.answer.setText(design_answer(two_level, n1, rule))
        self.further.setText(
            "\n".join(filter(None, [within_answer(two_level, n1, rule), largest_n1_answer(two_level, rule)]))
        )
        nothing = "This rule gives no design life. See the warnings under Results."
        self.life.show_figure(design_figure(two_level, rule, n1), nothing)
        if self.outdated("early", results, rule):
            self.early.show_figure(
                early_failure_figure(two_level, rule), nothing if results.study.design.required_n2 else _ASK
            )
        self.table.show_table(design_table(two_level, (n1,)))
        self.table.fit_height(most_rows=4)
