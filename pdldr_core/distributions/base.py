"""What every input distribution offers."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers

_SCORE_LIMIT = 6.5
_SCORE_STEPS = 2**14


class Distribution(ABC):
    name: str
    mean: float
    std: float

    @abstractmethod
    def at_score(self, score: Numbers) -> Array:
        """The inverse CDF at Φ(score). Normal scores keep the tails precise and make rank correlation easy."""

    @abstractmethod
    def pdf(self, x: Array) -> Array: ...

    @abstractmethod
    def cdf(self, x: Array) -> Array: ...

    def details(self) -> dict[str, float]:
        """The fitted parameters, by the names shown to the user."""
        return {}

    def ppf(self, probability: Numbers) -> Array:
        return self.at_score(scipy.special.ndtri(probability))


class Tabulated(Distribution):
    """A distribution whose CDF is known on a fine grid."""

    grid: Array
    cumulative: Array

    def cdf(self, x: Array) -> Array:
        return np.interp(x, self.grid, self.cumulative)

    @cached_property
    def _inverse(self) -> tuple[Array, Array]:
        scores = np.linspace(-_SCORE_LIMIT, _SCORE_LIMIT, _SCORE_STEPS + 1)
        values = np.interp(scipy.special.ndtr(scores), self.cumulative, self.grid)
        return values, np.diff(values, append=values[-1])

    def at_score(self, score: Numbers) -> Array:
        # An evenly spaced table is indexed directly, several times faster than a search.
        values, steps = self._inverse
        position = (np.clip(score, -_SCORE_LIMIT, _SCORE_LIMIT) / _SCORE_LIMIT + 1) * (_SCORE_STEPS / 2)
        index = position.astype(np.intp)
        return values[index] + (position - index) * steps[index]


def integrate_density(grid: Array, density: Array) -> Array:
    """The CDF on the grid, by trapezoids."""
    total = np.concatenate([[0], np.cumsum(np.diff(grid) * (density[1:] + density[:-1]))])
    return total / total[-1]
