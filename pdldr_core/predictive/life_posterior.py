"""The life at one load, in every population that the specimens allow."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.monte_carlo.sampling import fixed_scores

# A standard normal score for each thing that is not known, by its key. Each has the shape (populations, 1).
Unknowns = Mapping[Hashable, Array]

# The normal scores at which `LogLifeQuantiles` holds ln N.
SCORES = np.linspace(-4, 4, 33)
_STEP = SCORES[1] - SCORES[0]
# Keeps a life, and the product of two, within single precision.
_LOG_RANGE = (-20.0, 41.0)
# Spread is read off near the 10% and 90% points, since Student's t may have no variance.
_SPREAD_SCORE = 1.25


@dataclass(frozen=True, eq=False)
class LogLifeQuantiles:
    """The distribution of ln N within a population, as a table.

    Attributes:
        logs: ln N at the `SCORES`, of shape (populations, scores). N is in cycles.
        median_error: 0 if each row is one population. If a single row stands for all of them, it is the standard
            deviation of their medians of ln N.
    """

    logs: Array
    median_error: float = 0.0

    @property
    def median(self) -> Array:
        """The median of ln N, of shape (populations, 1)."""
        return self.logs[:, [SCORES.size // 2]]

    def at(self, scores: Array) -> Array:
        """ln N at normal scores of shape (populations, any), by linear interpolation."""
        position = (scores - SCORES[0]) / _STEP
        cell = np.clip(position.astype(np.intp), 0, SCORES.size - 2)
        low, high = self._ends_of(cell)
        return low + (position - cell) * (high - low)

    def share_up_to(self, log_life: float) -> Array:
        """The probability that ln N is at most `log_life`, of shape (populations, 1)."""
        cell = np.clip((self.logs <= log_life).sum(axis=1, keepdims=True) - 1, 0, SCORES.size - 2)
        low, high = self._ends_of(cell)
        return scipy.special.ndtr(SCORES[cell] + _STEP * (log_life - low) / np.maximum(high - low, 1e-12))

    @cached_property
    def moments(self) -> tuple[Array, Array]:
        """The mean and the standard deviation of ln N, each of shape (populations, 1)."""
        # Parts that never fail would swamp both, so the upper tail counts for at most twice the lower.
        logs = np.minimum(self.logs, self.median + 2 * np.abs(self.median - self.logs[:, ::-1]))
        weights = scipy.special.softmax(-(SCORES**2) / 2)[:, None]
        mean = logs @ weights
        return mean, np.sqrt((logs - mean) ** 2 @ weights)

    def _ends_of(self, cell: Array) -> tuple[Array, Array]:
        return np.take_along_axis(self.logs, cell, axis=1), np.take_along_axis(self.logs, cell + 1, axis=1)


@dataclass(frozen=True, eq=False)
class LifePosterior:
    """The life at one load.

    Attributes:
        keys: The names of its unknowns; none for a typed life. Loads that share a key share that unknown.
        log_life: `log_life(unknowns, own)` is ln N, in cycles, of the part with the normal score `own` in the
            population that `unknowns` picks. It rises with `own`, and the two arguments broadcast. It is ∞ for a part
            that never fails.
        finite_log_life: Where there are such parts, the same for a typical part among those that fail.
    """

    keys: tuple[Hashable, ...]
    log_life: Callable[[Unknowns, Numbers], Array]
    finite_log_life: Callable[[Unknowns, Numbers], Array] | None = None

    @property
    def of_failing_parts(self) -> "LifePosterior":
        """Without the parts that never fail. Its medians are what a rule's curve goes by."""
        return self if self.finite_log_life is None else LifePosterior(self.keys, self.finite_log_life)

    def life(self, unknowns: Unknowns, own: Numbers) -> Array:
        """N in cycles."""
        return np.exp(np.clip(self.log_life(unknowns, own), *_LOG_RANGE))

    def quantiles(self, unknowns: Unknowns) -> LogLifeQuantiles:
        """The table of each population of `unknowns`; a single row for a typed life."""
        return LogLifeQuantiles(np.log(self.life(unknowns, SCORES[None])))

    def even_populations(self, number: int) -> Unknowns:
        """The unknowns of `number` populations, a power of two, spread evenly and the same whatever the seed."""
        keys = tuple(dict.fromkeys(self.keys))
        return dict(zip(keys, fixed_scores(number, len(keys))[..., None], strict=True)) if keys else {}

    @cached_property
    def typical(self) -> LogLifeQuantiles:
        """One row that stands for all populations: the median of each quantile over them."""
        populations = self.of_failing_parts.quantiles(self.even_populations(512))
        low, high = np.quantile(populations.median, scipy.special.ndtr([-_SPREAD_SCORE, _SPREAD_SCORE]))
        median_error = float(high - low) / (2 * _SPREAD_SCORE)
        return LogLifeQuantiles(np.median(populations.logs, axis=0, keepdims=True), median_error)
