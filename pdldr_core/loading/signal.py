"""One channel of a recording, and its time."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError


@dataclass(frozen=True, eq=False)
class Signal:
    """Values in the order of their occurrence, with NaN where one is missing.

    Attributes:
        values: Shape (points,).
        times: The time of each value in seconds, where the file lists them. It never falls.
        step: The seconds from one value to the next, where the file gives that instead.
        start: With `step`, the time of the first value; with no time at all, that value's number.
    """

    values: Array
    times: Array | None = None
    step: float | None = None
    start: float = 1.0

    @property
    def axis_unit(self) -> Literal["s", "points"]:
        """What `at` and `cropped` count in."""
        return "points" if self.times is None and self.step is None else "s"

    def at(self, indices: Array | int) -> Array:
        """The times of these values, or their numbers where there is no time."""
        return self.start + np.multiply(indices, self.step or 1) if self.times is None else self.times[indices]

    def place(self, index: int) -> str:
        """For a sentence: "12.5 s" or "point 1,200"."""
        where = float(self.at(index))
        return f"{where:.10g} s" if self.axis_unit == "s" else f"point {where:,.0f}"

    def rows_between(self, start: float, end: float) -> slice:
        """The values from `start` to `end`, both included."""
        if self.times is not None:
            return slice(int(self.times.searchsorted(start)), int(self.times.searchsorted(end, "right")))
        # The margin keeps a value whose time is the end but for rounding.
        first, last = ((np.array([start, end]) - self.start) / (self.step or 1)).clip(-1, self.values.size)
        return slice(max(int(np.ceil(first - 1e-6)), 0), int(np.floor(last + 1e-6)) + 1)

    def cropped(self, start: float, end: float) -> "Signal":
        """The part from `start` to `end`, which keeps its times or numbers. It must hold two values or more."""
        rows = self.rows_between(start, end)
        if self.values[rows].size < 2:
            whole = f"from {self.place(0)} to {self.place(self.values.size - 1)}"
            raise InputError(
                "It leaves fewer than two values.", f"Choose a start and a later end, {whole}.", place="crop"
            )
        times = None if self.times is None else self.times[rows]
        return replace(self, values=self.values[rows], times=times, start=float(self.at(rows.start)))

    def gaps(self) -> Array:
        """The indices of the values after which the time jumps further than the sampling explains."""
        steps = np.diff(self.times) if self.times is not None else np.empty(0)
        moving = steps[steps > 0]
        if moving.size < 4:
            return np.empty(0, int)
        usual, long = np.quantile(moving, [0.5, 0.9], method="lower")
        # Rounded times, and those of peaks and valleys, are uneven by nature.
        is_regular = np.count_nonzero(np.abs(moving - usual) > 0.4 * usual) <= max(1, 0.01 * moving.size)
        return np.flatnonzero(steps > (1.5 * usual if is_regular else 10 * long))

    def duration(self) -> float | None:
        """The seconds that its values stand for, each lasting one step. Gaps and missing values count for nothing."""
        step = self.step
        if self.times is not None and self.times.size > 1:
            step = np.delete(np.diff(self.times), self.gaps()).mean()
        return float(f"{step * np.count_nonzero(np.isfinite(self.values)):.9g}") if step else None
