"""A level's life in brief, as the likelihood of two-level tests needs it."""

from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array

SCORES = np.linspace(-4, 4, 33)
_STEP = SCORES[1] - SCORES[0]
# Spread is read off near the 10% and 90% points, since Student's t may have no variance.
SPREAD_SCORE = 1.25


@dataclass(frozen=True, eq=False)
class Outline:
    """ln N at the normal `SCORES`, with a row for each population; what is read from it comes as a column.

    A single row may stand for all populations at once. `centre_error` is then the deviation of their medians.
    """

    logs: Array
    centre_error: float = 0

    def at(self, scores: Array | float) -> Array:
        position = (np.atleast_2d(scores) - SCORES[0]) / _STEP
        cell = np.clip(position.astype(np.intp), 0, SCORES.size - 2)
        low, high = (np.take_along_axis(self.logs, cell + offset, axis=1) for offset in (0, 1))
        return low + (position - cell) * (high - low)

    def share_up_to(self, log_life: float) -> Array:
        cell = np.clip((self.logs <= log_life).sum(axis=1, keepdims=True) - 1, 0, SCORES.size - 2)
        low, high = (np.take_along_axis(self.logs, cell + offset, axis=1) for offset in (0, 1))
        return scipy.special.ndtr(SCORES[cell] + _STEP * (log_life - low) / np.maximum(high - low, 1e-12))

    @property
    def centre(self) -> Array:
        return self.at(0)

    @property
    def own_deviation(self) -> Array:
        deviation = (self.at(SPREAD_SCORE) - self.at(-SPREAD_SCORE)) / (2 * SPREAD_SCORE)
        return np.sqrt(np.maximum(deviation**2 - self.centre_error**2, 0))
