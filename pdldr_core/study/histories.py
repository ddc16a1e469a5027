"""A measured history as a study keeps it: counted, so that the answer does not need its file."""

import math
from itertools import chain
from typing import Literal

import numpy as np
from msgspec import Struct

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Severity
from pdldr_core.common.errors import InputError

# Range, mean, count, and the share of the pass that has gone by when these cycles are complete.
CycleRow = tuple[float, float, float, float]


class Finding(Struct, frozen=True, forbid_unknown_fields=True):
    """Something doubtful that was seen in the file, kept so that every run can repeat it as a check."""

    kind: str
    severity: Severity
    text: str


class Source(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """What was counted, and how. This is a record: changing it changes no cycle.

    Attributes:
        file: The file's name, without its folder.
        sha256: The checksum of the whole file.
        kind: A "signal" was counted here. A "list" of cycles or a "matrix" was counted elsewhere.
        channel: The channel's name.
        unit: The unit of the channel's values, as the file gives it.
        points: How many values were counted.
        crop: The start and the end of the part counted, in `crop_unit`; None for the whole.
        crop_unit: Seconds where the file has a time, otherwise the numbers of the points, from 1.
        gate: Cycles with a range below this were left out. It is in the file's values, before the scale.
        findings: Gaps, spikes, clipping, and what the reader had to assume.
    """

    file: str = ""
    sha256: str = ""
    kind: Literal["signal", "list", "matrix"] = "signal"
    channel: str = ""
    unit: str = ""
    points: int = 0
    crop: tuple[float, float] | None = None
    crop_unit: Literal["s", "points"] = "points"
    gate: float = 0.0
    findings: tuple[Finding, ...] = ()


class History(Struct, frozen=True, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """One pass of a history, counted as if it were repeated, so that its residue is closed.

    Attributes:
        name: What the user calls it.
        repeats: How many passes one repeat of the duty cycle holds. It may be a fraction, or 0.
        scale: With `offset`, it turns the file's values into loads: load = scale·value + offset.
        offset: In the unit of the study's load.
        duration: The seconds that one pass takes, if known.
        distance: The kilometres that one pass covers, if known.
        source: Where the cycles came from.
        ordered: Whether the rows are in the order of their occurrence. Those of a matrix or a list are not.
        condensed: Whether similar cycles were merged to keep the project small (loading/condensing.py).
        cycles: The rows, in the file's values. `cycle_loads` gives them as loads.
        outline: The signal's highest and lowest points, as pairs of a place in `source.crop_unit` and a value. It
            serves only for a picture.
    """

    name: str = ""
    repeats: float = 1.0
    scale: float = 1.0
    offset: float = 0.0
    duration: float | None = None
    distance: float | None = None
    source: Source = Source()
    ordered: bool = True
    condensed: bool = False
    cycles: tuple[CycleRow, ...] = ()
    outline: tuple[tuple[float, float], ...] = ()

    def label(self) -> str:
        """Its name, or else that of its file."""
        return self.name or self.source.file or "History"


def cycle_table(history: History) -> Array:
    """The rows as an array of shape (rows, 4), in the file's values."""
    return np.fromiter(chain.from_iterable(history.cycles), float, 4 * len(history.cycles)).reshape(-1, 4)


def cycle_loads(history: History) -> tuple[Array, Array, Array, Array]:
    """The range and the mean as loads, the count in one pass, and the position in it from 0 to 1; each (rows,)."""
    ranges, means, counts, positions = cycle_table(history).T
    return abs(history.scale) * ranges, history.scale * means + history.offset, counts, positions


def history_problems(history: History) -> dict[str, str]:
    """The reason and cure for each unusable setting; empty for a good history."""
    problems = {}
    if not 0 <= history.repeats <= limits.MAX_CYCLES:
        problems["repeats"] = "Use 0 or more repeats."
    if history.scale == 0 or not math.isfinite(history.scale):
        problems["scale"] = "Use a scale other than 0."
    if not math.isfinite(history.offset):
        problems["offset"] = "Use a finite offset."
    for field, amount in (("duration", history.duration), ("distance", history.distance)):
        if amount is not None and not 0 < amount < math.inf:
            problems[field] = f"Use a {field} above 0, or none."
    return problems


def check_histories(histories: tuple[History, ...]) -> None:
    """Raise an InputError that names the first unusable setting or row."""
    if len(histories) > limits.MAX_HISTORIES:
        raise InputError(f"Use at most {limits.MAX_HISTORIES} histories.", place="program.histories")
    for number, history in enumerate(histories):
        place = f"program.histories[{number}]"
        for field, problem in history_problems(history).items():
            raise InputError(problem, place=f"{place}.{field}")
        if not 0 < len(history.cycles) <= limits.MAX_HISTORY_ROWS:
            problem = f"A history needs from 1 to {limits.MAX_HISTORY_ROWS:,} rows of cycles."
            raise InputError(problem, "Import its file again.", place=f"{place}.cycles")
        table = cycle_table(history)
        ranges, _, counts, positions = table.T
        usable = np.isfinite(table).all(axis=1) & (ranges > 0) & (counts > 0) & (positions <= 1)
        usable &= np.diff(positions, prepend=0) >= 0
        if not usable.all():
            raise InputError(
                "A row needs a range and a count above 0, and a position from that of the row before it to 1.",
                "Correct it, or import the history again.",
                place=f"{place}.cycles[{np.argmin(usable)}]",
            )
