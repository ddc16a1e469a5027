"""Where a table's numbers start, and what the rows above them call the columns."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.io.histories.cells import COMMENT_MARKS, Grid, is_comment, is_number, is_stamp, is_word, number_in
from pdldr_core.io.histories.names import Role, is_unit, name_and_unit, role_of
from pdldr_core.io.reader.model import Row


@dataclass(frozen=True, eq=False)
class Column:
    """A column that holds numbers or times, with its index from 0 and its first values."""

    index: int
    name: str
    unit: str
    role: Role | None
    sample: Array
    holds_stamps: bool

    @property
    def label(self) -> str:
        """Its name, or its number where it has none."""
        return self.name or f"Column {self.index + 1}"


@dataclass(frozen=True, eq=False)
class Layout:
    """A table's columns, the rows `above` its numbers, and the first `rows` of those, `width` cells wide."""

    grid: Grid
    above: list[Row]
    rows: list[Row]
    width: int
    columns: list[Column]

    def with_role(self, role: Role) -> list[Column]:
        """The columns whose names give them this role."""
        return [column for column in self.columns if column.role == role]


def find_layout(grid: Grid) -> Layout | None:
    """None if the table has no numbers."""
    candidates = [row for row in grid.head if not is_comment(row[0]) and any(map(is_number, row.cells))]
    if not candidates:
        return None
    # A header may hold numbers too, so the last rows show what the data look like.
    last = candidates[-50:]
    kinds = Counter(index for row in last for index, cell in enumerate(row.cells) if is_number(cell) or is_stamp(cell))
    words = Counter(index for row in last for index, cell in enumerate(row.cells) if is_word(cell))
    usual_width = Counter(len(row.cells) for row in reversed(last)).most_common(1)[0][0]
    numeric = sorted(index for index, count in kinds.items() if count >= words[index] and index < usual_width)

    # LabVIEW may leave its first column empty, under settings such as "Delta_X 0.5".
    empty = [index for index in range(min(numeric, default=0)) if all(row[index] == "" for row in last[-5:])]

    def is_data(row: Row) -> bool:
        return not is_comment(row[0]) and not any(is_word(row[index]) for index in (*numeric, *empty))

    start = next((at for at, row in enumerate(grid.head) if is_data(row) and any(map(is_number, row.cells))), None)
    if start is None or not numeric:
        return None
    start = _past_header_numbers(grid.head, start, numeric, usual_width)
    if len(grid.head) > start + 1 and _numbers_the_columns(grid.head[start], grid.head[start + 1]):
        start += 1
    while start and _is_spoilt_data(grid.head[start - 1], grid.head[start], numeric, usual_width):
        start -= 1
    above, rows = grid.head[:start], [grid.head[start], *filter(is_data, grid.head[start + 1 :])]
    names, units = _names_and_units(above, numeric)
    width = max(usual_width, numeric[-1] + 1, len(names))
    columns = []
    for index in range(width):
        name, unit = name_and_unit(names[index]) if index < len(names) else ("", "")
        unit = grid.units.get(index) or unit or (units[index] if index < len(units) else "")
        unit = "" if unit == "-" else unit
        # A named column that starts empty is still a channel, lest its neighbour be taken for the only one.
        if index in numeric or (name and not words[index] and not _is_remark(name)):
            sample = np.array([number_in(row[index], grid.decimal) for row in rows[:300]], float)
            holds_stamps = any(is_stamp(row[index]) and not is_number(row[index]) for row in rows[:5])
            role = "time" if holds_stamps or unit.lower() in ("s", "sec", "ms") else role_of(name)
            columns.append(Column(index, name, unit, role, sample, holds_stamps))
    return Layout(grid, above, rows, width, columns)


def _is_remark(name: str) -> bool:
    return bool(re.search("comment|remark|note|event|marker|kommentar|bemerkung", name, re.IGNORECASE))


def _numbers_the_columns(row: Row, below: Row) -> bool:
    """Whether it is the header ",0,1,2" that pandas writes above an array, whose rows it numbers from 0."""
    numbers = [number_in(cell) for cell in row.cells[1:]]
    return row[0] == "" and number_in(below[0]) == 0 and numbers == list(range(len(numbers)))


def _is_spoilt_data(row: Row, below: Row, numeric: list[int], width: int) -> bool:
    """Whether a row just above the numbers belongs to them, though a value in it is missing or mistyped."""
    first = str(row[numeric[0]])
    if len(row.cells) != width or is_comment(row[0]) or _numbers_the_columns(row, below):
        return False
    if len(numeric) > 1:
        # A setting such as "Rate, 100" has a number too, but after a word without digits.
        return any(is_number(row[index]) for index in numeric) and (not is_word(first) or bool(re.search(r"\d", first)))
    is_missing = not is_word(first) and bool(re.search(r"\w", first))
    return is_missing or bool(re.fullmatch(r"(about|approx|ca)?\W*\d[\d\W]*\w?", first))


def _past_header_numbers(head: list[Row], start: int, numeric: list[int], width: int) -> int:
    """Skip what only looks like the start: a few rows of numbers above the names, such as the sampling rate."""
    for at in range(min(start + 3, len(head) - 2), start, -1):
        row = head[at]
        if not is_comment(row[0]) and all(
            is_word(row[index]) and not re.match(r"[-+]?\d", str(row[index])) for index in numeric
        ):
            is_repeat = any(earlier.cells == row.cells for earlier in head[:start])
            # In a single column, a word among numbers is more likely a bad value.
            if len(numeric) > 1 and not is_repeat and all(len(each.cells) < width for each in head[start:at]):
                return next((later for later in range(at, len(head)) if any(map(is_number, head[later].cells))), start)
    return start


def _texts(row: Row) -> list[str]:
    """The cells of a header, without a comment mark in front."""
    cells = [cell if isinstance(cell, str) else f"{cell:g}" for cell in row.cells]
    first = cells[0].lstrip("".join(COMMENT_MARKS) + " ") if cells and len(cells[0]) > 1 else "".join(cells[:1])
    return [first, *cells[1:]]


def _names_and_units(above: list[Row], numeric: list[int]) -> tuple[list[str], list[str]]:
    """From the last rows above the numbers that reach across the table. Either list may be empty."""
    rows = [_texts(row) for row in above[-8:]]
    rows = [cells[1:] if cells[0] in COMMENT_MARKS and len(cells) == numeric[-1] + 2 else cells for cells in rows]
    units: list[str] = []
    candidates: list[list[str]] = []
    for row, cells in zip(reversed(above), reversed(rows), strict=False):
        filled = [cells[index] for index in numeric if index < len(cells) and cells[index]]
        if not filled or (is_comment(row[0]) and len(" ".join(cells)) > 40 * len(numeric)):
            continue
        # Loggers put each channel's settings between its name and its values.
        if any(is_stamp(text) for text in filled) or (len(numeric) > 1 and all("=" in text for text in filled)):
            continue
        known = sum(map(is_unit, filled))
        # "t" and "N" may be either; a row of units has the names above it.
        has_row_above = row is not above[0] or all(text[0] in "[(" for text in filled)
        if not units and not candidates and 2 * known >= len(filled) and has_row_above:
            units = [text.strip("[]() ") for text in cells]
        elif 2 * len(filled) > len(numeric) or (len(filled) == 1 and len(cells) > numeric[-1] > 0):
            candidates.append(cells)
    # Of several rows of words, the names are those that include a time; otherwise the lowest.
    with_time = [cells for cells in candidates if any(role_of(name_and_unit(text)[0]) == "time" for text in cells)]
    names = next(iter([*(with_time if len(numeric) > 1 else []), *candidates]), [])
    return names, units
