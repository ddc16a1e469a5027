"""Weighted draws from a density known up to a constant, by adaptive importance sampling on Sobol' points.

The proposal is a mixture of Student's t, refitted to the weighted draws a fixed number of times (population Monte
Carlo; Cappé et al. 2008). Nothing is accepted, rejected or resampled, so the draws move smoothly with the density.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.predictive.regression import spread_ratio

# ln of the density at each row of an array of shape (points, dimensions); −∞ outside its support.
LogDensity = Callable[[Array], Array]

_FREEDOM = 6
COMPONENTS = 8
# While the proposal is still poor, weights are flattened until this share of the points counts.
_LEAST_EFFECTIVE = 0.15
_REFITS = 4


@dataclass(frozen=True)
class _Mixture:
    """Student's t components: `shares` (components,), `centres` (components, d), `roots` (components, d, d)."""

    shares: Array
    centres: Array
    roots: Array

    def draw(self, scores: Array) -> Array:
        """As many points from each component, from normal scores of shape (d + 1, points)."""
        standard = (scores[1:] * spread_ratio(_FREEDOM, scores[0])).T.reshape(COMPONENTS, -1, len(scores) - 1)
        return np.concatenate(self.centres[:, None] + standard @ self.roots.transpose(0, 2, 1))

    def log_densities(self, points: Array) -> tuple[Array, Array]:
        """Each component's log-density up to one constant, and the squared distances; both (components, points)."""
        standard = (points - self.centres[:, None]) @ np.linalg.inv(self.roots).transpose(0, 2, 1)
        distances = np.einsum("cpd,cpd->cp", standard, standard)
        log_volumes = np.log(np.diagonal(self.roots, axis1=1, axis2=2)).sum(axis=1)[:, None]
        return -(_FREEDOM + points.shape[1]) / 2 * np.log1p(distances / _FREEDOM) - log_volumes, distances

    def refitted(self, points: Array, weights: Array) -> "_Mixture":
        """One step of expectation-maximisation. A little of the whole cloud keeps each component from collapsing."""
        logs, distances = self.log_densities(points)
        belonging = self.shares[:, None] * np.exp(logs - logs.max(axis=0))
        belonging = weights * (0.98 * belonging / belonging.sum(axis=0) + 0.02 / COMPONENTS)
        pull = belonging * (_FREEDOM + points.shape[1]) / (_FREEDOM + distances)
        centres = pull @ points / pull.sum(axis=1)[:, None]
        offsets = points - centres[:, None]
        spreads = (offsets * pull[..., None]).transpose(0, 2, 1) @ offsets / pull.sum(axis=1)[:, None, None]
        # Drawn toward equal shares, since every component gets as many points.
        shares = (belonging.sum(axis=1) + 2 / COMPONENTS) / 3
        return _Mixture(shares, centres, np.linalg.cholesky(spreads + 1e-14 * np.eye(points.shape[1])))


def weighted_draws(
    log_density: LogDensity, peaks: Array, widest: Array, stages: list[Array], monitor: Monitor
) -> tuple[Array, Array, float]:
    """Points (draws, d), their weights, which add up to 1, and ln of the density's integral less a constant of d.

    `peaks` (COMPONENTS, d) are where to start, such as local maxima; they may coincide. `widest` (d,) are standard
    deviations that the density does not exceed.
    `stages` holds normal scores (d + 1, points) for each round; the last gives the draws.
    """
    roots = np.array([_root_at(log_density, peak, widest) for peak in peaks])
    # Components that start alike would stay alike, so each is moved along another of the last axes.
    shifts = [(-1) ** index * root[:, -1 - index // 2 % 2] for index, root in enumerate(roots)]
    mixture = _Mixture(np.full(COMPONENTS, 1 / COMPONENTS), peaks + 0.7 * np.array(shifts), 1.4 * roots)
    for index, scores in enumerate(stages):
        points = mixture.draw(scores)
        log_weights = log_density(points) - scipy.special.logsumexp(mixture.log_densities(points)[0], axis=0)
        monitor.advance((index + 1) / len(stages))
        if index < len(stages) - 1:
            weights = _flattened(log_weights)
            for _ in range(_REFITS):
                mixture = mixture.refitted(points, weights)
    return points, scipy.special.softmax(log_weights), scipy.special.logsumexp(log_weights) - np.log(len(points))


def effective_size(weights: Array) -> float:
    """How many equally weighted draws would be as precise (Kish)."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _flattened(log_weights: Array) -> Array:
    """The weights to the highest power up to 1 that leaves enough of them counting."""

    def spare(power: float) -> float:
        return effective_size(scipy.special.softmax(power * log_weights)) - _LEAST_EFFECTIVE * log_weights.size

    power = 1.0 if spare(1) >= 0 else 1e-6 if spare(1e-6) <= 0 else scipy.optimize.brentq(spare, 1e-6, 1)
    return scipy.special.softmax(power * log_weights)


def _root_at(log_density: LogDensity, peak: Array, widest: Array) -> Array:
    """The Cholesky factor of the covariance that the curvature at a peak implies, held within `widest`."""
    steps = np.diag(1e-3 * widest)
    corners = [peak + first * steps[:, None] + second * steps for first in (1, -1) for second in (1, -1)]
    values = np.maximum(log_density(np.reshape(corners, (-1, peak.size))), -1e12).reshape(4, peak.size, peak.size)
    curvature = -(values[0] - values[1] - values[2] + values[3]) / 4e-6
    strengths, axes = np.linalg.eigh(curvature)
    return widest[:, None] * np.linalg.cholesky((axes / np.clip(strengths, 1, 1e10)) @ axes.T)
