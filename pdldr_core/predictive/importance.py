"""Adaptive importance sampling of normal scores, and a table of equally probable draws from its weights."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.monte_carlo.sampling import fixed_scores, resampled

TABLE_SIZE = 4096
_MOST_STAGES = 6
# The effective size to reach, over the draws of one stage.
_ENOUGH = 0.7


def tabulated(scores: Array, log_weights: Array, leading: int) -> tuple[Array, tuple[int, ...]]:
    """Indices of equally probable draws, sorted by each row of the scores in turn, and their table's shape.

    The `leading` rows resolve it as finely as all the others together.
    """
    parts = [rows for rows in (leading, len(scores) - leading) if rows]
    bits = range(round(math.log2(TABLE_SIZE)) // len(parts))
    shape = tuple(2 ** len(share) for rows in parts for share in np.array_split(bits, rows))
    order = np.argsort(scores[0])
    chosen = order[resampled(log_weights[order], TABLE_SIZE)]
    for axis in range(1, len(scores)):
        rows = chosen.reshape(math.prod(shape[:axis]), -1)
        chosen = np.take_along_axis(rows, np.argsort(scores[axis][rows], axis=1, kind="stable"), axis=1).ravel()
    return chosen, shape


def _effective_size(log_weights: Array) -> float:
    return float(1 / (scipy.special.softmax(log_weights) ** 2).sum())


def adaptive_sample(log_likelihood: Callable[[Array], Array], dimensions: int) -> tuple[Array, Array]:
    """Importance sampling under a standard normal prior. Each stage aims at what the earlier ones found."""
    size = 128 << min(dimensions, 4)
    prior = scipy.stats.multivariate_normal(np.zeros(dimensions))
    proposals, points, targets = [prior], np.empty((0, dimensions)), np.empty(0)
    for stage in range(_MOST_STAGES):
        latest = proposals[-1]
        fresh = latest.mean + fixed_scores(size, dimensions, stage).T @ np.linalg.cholesky(latest.cov).T
        fresh = np.clip(fresh, -7, 7)
        points = np.concatenate([points, fresh])
        targets = np.concatenate([targets, prior.logpdf(fresh) + log_likelihood(fresh.T)])
        log_weights = targets - scipy.special.logsumexp([proposal.logpdf(points) for proposal in proposals], axis=0)
        if _effective_size(log_weights) >= _ENOUGH * size:
            break
        # While few draws carry the weight, a flatter target keeps the next stage from collapsing on them.
        power = next((p for p in 0.7 ** np.arange(40) if _effective_size(p * log_weights) >= 8 * dimensions), 0.0)
        weights = scipy.special.softmax(power * log_weights)
        spread = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0))
        proposals.append(scipy.stats.multivariate_normal(weights @ points, 1.5 * spread + 1e-5 * np.eye(dimensions)))
    return points.T, log_weights
