"""The cells of a table of measurements, from text or a workbook alike."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark, parse_number
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.model import RawCell, Row

# How loggers and spreadsheets write a value that they do not have.
_MISSING = re.compile(
    r"|-+|—|–|\?|[+-]?(nan|inf|infinity|∞|1\.#\w+)|#?n/?a|n\.a\.|null|none|#(nv|value!|div/0!|num!)", re.IGNORECASE
)
CLOCK = r"(\d{1,4}):(\d\d)(?::(\d\d))?([.,]\d+)?\s*([AaPp][Mm])?"
_DATE = r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{1,2}[- ][A-Za-z]{3}[- ]\d{2,4}"
_FORTRAN_EXPONENT = re.compile(r"(?<=\d)[dD](?=[-+]\d+$)")
_STAMP = re.compile(rf"({_DATE})?[ T]*({CLOCK}(Z| ?[+-]\d\d:?\d\d| UTC)?)?")
COMMENT_MARKS = ("#", "%", "//", "!")


@dataclass(frozen=True)
class Grid:
    """One table, of which only the start has been read.

    Attributes:
        name: The sheet's name; empty for text.
        head: Its first rows that hold anything.
        decimal: The decimal mark of numbers that are written as text.
        frames: Given a row's number and a number of columns, yields pandas frames of all the rows from that one on,
            indexed by their numbers, with NaN for a blank.
        is_aligned: Whether spaces separate the cells, so that a blank one moves the rest to the left.
        units: By the index of a column, the unit that stood beside each of its numbers.
    """

    name: str
    head: list[Row]
    decimal: DecimalMark
    frames: Callable[[int, int, Monitor], Iterator[Any]]
    is_aligned: bool = False
    units: dict[int, str] = field(default_factory=dict)


def number_in(cell: RawCell, decimal: DecimalMark | None = None) -> float | None:
    """The cell's number; NaN for a blank or a mark of a missing value; None for any other text."""
    if not isinstance(cell, str):
        return float(cell)
    text = cell.strip().removeprefix("'")
    if _MISSING.fullmatch(text):
        return math.nan
    try:
        # In a recording, "5k" is a name and no number.
        return parse_number(_FORTRAN_EXPONENT.sub("e", text), decimal) if text[-1] not in "kKM" else None
    except InputError:
        return None


def is_number(cell: RawCell) -> bool:
    """Whether the cell holds a number under either decimal mark."""
    return any((value := number_in(cell, mark)) is not None and not math.isnan(value) for mark in (".", ","))


def is_stamp(cell: RawCell) -> bool:
    """Whether the cell is a date, a time of day, or both."""
    return isinstance(cell, str) and bool(cell) and _STAMP.fullmatch(cell) is not None


def is_word(cell: RawCell) -> bool:
    """Whether the cell is text that is no number, no time and no mark of a missing value."""
    return number_in(cell, ".") is None and number_in(cell, ",") is None and not is_stamp(cell)


def is_comment(cell: RawCell) -> bool:
    """Whether a row that starts with this cell is a remark."""
    return isinstance(cell, str) and cell.startswith(COMMENT_MARKS) and is_word(cell)
