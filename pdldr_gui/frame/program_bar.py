"""The question bar for the life under a load program."""

from pdldr_core.rules import RULES
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.widgets.fields import CYCLES, NUMBER

_REPEAT = {True: "Repeat until failure", False: "Keep the last load until failure"}
_UNITS = {unit: unit for unit in ("cycles", "repeats", "hours", "km")}
_RANKS = {1.0: "A weak part is weak at every load", 0.0: "Independent at each load"}


class ProgramBar(QuestionBar):
    """The program's loads are its blocks or its histories, which are entered on their pages."""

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
            "How long the part must last under the program. With it, the answer has a verdict.",
            "none",
        )
        self.unit = self.bind.choice(
            "design.required_unit", _UNITS, "Hours and km need the duration or the distance of the histories or blocks."
        )
        self.duration, self.distance = (
            self.bind.field(f"program.{key}", NUMBER.optional, f"Of one repeat of the blocks, for the life in {unit}.")
            for key, unit in (("duration", "hours"), ("distance", "km"))
        )
        self.arrange(
            [
                ("After the &last block", self.repeat, 22),
                *self.design_entries(),
                ("Re&quired life", self.required, 11),
                ("I&n", self.unit, 9),
            ],
            [
                ("Correlation of lives", self.ranks, 29),
                ("Repeat (s)", self.duration, 5),
                ("Repeat (km)", self.distance, 5),
                *self.simulation_entries(),
            ],
        )

    def follow(self, fit: Fit) -> None:
        """Offer the rules that serve a program, and whatever else the study has chosen."""
        rule, rank = fit.study.question.rule, fit.study.program.correlation
        self.rule.set_options({key: each.label for key, each in RULES.items() if each.phases or key == rule})
        self.rule.show_value(rule)
        self.ranks.set_options(_RANKS | {rank: _RANKS.get(rank, f"Rank correlation {rank:g}")})
        self.ranks.show_value(rank)
        # A history is always repeated, and has its own duration and distance.
        for widget in (self.repeat, self.duration, self.distance):
            widget.setEnabled(not fit.study.program.histories)
        has_lives = fit.schedule and not fit.program_blocker
        self.allow_confidence(fit, sorted(set(fit.schedule.stresses.tolist())) if fit.schedule and has_lives else [])
