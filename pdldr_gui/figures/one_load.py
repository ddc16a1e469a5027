"""The probability plots of the lives at one load."""

import numpy as np

from pdldr_core.common.formatting import exact, nominal_percent
from pdldr_core.curve.answers import two_sided
from pdldr_core.curve.level_fit import FamilyKey, LevelFit, plotting_positions
from pdldr_core.curve.results import SNResults
from pdldr_core.wording.one_load import is_in_use
from pdldr_core.wording.parts import design_label
from pdldr_gui.figures.model import BLUE, GREEN, GREY, INK, ORANGE, Area, Axis, Figure, Layer, Line, Points, point, rug

_POINTS = 25
# The axis reaches no further than this ratio beyond the specimens and the design life, however wide the bounds are.
_WIDEST = 5


def probability_figure(results: SNResults, level: LevelFit, key: FamilyKey) -> Figure:
    """One family on its own probability paper, on which its fit is a straight line."""
    study, fit, sample = results.study, level.fits[key], level.sample
    lives, ranks = plotting_positions(sample)
    failing, design_life = 100 * (1 - study.design.reliability), fit.design_life(study.design)
    ends = min(0.8, failing / 2, 50 * ranks[0]), max(99.2, 100 - 50 * (1 - ranks[-1]))
    y = Axis("Parts failed (%)", *ends, paper="normal" if key == "lognormal" else "weibull")
    places = np.linspace(*y.span([]), _POINTS)
    percents = y.value(places)
    low, high = np.array([fit.bounds(share, two_sided(study.design.confidence)) for share in percents / 100]).T
    interval = f"{nominal_percent(study.design.confidence)} interval"
    layers: list[Layer] = [
        Area(interval, np.concatenate([low, high[::-1]]), np.concatenate([percents, percents[::-1]]), GREY, 0.25),
        Line("Best fit", fit.best_lives(percents / 100), percents, INK, width=1.4),
        Points("Failure", lives, 100 * ranks, BLUE),
        rug("Run-out", sample.censored, float(y.value(places[1])), ORANGE, "arrow"),
        point(design_label(study.design, True), design_life, failing, GREEN, "diamond"),
    ]
    marked = np.concatenate([lives, sample.censored, [design_life]])
    start = min(marked.min() / 1.1, max(low[0], marked.min() / _WIDEST))
    end = max(marked.max() * 1.1, min(high[-1], marked.max() * _WIDEST))
    mark = " (in use)" if fit is level.in_use and is_in_use(results, level) else ""
    return Figure(
        f"{key}-at-{exact(level.stress).replace('.', '_')}",
        f"{fit.family.label} plot at {study.load.at(level.stress)}{mark}",
        Axis("Life (cycles)", start, end, log=True),
        y,
        layers,
        "Median ranks, allowing for the run-outs along the bottom."
        if sample.censored.size
        else "Failures stand at their median ranks.",
    )
