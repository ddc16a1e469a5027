"""A simulated distribution of life, kept as a table of quantiles instead of its draws."""

import operator
from dataclasses import dataclass
from functools import lru_cache, reduce
from statistics import NormalDist

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import ENDLESS, is_endless

REPORTED = (0.01, 0.1, 0.5, 0.9, 0.99)
# Fewer draws than this say nothing about a distribution.
MIN_DRAWS = 20
_FEWEST_BINS = 2**14
_MOST_BINS = 2**15
# Draws are binned so many at a time, which keeps the temporary arrays small.
_CHUNK = 2**16
# Bins of equal ratio cannot reach 0 cycles, so shorter lives than this share the first bin.
_SHORTEST_BINNED = 1e-9
# Longer lives are held to this, so that a draw that overflowed is still a number.
_LONGEST = 1e30
# The table's probabilities, evenly spaced in normal scores so that the tails are resolved.
_GRID = np.array([NormalDist().cdf(score) for score in np.linspace(-4, 4, 321)])


def band_ends(band: float) -> tuple[float, float]:
    """The probabilities at the ends of a central band: 0.98 gives (0.01, 0.99)."""
    return round((1 - band) / 2, 12), round((1 + band) / 2, 12)


@lru_cache(maxsize=8)
def _probabilities(band: float) -> Array:
    return np.unique([*_GRID, *REPORTED, *band_ends(band)])


def sorted_quantiles(ordered: Array, probabilities: Array) -> Array:
    """Quantiles along the last axis of sorted draws: shape (..., draws) gives (..., probabilities).

    Draw i of n, counted from 0, stands at the probability (i + ½)/n, with straight lines between the draws.
    """
    size = ordered.shape[-1]
    position = np.clip(probabilities * size - 0.5, 0, size - 1)
    below = position.astype(np.intp)
    lower = ordered[..., below].astype(float)
    upper = ordered[..., np.minimum(below + 1, size - 1)]
    return lower + (position - below) * (upper - lower)


def quantiles_of(draws: Array, probabilities: Array, weights: Array | None = None) -> Array:
    """One quantile per probability, from a flat, unsorted array of lives.

    A negative life counts as 0. Draws whose weight is 0 are left out.
    """
    if draws.size >= _FEWEST_BINS and draws.dtype == np.float32:
        return _binned_quantiles(draws, probabilities, weights)
    draws = np.clip(draws, 0, _LONGEST)
    if weights is None:
        return sorted_quantiles(np.sort(draws), probabilities)
    draws, weights = draws[weights > 0], weights[weights > 0]
    order = np.argsort(draws)
    cumulative = np.cumsum(weights[order], dtype=float)
    return np.interp(probabilities * cumulative[-1], cumulative - weights[order] / 2, draws[order])


def _binned_quantiles(draws: Array, probabilities: Array, weights: Array | None) -> Array:
    """Quantiles of many single-precision lives from a histogram, which is several times faster than sorting.

    Read as an integer, the bit pattern of a positive float rises almost in step with its logarithm. Dropping its
    last bits therefore gives narrow bins of nearly equal ratio, and a quantile is interpolated within its bin.
    """
    shortest, longest = float(draws.min()), float(draws.max())
    floor = min(max(shortest, _SHORTEST_BINNED), _LONGEST)
    ceiling = min(max(longest, floor), _LONGEST)
    lowest_bits, highest_bits = np.array([floor, ceiling], np.float32).view(np.int32).tolist()
    # A power of two, with four draws a bin or more.
    bin_count = min(max(1 << (draws.size.bit_length() - 3), _FEWEST_BINS), _MOST_BINS)
    dropped_bits = max((highest_bits - lowest_bits).bit_length() - bin_count.bit_length() + 1, 0)
    used_bins = ((highest_bits - lowest_bits) >> dropped_bits) + 1

    def counted(start: int) -> Array:
        chunk = draws[start : start + _CHUNK]
        if shortest < floor or longest > ceiling:
            chunk = np.clip(chunk, floor, ceiling)
        bin_of_draw = chunk.view(np.int32) - lowest_bits
        bin_of_draw >>= dropped_bits
        chunk_weights = None if weights is None else weights[start : start + _CHUNK].astype(float)
        return np.bincount(bin_of_draw.astype(np.intp), chunk_weights, minlength=used_bins)

    counts = reduce(operator.iadd, map(counted, range(0, draws.size, _CHUNK)))
    cumulative = np.cumsum(counts)
    ranks = probabilities * cumulative[-1]
    bins = np.searchsorted(cumulative, ranks)
    position = bins + 1 - (cumulative[bins] - ranks) / counts[bins]
    bits = np.minimum(lowest_bits + position * 2**dropped_bits, highest_bits)
    lives = bits.astype(np.int32).view(np.float32).astype(float)
    if shortest < floor:
        return np.where(bins == 0, max(shortest, 0), lives)
    return lives


@dataclass(frozen=True, eq=False)
class LifeDistribution:
    """The `lives`, in cycles, at each of the rising `probabilities`, and the number of `draws` behind them."""

    probabilities: Array
    lives: Array
    draws: int

    @classmethod
    def of(cls, draws: Array, band: float, weights: Array | None = None) -> "LifeDistribution | None":
        """The table for these draws, which lists the ends of `band` exactly; None if the draws are too few."""
        number = draws.size if weights is None else int(np.count_nonzero(weights > 0))
        if number < MIN_DRAWS:
            return None
        probabilities = _probabilities(band)
        return cls(probabilities=probabilities, lives=quantiles_of(draws, probabilities, weights), draws=number)

    def quantile(self, probability: float) -> float:
        """The life in cycles within which this share of parts fails, interpolated in the table."""
        return float(np.interp(probability, self.probabilities, self.lives))

    def band(self, band: float) -> tuple[float, float, float]:
        """The lower end, the median and the upper end, in cycles, of the central band that holds this share."""
        low, high = band_ends(band)
        lower, median, upper = np.interp((low, 0.5, high), self.probabilities, self.lives).tolist()
        return lower, median, upper

    def cdf(self, lives: Array) -> Array:
        """The probability of failing within each of these numbers of cycles."""
        return np.interp(lives, self.lives, self.probabilities, left=0, right=1)

    @property
    def p_never(self) -> float:
        """The share of parts whose life is endless, to within a step of the table."""
        return float(1 - self.cdf(np.array(ENDLESS / 4))) if is_endless(self.lives[-1]) else 0.0

    @property
    def has_scatter(self) -> bool:
        """Whether the lives differ by more than the rounding of single precision."""
        return bool(self.lives[-1] > self.lives[0] * (1 + 1e-5))

    def density(self, upto: float) -> tuple[Array, Array]:
        """200 lives, up to `upto` cycles at most, and the probability density per cycle at each.

        It is the mean density over a sliding window, so that it is smooth and stops at 0 cycles. Like a kernel's
        bandwidth, the window narrows slowly as the draws grow in number.
        """
        lives = np.linspace(self.lives[0], min(upto, self.lives[-1]), 200)
        failing = 1 - self.p_never
        interquartile_range = self.quantile(0.75 * failing) - self.quantile(0.25 * failing)
        spread = interquartile_range or self.lives[-1] - self.lives[0]
        half_window = spread * self.draws**-0.22
        left = np.maximum(lives - half_window, 0)
        right = lives + half_window
        return lives, (self.cdf(right) - self.cdf(left)) / (right - left)
