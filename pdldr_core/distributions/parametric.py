"""The fixed value, the lognormal and the Weibull."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.distributions.base import Distribution
from pdldr_core.distributions.sample import LifeSample

_TINY = 1e-300
_MAX_COV = 10.0


class Constant(Distribution):
    name = "Fixed"

    def __init__(self, value: float) -> None:
        self.mean, self.std = value, 0.0

    def at_score(self, score: Numbers) -> Array:
        return np.full(np.shape(score), float(self.mean))

    def pdf(self, x: Array) -> Array:
        return np.zeros_like(x, dtype=float)

    def cdf(self, x: Array) -> Array:
        return (x >= self.mean).astype(float)


class LognormalDistribution(Distribution):
    name = "Lognormal"

    def __init__(self, centre: float, deviation: float) -> None:
        self.centre, self.deviation = centre, deviation
        if deviation > 10:
            raise InputError("The lives scatter too widely for a lognormal. Check them for a wrong exponent.")
        self.mean = math.exp(centre + deviation**2 / 2)
        self.std = self.mean * math.sqrt(math.expm1(deviation**2))

    def at_score(self, score: Numbers) -> Array:
        return np.exp(self.centre + self.deviation * np.asarray(score))

    def pdf(self, x: Array) -> Array:
        return np.exp(-(self._score(x) ** 2) / 2) / np.maximum(x, _TINY) / self.deviation / math.sqrt(math.tau)

    def cdf(self, x: Array) -> Array:
        return scipy.special.ndtr(self._score(x))

    def details(self) -> dict[str, float]:
        return {"mean of ln": self.centre, "deviation of ln": self.deviation}

    def _score(self, x: Array) -> Array:
        return (np.log(np.maximum(x, _TINY)) - self.centre) / self.deviation


class WeibullDistribution(Distribution):
    name = "Weibull"

    def __init__(self, shape: float, scale: float) -> None:
        self.shape, self.scale = shape, scale
        self.mean = scale * math.gamma(1 + 1 / shape)
        self.std = self.mean * _weibull_cov(shape)

    def at_score(self, score: Numbers) -> Array:
        return self.scale * (-scipy.special.log_ndtr(-np.asarray(score))) ** (1 / self.shape)

    def pdf(self, x: Array) -> Array:
        hazard = self._cumulative_hazard(x)
        return np.where(x > 0, self.shape * hazard * np.exp(-hazard) / np.maximum(x, _TINY), 0)

    def cdf(self, x: Array) -> Array:
        return -np.expm1(-self._cumulative_hazard(x))

    def details(self) -> dict[str, float]:
        return {"shape": self.shape, "scale": self.scale}

    def _cumulative_hazard(self, x: Array) -> Array:
        return np.exp(np.minimum(self.shape * np.log(np.maximum(x / self.scale, _TINY)), 50))


def _weibull_cov(shape: float) -> float:
    return math.sqrt(max(0.0, math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))))


def _has_scatter(mean: float, cov: float) -> bool:
    if not mean > 0:
        raise InputError("The mean must be above 0 for this distribution. Correct it, or choose MaxEnt.")
    if not 0 <= cov <= _MAX_COV:
        raise InputError(f"The COV is a ratio, between 0 and {_MAX_COV:g}. For 20%, enter 0.2.")
    return cov > 1e-6


def lognormal_from_moments(mean: float, cov: float) -> Distribution:
    if not _has_scatter(mean, cov):
        return Constant(mean)
    variance = math.log1p(cov**2)
    return LognormalDistribution(math.log(mean) - variance / 2, math.sqrt(variance))


def weibull_from_moments(mean: float, cov: float) -> Distribution:
    if not _has_scatter(mean, cov):
        return Constant(mean)
    shape = scipy.optimize.brentq(lambda k: _weibull_cov(k) - cov, 0.05, 1e7, xtol=1e-13)
    return WeibullDistribution(shape, mean / math.gamma(1 + 1 / shape))


def fit_lognormal(sample: LifeSample) -> Distribution:
    return LognormalDistribution(*sample.log_fit)


def fit_weibull(sample: LifeSample) -> Distribution:
    """Censored maximum likelihood, with the scale profiled out."""
    logs = np.log(np.concatenate([sample.failures, sample.censored]))
    longest = logs.max()
    logs -= longest
    failed_mean = logs[: sample.failures.size].mean()

    def slope(log_shape: float) -> float:
        shape = math.exp(log_shape)
        return 1 / shape + failed_mean - np.average(logs, weights=np.exp(shape * logs))

    shape = math.exp(scipy.optimize.brentq(slope, -5, 40, xtol=1e-13))
    scale = math.exp(longest) * (np.exp(shape * logs).sum() / sample.failures.size) ** (1 / shape)
    return WeibullDistribution(shape, float(scale))
