"""Lives and strengths over the populations that the tests allow (docs/sn-curves.md).

A strength is the load at which the same draws give that life, so the two cannot contradict one another.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.predictive.curve_draws import CurveDraws, curve_draws, posterior_draws, weighted_quantiles

_PARTS = 2**16
_IRRATIONAL = ((math.sqrt(5) - 1) / 2, math.sqrt(2) - 1)
# Shares beyond this count as alike, which keeps the search for a strength from chasing a far tail.
_RAREST = 1e-9
# Distances in ln S at which a strength is looked for, either way from the failures' mean load.
_SEARCH = (0.1, 0.3, 0.7, 1.5, 3.0, 6.0, 12.0)


@dataclass(frozen=True, eq=False)
class Populations:
    """Draws of a model's parameters. x is ln(S/origin), y is ln N, and a `level` is a share of the populations."""

    model: SNModel
    draws: CurveDraws
    monitor: Monitor

    def log_lives(self, x: float, share: float, levels: list[float]) -> Array:
        """The y by which `share` of parts fails. Each of the `levels` of populations has a shorter one."""
        self.monitor.check()
        lives = self.model.log_life(self.draws.curves, x, scipy.special.ndtri(share))
        # A life that is finite but unknown is shorter than an endless one.
        found = self.draws.quantiles(np.where(np.isnan(lives), -np.inf, lives), levels)
        return np.where(found == -np.inf, np.nan, found)

    def strength(self, y: float, share: float, level: float) -> float | None:
        """The x at which `log_lives` is y; None if there is none."""
        return _crossing(lambda x: _score(self.draws.quantiles(self._failed(x, y), 1 - level)) - _score(share))

    def predicted_log_lives(self, x: float, shares: list[float]) -> Array:
        """Quantiles of y for a new part, over all the populations."""
        self.monitor.check()
        curves, weights, life_scores, limit_scores = self._parts
        return weighted_quantiles(
            self.model.part_log_life(curves, x, life_scores, limit_scores).ravel(), weights, shares
        )

    def predicted_strength(self, y: float, share: float) -> float | None:
        """The x at which a new part fails by y with this probability."""
        return _crossing(lambda x: _score((self._failed(x, y) * self.draws.weights).sum()) - _score(share))

    def never_failing(self, x: float, level: float) -> float:
        """The share of parts that never fails. The `level` of populations has a smaller one."""
        if not self.model.has_limit:
            return 0.0
        return float(self.draws.quantiles(scipy.special.ndtr(-self.draws.curves.limit_score(x)), level))

    def _failed(self, x: float, y: float) -> Array:
        self.monitor.check()
        return self.model.shares(self.draws.curves, x, y)[0]

    @cached_property
    def _parts(self) -> tuple[CurveParameters, Array, Array, Array]:
        """Some parts of each population: its parameters as a column, their weights, and their two scores."""
        size = self.draws.weights.size
        each = max(_PARTS // size, 1)
        # Multiples of two irrational numbers. A second set of Sobol' points would move in step with the populations'.
        shares = np.outer(_IRRATIONAL, np.arange(1, size * each + 1)) % 1
        scores = scipy.special.ndtri(shares).reshape(2, size, each)
        return self.draws.curves.take(np.s_[:, None]), np.repeat(self.draws.weights, each), scores[0], scores[1]


class ExactCurve(Populations):
    """One population: the curve as estimated or typed."""

    def predicted_log_lives(self, x: float, shares: list[float]) -> Array:
        """The population's own quantiles."""
        return self.model.log_life(self.draws.curves, x, scipy.special.ndtri(shares))


@dataclass(frozen=True, eq=False)
class UncensoredLine(Populations):
    """The closed forms of least squares: Student's prediction interval and the one-sided tolerance limit.

    Attributes:
        line: c, k and the deviation with n − 2 degrees of freedom.
        loads: x of each specimen. Their mean is 0.
    """

    line: tuple[float, float, float]
    loads: Array

    def _at(self, x: float) -> tuple[float, float]:
        """The line's y, and its standard error in units of σ."""
        return self.line[0] - self.line[1] * x, math.sqrt(1 / self.loads.size + x**2 / (self.loads @ self.loads))

    def log_lives(self, x: float, share: float, levels: list[float]) -> Array:
        """By the noncentral t distribution."""
        middle, error = self._at(x)
        factors = scipy.special.nctdtrit(self.loads.size - 2, -scipy.special.ndtri(share) / error, 1 - np.array(levels))
        return middle - self.line[2] * error * factors

    def strength(self, y: float, share: float, level: float) -> float | None:
        """The x at which the tolerance limit is y."""
        return _crossing(lambda x: y - self.log_lives(x, share, [level]).item())

    def predicted_log_lives(self, x: float, shares: list[float]) -> Array:
        """By Student's t distribution."""
        middle, error = self._at(x)
        return middle + self.line[2] * math.hypot(1, error) * scipy.special.stdtrit(self.loads.size - 2, shares)

    def predicted_strength(self, y: float, share: float) -> float | None:
        """The x at which the prediction limit is y."""
        return _crossing(lambda x: y - self.predicted_log_lives(x, [share]).item())


def estimate_of(curve: Curve, monitor: Monitor) -> Populations:
    """The curve at its maximum likelihood, or as typed."""
    return ExactCurve(curve.model, CurveDraws(curve.parameters, np.ones(1)), monitor)


def populations_of(curve: Curve, seed: int, monitor: Monitor) -> Populations:
    """The posterior. A typed curve has none, and stands for itself."""
    if (series := curve.series) is None:
        return estimate_of(curve, monitor)
    fitted = posterior_draws(curve, series, seed, monitor)
    draws = replace(fitted, curves=curve.with_typed_limit(fitted.curves))
    if curve.model is LINE and series.failed.all():
        centre, slope, scatter = series.failures_line
        unbiased = scatter * math.sqrt(series.failures / (series.failures - 2))
        return UncensoredLine(LINE, draws, monitor.quiet(), (centre, slope, unbiased), series.x)
    return Populations(curve.model_of_draws, draws, monitor.quiet())


def own_draws(curve: Curve, seed: int, monitor: Monitor) -> CurveDraws:
    """Those of the chosen model alone, since its parameters mean nothing in another."""
    if curve.series is None:
        return estimate_of(curve, monitor).draws
    fitted = curve_draws(curve.fit.model, curve.series, seed, monitor.quiet())
    return replace(fitted, curves=curve.with_typed_limit(fitted.curves))


def _score(share: Array | float) -> float:
    return float(scipy.special.ndtri(np.clip(share, _RAREST, 1 - _RAREST)))


def _crossing(excess: Callable[[float], float]) -> float | None:
    """The x nearest to 0 at which a function that rises with x passes 0."""
    # Brent's method asks again for the ends of its bracket, and a value may cost thousands of integrals.
    excess, near = cache(excess), 0.0
    direction = -1 if excess(near) > 0 else 1
    for distance in _SEARCH:
        far = direction * distance
        if direction * excess(far) >= 0:
            return scipy.optimize.brentq(excess, near, far, xtol=1e-7, maxiter=200)
        near = far
    return None
