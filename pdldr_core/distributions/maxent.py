"""Maximum-entropy densities (Eq. 11-13)."""

import math
from functools import cache, cached_property, lru_cache

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import rounded
from pdldr_core.distributions.base import Distribution, Tabulated, integrate_density
from pdldr_core.distributions.maxent_solver import Exponent, solve_mean, solve_mean_and_deviation
from pdldr_core.distributions.parametric import Constant
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.study.specs import MaxEnt

# Stands in for an unbounded end, in deviations: even an exponential tail is gone by then.
_FAR = 50.0
# A point at an end of the support may lie this far outside, in deviations.
_ROUNDING = 1e-12
_MIXTURE_MEMBERS = 16
_GRID_POINTS_PER_PIECE = 4097
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


class MaxEntDensity(Tabulated):
    """The density exp(−λ0 − λ1·x − λ2·x²) on the support (Eq. 11-13).

    `exponent` describes it in z = (x − centre) / scale, where `centre` is the mean.
    """

    name = "MaxEnt"

    def __init__(self, exponent: Exponent, centre: float, scale: float) -> None:
        self._exponent = exponent
        self._centre = centre
        self._scale = scale
        nodes, probability, self._log_total = exponent.quadrature
        shift = float(probability @ nodes)
        self.mean = centre
        self.std = scale * math.sqrt(probability @ (nodes - shift) ** 2)
        self.entropy = float(self._log_total - probability @ exponent(nodes)) + math.log(scale)

    @cached_property
    def grid(self) -> Array:  # type: ignore[override]
        """The points on which the CDF is tabulated."""
        return self.evenly_spaced(_GRID_POINTS_PER_PIECE)

    def evenly_spaced(self, points: int) -> Array:
        """So many points on each stretch where the density counts."""
        pieces = [np.linspace(left, right, points) for left, right in self._exponent.pieces()]
        return self._centre + self._scale * np.concatenate(pieces)

    @cached_property
    def cumulative(self) -> Array:  # type: ignore[override]
        """The CDF on the grid. Members of a mixture never need theirs."""
        scores = (self.grid - self._centre) / self._scale
        return integrate_density(scores, np.exp(self._exponent(scores) - self._log_total))

    @property
    def multipliers(self) -> tuple[float, float, float]:
        """The Lagrange multipliers (λ0, λ1, λ2) for x in its own unit, as the paper gives them."""
        a, b = self._exponent.a, self._exponent.b
        offset = self._centre / self._scale
        constant = self._log_total + math.log(self._scale) - a * offset + b * offset**2
        return constant, (a - 2 * b * offset) / self._scale, b / self._scale**2

    def pdf(self, x: Array) -> Array:
        """The exact density, and 0 outside the support."""
        scores = (x - self._centre) / self._scale
        is_inside = (scores > self._exponent.low - _ROUNDING) & (scores < self._exponent.high + _ROUNDING)
        logs = self._exponent(scores) - (self._log_total + math.log(self._scale))
        return np.exp(logs, out=np.zeros(np.shape(logs)), where=is_inside)

    def details(self) -> dict[str, float]:
        """The multipliers, and the differential entropy in nats."""
        return dict(zip(("λ0", "λ1", "λ2"), self.multipliers, strict=True)) | {"entropy": self.entropy}


class CovMixture(Tabulated):
    """MaxEnt densities of one mean, mixed over a COV that is uniform between the two `covs`.

    The integral over the COV is a Gauss-Legendre sum (docs/method.md, "Inputs").
    """

    name = "MaxEnt, uncertain COV"

    def __init__(self, low: float, high: float, mean: float, covs: tuple[float, float]) -> None:
        nodes, weights = _gauss_legendre(_MIXTURE_MEMBERS)
        deviations = abs(mean) * (covs[0] + (covs[1] - covs[0]) * (nodes + 1) / 2)
        self._members = [
            (weight / 2, _with_deviation(low, high, mean, float(deviation)))
            for weight, deviation in zip(weights, deviations, strict=True)
        ]
        self._middle = _with_deviation(low, high, mean, abs(mean) * sum(covs) / 2)
        self.mean = mean
        self.std = math.sqrt(sum(weight * member.std**2 for weight, member in self._members))
        # The widest member's grid would be too coarse for a much narrower one, so some of those add points.
        narrower = [member.evenly_spaced(_GRID_POINTS_PER_PIECE // 8) for _, member in self._members[:-1:5]]
        self.grid = np.unique(np.concatenate([self._members[-1][1].grid, *narrower]))
        self.cumulative = integrate_density(self.grid, self.pdf(self.grid))

    def pdf(self, x: Array) -> Array:
        """The weighted sum of the members' exact densities."""
        return np.asarray(sum(weight * member.pdf(x) for weight, member in self._members))

    def details(self) -> dict[str, float]:
        """A mixture has no multipliers of its own, so these are the ones at the middle of the range of COVs."""
        return {f"{name} (middle COV)": value for name, value in self._middle.details().items()}


@lru_cache(maxsize=32)
def maxent(spec: MaxEnt) -> Distribution:
    """The density of greatest entropy among those with the spec's support and moments (Eq. 11-13).

    A support alone gives the uniform density, a mean makes it an exponential, and a deviation or COV adds the term in
    x². A range of COVs gives a mixture. It raises `InputError` if the spec is incomplete or no such density exists.
    """
    low = -math.inf if spec.support[0] is None else spec.support[0]
    high = math.inf if spec.support[1] is None else spec.support[1]
    if not low < high:
        raise InputError("The support's lower end must be below its upper end. Correct or swap them.")
    if spec.mean is None:
        if spec.cov is not None or spec.std is not None or math.isinf(high - low):
            raise InputError("Give the mean. Only a support with both ends and no scatter can do without one.")
        return MaxEntDensity(Exponent(a=0, b=0, low=-1, high=1), centre=(low + high) / 2, scale=(high - low) / 2)
    if not low < spec.mean < high:
        raise InputError(f"The mean {spec.mean:g} must lie inside the support, {low:g} to {high:g}. Change either.")
    if spec.cov is None and spec.std is None:
        return _with_mean(low, high, spec.mean)
    least, most = _deviation_range(spec, spec.mean)
    if most <= 1e-9 * abs(spec.mean):
        return Constant(spec.mean)
    _check_feasible(low, high, spec.mean, most)
    if least == most:
        return _with_deviation(low, high, spec.mean, most)
    return CovMixture(low, high, spec.mean, covs=(least / abs(spec.mean), most / abs(spec.mean)))


def fit_maxent(sample: LifeSample) -> Distribution:
    """The MaxEnt density of positive lives that has the sample's mean and COV."""
    mean, cov = sample.moments
    return maxent(MaxEnt(mean=mean, cov=cov))


def _deviation_range(spec: MaxEnt, mean: float) -> tuple[float, float]:
    """The least and the most standard deviation that the spec allows; equal unless it has a range of COVs."""
    if spec.std is not None:
        if spec.cov is not None:
            raise InputError("Give the COV or the standard deviation, not both.")
        if not spec.std >= 0:
            raise InputError("The standard deviation cannot be negative. Enter 0 or more.")
        return spec.std, spec.std
    least, most = spec.cov if isinstance(spec.cov, tuple) else (spec.cov or 0.0, spec.cov or 0.0)
    if not 0 <= least <= most:
        raise InputError("The COV cannot be negative, and a range of COVs goes from low to high. Correct it.")
    if mean == 0:
        raise InputError("A COV says nothing when the mean is 0. Give the standard deviation (std) instead.")
    return least * abs(mean), most * abs(mean)


def _check_feasible(low: float, high: float, mean: float, deviation: float) -> None:
    """Refuse a deviation that no MaxEnt density on the support can have (docs/method.md, "Inputs").

    On a half-line the limit is the exponential's, the distance from the mean to the end. Between two ends it is
    sqrt((mean − low)(high − mean)), at which all the probability would sit on the ends.
    """
    if math.isinf(high - low):
        limit, bound = min(mean - low, high - mean), "at most"
        feasible = deviation <= limit * (1 + 1e-12)
    else:
        limit, bound = math.sqrt((mean - low) * (high - mean)), "below"
        feasible = deviation < limit * (1 - 1e-12)
    if not feasible:
        as_cov = f" (COV {rounded(limit / abs(mean))})" if mean else ""
        cure = "choose the lognormal" if math.isinf(high) else "widen the support"
        raise InputError(
            f"No MaxEnt density on {low:g} to {high:g} has mean {rounded(mean)} and deviation "
            f"{rounded(deviation)}. The deviation must be {bound} {rounded(limit)}{as_cov}: lower it, or {cure}."
        )


def _with_mean(low: float, high: float, mean: float) -> MaxEntDensity:
    """The density where only the mean is known: an exponential, cut at the ends of the support."""
    scale = min(mean - low, high - mean)
    if math.isinf(scale):
        raise InputError("A support without ends needs a deviation. Give one, or an end of the support.")
    below = max((low - mean) / scale, -_FAR)
    above = min((high - mean) / scale, _FAR)
    return MaxEntDensity(solve_mean(below, above), centre=mean, scale=scale)


def _with_deviation(low: float, high: float, mean: float, deviation: float) -> MaxEntDensity:
    """The density with this mean and deviation, both in the unit of the support."""
    below, above = (low - mean) / deviation, (high - mean) / deviation
    # Past COV 1 the density turns up again at the far end, which must then stay where it is.
    if min(-below, above) >= 1 - 1e-11:
        below, above = max(below, -_FAR), min(above, _FAR)
    return MaxEntDensity(solve_mean_and_deviation(below, above), centre=mean, scale=deviation)
