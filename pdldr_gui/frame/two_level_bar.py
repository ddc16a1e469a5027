"""The question bar for the life that remains after n1 cycles."""

from msgspec.structs import replace

from pdldr_core.common.formatting import count, exact
from pdldr_core.fitting.inputs import Inputs
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.fit import Fit
from pdldr_gui.widgets.cards import IconButton
from pdldr_gui.widgets.fields import CYCLES, CYCLES_LIST, NUMBER, Field
from pdldr_gui.widgets.labels import tip

_MOST_OFFERED_LEVELS = 200
_FIRST, _SECOND = "The load that the part has already run at.", "The load that it runs at from then on."
_N1 = "The cycles that the part has already run at the first load."
_CORRELATION = (
    "The rank correlation of a part's lives at the two loads. At 0 they are independent, as in the paper. At 1, a "
    "part that is weak at one load is just as weak at the other."
)


def _why_this_n1(inputs: Inputs) -> str:
    if inputs.study.question.n1 is not None:
        return ""
    if inputs.study.sequence.n1:
        return "None was entered, so the answer is for the largest of those under Advanced."
    if inputs.pair.groups(inputs.lives):
        return "None was entered, so it is taken from the two-level tests at these loads."
    return "None was entered, so it is about a quarter of the median life at that load."


class TwoLevelBar(QuestionBar):
    """A field that is left empty shows, in grey, the value that was chosen for it; its tooltip says why."""

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        bind = self.bind
        self.first = bind.field("sequence.first", NUMBER.optional, _FIRST, choices=True)
        self.n1 = bind.field("question.n1", CYCLES.optional, _N1)
        self.second = bind.field("sequence.second", NUMBER.optional, _SECOND, choices=True)
        self.required = bind.field(
            "design.required_n2",
            CYCLES.optional,
            "The cycles that the part must still run at the second load. With them, the answer has a verdict.",
            "none",
        )
        self.further_n1 = bind.field(
            "sequence.n1", CYCLES_LIST, "Other values of n1 to list in the tables. Part them with semicolons.", "none"
        )
        self.swap = IconButton("", "swap")
        self.swap.setFlat(True)
        self.swap.setFixedWidth(self.swap.sizeHint().height())
        self.swap.setAccessibleName("Swap the loads")
        self.swap.setToolTip(tip("Swaps the first and the second load."))
        self.swap.clicked.connect(self._swap_loads)
        self.arrange(
            [
                ("Cycles run, &n1", self.n1, 10),
                ("F&irst load", self.first, 9),
                ("", self.swap, 0),
                ("Sec&ond load", self.second, 9),
                *self.design_entries(),
                ("Re&quired (cycles)", self.required, 11),
            ],
            [
                ("Further n1 for the tables (cycles)", self.further_n1, 28),
                ("Corre&lation of lives", bind.field("sequence.correlation", NUMBER, _CORRELATION), 8),
                *self.simulation_entries(),
            ],
        )

    def follow(self, fit: Fit) -> None:
        """Offer the tested loads, and show the loads and the n1 that are in use."""
        inputs, unit = fit.inputs, fit.study.load.unit.replace("&", "&&")
        levels = sorted({*fit.table.usable.levels, *(life.stress for life in fit.study.lives)}, reverse=True)
        for field, caption in ((self.first, "F&irst load"), (self.second, "Sec&ond load")):
            field.offer([exact(level) for level in levels[:_MOST_OFFERED_LEVELS]])
            self.captions[field].setText(f"{caption} ({unit})" if unit else caption)
        why = inputs.pair.chosen_because if inputs else ""
        self._show_default(self.first, exact(inputs.pair.first) if inputs else "", f"{_FIRST} {why}")
        self._show_default(self.second, exact(inputs.pair.second) if inputs else "", f"{_SECOND} {why}")
        if inputs and not fit.two_level_blocker:
            self._show_default(self.n1, count(inputs.answer_n1), f"{_N1} {_why_this_n1(inputs)}")
            further = tuple(n1 for n1 in inputs.n1 if n1 != inputs.answer_n1)
            self.further_n1.edit.setPlaceholderText(CYCLES_LIST.show(further) or "none")
        else:
            self._show_default(self.n1, "", _N1)
            self.further_n1.edit.setPlaceholderText("none")
        self.swap.setEnabled(inputs is not None)
        self.allow_confidence(fit, [inputs.pair.first, inputs.pair.second] if inputs else [])

    def _show_default(self, field: Field, value: str, explanation: str) -> None:
        field.edit.setPlaceholderText(value)
        self.explain(field, explanation.strip())

    def _swap_loads(self) -> None:
        if (fit := self.computation.current_fit) and fit.inputs:
            pair = fit.inputs.pair
            swapped = replace(fit.study.sequence, first=pair.second, second=pair.first)
            self.document.set("sequence", swapped, "Swap the loads")
