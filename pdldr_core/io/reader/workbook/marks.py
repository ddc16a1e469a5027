"""What a sheet holds besides values: errors, formulas without a result, hidden rows and merged cells."""

import re
from dataclasses import dataclass, field

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.model import RawCell, Row

# A row and a column, both from 0.
Position = tuple[int, int]
# Over a load and its cycles, this may head a block of a two-level test as well as a table of its own.
_NUMBERED_LEVEL = vocabulary.words(r"(?:level|niveau|nivel|horizont) \d")


@dataclass
class Marks:
    """One sheet's marks. `broken` has the text to show for each cell that the workbook library reads as blank or 0."""

    broken: dict[Position, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    merged: list[tuple[Position, Position]] = field(default_factory=list)


def marked_rows(grid: list[list[RawCell]], marks: Marks) -> list[Row]:
    """The grid's rows that hold anything, with the marks applied and without blank columns on the left."""
    for position, text in marks.broken.items():
        _put(grid, position, text)
    filled = [index for index, cells in enumerate(grid) if cells]
    copied = _fill_merged(grid, marks.merged)
    hidden = {index for span in marks.hidden_rows for index in range(span.start, min(span.stop, len(grid)))}
    margin = min((_first_filled(grid[index]) for index in filled), default=0)
    return [
        Row(
            number=index + 1,
            cells=grid[index][margin:],
            hidden=index in hidden,
            merged=tuple(column - margin for column in copied.get(index, ())),
        )
        for index in filled
    ]


def _first_filled(cells: list[RawCell]) -> int:
    return next(column for column, cell in enumerate(cells) if cell != "")


def _get(grid: list[list[RawCell]], row: int, column: int) -> RawCell:
    return grid[row][column] if row < len(grid) and column < len(grid[row]) else ""


def _put(grid: list[list[RawCell]], position: Position, value: RawCell) -> None:
    row, column = position
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = value


def _fill_merged(grid: list[list[RawCell]], merged: list[tuple[Position, Position]]) -> dict[int, list[int]]:
    """Copy each merged value to the rows that it spans, and a header to the columns. Returns the copies by row."""
    across = [
        ((top, column), grid[top][left])
        for (top, left), (bottom, right) in merged
        if right > left and _heads_columns(grid, top, left, bottom + 1)
        for column in range(left + 1, min(right + 1, len(grid[bottom + 1])))
    ]
    copied: dict[int, list[int]] = {}
    for (top, left), (bottom, _) in merged:
        value = _get(grid, top, left)
        for row in range(top + 1, min(bottom + 1, len(grid))):
            if value != "" and grid[row]:
                _put(grid, (row, left), value)
                copied.setdefault(row, []).append(left)
    for position, value in across:
        _put(grid, position, value)
    return copied


def _heads_columns(grid: list[list[RawCell]], row: int, column: int, below: int) -> bool:
    """Whether the cell is one of several headers with more words below, as "Stress" over "max" and "min"."""
    text = _get(grid, row, column)
    if not isinstance(text, str) or not re.search(r"[^\W\d]", text) or below >= len(grid):
        return False
    is_title = sum(cell != "" for cell in grid[row]) < 2 or _NUMBERED_LEVEL.search(vocabulary.plain(text))
    return not is_title and not any(map(looks_numeric, grid[below]))
