"""The design life, and the probability of failing early, against n1."""

from collections.abc import Callable

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, nominal_percent
from pdldr_core.common.limits import is_endless
from pdldr_core.monte_carlo.design import DesignCurve, DesignPoint
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import design_label
from pdldr_core.wording.requirement import shown_largest_n1
from pdldr_gui.figures.model import GREY, INK, Axis, Figure, Layer, Line, point, upright
from pdldr_gui.figures.remaining_life import n1_axis, n2_label


def _along_n1(curve: DesignCurve, value_of: Callable[[DesignPoint], float | None]) -> tuple[Array, Array]:
    """n1 and the value, wherever there is one and it is not endless."""
    known = [(n1, value) for n1, found in curve.points.items() if (value := value_of(found)) is not None]
    n1, values = np.array(known).reshape(-1, 2).T
    return n1[~is_endless(values)], values[~is_endless(values)]


def _n1_axis(results: TwoLevelResults, curve: DesignCurve) -> Axis:
    """Up to a little beyond where the design life ends, and beyond the question's n1."""
    end = max(1.5 * (curve.n1_limit or np.inf), 1.1 * results.inputs.answer_n1)
    return n1_axis(results, min(end, max(curve.points)))


def design_figure(results: TwoLevelResults, key: str, marked_n1: float | None = None) -> Figure | None:
    """One rule's design life, its estimate without the confidence margin, and the requirement."""
    result, design = results.rules[key], results.inputs.study.design
    curve, colour = result.leading.design, result.rule.colour
    n1, cycles = _along_n1(curve, lambda found: found.cycles)
    if not n1.size:
        return None
    layers: list[Layer] = [
        Line(design_label(design, results.is_predictive), n1, cycles, colour, width=1.8),
        Line("Best estimate", *_along_n1(curve, lambda found: found.estimate), colour, "dash"),
    ]
    top = 1.06 * max([design.required_n2 or 0, *(layer.y.max(initial=0) for layer in layers)])
    if design.required_n2:
        layers.append(Line("Required", n1[[0, -1]], np.full(2, design.required_n2), INK, "dash-dot"))
        if curve.largest_n1 is not None and not is_endless(curve.largest_n1):
            name = f"Largest n1, {shown_largest_n1(curve.largest_n1)}"
            layers.append(point(name, curve.largest_n1, design.required_n2, INK, "diamond"))
    if marked_n1 is not None:
        layers.append(upright(f"n1 = {count(marked_n1)}", marked_n1, 0, top))
    title, caption = f"Design life by {result.rule.label}", "Failures in the first block count as failures."
    return Figure(
        f"design-life-{key}", title, _n1_axis(results, curve), Axis(n2_label(results), 0, top), layers, caption
    )


def early_failure_figure(results: TwoLevelResults, key: str) -> Figure | None:
    """The share of parts that fail within the required cycles, its bound, and the share that may."""
    result, design = results.rules[key], results.inputs.study.design
    curve, colour = result.leading.design, result.rule.colour
    n1, estimate = _along_n1(curve, lambda found: found.fails_within.estimate if found.fails_within else None)
    if design.required_n2 is None or not n1.size:
        return None
    bound = _along_n1(curve, lambda found: found.fails_within.bound if found.fails_within else None)
    layers: list[Layer] = [
        Line(f"At most, at {nominal_percent(design.confidence)} confidence", *bound, colour, width=1.8),
        Line("Estimate", n1, estimate, colour, "dash" if results.is_predictive else "solid"),
        Line(f"Allowed by {design_label(design, False)}", n1[[0, -1]], np.full(2, 1 - design.reliability), GREY, "dot"),
    ]
    title = f"Failure within {count(design.required_n2)} more cycles, by {result.rule.label}"
    return Figure(
        f"early-failure-{key}", title, _n1_axis(results, curve), Axis("Probability of failure", 0, 1.03), layers
    )
