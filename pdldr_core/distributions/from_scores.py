"""A distribution given by its quantile function."""

from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.base import Tabulated

_SCORES = np.linspace(-6.5, 6.5, 2601)


class FromScores(Tabulated):
    """A distribution tabulated from `at_score`, a rising function that turns normal scores into values."""

    def __init__(self, name: str, at_score: Callable[[Array], Array]) -> None:
        self.name = name
        self.grid = at_score(_SCORES)
        self.cumulative = scipy.special.ndtr(_SCORES)
        weights = np.exp(-(_SCORES**2) / 2)
        self.mean = float(np.average(self.grid, weights=weights))
        self.std = 0.0
        if np.ptp(self.grid):
            self.std = float(np.sqrt(np.average((self.grid - self.mean) ** 2, weights=weights)))

    def pdf(self, x: Array) -> Array:
        """The slope of the tabulated CDF, and 0 beyond the table."""
        density = np.diff(self.cumulative) / np.maximum(np.diff(self.grid), 1e-300)
        midpoints = (self.grid[1:] + self.grid[:-1]) / 2
        return np.interp(x, midpoints, density, left=0, right=0)
