"""The random fatigue limit model (Pascual and Meeker 1999): ln N = β0 + β1·ln(S − γ) + σ·z, with ln γ normal.

With the gap d = ln(S/γ), ln(S − γ) = x − w(d), where w(d) = −ln(1 − e^−d) is its own inverse.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.sn_models.base import TINY, CurveParameters, haibach_slope
from pdldr_core.fitting.sn_models.knee import rank_among_failing
from pdldr_core.fitting.sn_models.limit_model import LimitModel
from pdldr_core.fitting.sn_models.series import Series

_FEWEST_FAILURES, _FEWEST_LOADS = 6, 3
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)
# The integral leaves out what is less likely than its peak by the factor e^(−_REACH²/2).
_REACH = 4.7
_NEWTON_STEPS = 2
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


class RandomLimit(LimitModel):
    """The curve bends toward each part's own limit, so the scatter of ln N grows as the load falls."""

    key, label = "random-limit", "random fatigue limit model"
    # One more than the knee model's. Where both fit, the knee promises less near the limit, and has the usual names.
    handicap = 3.0
    # Each draw costs an integral per specimen.
    draws = 2**12
    # A wider limit only skews the lives, which gives a few of them a spike of likelihood that means nothing.
    least_slope, most_limit_scatter = 0.5, 0.5

    def lacks(self, series: Series) -> str:
        """A bend shows only at three loads, and five parameters would pass through five lives exactly."""
        if series.failures < _FEWEST_FAILURES or series.failure_loads < _FEWEST_LOADS:
            return f"It needs {_FEWEST_FAILURES} single-level failures, at {_FEWEST_LOADS} loads at least 1% apart."
        return "It needs failures whose lives differ." if np.ptp(series.y[series.failed]) < 0.01 else ""

    def curves(self, points: Array, series: Series) -> CurveParameters:
        """β0 and β1 such that c and k are the straight line through the curve at the failures' loads.

        The tests fix c and k whatever the limit is, while β0 and β1 swing with it, which would slow every search.
        """
        curves = super().curves(points, series)
        x, load = np.unique(series.x[series.failed], return_inverse=True)
        weights = np.bincount(load, series.count[series.failed]) / series.failures
        column = curves.take(np.s_[:, None])
        # The gap of a typical part among those that fail: x − limit far above the limit, and never negative.
        score = column.limit_score(x)
        excess = x - _bend(column.limit_scatter * (score + np.hypot(score, 1.6)) / 2)
        offsets = x - x @ weights
        exponent = curves.slope * (offsets**2 @ weights) / (excess @ (offsets * weights))
        intercept = curves.centre - curves.slope * (x @ weights) + exponent * (excess @ weights)
        return curves._replace(intercept=intercept, exponent=exponent)

    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """ln ∫ φ(u)·φ(z)/σ du over the limit's score u."""
        return np.log(np.maximum(_path(curve, x, y).density() / curve.scatter, TINY))

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """∫ φ(u)·Φ(z) du, and the rest."""
        path = _path(curve, x, y)
        tail = path.smaller_share()
        return np.where(path.side > 0, tail, 1 - tail), np.where(path.side > 0, 1 - tail, tail)

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """Newton's method on the normal score of the share failed, which is nearly straight in y."""
        fails, rank = rank_among_failing(curve, x, score)
        *fields, x, score, rank, fails = np.broadcast_arrays(*curve, x, score, rank, fails)
        curve, x, score, rank = CurveParameters(*fields).take(fails), x[fails], score[fails], rank[fails]
        # The first guess adds the effects of the limit and of σ as if both were normal.
        half = scipy.special.ndtri_exp(scipy.special.log_ndtr(curve.limit_score(x)) - math.log(2))
        middle, by_limit = _mean_log_life(curve, x, half), _mean_log_life(curve, x, score)
        y = middle + np.sign(rank) * np.hypot(by_limit - middle, curve.scatter * rank)
        for _ in range(_NEWTON_STEPS):
            path = _path(curve, x, y)
            reached = path.side * scipy.special.ndtri(np.clip(path.smaller_share(), TINY, 1 - 1e-16))
            rate = path.density() / curve.scatter * _ROOT_TWO_PI * np.exp(reached**2 / 2)
            y = y + np.clip((score - reached) / np.maximum(rate, 1e-12), -curve.scatter, curve.scatter)
        lives = np.full(np.shape(fails), np.inf)
        lives[fails] = y
        return lives

    def log_life_past_limit(self, curve: CurveParameters, x: Numbers, score: Numbers, slope: Numbers) -> Array:
        """The curve is followed until its own slope, −β1·S/(S − γ), reaches `slope`, and then its tangent."""
        gap = -np.log1p(-np.minimum(curve.exponent / slope, 0.95))
        turn = curve.limit + curve.limit_scatter * score + gap
        return self.log_life(curve, np.maximum(x, turn), score) + slope * np.maximum(turn - x, 0)

    def finite_log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """Even the lives of the parts that fail have no bound near the limit, so Haibach's slope takes over."""
        return self.log_life_past_limit(curve, x, score, haibach_slope(curve.slope))

    def part_log_life(self, curve: CurveParameters, x: Numbers, life_score: Array, limit_score: Array) -> Array:
        """The model's own equation."""
        life = _mean_log_life(curve, x, limit_score) + curve.scatter * life_score
        return np.where(limit_score < curve.limit_score(x), life, np.inf)


def _bend(gap: Numbers) -> Array:
    """w(d) = −ln(1 − e^−d)."""
    return -np.log(-np.expm1(-np.maximum(gap, TINY)))


def _mean_log_life(curve: CurveParameters, x: Numbers, limit_score: Numbers) -> Array:
    """β0 + β1·ln(S − γ) for the limit of this score."""
    return curve.intercept - curve.exponent * (x - _bend(x - curve.limit - curve.limit_scatter * limit_score))


@dataclass(frozen=True)
class _Path:
    """Quadrature nodes (the last axis) along the pairs of scores (u, z) that give one life at one load.

    Attributes:
        mass: φ(u)·du at each node.
        life_score: z at each node.
        side: 1 where fewer than about half of the parts have failed, else −1.
        beyond: The share of parts past the path's end that are sure to be on the smaller side.
    """

    mass: Array
    life_score: Array
    side: Array
    beyond: Array

    def density(self) -> Array:
        return (self.mass * np.exp(-(self.life_score**2) / 2)).sum(axis=-1) / _ROOT_TWO_PI

    def smaller_share(self) -> Array:
        return self.beyond + (self.mass * scipy.special.ndtr(self.side[..., None] * self.life_score)).sum(axis=-1)


def _path(curve: CurveParameters, x: Numbers, y: Numbers) -> _Path:
    """u = top_u − d/τ and z = top_z − w(d)/unit, for the gaps d at which neither is far out.

    Either score may change much faster than the other, so nodes that are fixed in u would miss the integrand.
    """
    top_z = (y - curve.intercept + curve.exponent * x) / curve.scatter
    top_u, top_z, tau, unit = np.broadcast_arrays(
        curve.limit_score(x), top_z, curve.limit_scatter, curve.scatter / curve.exponent
    )
    # Two points of the path, near u = 0 and near z = 0, bound its distance from the most likely part.
    gap, bend = tau * np.maximum(top_u, 0.3), unit * np.maximum(top_z, 0.3)
    z_there = top_z - _bend(gap) / unit
    nearest = np.minimum(np.hypot(top_u - gap / tau, z_there), np.hypot(top_u - _bend(bend) / tau, top_z - bend / unit))
    reach = np.hypot(nearest, _REACH)
    least = np.maximum(np.maximum(tau * (top_u - reach), _bend(unit * (top_z + reach))), 1e-200)
    most = np.maximum(np.minimum(tau * (top_u + reach), _bend(unit * (top_z - reach))), least)
    # With d = knee·ln(1 + e^t), even steps in t are even in z for small gaps and even in u for large ones.
    knee = np.minimum(tau / unit, 1.0)
    start, end = (limit / knee - _bend(limit / knee) for limit in (least, most))
    half = ((end - start) / 2)[..., None]
    t = start[..., None] + half * (_NODES + 1)
    soft = np.maximum(t, 0) + np.log1p(np.exp(-np.abs(t)))
    u = top_u[..., None] - (knee / tau)[..., None] * soft
    mass = np.exp(t - soft - u * u / 2) * (half * (knee / tau / _ROOT_TWO_PI)[..., None]) * _WEIGHTS
    life_score = top_z[..., None] - _bend(knee[..., None] * soft) / unit[..., None]
    side = np.where((top_u > 0) & (z_there > 0), -1.0, 1.0)
    beyond = scipy.special.ndtr(np.where(side > 0, top_u - most / tau, least / tau - top_u))
    return _Path(mass, life_score, side, beyond)


RANDOM_LIMIT = RandomLimit()
