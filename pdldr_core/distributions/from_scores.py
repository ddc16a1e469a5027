"""A distribution given by its quantile function."""

from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.base import Tabulated

_SCORES = np.linspace(-6.5, 6.5, 2601)


class FromScores(Tabulated):
    def __init__(self, name: str, at_score: Callable[[Array], Array]) -> None:
        self.name, self.grid, self.cumulative = name, at_score(_SCORES), scipy.special.ndtr(_SCORES)
        weights = np.exp(-(_SCORES**2) / 2)
        self.mean = float(np.average(self.grid, weights=weights))
        self.std = (
            float(np.sqrt(np.average((self.grid - self.mean) ** 2, weights=weights))) if np.ptp(self.grid) else 0.0
        )

    def pdf(self, x: Array) -> Array:
        density = np.diff(self.cumulative) / np.maximum(np.diff(self.grid), 1e-300)
        return np.interp(x, (self.grid[1:] + self.grid[:-1]) / 2, density, left=0, right=0)
