"""What the readers of histories are told, and what they find."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark
from pdldr_core.common.progress import Monitor
from pdldr_core.loading.rainflow import Cycles
from pdldr_core.loading.signal import Signal
from pdldr_core.study.histories import Finding

# What a table may hold, by its key for `--layout`. A matrix is named by its rows first.
LAYOUTS = {
    "signal": "A signal in each column",
    "ranges": "A list of cycles, by range",
    "amplitudes": "A list of cycles, by amplitude",
    "from-to": "A matrix: from and to",
    "range-mean": "A matrix: ranges down, means across",
    "mean-range": "A matrix: means down, ranges across",
    "amplitude-mean": "A matrix: amplitudes down, means across",
    "mean-amplitude": "A matrix: means down, amplitudes across",
}


@dataclass(frozen=True)
class HistoryOptions:
    """Overrides of what would be detected in text or a workbook. `layout` is a key of `LAYOUTS`."""

    layout: str | None = None
    encoding: str | None = None
    decimal: DecimalMark | None = None
    sheets: tuple[str, ...] | None = None


@dataclass(frozen=True, eq=False)
class Content:
    """What a channel holds: a signal, or cycles that were counted elsewhere; and the reader's doubts about it."""

    data: Signal | Cycles
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Channel:
    """One thing in a file that can be counted. Its values are read only when `read` is called.

    Attributes:
        name: As the file calls it.
        unit: As the file gives it; often empty.
        read: Reads the values, or raises an `InputError`.
        group: The sheet or the TDMS group, where the file has several.
        column: Its column in a table, from 1.
        kind: A "signal", or counted cycles as a "list" or a "matrix".
    """

    name: str
    unit: str
    read: Callable[[Monitor], Content]
    group: str = ""
    column: int | None = None
    kind: Literal["signal", "list", "matrix"] = "signal"

    @property
    def full_name(self) -> str:
        """With its group in front."""
        return f"{self.group}/{self.name}" if self.group else self.name


def assumption(text: str) -> Finding:
    """A record of something that the file does not say, and that could change a result."""
    return Finding("history-assumed", "caution", text)


def check_points(points: float) -> None:
    """Refuse a channel that is longer than the limit."""
    if points > limits.MAX_POINTS:
        raise InputError(
            f"It has more than {limits.MAX_POINTS:,} points.",
            "Split it into several histories, or keep only its peaks.",
        )
