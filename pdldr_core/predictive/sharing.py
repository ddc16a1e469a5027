"""What a level with few specimens borrows from the others (docs/predictive-model.md, "Sharing between levels").

A level with five failures borrows nothing, so that its bounds are the textbook's.
"""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.lives import FEW_FAILURES, MIN_FAILURES
from pdldr_core.fitting.observations import Observations

# Scatter differs between levels, so however many specimens the others have, they count for no more than this.
_MOST_BORROWED_FREEDOM = 10
# How far, in ln N, a level's mean lies from the straight S-N line through the others.
_LEVEL_OFFSET = 0.25
# The offset follows Student's t, whose long tails let specimens that contradict the line overrule it.
_OFFSET_FREEDOM = 4


@dataclass(frozen=True)
class Borrowed:
    """The prior that other levels give to the mean μ and the standard deviation σ of ln N at one level.

    Attributes:
        deviation: Their pooled σ.
        freedom: The degrees of freedom that it counts for; 0 if no scatter is borrowed.
        line_mean: μ according to the S-N line through them; None if no line is borrowed.
        line_error: The scale of that prediction's error.
    """

    deviation: float = 0.0
    freedom: float = 0.0
    line_mean: float | None = None
    line_error: float = math.inf

    def log_prior(self, mean: Array, deviation: Array) -> Array:
        """The log-density in μ and ln σ, less a constant: a scaled inverse χ² for σ², and Student's t for μ."""
        total = -self.freedom * (np.log(deviation) + self.deviation**2 / (2 * deviation**2))
        if self.line_mean is None:
            return total
        distance = (mean - self.line_mean) / self.line_error
        return total - (_OFFSET_FREEDOM + 1) / 2 * np.log1p(distance**2 / _OFFSET_FREEDOM)


def borrow(tests: Observations, stress: float) -> Borrowed:
    """What the level at `stress`, which has two failures or more, takes from the other levels of the `tests`."""
    failures = tests.sample(stress, first_blocks=True).failures.size
    has_few = failures + _telling_runouts(tests, stress) < FEW_FAILURES
    # Where run-outs make up the number, just enough is borrowed to keep the tails from running away.
    wanted_freedom = _MOST_BORROWED_FREEDOM if has_few else FEW_FAILURES - 1 - failures
    if wanted_freedom <= 0:
        return Borrowed()
    lenders = [level for level in tests.levels if level != stress and _may_lend(tests, level, stress)]
    deviation, freedom = _pooled_deviation(tests, lenders)
    if not freedom:
        return Borrowed()
    line = _line_through(tests, lenders, deviation, stress) if has_few else None
    return Borrowed(deviation, min(freedom, wanted_freedom), *(line or (None, math.inf)))


def _telling_runouts(tests: Observations, level: float) -> int:
    """A run-out tells of the scatter only if it outlasted the median failure."""
    failures = tests.sample(level, first_blocks=True).failures
    return int(np.count_nonzero(tests.sample(level).censored > np.median(failures)))


def _may_lend(tests: Observations, level: float, borrower: float) -> bool:
    """Near the fatigue limit, where parts run out, lives are longer and more scattered than at the loads above."""
    if tests.sample(level, first_blocks=True).failures.size < MIN_FAILURES:
        return False
    return level > borrower or not _telling_runouts(tests, level)


def _pooled_deviation(tests: Observations, levels: list[float]) -> tuple[float, float]:
    """σ = sqrt(Σ squares / Σ freedom) of ln N over the levels, and its degrees of freedom."""
    squares = freedom = 0.0
    for level in levels:
        sample = tests.sample(level, first_blocks=True)
        failures = sample.failures.size
        # A censored fit's deviation has the divisor n, a plain one's n − 1.
        squares += sample.log_fit[1] ** 2 * (failures if sample.censored.size else failures - 1)
        freedom += failures - 1
    return (math.sqrt(squares / freedom) if freedom else 0.0), freedom


def _line_through(
    tests: Observations, levels: list[float], deviation: float, stress: float
) -> tuple[float, float] | None:
    """The mean of ln N at `stress` by the line through the levels' means against ln S, and the scale of its error.

    It is a weighted least-squares fit, in which a level of n failures has the variance offset² + σ²/n.
    """
    if len(levels) < 2:
        return None
    samples = [tests.sample(level, first_blocks=True) for level in levels]
    means = np.array([sample.log_fit[0] for sample in samples])
    variances = np.array([_LEVEL_OFFSET**2 + deviation**2 / sample.failures.size for sample in samples])
    (_, mean), covariance = np.polyfit(np.log(np.array(levels) / stress), means, 1, w=variances**-0.5, cov="unscaled")
    return float(mean), math.sqrt(covariance[1, 1] + _LEVEL_OFFSET**2)
