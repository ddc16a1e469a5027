"""A simulated distribution of life, kept as a table of quantiles instead of its draws."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from pdldr_core.common.arrays import Array

REPORTED = (0.01, 0.1, 0.5, 0.9, 0.99)
# Fewer draws than this say nothing about a distribution.
MIN_DRAWS = 20
_FEWEST_BINS, _MOST_BINS, _CHUNK = 2**14, 2**17, 2**19
_GRID = np.array([NormalDist().cdf(score) for score in np.linspace(-4, 4, 321)])


def band_ends(band: float) -> tuple[float, float]:
    return round((1 - band) / 2, 12), round((1 + band) / 2, 12)


@lru_cache(maxsize=8)
def _probabilities(band: float) -> Array:
    return np.unique([*_GRID, *REPORTED, *band_ends(band)])


def sorted_quantiles(ordered: Array, probabilities: Array) -> Array:
    """Quantiles along the last axis of sorted draws, each draw standing at the middle of its share."""
    size = ordered.shape[-1]
    position = np.clip(probabilities * size - 0.5, 0, size - 1)
    below = position.astype(np.intp)
    lower = ordered[..., below].astype(float)
    return lower + (position - below) * (ordered[..., np.minimum(below + 1, size - 1)] - lower)


def quantiles_of(draws: Array, probabilities: Array) -> Array:
    """Quantiles of lives, which are 0 or more.

    Many single-precision draws are counted into bins instead of sorted, which is several times faster. Their bit
    patterns rise with their logarithms, so shifting them gives narrow bins of equal ratio, interpolated within.
    """
    if draws.size < _FEWEST_BINS or draws.dtype != np.float32:
        return sorted_quantiles(np.sort(draws), probabilities)
    least, size = draws.min(), min(max(1 << (draws.size.bit_length() - 3), _FEWEST_BINS), _MOST_BINS)
    floor = np.float32(max(least, 1e-9))
    first, last = (int(np.float32(value).view(np.int32)) for value in (floor, max(draws.max(), floor)))
    shift = max((last - first).bit_length() - size.bit_length() + 1, 0)
    counts = np.zeros(size, np.intp)
    for start in range(0, draws.size, _CHUNK):
        chunk = draws[start : start + _CHUNK]
        bits = (chunk if least == floor else np.maximum(chunk, floor)).view(np.int32) - first
        bits >>= shift
        counts += np.bincount(bits, minlength=size)
    cumulative, ranks = np.cumsum(counts), probabilities * draws.size
    bins = np.searchsorted(cumulative, ranks)
    offsets = (bins + 1 - (cumulative[bins] - ranks) / counts[bins]) * 2**shift
    lives = np.minimum(first + offsets, last).astype(np.int32).view(np.float32).astype(float)
    return np.where(bins == 0, least, lives) if least < floor else lives


@dataclass(frozen=True, eq=False)
class LifeDistribution:
    probabilities: Array
    lives: Array
    draws: int

    @classmethod
    def of(cls, draws: Array, band: float) -> "LifeDistribution | None":
        if draws.size < MIN_DRAWS:
            return None
        probabilities = _probabilities(band)
        return cls(probabilities, quantiles_of(draws, probabilities), draws.size)

    def quantile(self, probability: float) -> float:
        return float(np.interp(probability, self.probabilities, self.lives))

    def band(self, band: float) -> tuple[float, float, float]:
        """The lower end, the median and the upper end."""
        low, high = band_ends(band)
        return self.quantile(low), self.quantile(0.5), self.quantile(high)

    def cdf(self, lives: Array) -> Array:
        return np.interp(lives, self.lives, self.probabilities, left=0, right=1)

    @property
    def has_scatter(self) -> bool:
        return bool(self.lives[-1] > self.lives[0] * (1 + 1e-5))

    def density(self, upto: float) -> tuple[Array, Array]:
        """The mean density over a window that slides, so that it is smooth and stops at 0 cycles."""
        lives = np.linspace(self.lives[0], min(upto, self.lives[-1]), 200)
        reach = (self.quantile(0.75) - self.quantile(0.25) or self.lives[-1] - self.lives[0]) * self.draws**-0.22
        left, right = np.maximum(lives - reach, 0), lives + reach
        return lives, (self.cdf(right) - self.cdf(left)) / (right - left)
