"""The cycle-ratio diagram (Fig. 1, 3, 4), and the fit of a rule's parameters on it."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.parameters import group_means
from pdldr_core.rules import RULES
from pdldr_core.rules.base import Rule, Values
from pdldr_core.two_level.simulation import TwoLevelResults, mean_values
from pdldr_gui.figures.knee import contour_layers
from pdldr_gui.figures.model import DASHES, GREY, INK, PALETTE, Axis, Figure, Layer, Line, Points
from pdldr_gui.figures.remaining_life import rule_dash, two_level_points

_BETA1 = np.sort([*np.linspace(0, 1, 401), *np.geomspace(1e-4, 0.019, 40)])


def _curve(rule: Rule, values: Values, high_low: bool) -> Array:
    return rule.remaining(_BETA1 * values["N1"], values, high_low) / values["N2"]


def _axes(layers: list[Layer]) -> tuple[Axis, Axis]:
    points = [layer for layer in layers if isinstance(layer, Points) and len(layer.x)]
    right, top = (max([1.0, *(getattr(layer, axis).max() for layer in points)]) for axis in "xy")
    return Axis("Applied ratio β1 = n1/N1", 0, 1.04 * right), Axis("Remaining ratio β2 = n2/N2", 0, 1.06 * top)


def cycle_ratio_figure(results: TwoLevelResults) -> Figure:
    """Each rule's curve of β2 against β1, with the knee's contours and the tests."""
    inputs, values = results.inputs, mean_values(results.inputs)
    layers: list[Layer] = [
        Line(rule.label, _BETA1, curve, rule.colour, rule_dash(rule), 1.4)
        for rule in inputs.rules
        if np.isfinite(curve := _curve(rule, values, inputs.pair.high_low)).all()
    ]
    layers += contour_layers(results.knee, GREY, "Knee, ")
    layers += two_level_points(inputs, float(values["N1"]), float(values["N2"]))
    caption = "Each rule with every input at its mean. The tests are divided by the mean lives."
    return Figure("cycle-ratios", "Cycle ratios", *_axes(layers), layers, caption)


def calibration_figure(inputs: Inputs, name: str) -> Figure | None:
    """The group means that a parameter is fitted to, and its rule's curve for each pair of levels."""
    rule = next((rule for rule in RULES.values() if name in rule.needs), None)
    if rule not in inputs.rules or inputs.blocker() or rule is None:
        return None
    own = inputs.pair.first, inputs.pair.second
    # A program has no pair of its own.
    is_program = inputs.lives.study.question.kind == "program"
    pairs: dict[tuple[float, float], list[tuple[float, float]]] = {} if is_program else {own: []}
    for group, mean in group_means(inputs.lives)[0].items():
        # Parameters that can be reversed belong to one pair of levels, in either order; others to the material.
        if rule.reversed is None or {group.first, group.second} == set(own):
            pairs.setdefault((group.first, group.second), []).append((mean.n1 / mean.N1, mean.n2 / mean.N2))
    layers: list[Layer] = []
    for index, ((first, second), means) in enumerate(list(pairs.items())[:12]):
        lives = {"N1": np.array(inputs.lives[first].known.mean), "N2": np.array(inputs.lives[second].known.mean)}
        values: Values = {**mean_values(inputs), **lives}
        if rule.reversed and (first, second) != own:
            values = rule.reversed(values)
        curve = _curve(rule, values, first > second)
        label, colour = f"{first:g} → {second:g}", PALETTE[index % len(PALETTE)] if index else INK
        if np.isfinite(curve).all():
            layers.append(Line(label, _BETA1, curve, colour, DASHES[index // len(PALETTE)], 1.0 if index else 1.6))
        x, y = np.array(means).reshape(-1, 2).T
        layers.append(Points(f"{label}, group means", x, y, colour, in_legend=False))
    if not any(len(layer.x) for layer in layers):
        return None
    caption = "Points are the means of groups of two-level tests." if any(pairs.values()) else "No two-level tests."
    return Figure(f"fit-{rule.key}", f"{rule.label} for each pair of loads", *_axes(layers), layers, caption)
