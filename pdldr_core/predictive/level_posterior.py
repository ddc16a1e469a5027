"""The mean μ and the standard deviation σ of ln N at one load, given its specimens (docs/predictive-model.md, "Lives").

ln N = μ + σ·ε, where ε has mean 0 and deviation 1: normal for lognormal lives, and of the smallest extreme value for
Weibull lives. The prior is 1/σ, times whatever other levels lend. The posterior is integrated on a grid.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.predictive.sharing import Borrowed

# The normal scores at which the posterior's quantiles are tabulated.
_SCORES = np.linspace(-5, 5, 41)
_GRID = np.linspace(0, 1, 81)
# A grid is narrowed to where the log-density is within this of its peak.
_DEPTH = 17.0
_MOST_DISTINCT_RUNOUTS = 32
# The standard deviation of the standard smallest extreme value, whose mean is minus Euler's constant.
_EXTREME_DEVIATION = math.pi / math.sqrt(6)


@dataclass(frozen=True)
class LifeFamily:
    """A family of life distributions.

    Attributes:
        label: Its name for people.
        standard_at: ε at a normal score.
        log_likelihood: Of a sample, for μ of shape (rows, columns) and σ of shape (rows, 1).
            It is a density in ln N, so the families compare.
    """

    label: str
    standard_at: Callable[[Numbers], Array]
    log_likelihood: Callable[[LifeSample, Array, Array], Array]


def _lognormal_likelihood(sample: LifeSample, mean: Array, deviation: Array) -> Array:
    """Σ ln[φ(z)/σ] over the failures, and Σ ln Φ(−z) over the run-outs, with z = (ln N − μ)/σ."""
    logs = np.log(sample.failures)
    squares = logs.size * (logs.var() + (logs.mean() - mean) ** 2)
    total = -logs.size * np.log(deviation * math.sqrt(math.tau)) - squares / (2 * deviation**2)
    for stop, number in zip(*_merged(np.log(sample.censored)), strict=True):
        total += number * scipy.special.log_ndtr((mean - stop) / deviation)
    return total


def _merged(logs: Array) -> tuple[Array, Array]:
    """The distinct values and their numbers. Near-equal ones are merged, so thousands cost no more than dozens."""
    values, numbers = np.unique(logs, return_counts=True)
    if values.size <= _MOST_DISTINCT_RUNOUTS:
        return values, numbers
    numbers, _ = np.histogram(logs, _MOST_DISTINCT_RUNOUTS)
    sums, _ = np.histogram(logs, _MOST_DISTINCT_RUNOUTS, weights=logs)
    return sums[numbers > 0] / numbers[numbers > 0], numbers[numbers > 0]


def _weibull_likelihood(sample: LifeSample, mean: Array, deviation: Array) -> Array:
    """Σ [ln β + β·ln(N/η)] over the failures, less Σ (N/η)^β over all specimens, for the shape β and the scale η."""
    shape = weibull_shape(deviation)
    log_scale = mean + np.euler_gamma / shape
    failed, every = np.log(sample.failures), np.log(np.concatenate([sample.failures, sample.censored]))
    log_hazard = scipy.special.logsumexp(shape * every, axis=1, keepdims=True) - shape * log_scale
    return failed.size * (np.log(shape) + shape * (failed.mean() - log_scale)) - np.exp(np.minimum(log_hazard, 300))


def weibull_shape(deviation: Array) -> Array:
    """The Weibull shape β = π/(σ·√6) at which ln N has the standard deviation σ."""
    return _EXTREME_DEVIATION / deviation


def _extreme_at(score: Numbers) -> Array:
    return (np.log(-scipy.special.log_ndtr(-np.asarray(score))) + np.euler_gamma) / _EXTREME_DEVIATION


LOGNORMAL = LifeFamily("Lognormal", np.asarray, _lognormal_likelihood)
WEIBULL = LifeFamily("Weibull", _extreme_at, _weibull_likelihood)


class LevelPosterior:
    """The posterior of μ and σ, as tables of the quantiles of σ and of μ given σ. It needs two failures.

    Attributes:
        log_evidence: The log-probability of the sample, less a constant that is the same for both families.
    """

    def __init__(self, sample: LifeSample, family: LifeFamily, borrowed: Borrowed) -> None:
        self.sample, self.family, self.borrowed = sample, family, borrowed
        centre, own_deviation = sample.log_fit
        # Identical lives with nothing borrowed have no scatter at all; a trace of it keeps the grid finite.
        rough_deviation = max(own_deviation, borrowed.deviation, 1e-9)
        self._centre = centre
        log_deviations, log_marginal = _narrowed(
            self._log_marginal, np.log([[rough_deviation]]) - 6, np.log([[rough_deviation]]) + 8
        )
        self.log_evidence = float(scipy.special.logsumexp(log_marginal) + np.log(np.ptp(log_deviations)))
        self._log_deviations = _quantiles(log_deviations, log_marginal)[0]
        deviations = np.exp(self._log_deviations)[:, None]
        means = _quantiles(*self._means_given(deviations))
        self._middle_means = means[:, _SCORES.size // 2]
        # In units of σ these change little from row to row, so interpolating between rows is accurate.
        self._mean_offsets = (means - self._middle_means[:, None]) / deviations

    def at(self, deviation_score: Array, mean_score: Array) -> tuple[Array, Array]:
        """μ and σ of the populations with these normal scores. σ rises with the first, and μ with the second."""
        deviation = np.exp(np.interp(deviation_score, _SCORES, self._log_deviations))
        cells = [np.interp(score, _SCORES, np.arange(_SCORES.size)) for score in (deviation_score, mean_score)]
        offset = scipy.ndimage.map_coordinates(self._mean_offsets, cells, order=1, mode="nearest")
        return np.interp(deviation_score, _SCORES, self._middle_means) + offset * deviation, deviation

    def _means_given(self, deviations: Array) -> tuple[Array, Array]:
        """A grid of μ for each σ of shape (rows, 1), and the log-density on it in μ and ln σ."""

        def log_density(means: Array) -> Array:
            prior = self.borrowed.log_prior(means, deviations)
            return self.family.log_likelihood(self.sample, means, deviations) + prior

        return _narrowed(log_density, self._centre - 8 * deviations, self._centre + 8 * deviations)

    def _log_marginal(self, log_deviations: Array) -> Array:
        """The log-density of ln σ, of shape (1, grid), with μ integrated out."""
        means, log_density = self._means_given(np.exp(log_deviations).T)
        return (scipy.special.logsumexp(log_density, axis=1) + np.log(means[:, -1] - means[:, 0]))[None]


def _narrowed(log_density: Callable[[Array], Array], low: Array, high: Array) -> tuple[Array, Array]:
    """An even grid in each row that just holds the density, and the log-density on it. The ends are columns."""
    while True:
        grid = low + (high - low) * _GRID
        values = log_density(grid)
        matters = values >= values.max(axis=1, keepdims=True) - _DEPTH
        first = np.maximum(matters.argmax(axis=1, keepdims=True) - 1, 0)
        last = np.minimum(_GRID.size - matters[:, ::-1].argmax(axis=1, keepdims=True), _GRID.size - 1)
        # Rounding puts an end to narrowing a density that has no width.
        is_resolved = (last - first > 0.6 * _GRID.size) | (high - low < 1e-10)
        if is_resolved.all():
            return grid, values
        low = np.where(is_resolved, low, np.take_along_axis(grid, first, axis=1))
        high = np.where(is_resolved, high, np.take_along_axis(grid, last, axis=1))


def _quantiles(grid: Array, log_density: Array) -> Array:
    """The quantiles at the `_SCORES` of each row's density, of shape (rows, scores)."""
    density = np.exp(log_density - log_density.max(axis=1, keepdims=True))
    cumulative = np.maximum.accumulate(scipy.integrate.cumulative_simpson(density, initial=0), axis=1)
    # Against normal scores a quantile function is nearly straight.
    scores = scipy.special.ndtri(np.clip(cumulative / cumulative[:, -1:], 1e-15, 1 - 1e-15))
    return np.array([np.interp(_SCORES, *row) for row in zip(scores, grid, strict=True)])
