"""The posterior of a normal linear model for ln N, under the reference prior 1/σ.

Without run-outs it is exact, and gives Student's prediction interval and the one-sided tolerance factor.
"""

from functools import lru_cache

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.censored import fit_censored, hazard
from pdldr_core.monte_carlo.sampling import fixed_scores, resampled

_PROPOSALS = 2**15
_STRATA, _PER_STRATUM = 256, 64
_MOST_DISTINCT_RUNOUTS = 64
_SCORES = np.linspace(-6.5, 6.5, 521)


@lru_cache(maxsize=64)
def _log_spread_table(freedom: float) -> Array:
    # From whichever tail keeps its precision.
    tail = scipy.special.ndtr(-np.abs(_SCORES))
    halves = np.where(
        _SCORES < 0, scipy.special.gammainccinv(freedom / 2, tail), scipy.special.gammaincinv(freedom / 2, tail)
    )
    return 0.5 * np.log(freedom / 2 / halves)


def spread_ratio(freedom: float, scores: Array) -> Array:
    """σ over its estimate, rising with the score. Interpolated, since inverting χ² is slow."""
    return np.exp(np.interp(scores, _SCORES, _log_spread_table(freedom)))


class Posterior:
    """`borrowed` is a sum of squares and its degrees of freedom, lent by other levels."""

    def __init__(self, design: Array, values: Array, censored: Array, borrowed: tuple[float, float] = (0, 0)) -> None:
        fit = fit_censored(design, values, censored)
        failures = int((~censored).sum())
        self.coefficients = fit.coefficients
        self.freedom = failures - design.shape[1] + borrowed[1]
        self.deviation = float(np.sqrt((failures * fit.deviation**2 + borrowed[0]) / self.freedom))
        self._root = np.linalg.cholesky(np.linalg.inv(design[~censored].T @ design[~censored]))
        self._table: Array | None = None
        if censored.any() and self.deviation:
            rows = np.column_stack([-design, (values - design @ fit.coefficients) / self.deviation])
            self._table = self._sample(rows[~censored], rows[censored], borrowed[0] / self.deviation**2)

    def at(self, spread: Array, *centre: Array) -> tuple[Array, Array]:
        """Coefficients (along the last axis) and σ, from one normal score for σ and one per coefficient."""
        if self._table is None:
            deviation = self.deviation * spread_ratio(self.freedom, spread)
            return self.coefficients + deviation[..., None] * (np.stack(centre, axis=-1) @ self._root.T), deviation
        stratum = np.minimum(scipy.special.ndtr(spread) * _STRATA, _STRATA - 1).astype(np.intp)
        within = np.minimum(scipy.special.ndtr(centre[0]) * _PER_STRATUM, _PER_STRATUM - 1).astype(np.intp)
        drawn = self._table[stratum, within]
        return drawn[..., :-1], drawn[..., -1]

    def _sample(self, failed: Array, stopped: Array, borrowed_squares: float) -> Array:
        """Importance sampling in (coefficients, 1)/σ, where the density is log-concave; the mode is near (0, 1)."""
        stopped, counts = _distinct(stopped)
        gram = failed.T @ failed
        gram[-1, -1] += borrowed_squares
        slope = hazard(stopped[:, -1])
        curvature = gram + stopped.T @ (stopped * (counts * slope * (slope - stopped[:, -1]))[:, None])
        covariance = np.linalg.inv(curvature[:-1, :-1])
        drift = -covariance @ curvature[:-1, -1]
        # Fewer degrees of freedom and logistic tails make the proposal wider than the posterior everywhere.
        freedom = 0.6 * min(self.freedom, curvature[-1, -1] + curvature[-1, :-1] @ drift)
        scores = fixed_scores(_PROPOSALS, len(gram))
        precision = 1 / spread_ratio(max(freedom, 0.5), scores[0])
        logistic = scipy.special.log_ndtr(scores[1:].T) - scipy.special.log_ndtr(-scores[1:].T)
        offsets = (precision[:, None] - 1) * drift + 0.8 * logistic @ np.linalg.cholesky(covariance).T
        points = np.column_stack([offsets, precision])
        log_proposal = (max(freedom, 0.5) - 1) * np.log(precision) - max(freedom, 0.5) * precision**2 / 2
        log_proposal += scipy.stats.logistic.logpdf(logistic).sum(axis=1)
        log_posterior = (self.freedom - 1) * np.log(precision) - ((points @ gram) * points).sum(axis=1) / 2
        log_posterior += scipy.special.log_ndtr(-points @ stopped.T) @ counts

        deviations = self.deviation / precision
        draws = np.column_stack([self.coefficients + offsets * deviations[:, None], deviations])
        order = np.argsort(deviations)
        chosen = order[resampled((log_posterior - log_proposal)[order], _STRATA * _PER_STRATUM)]
        table = draws[chosen].reshape(_STRATA, _PER_STRATUM, -1)
        return np.take_along_axis(table, np.argsort(table[..., :1], axis=1), axis=1)


def _distinct(rows: Array) -> tuple[Array, Array]:
    """Near-equal run-outs merged into their mean, so that thousands cost no more than dozens."""
    cell = 1e-6
    while True:
        _, group, counts = np.unique(np.round(rows / cell), axis=0, return_inverse=True, return_counts=True)
        if counts.size <= _MOST_DISTINCT_RUNOUTS:
            return np.column_stack([np.bincount(group.ravel(), column) / counts for column in rows.T]), counts
        cell = max(2 * cell, 0.005)
