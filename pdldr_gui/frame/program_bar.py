"""The question bar for the life under a load program."""

from pdldr_core.rules import RULES
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.widgets.fields import CYCLES

_REPEAT = {True: "Repeat until failure", False: "Keep the last load until failure"}
_RANKS = {1.0: "A weak part is weak at every load", 0.0: "Independent at each load"}


class ProgramBar(QuestionBar):
    """The program's loads are its blocks, which have a table on the program's page."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.repeat = self.bind.choice("program.repeat", _REPEAT, "What happens after the last block.")
        self.ranks = self.bind.choice(
            "program.correlation",
            _RANKS,
            "Independent draws are the paper's choice for two loads. Over many loads they average the scatter away.",
        )
        self.required = self.bind.field(
            "design.required_life",
            CYCLES.optional,
            "The total cycles that the part must run under the program. With them, the answer has a verdict.",
            "none",
        )
        self.arrange(
            [
                ("After the &last block", self.repeat, 30),
                *self.design_entries(),
                ("Re&quired life (cycles)", self.required, 14),
            ],
            [("Correlation of lives", self.ranks, 32), *self.simulation_entries()],
        )

    def follow(self, fit: Fit) -> None:
        """Offer the rules that serve a program, and whatever else the study has chosen."""
        rule, rank = fit.study.question.rule, fit.study.program.correlation
        self.rule.set_options({key: each.label for key, each in RULES.items() if each.phases or key == rule})
        self.rule.show_value(rule)
        self.ranks.set_options(_RANKS | {rank: _RANKS.get(rank, f"Rank correlation {rank:g}")})
        self.ranks.show_value(rank)
        has_lives = fit.schedule and not fit.program_blocker
        self.allow_confidence(fit, sorted(set(fit.schedule.stresses.tolist())) if fit.schedule and has_lives else [])
