"""What the pages that answer for one n1 and one rule share: the slider, and the choice of rule."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from pdldr_core.results import Results
from pdldr_core.rules import RULES
from pdldr_core.study.description import Sequence
from pdldr_core.study.validation import check_sequence
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.outcome import OutcomePage
from pdldr_gui.widgets.fields import CYCLES, Choice, Field
from pdldr_gui.widgets.form import field_row
from pdldr_gui.widgets.labels import Explained, tip


def _opening_n1(results: TwoLevelResults) -> float:
    """The middle one of those asked that leave a design life."""
    asked = [n1 for n1 in results.asked if results.main.leading.design.points[n1].cycles] or results.asked
    return asked[(len(asked) - 1) // 2]


class AtN1Page(OutcomePage):
    def __init__(self, document: Document, computation: Computation, answer_lines: int) -> None:
        super().__init__(document, computation)
        self.answer = Explained(role="headline")
        self.answers.append(self.answer)
        # A fixed height keeps the slider under the pointer as the sentence changes length.
        self.answer.setMinimumHeight(answer_lines * self.answer.fontMetrics().lineSpacing())
        self.answer.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip(tip("The cycles already run at the first load."))
        self.n1 = Field(
            CYCLES, self._ask_n1, "The cycles already run at the first load. Type any number to add it to the study."
        )
        self.rule = Choice({key: rule.label for key, rule in RULES.items()}, "The damage rule that gives the answer.")
        self.setFocusProxy(self.slider)
        self.slider.valueChanged.connect(self._slid)
        self.rule.chosen.connect(self._choose_rule)

    def controls(self, *more: tuple[str, QWidget, int]) -> QHBoxLayout:
        layout = field_row(("&n1 (cycles)", self.n1, 12), ("", self.slider, 0), ("R&ule", self.rule, 15), *more)
        self.slider.setAccessibleName("n1")
        return layout

    def show_at(self, results: Results, two_level: TwoLevelResults, n1: float, rule: str) -> None:
        raise NotImplementedError

    def _choose_rule(self, key: str) -> None:
        self.document.viewed.rule = key
        self.refresh()

    def _slid(self, step: int) -> None:
        if self.computation.results and (two_level := self.computation.results.two_level):
            self.document.viewed.n1 = two_level.grid[step]
            self.refresh()

    def _ask_n1(self, n1: float) -> None:
        results = self.computation.results
        asked = results.two_level.asked if results and results.two_level else ()
        values = tuple(sorted({*(self.document.study.sequence.n1 or asked), n1}))
        check_sequence(Sequence(n1=values))
        self.document.viewed.n1 = n1
        self.document.set("sequence.n1", values, "Add n1")
        self.refresh()

    def show_results(self, results: Results) -> None:
        two_level, viewed = results.two_level, self.document.viewed
        assert two_level is not None
        grid = two_level.grid
        n1 = viewed.n1 if viewed.n1 is not None and viewed.n1 in grid else _opening_n1(two_level)
        self.rule.set_options({key: result.rule.label for key, result in two_level.rules.items()})
        self.rule.show_value(viewed.rule)
        self.slider.blockSignals(True)
        self.slider.setRange(0, len(grid) - 1)
        self.slider.setValue(grid.index(n1))
        self.slider.blockSignals(False)
        # An n1 just typed stays in its field until its results arrive.
        if not self.computation.stale or viewed.n1 in (None, n1):
            self.n1.show_value(n1)
        self.show_at(results, two_level, n1, self.rule.value())
