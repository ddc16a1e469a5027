"""The design life, and the probability of failing early, against n1."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, nominal_percent
from pdldr_core.monte_carlo.design import Forecast
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import design_label
from pdldr_core.wording.requirement import shown_largest_n1
from pdldr_gui.figures.model import GREY, INK, Axis, Figure, Layer, Line, point, upright
from pdldr_gui.figures.remaining_life import n1_axis, n2_label


def _column(forecast: Forecast, name: str) -> tuple[Array, Array]:
    known = [(n1, value) for n1, found in forecast.design.points.items() if (value := getattr(found, name)) is not None]
    n1, values = np.array(known).reshape(-1, 2).T
    return n1, values


def design_figure(results: TwoLevelResults, key: str, marked_n1: float | None = None) -> Figure | None:
    result, design = results.rules[key], results.inputs.study.design
    n1, cycles = _column(result.leading, "cycles")
    if not n1.size:
        return None
    layers: list[Layer] = [Line(design_label(design, results.is_predictive), n1, cycles, result.rule.colour, width=1.8)]
    if result.predictive:
        exact = f"{design_label(design, False)}, inputs exact"
        layers.append(Line(exact, *_column(result.published, "cycles"), result.rule.colour, "dash"))
    top = 1.06 * max([design.required_n2 or 0, *(layer.y.max(initial=0) for layer in layers)])
    if design.required_n2:
        layers.append(Line("Required", n1[[0, -1]], np.full(2, design.required_n2), INK, "dash-dot"))
        if (largest := result.leading.design.largest_n1) is not None:
            layers.append(
                point(f"Largest n1, {shown_largest_n1(largest)}", largest, design.required_n2, INK, "diamond")
            )
    if marked_n1 is not None:
        layers.append(upright(f"n1 = {count(marked_n1)}", marked_n1, 0, top))
    title, caption = f"Design life by {result.rule.label}", "Failures in the first block count as failures."
    return Figure(f"design-life-{key}", title, n1_axis(results), Axis(n2_label(results), 0, top), layers, caption)


def early_failure_figure(results: TwoLevelResults, key: str) -> Figure | None:
    result, design = results.rules[key], results.inputs.study.design
    n1, probability = _column(result.leading, "p_within")
    if design.required_n2 is None or not n1.size:
        return None
    layers: list[Layer] = [
        Line("Probability", n1, probability, result.rule.colour, width=1.8),
        Line(
            f"Bound at {nominal_percent(design.confidence)} confidence",
            *_column(result.leading, "p_within_bound"),
            result.rule.colour,
            "dash",
        ),
        Line(f"Allowed by {design_label(design, False)}", n1[[0, -1]], np.full(2, 1 - design.reliability), GREY, "dot"),
    ]
    title = f"Failure within {count(design.required_n2)} more cycles, by {result.rule.label}"
    return Figure(f"early-failure-{key}", title, n1_axis(results), Axis("Probability of failure", 0, 1.03), layers)
