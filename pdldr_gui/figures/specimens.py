"""The specimens on an S-N diagram, and the curve through them."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import Observations
from pdldr_core.study.description import Load
from pdldr_gui.figures.model import BLUE, GREEN, GREY, INK, ORANGE, Axis, Dash, Figure, Layer, Line, Marker, Points

_QUANTILE_LINES: tuple[tuple[str, float, Dash, float], ...] = (
    ("Median", 0, "solid", 1.4),
    ("10% and 90%", 1.28155, "dash", 0.8),
    ("1% and 99%", 2.32635, "dot", 0.8),
)


def specimen_points(tests: Observations, first_blocks: bool = True) -> list[Layer]:
    """A layer for each outcome, at the measured loads. `first_blocks` adds the two-level tests at their n1."""
    kinds: list[tuple[str, Array, str, Marker]] = [
        ("Failure", tests.single & ~tests.runout, BLUE, "circle"),
        ("Run-out", tests.single & tests.runout, ORANGE, "arrow"),
    ]
    if first_blocks:
        kinds.append(("First block survived", ~tests.single & ~tests.failed_at_first, GREY, "diamond"))
        kinds.append(("Broke in the first block", ~tests.single & tests.failed_at_first, GREY, "cross"))
    return [
        Points(name, tests.n1[chosen], tests.measured[chosen], colour, marker, tests.row[chosen])
        for name, chosen, colour, marker in kinds
    ]


def specimen_figure(tests: Observations, load: Load) -> Figure:
    """The specimens alone: load against life."""
    return Figure("specimens", "Specimens", Axis("Life (cycles)", log=True), Axis(load.label()), specimen_points(tests))


def curve_figure(lives: Lives) -> Figure | None:
    """The S-N curve's quantiles over the single-level specimens; None if there is no curve."""
    if (curve := lives.curve) is None:
        return None
    limit, points = curve.fatigue_limit, specimen_points(lives.tests, first_blocks=False)
    loads = [
        *lives.levels,
        *(
            block.stress
            for block in lives.study.program.blocks
            if isinstance(block.stress, float | int) and block.stress > 0
        ),
    ]
    loads = [
        *(loads if len(set(loads)) > 1 else [0.7 * curve.reference, 1.4 * curve.reference]),
        curve.reference,
        *([0.9 * limit] if limit else []),
    ]
    low, high = min(loads) / 1.04, max(loads) * 1.04
    stresses = np.unique([*np.geomspace(low, high, 400), *([limit] if limit and limit > low else [])])
    longest = 30 * lives.tests.n1.max() if curve.tests else np.exp(35)
    layers: list[Layer] = []
    for name, score, dash, width in _QUANTILE_LINES:
        for sign in (-1, 1) if score else (1,):
            cycles = np.exp(np.clip(curve.log_life(stresses, sign * score), -5, 40))
            layers.append(Line(name, cycles[cycles <= longest], stresses[cycles <= longest], INK, dash, width))
    if limit:
        reach = np.concatenate([layer.x for layer in layers + points])
        layers.append(
            Line("Endurance limit", np.array([reach.min(), 3 * reach.max()]), np.full(2, limit), GREEN, "dash-dot")
        )
    x, y = Axis("Life (cycles)", log=True), Axis(lives.study.load.label(), low, high, log=True)
    return Figure(
        "sn-curve", "S-N curve", x, y, layers + points, "Quantiles of the life, with the curve taken as exact."
    )
