"""Predicted against observed lives, and Sobol' indices along n1."""

import numpy as np

from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.evidence.sensitivity import Sensitivity
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.figures.model import DASHES, GREY, MARKERS, PALETTE, Axis, Figure, Layer, Line, Points, band
from pdldr_gui.figures.remaining_life import n1_axis


def comparison_figure(comparison: Comparison) -> Figure | None:
    """Each rule's predicted median against each test's n2."""
    if not comparison.rules:
        return None
    points = [
        Points(
            entry.rule.label,
            entry.predictive.observed,
            np.maximum(entry.predictive.predicted, 1),
            entry.rule.colour,
            MARKERS[index % len(MARKERS)],
        )
        for index, entry in enumerate(comparison.rules)
    ]
    lives = np.concatenate([column for layer in points for column in (layer.x, layer.y)])
    ends = np.array([lives.min() / 1.5, lives.max() * 1.5])
    layers: list[Layer] = [
        Line("Equal", ends, ends, GREY),
        *(Line("Factor of 2", ends, ends * factor, GREY, "dot") for factor in (0.5, 2)),
    ]
    x, y = (Axis(f"{kind} n2 (cycles)", ends[0], ends[1], log=True) for kind in ("Observed", "Predicted median"))
    caption = "Each test predicted without its group. Points above the line are on the unsafe side."
    return Figure("predicted-against-observed", "Predicted against observed", x, y, layers + points, caption)


def sensitivity_figure(results: TwoLevelResults, found: Sensitivity, total: bool) -> Figure | None:
    """Each input's `total` or first-order index along n1."""
    layers: list[Layer] = []
    for place, name in enumerate(found.names):
        values, reach = found.indices[int(total), :, place], found.half_widths[int(total), :, place]
        known = ~np.isnan(values)
        n1, values, reach, colour = (
            np.array(found.n1)[known],
            values[known],
            reach[known],
            PALETTE[place % len(PALETTE)],
        )
        layers.append(band("", n1, values - reach, values + reach, colour))
        layers.append(Line(SYMBOLS[name], n1, values, colour, DASHES[place % len(DASHES)], 1.4))
    if not any(len(layer.x) for layer in layers):
        return None
    order = "Total" if total else "First-order"
    return Figure(
        f"sobol-{order.lower()}-{found.rule.key}",
        f"{order} Sobol' indices, {found.rule.label}",
        n1_axis(results),
        Axis("Share of the variance of n2", 0, 1.03),
        layers,
        "A first-block failure counts as n2 = 0. Shading: 95% Monte Carlo interval.",
    )
