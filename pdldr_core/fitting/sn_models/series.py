"""The tests of an S-N series in the form that the models work on, free of the load's unit and the rows' order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array

# A series with more different tests than this is searched and sampled through groups of near-equal ones.
_MOST_ROWS = 400
# A machine stops at 5,000,146 for 5,000,000, so run-outs this close in ln N are one row.
_SAME_RUNOUT = 1e-3
# Loads this close in ln S count as one load.
SAME_LOAD = 0.01


@dataclass(frozen=True, eq=False)
class Series:
    """One row per test, or per group of like tests. Two series are equal when their rows are.

    Attributes:
        x: ln(S/origin), where the origin is the geometric mean of the failures' loads.
        y: ln N, with N in cycles.
        failed: False for a run-out.
        count: How many tests the row stands for.
    """

    x: Array
    y: Array
    failed: Array
    count: Array

    @cached_property
    def _content(self) -> bytes:
        return np.array([self.x, self.y, self.failed, self.count]).tobytes()

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Series) and self._content == other._content

    @property
    def failures(self) -> int:
        """How many tests ended in a failure."""
        return int(self.count[self.failed].sum())

    @cached_property
    def failure_loads(self) -> int:
        """At how many loads, at least 1% apart, specimens failed."""
        loads, last = 0, -np.inf
        for x in np.unique(self.x[self.failed]).tolist():
            if x - last >= SAME_LOAD:
                loads, last = loads + 1, x
        return loads

    @property
    def has_long_runouts(self) -> bool:
        """Whether any run-out outlasted half of the failures. Tests stopped sooner cannot show a fatigue limit."""
        return bool((self.y[~self.failed] >= np.median(self.y[self.failed]) - _SAME_RUNOUT).any())

    @cached_property
    def failures_line(self) -> tuple[float, float, float]:
        """c, k and σ of ln N = c − k·x + σ·z by least squares through the failures alone; k is 0 at one load."""
        x, y, count = self.x[self.failed], self.y[self.failed], self.count[self.failed]
        root = np.sqrt(count)
        centre, slope = np.linalg.lstsq(np.column_stack([root, -x * root]), y * root, rcond=1e-9)[0]
        return float(centre), float(slope), float(np.sqrt(np.average((y - centre + slope * x) ** 2, weights=count)))

    @cached_property
    def compact(self) -> "Series":
        """With like tests merged into their mean, so that thousands cost no more than hundreds."""
        stopped_at = np.where(self.failed, self.y, np.round(self.y / _SAME_RUNOUT))
        merged = self._merged(self.x, stopped_at)
        centre, slope, scatter = self.failures_line
        # Cells follow the line, so that merging takes next to nothing from the scatter about it.
        residuals = (self.y - centre + slope * self.x) / max(scatter, 1e-6)
        cell = 0.02
        while merged.x.size > _MOST_ROWS:
            along = (self.x - self.x.min()) / max(np.ptp(self.x), 1e-9)
            merged = self._merged(np.round(4 * along / cell), np.round(residuals / cell))
            cell *= 1.3
        return merged

    def _merged(self, first_key: Array, second_key: Array) -> "Series":
        first, second = (np.unique(key, return_inverse=True)[1] for key in (first_key, second_key))
        group = np.unique((first * (second.max() + 1) + second) * 2 + self.failed, return_inverse=True)[1]
        count = np.bincount(group, self.count)
        x, y, failed = (np.bincount(group, self.count * values) / count for values in (self.x, self.y, self.failed))
        return Series(x, y, failed > 0.5, count)


def make_series(loads: Array, cycles: Array, failed: Array, origin: float) -> Series:
    """The tests in a fixed order. Rounding x removes the noise that a change of unit leaves in the last digits."""
    x, y = np.round(np.log(loads / origin), 11) + 0.0, np.log(cycles)
    order = np.lexsort((failed, y, x))
    return Series(x[order], y[order], failed[order], np.ones(x.size))
