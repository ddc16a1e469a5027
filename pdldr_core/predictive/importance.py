"""Adaptive importance sampling of a few parameters, each given by a standard normal score under its prior."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.monte_carlo.sampling import fixed_scores, resampled

_MOST_STAGES = 6
# The effective number of draws to reach, over the number drawn in one stage.
_ENOUGH = 0.7


def adaptive_sample(log_likelihood: Callable[[Array], Array], dimensions: int) -> tuple[Array, Array]:
    """Draws from the posterior: scores of shape (dimensions, draws), and their log-weights.

    `log_likelihood` takes scores of that shape. The first stage draws from the prior, and each later one from a normal
    fitted to what the earlier ones found. A draw's weight is prior × likelihood over the sum of all the proposals.
    """
    size = 128 << min(dimensions, 4)
    proposals = [_Normal(np.zeros(dimensions), np.eye(dimensions))]
    points, log_targets = np.empty((dimensions, 0)), np.empty(0)
    for stage in range(_MOST_STAGES):
        fresh = np.clip(proposals[-1].at(fixed_scores(size, dimensions, stage)), -7, 7)
        points = np.concatenate([points, fresh], axis=1)
        log_targets = np.concatenate([log_targets, proposals[0].log_density(fresh) + log_likelihood(fresh)])
        # No point is more than 7 deviations from the prior's mean on any axis, so the sum cannot underflow.
        log_weights = log_targets - np.log(sum(np.exp(each.log_density(points)) for each in proposals))
        if _effective_size(log_weights) >= _ENOUGH * size:
            break
        weights = _flattened(log_weights, least_size=8 * dimensions)
        covariance = np.atleast_2d(np.cov(points, aweights=weights, ddof=0))
        # Wider than the posterior, so that no weight can be huge.
        proposals.append(_Normal(points @ weights, 1.5 * covariance + 1e-5 * np.eye(dimensions)))
    return points, log_weights


class _Normal:
    """A multivariate normal over points of shape (dimensions, draws). SciPy's takes longer to set up than to use."""

    def __init__(self, mean: Array, covariance: Array) -> None:
        self._mean, self._root = mean[:, None], np.linalg.cholesky(covariance)
        self._inverse_root = np.linalg.inv(self._root)

    def at(self, scores: Array) -> Array:
        """The points with these independent normal scores."""
        return self._mean + self._root @ scores

    def log_density(self, points: Array) -> Array:
        """Less a constant that depends on the number of dimensions alone."""
        scores = self._inverse_root @ (points - self._mean)
        return -(scores**2).sum(axis=0) / 2 - np.log(np.diag(self._root)).sum()


def evenly_tabulated(scores: Array, log_weights: Array, shape: tuple[int, ...]) -> Array:
    """The indices of equally probable draws, in a table of this `shape`.

    The first row of the `scores` rises along the first axis. Within each slice of that axis the second row rises
    along the second, and so on. Points spread evenly over the table then give draws spread evenly over the posterior.
    """
    order = np.argsort(scores[0])
    chosen = order[resampled(log_weights[order], math.prod(shape))]
    for axis in range(1, len(shape)):
        slices = chosen.reshape(math.prod(shape[:axis]), -1)
        chosen = np.take_along_axis(slices, np.argsort(scores[axis][slices], axis=1, kind="stable"), axis=1)
    return chosen.reshape(shape)


def _effective_size(log_weights: Array) -> float:
    """Kish's number of equally weighted draws that would be as good: 1 / Σw²."""
    return float(1 / (scipy.special.softmax(log_weights) ** 2).sum())


def _flattened(log_weights: Array, least_size: int) -> Array:
    """The weights to a power below 1, if so few draws carry them that the next stage would collapse on those."""
    power = 1.0
    while power > 1e-6 and _effective_size(power * log_weights) < least_size:
        power *= 0.7
    return scipy.special.softmax(power * log_weights)
