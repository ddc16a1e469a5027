"""Walker's exponent γ, fitted with the S-N curve to specimens at several ratios (docs/method.md, "Mean stress").

With the amplitude a and u = ln(maximum/a), the equivalent load has the logarithm x = ln a + (1 − γ)·u.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import Monitor
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models.limit_model import LimitModel
from pdldr_core.fitting.sn_models.series import Series

# c, k and γ take three failures, and the scatter one more.
FEWEST_FAILURES = 4
# The least deviation of u that a line in ln a must leave among the failures. Below it, ratio and load go together.
_LEAST_SPREAD = 0.005
# The search with a fatigue limit takes an even selection of at most this many tests.
_MOST_TESTS = 400
_SCORES = np.linspace(-5, 5, 201)
_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class RatioTests:
    """Single-level tests whose cycles reach tension: ln a, u, ln N, and whether each failed."""

    log_amplitude: Array
    excess: Array
    log_life: Array
    failed: Array

    def log_load(self, gamma: float) -> Array:
        """x of each test."""
        return self.log_amplitude + (1 - gamma) * self.excess

    def select(self, chosen: Array | slice) -> "RatioTests":
        """Some of the tests."""
        return RatioTests(self.log_amplitude[chosen], self.excess[chosen], self.log_life[chosen], self.failed[chosen])


@dataclass(frozen=True, eq=False)
class WalkerFit:
    """γ, and how well the tests fix it.

    A smaller γ raises every load in tension, the specimens' too, and the curve then moves with the specimens. So only
    a cycle's `leverage` counts: how far its u lies from that of the specimens at the same equivalent load.

    Attributes:
        gamma: The estimate, from 0 to 1.
        error: Its standard error.
        freedom: The degrees of freedom of that error.
        origin: The mean logarithm of the failures' equivalent loads.
        tested_excess: u of the failures at the origin, and its slope against the logarithm of the equivalent load.
    """

    gamma: float
    error: float
    freedom: int
    origin: float
    tested_excess: tuple[float, float]

    def leverage(self, load: Numbers, excess: Numbers) -> Array:
        """The rise in ln S, against the curve, of cycles with this equivalent load and u, per unit that γ falls."""
        at_origin, slope = self.tested_excess
        return excess - at_origin - slope * (np.log(load) - self.origin)

    def fall(self, score: Numbers) -> Array:
        """How far γ lies below its estimate, at a normal score of its posterior: Student's t, cut at 0 and 1."""
        return np.asarray(np.interp(score, _SCORES, self._falls))

    def widening(self, fall: Array) -> Array:
        """The factor on σ and on the curve's own errors at this γ, whose line fits worse than the best."""
        return np.sqrt(1 + (fall / self.error) ** 2 / self.freedom)

    def interval(self, probability: float) -> tuple[float, float]:
        """The central interval that holds γ with this probability."""
        score = float(scipy.special.ndtri((1 + probability) / 2))
        return self.gamma - float(self.fall(score)), self.gamma - float(self.fall(-score))

    @cached_property
    def _falls(self) -> Array:
        low, high = scipy.special.stdtr(self.freedom, np.array([self.gamma - 1, self.gamma]) / self.error)
        return self.error * scipy.special.stdtrit(self.freedom, low + (high - low) * scipy.special.ndtr(_SCORES))


def gamma_of_line(tests: RatioTests) -> float | None:
    """By censored maximum likelihood of ln N = c − k·ln a − k·(1 − γ)·u; None if the tests cannot tell γ from k."""
    failures = tests.select(tests.failed)
    if failures.failed.size < FEWEST_FAILURES or np.ptp(failures.log_amplitude + failures.excess / 2) < 0.01:
        return None
    # The ratio and the load must not go together, whichever way the load is measured.
    if _residuals(failures.excess, failures.log_load(0.5)).std() < _LEAST_SPREAD:
        return None
    centred = tests.log_amplitude - failures.log_amplitude.mean()
    design = np.column_stack([np.ones(centred.size), -centred, -tests.excess])
    _, slope, on_excess = fit_censored(design, tests.log_life, ~tests.failed).coefficients
    return float(np.clip(1 - on_excess / slope, 0, 1)) if slope > 0 else None


def gamma_with_limit(tests: RatioTests, curve: Curve, start: float, monitor: Monitor) -> float:
    """γ at the peak of the posterior of a model with a fatigue limit, climbed from its fit `curve` at γ = `start`.

    A line takes run-outs below the limit for long lives, and so would favour the ratios at which they happened.
    """
    model, fitted = curve.fit.model, curve.fit.parameters
    assert isinstance(model, LimitModel)
    some = tests.select(slice(None, None, math.ceil(tests.failed.size / _MOST_TESTS)))
    if not some.failed.any():
        return start

    def series_at(gamma: float) -> Series:
        x = some.log_load(gamma)
        return Series(x - x[some.failed].mean(), some.log_life, some.failed, np.ones(x.size))

    # In these units a step of 1 is about a standard error in every direction.
    scale = np.array([0.5, 0.5, 0.7, 0.1, 2.0, 0.2]) / math.sqrt(some.failed.size)
    offsets = _STEP * np.vstack([np.zeros(5), np.eye(5), -np.eye(5)])

    def descent(scaled: Array) -> tuple[float, Array]:
        def depth(points: Array, gamma: float) -> Array:
            return -model.log_posterior(points * scale[:5], series_at(gamma * scale[5]), monitor)

        around = depth(scaled[:5] + offsets, scaled[5])
        by_gamma = depth(scaled[None, :5], scaled[5] + _STEP) - depth(scaled[None, :5], scaled[5] - _STEP)
        return around[0], np.append(around[1:6] - around[6:], by_gamma) / (2 * _STEP)

    # A limit that the fit made all but sharp would pin γ where it is.
    limit_scatter = max(float(fitted.limit_scatter), 0.03)
    point = [fitted.centre, np.log(fitted.slope), np.log(fitted.scatter), fitted.limit, np.log(limit_scatter), start]
    box = np.column_stack([model.bounds(series_at(start)), [0, 1]]) / scale
    first = np.clip(np.array(point) / scale, *box)
    peak = scipy.optimize.minimize(descent, first, jac=True, bounds=box.T, options={"ftol": 1e-10, "maxiter": 100})
    return float(np.clip(peak.x[5] * scale[5], 0, 1))


def walker_fit(tests: RatioTests, gamma: float, loads: Array) -> WalkerFit:
    """The error of this γ from the line through the failures. `loads` are the tests' equivalent loads.

    It is exact for a line without run-outs. Otherwise it errs on the large side, as it leaves out what run-outs tell
    and takes any bend for scatter.
    """
    failures, x = tests.select(tests.failed), np.log(loads[tests.failed])
    origin, freedom = float(x.mean()), x.size - 3
    scatter = math.sqrt((_residuals(failures.log_life, x) ** 2).sum() / freedom)
    slope = abs(np.polyfit(x - origin, failures.log_life, 1)[0])
    information = max(slope * math.sqrt((_residuals(failures.excess, x) ** 2).sum()), 1e-9)
    tilt, at_origin = np.polyfit(x - origin, failures.excess, 1).tolist()
    return WalkerFit(gamma, max(scatter / information, 1e-9), freedom, origin, (at_origin, tilt))


def _residuals(values: Array, x: Array) -> Array:
    """What a straight line in x leaves of the values."""
    centred = x - x.mean()
    return values - values.mean() - centred * (centred @ values) / max(centred @ centred, 1e-300)
