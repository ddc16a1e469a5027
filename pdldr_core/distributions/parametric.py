"""The fixed value, the lognormal and the Weibull."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.distributions.base import Distribution
from pdldr_core.distributions.sample import LifeSample

# Stands in for 0 in logarithms and divisors.
_TINY = 1e-300
_MAX_COV = 10.0
_MAX_LOG_DEVIATION = 10
# With no more scatter than this, a value counts as fixed.
_NEGLIGIBLE_COV = 1e-6


class Constant(Distribution):
    """A value without scatter."""

    name = "Fixed"

    def __init__(self, value: float) -> None:
        self.mean, self.std = value, 0.0

    def at_score(self, score: Numbers) -> Array:
        """The value itself, whatever the score."""
        return np.full(np.shape(score), float(self.mean))

    def pdf(self, x: Array) -> Array:
        """0 everywhere, since a single point has no density that could be drawn."""
        return np.zeros_like(x, dtype=float)

    def cdf(self, x: Array) -> Array:
        """A step from 0 to 1 at the value."""
        return (x >= self.mean).astype(float)


class LognormalDistribution(Distribution):
    """A value whose natural logarithm is normal, with mean `centre` and this `deviation`."""

    name = "Lognormal"

    def __init__(self, centre: float, deviation: float) -> None:
        self.centre, self.deviation = centre, deviation
        if deviation > _MAX_LOG_DEVIATION:
            raise InputError("The lives scatter too widely for a lognormal. Check them for a wrong exponent.")
        self.mean = math.exp(centre + deviation**2 / 2)
        self.std = self.mean * math.sqrt(math.expm1(deviation**2))

    def at_score(self, score: Numbers) -> Array:
        """exp(centre + deviation·score)."""
        return np.exp(self.centre + self.deviation * np.asarray(score))

    def pdf(self, x: Array) -> Array:
        """φ(z) / (x·deviation), with z = (ln x − centre) / deviation."""
        return np.exp(-(self._score(x) ** 2) / 2) / np.maximum(x, _TINY) / self.deviation / math.sqrt(math.tau)

    def cdf(self, x: Array) -> Array:
        """Φ(z), with z = (ln x − centre) / deviation."""
        return scipy.special.ndtr(self._score(x))

    def details(self) -> dict[str, float]:
        """The mean and the deviation of the natural logarithm."""
        return {"mean of ln": self.centre, "deviation of ln": self.deviation}

    def _score(self, x: Array) -> Array:
        return (np.log(np.maximum(x, _TINY)) - self.centre) / self.deviation


class WeibullDistribution(Distribution):
    """The two-parameter Weibull, whose cumulative hazard is H = (x / scale)^shape."""

    name = "Weibull"

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        self.mean = scale * math.gamma(1 + 1 / shape)
        self.std = self.mean * _weibull_cov(shape)

    def at_score(self, score: Numbers) -> Array:
        """scale·H^(1/shape), with H = −ln(1 − Φ(score))."""
        return self.scale * (-scipy.special.log_ndtr(-np.asarray(score))) ** (1 / self.shape)

    def pdf(self, x: Array) -> Array:
        """shape·H·exp(−H) / x, and 0 where x ≤ 0."""
        hazard = self._cumulative_hazard(x)
        return np.where(x > 0, self.shape * hazard * np.exp(-hazard) / np.maximum(x, _TINY), 0)

    def cdf(self, x: Array) -> Array:
        """1 − exp(−H)."""
        return -np.expm1(-self._cumulative_hazard(x))

    def details(self) -> dict[str, float]:
        """The shape, or Weibull slope, and the scale, or characteristic life."""
        return {"shape": self.shape, "scale": self.scale}

    def _cumulative_hazard(self, x: Array) -> Array:
        return np.exp(np.minimum(self.shape * np.log(np.maximum(x / self.scale, _TINY)), 50))


def _weibull_cov(shape: float) -> float:
    """sqrt(Γ(1 + 2/shape) / Γ(1 + 1/shape)² − 1), which does not depend on the scale."""
    return math.sqrt(max(0.0, math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))))


def _check_moments(mean: float, cov: float) -> None:
    if not mean > 0:
        raise InputError("The mean must be above 0 for this distribution. Correct it, or choose MaxEnt.")
    if not 0 <= cov <= _MAX_COV:
        raise InputError(f"The COV is a ratio, between 0 and {_MAX_COV:g}. For 20%, enter 0.2.")


def lognormal_from_moments(mean: float, cov: float) -> Distribution:
    """The lognormal with this mean and COV: the variance of its logarithm is ln(1 + COV²)."""
    _check_moments(mean, cov)
    if cov <= _NEGLIGIBLE_COV:
        return Constant(mean)
    variance = math.log1p(cov**2)
    return LognormalDistribution(centre=math.log(mean) - variance / 2, deviation=math.sqrt(variance))


def weibull_from_moments(mean: float, cov: float) -> Distribution:
    """The Weibull with this mean and COV. The COV alone decides the shape, and the mean then gives the scale."""
    _check_moments(mean, cov)
    if cov <= _NEGLIGIBLE_COV:
        return Constant(mean)
    shape = scipy.optimize.brentq(lambda k: _weibull_cov(k) - cov, 0.05, 1e7, xtol=1e-13)
    return WeibullDistribution(shape, scale=mean / math.gamma(1 + 1 / shape))


def fit_lognormal(sample: LifeSample) -> Distribution:
    """The lognormal with the sample's mean and deviation of ln N, allowing for run-outs."""
    centre, deviation = sample.log_fit
    return LognormalDistribution(centre, deviation)


def fit_weibull(sample: LifeSample) -> Distribution:
    """The Weibull of greatest likelihood, with run-outs as censored lives (docs/method.md, "Inputs").

    The shape k solves 1/k + (the failures' mean ln N) = ΣN^k·ln N / ΣN^k, with the sums over all specimens. The
    scale, in cycles, is then (ΣN^k / failures)^(1/k).
    """
    logs = np.log(np.concatenate([sample.failures, sample.censored]))
    # Relative to the longest life, no power of a life can overflow.
    longest = logs.max()
    logs -= longest
    failed_mean = logs[: sample.failures.size].mean()

    def likelihood_slope(log_shape: float) -> float:
        shape = math.exp(log_shape)
        return 1 / shape + failed_mean - np.average(logs, weights=np.exp(shape * logs))

    shape = math.exp(scipy.optimize.brentq(likelihood_slope, -5, 40, xtol=1e-13))
    scale = math.exp(longest) * (np.exp(shape * logs).sum() / sample.failures.size) ** (1 / shape)
    return WeibullDistribution(shape, float(scale))
