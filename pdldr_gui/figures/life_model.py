"""The model of one life that a predictive answer uses, over its specimens."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.predictive.life_summary import LifeSummary
from pdldr_core.wording.life_model import INTERVAL, family_of
from pdldr_gui.figures.model import BLUE, INK, ORANGE, Area, Axis, Figure, Layer, Line, rug, steps

# The axis spans no more than about this ratio of lives, unless specimens do.
_WIDEST = 1e5


def life_model_figure(summary: LifeSummary, name: str, title: str) -> Figure:
    """The CDF of the life `name`, such as "N1", with its interval. `title` also says at which load."""
    (low, estimate, high), shares = summary.lives, summary.probabilities
    layers: list[Layer] = [
        Area(INTERVAL, np.concatenate([low, high[::-1]]), np.concatenate([shares, shares[::-1]]), BLUE, 0.2),
        Line(family_of(summary), estimate, shares, BLUE, width=1.8),
    ]
    # The axis ends with the parts that do fail, where some never do.
    ends: list[Array] = [
        np.interp([0.005], shares, low),
        np.minimum(np.interp([0.99], shares, high), _WIDEST * np.interp(0.02, shares, low)),
    ]
    if summary.own_fit:
        sample = summary.own_fit.sample
        layers.append(Line("Specimens (Kaplan-Meier)", *steps(*sample.kaplan_meier()), INK))
        layers.append(rug("Unbroken", sample.censored, 0.03, ORANGE, "arrow"))
        ends += [sample.failures, sample.censored]
    lives = np.concatenate(ends)
    x = Axis(f"{name} (cycles)", lives.min() / 1.1, lives.max() * 1.1, log=True)
    return Figure(f"life-model-{name}", f"Model of {title}", x, Axis("Probability of failure", 0, 1.03), layers)
