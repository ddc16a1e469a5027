"""Whole columns of a table as arrays. Every row is either read, or named in a finding or an error."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cells import CLOCK, is_comment, is_number, is_word, number_in
from pdldr_core.io.histories.layout import Column, Layout
from pdldr_core.io.histories.model import assumption, check_points
from pdldr_core.study.histories import Finding

_MOST_ROWS_BELOW = 50


@dataclass(frozen=True)
class Columns:
    """The `values` of each column asked for, with NaN for a missing one, and the number of each row in the file."""

    values: list[Array]
    row_numbers: Array
    findings: list[Finding]


def read_columns(layout: Layout, wanted: list[Column], monitor: Monitor) -> Columns:
    """Read the `wanted` columns. Blank rows, comments, repeated headers and words below the table are passed over."""
    pieces: list[list[Array]] = [[] for _ in wanted]
    numbers, blank_rows = [], []
    # Rows with text where a number belongs. They are harmless only if they are below the table.
    odd: dict[int, InputError] = {}
    points = 0
    for frame in layout.grid.frames(layout.rows[0].number, layout.width, monitor):
        is_blank = frame.isna().all(axis=1).to_numpy()
        keep, unread = ~is_blank, np.zeros(len(frame), bool)
        values = []
        for column in wanted:
            column_values, is_text = _numbers(frame[column.index], column, layout, monitor)
            values.append(column_values)
            unread |= is_text
        unread |= frame.iloc[:, layout.width :].notna().any(axis=1).to_numpy()
        if layout.grid.is_aligned:
            unread |= keep & frame[layout.columns[-1].index].isna().to_numpy()
        # A row such as "Maximum, 250" has its word in a column that may not be wanted.
        if (first := layout.columns[0]) not in wanted and not first.holds_stamps:
            unread |= _numbers(frame[first.index], first, layout, monitor)[1]
        for at in monitor.through(np.flatnonzero(unread)):
            cells = ["" if cell is None or cell != cell else cell for cell in frame.iloc[at].tolist()]
            keep[at] = False
            if not _is_remark(cells, layout):
                odd[frame.index[at]] = _error(cells, frame.index[at], layout, wanted)
            if len(odd) > _MOST_ROWS_BELOW:
                raise odd[min(odd)]
        row_numbers = frame.index.to_numpy(np.int32)
        if odd and keep.any() and row_numbers[keep][-1] > min(odd):
            raise odd[min(odd)]
        check_points(points := points + int(keep.sum()))
        for piece, column_values in zip(pieces, values, strict=True):
            piece.append(column_values[keep])
        numbers.append(row_numbers[keep])
        blank_rows.append(row_numbers[is_blank])
    if not points:
        raise odd[min(odd)] if odd else InputError("It holds no values.", "Choose another file.")
    row_numbers, blanks = np.concatenate(numbers), np.concatenate(blank_rows)
    findings = []
    # Some programs leave an empty row after every line.
    if (inside := blanks[blanks < row_numbers[-1]]).size and (np.diff(row_numbers) != 2).any():
        text = f"{plural(inside.size, 'empty row')} among the values, the first being row {inside[0]:,}"
        findings.append(Finding("history-missing", "caution", f"There {_is(inside.size)} {text}. Values may be lost."))
    if odd:
        error = odd[min(odd)]
        findings.append(
            assumption(f"The table was taken to end above {error.place.partition(',')[0]}: {error.problem}")
        )
    return Columns([np.concatenate(pieces.pop(0)) for _ in wanted], row_numbers, findings)


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _numbers(cells: Any, column: Column, layout: Layout, monitor: Monitor) -> tuple[Array, Array]:
    """A piece of one column as numbers, and where it holds other text."""
    import pandas as pd  # Slow to import, and the window does not need it to start.

    if cells.dtype.kind in "iuf" and not column.holds_stamps:
        return cells.to_numpy(float), np.zeros(len(cells), bool)
    is_filled = cells.notna().to_numpy()
    if column.holds_stamps:
        values = _seconds(cells.astype(str), column, layout)
        return values, is_filled & np.isnan(values) & cells.astype(str).str.match(r"\s*[^\d\s]").to_numpy(bool)
    cells = cells.astype(object)
    if layout.grid.decimal == ",":
        # Swapping the marks lets pandas read plain numbers, and leaves any with a point for the slow way.
        swap = str.maketrans(",.", ".,")
        plain = cells.map(lambda cell: cell.translate(swap) if isinstance(cell, str) else cell)
    else:
        plain = cells.map(lambda cell: str(cell) if isinstance(cell, bool) else cell)
    values = pd.to_numeric(plain, errors="coerce").to_numpy(float, copy=True)
    is_text = np.zeros(len(cells), bool)
    raw = cells.to_numpy()
    for at in monitor.through(np.flatnonzero(is_filled & np.isnan(values))):
        value = number_in(str(raw[at]), layout.grid.decimal)
        values[at], is_text[at] = np.nan if value is None else value, value is None
    return values, is_text


def has_dates(column: Column, layout: Layout) -> bool:
    """Whether a column of stamps starts each with the year. Other dates may put the day or the month first."""
    return bool(re.match(r"\d{4}-\d\d-\d\d", str(layout.rows[0][column.index])))


def _seconds(stamps: Any, column: Column, layout: Layout) -> Array:
    """Seconds since the first row where the stamps have a date with the year first, and otherwise since midnight."""
    import pandas as pd

    if has_dates(column, layout):
        first = str(layout.rows[0][column.index])
        both = pd.concat([pd.Series([first]), stamps]).str.replace(",", ".").str.removesuffix(" UTC")
        moments = pd.to_datetime(both, format="ISO8601", errors="coerce", utc=True)
        return (moments - moments.iloc[0]).dt.total_seconds().to_numpy(float)[1:]
    parts = stamps.str.extract(CLOCK)
    hours, minutes, seconds = (pd.to_numeric(parts[index]).to_numpy(float) for index in range(3))
    fraction = pd.to_numeric(parts[3].str.replace(",", ".")).fillna(0).to_numpy(float)
    half = parts[4].str.upper()
    hours = np.where(half.notna(), hours % 12 + 12 * half.isin(["PM"]), hours)
    # "12:30.5" is minutes and seconds, and "12:30" hours and minutes.
    in_minutes = 60 * hours + minutes + fraction
    return np.where(
        np.isnan(seconds) & parts[3].notna(),
        in_minutes,
        3600 * hours + 60 * minutes + np.nan_to_num(seconds) + fraction,
    )


def _is_remark(cells: list[Any], layout: Layout) -> bool:
    """A comment, or a row of the header that the logger has written again, perhaps with another time in it."""
    first = next((str(cell).strip() for cell in cells if cell != ""), "")
    starts = (next(str(cell) for cell in row.cells if cell != "") for row in layout.above if row.cells)
    return is_comment(first) or (is_word(first) and first in starts)


def _error(cells: list[Any], number: int, layout: Layout, wanted: list[Column]) -> InputError:
    """Why this row cannot be read."""
    for column in (layout.columns[0], *wanted):
        text = str(cell := cells[column.index]).strip()
        if isinstance(cell, str | bool) and (
            is_word(text) if column.holds_stamps else number_in(text, layout.grid.decimal) is None
        ):
            problem = f"“{text[:40]}” is not a number"
            if is_number(text):
                problem += f" with the decimal mark “{layout.grid.decimal}”"
            return InputError(f"{problem}.", "Correct it, or empty the cell.", place=f"row {number:,}, {column.label}")
    filled = max(index for index, cell in enumerate(cells) if cell != "") + 1
    return InputError(
        f"It has {plural(filled, 'cell')} where the table has {layout.width}.",
        "Check its separators and decimal marks, and write NaN for a missing value.",
        place=f"row {number:,}",
    )
