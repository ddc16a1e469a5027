"""The knee's joint and conditional densities, and the probability of a region."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QWidget

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import rounded
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.two_level import describe_knee, describe_probability
from pdldr_gui.figures.knee import conditional_figure, joint_figure
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.widgets.fields import NUMBER, Field
from pdldr_gui.widgets.form import column, field_row, row
from pdldr_gui.widgets.labels import Text

_BOUNDS = {"β1 from": -np.inf, "β1 to": np.inf, "β2 from": -np.inf, "β2 to": np.inf}


class KneePanel(QWidget):
    """Its fields only explore the draws, so they are no part of the study."""

    def __init__(self, figure_view: Callable[[], FigureView]) -> None:
        super().__init__()
        self._results: TwoLevelResults | None = None
        self._asked: dict[str, float | None] = {}
        self.joint, self.conditional = figure_view(), figure_view()
        self.given = self._field("given", "The knee's β1 to condition on (Eq. 9-10).")
        self.bounds = {name: self._field(name, "An edge of a rectangular region. Empty is open.") for name in _BOUNDS}
        self.text = Text()
        form = field_row(
            ("Given β1", self.given, 17),
            ("Region: β1 from", self.bounds["β1 from"], 6),
            ("to", self.bounds["β1 to"], 6),
            ("β2 from", self.bounds["β2 from"], 6),
            ("to", self.bounds["β2 to"], 6),
        )
        self.setLayout(layout := column((row(self.joint, self.conditional), 1), form, self.text))
        layout.setContentsMargins(0, 0, 0, 0)

    def _field(self, name: str, explanation: str) -> Field:
        def ask(value: float | None) -> None:
            self._asked[name] = value
            if self._results:
                self.show_results(self._results)

        return Field(NUMBER.optional, ask, explanation, "any")

    def _in_region(self, beta1: Array, beta2: Array) -> Array:
        left, right, bottom, top = (
            open_end if (edge := self._asked.get(name)) is None else edge for name, open_end in _BOUNDS.items()
        )
        return (beta1 >= left) & (beta1 <= right) & (beta2 >= bottom) & (beta2 <= top)

    def show_results(self, results: TwoLevelResults) -> None:
        """Draw both densities, and give the probabilities that the fields ask for."""
        self._results, knee = results, results.knee
        given = knee.median[0] if (asked := self._asked.get("given")) is None else asked
        self.given.edit.setPlaceholderText(f"the median, {rounded(knee.median[0])}")
        self.joint.show_figure(joint_figure(knee, given))
        self.conditional.show_figure(
            conditional_figure(knee, given),
            f"Too few draws here. Choose a β1 nearer to {rounded(knee.median[0])}, or raise the samples.",
        )
        condition = f"given β1 = {rounded(given)}"
        lines = [
            describe_knee(results),
            f"High-low area, {condition}: {describe_probability(knee.probability(given_beta1=given))}.",
        ]
        if any(self._asked.get(name) is not None for name in _BOUNDS):
            anywhere, there = (
                describe_probability(knee.probability(self._in_region, given_beta1=at)) for at in (None, given)
            )
            lines.append(f"Your region: {anywhere}; {condition}: {there}.")
        self.text.setText(" ".join(lines))
