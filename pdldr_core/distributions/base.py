"""What every input distribution offers."""

from abc import ABC, abstractmethod
from functools import cache, cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.limits import is_endless

# The table of the inverse CDF spans ± so many normal scores, which leaves out 4e-11 of each tail.
_SCORE_LIMIT = 6.5
_SCORE_STEPS = 2**14


class Distribution(ABC):
    """The distribution of one input: a life in cycles, or a rule's parameter, which has no unit.

    `name` is shown to the user, and `mean` and `std` are in the input's unit. Every method works entry by entry,
    and returns an array of its argument's shape.
    """

    name: str
    mean: float
    std: float
    # The share of parts that never fail, whose lives are `limits.ENDLESS`.
    p_never = 0.0

    @abstractmethod
    def at_score(self, score: Numbers) -> Array:
        """The inverse CDF at Φ(score). Normal scores keep the tails precise and make rank correlation easy."""

    @abstractmethod
    def pdf(self, x: Array) -> Array:
        """The probability density at each x, per unit of x."""

    @abstractmethod
    def cdf(self, x: Array) -> Array:
        """The probability of a value no larger than each x."""

    def details(self) -> dict[str, float]:
        """The fitted parameters, by the names shown to the user."""
        return {}

    def finite_at(self, probability: float) -> float:
        """The quantile, for laying out an axis or a grid; where that life is endless, a long one that is not."""
        value = float(self.ppf(probability))
        if not is_endless(value):
            return value
        typical = self.mean + max(float(scipy.special.ndtri(probability)), 0) * self.std
        among_failing = float(self.ppf(min(probability, 0.8) * (1 - self.p_never)))
        return typical if is_endless(among_failing) else max(typical, among_failing)

    def ppf(self, probability: Numbers) -> Array:
        """The inverse CDF: the value below which each probability lies."""
        return self.at_score(scipy.special.ndtri(probability))


class Tabulated(Distribution):
    """A distribution whose CDF is known on a fine grid: `cumulative` at each of the rising values in `grid`."""

    grid: Array
    cumulative: Array

    def cdf(self, x: Array) -> Array:
        """The CDF, interpolated along straight lines between the grid's points."""
        return np.interp(x, self.grid, self.cumulative)

    @cached_property
    def _inverse_table(self) -> tuple[Array, Array]:
        """The values at evenly spaced normal scores, and the step from each to the next."""
        values = np.interp(_tabulated_probabilities(), self.cumulative, self.grid)
        return values, np.diff(values, append=values[-1])

    def at_score(self, score: Numbers) -> Array:
        """The inverse CDF at Φ(score), interpolated in a table."""
        # An evenly spaced table is indexed directly, several times faster than a search.
        values, steps = self._inverse_table
        position = (np.clip(score, -_SCORE_LIMIT, _SCORE_LIMIT) / _SCORE_LIMIT + 1) * (_SCORE_STEPS / 2)
        index = position.astype(np.intp)
        return values[index] + (position - index) * steps[index]


@cache
def _tabulated_probabilities() -> Array:
    return scipy.special.ndtr(np.linspace(-_SCORE_LIMIT, _SCORE_LIMIT, _SCORE_STEPS + 1))


def integrate_density(grid: Array, density: Array) -> Array:
    """The CDF at each point of the grid, by trapezoids. The density need not be normalised."""
    total = np.concatenate([[0], np.cumsum(np.diff(grid) * (density[1:] + density[:-1]))])
    return total / total[-1]
