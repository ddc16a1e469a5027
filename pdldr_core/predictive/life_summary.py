"""The predictive model of the life at one load, in the few numbers and curves that show it."""

from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.predictive.level_posterior import LevelPosterior
from pdldr_core.predictive.life_posterior import SCORES
from pdldr_core.predictive.study_posteriors import LifePosteriors

# The intervals leave out this share of the populations on either side, so that each end is a bound at 95%.
INTERVAL_TAIL = 0.05
_POPULATIONS = 2048


@dataclass(frozen=True, eq=False)
class LifeSummary:
    """The life at one load. Every interval is the low end, the estimate and the high end over the populations.

    Attributes:
        own_fit: The fit to the level's own specimens; None for a life from the S-N curve.
        probabilities: Probabilities of failure, of shape (points,).
        lives: The interval of the life in cycles at each of them, of shape (3, points).
        deviation: The interval of the standard deviation of ln N.
    """

    stress: float
    own_fit: LevelPosterior | None
    probabilities: Array
    lives: Array
    deviation: Array

    @property
    def median(self) -> Array:
        """The interval of the median life, in cycles."""
        return self.lives[:, SCORES.size // 2]


def summarise_life(posteriors: LifePosteriors, stress: float) -> LifeSummary | None:
    """Among the parts that fail at that load. None for a typed life, which the predictive model takes as it is."""
    posterior = posteriors[stress].of_failing_parts
    if not posterior.keys:
        return None
    populations = posterior.quantiles(posterior.even_populations(_POPULATIONS))
    ends = [INTERVAL_TAIL, 0.5, 1 - INTERVAL_TAIL]
    return LifeSummary(
        stress=stress,
        own_fit=posteriors.own_fit(stress),
        probabilities=scipy.special.ndtr(SCORES),
        lives=np.exp(np.quantile(populations.logs, ends, axis=0)),
        deviation=np.quantile(populations.moments[1], ends),
    )
