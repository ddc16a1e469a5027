"""Columns in which the unit stands beside every number, as in "12.5 kN"."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cells import Grid, is_number
from pdldr_core.io.histories.names import is_unit
from pdldr_core.io.reader.model import RawCell, Row

_UNIT = r"([^\W\d][\w/²^]{0,11}|%)"
_WITH_UNIT = re.compile(rf"(.{{0,60}}?\d)\s?{_UNIT}")
_UNIT_IN_LINE = re.compile(rf'(?<=\d) ?{_UNIT}(?=[,;|\t"]|\s*$)')


def without_cell_units(grid: Grid) -> Grid:
    """The table with each such column's usual unit moved to `Grid.units`. A cell in another unit stays no number."""
    last = grid.head[-20:]
    found = Counter((index, number_and_unit(cell)[1]) for row in last for index, cell in enumerate(row.cells))
    units = {index: unit for (index, unit), count in found.items() if unit and 2 * count > len(last)}
    if not units:
        return grid

    def frames(first_row: int, width: int, monitor: Monitor) -> Iterator[Any]:
        for frame in grid.frames(first_row, width, monitor):
            for index in units.keys() & set(frame.columns):
                frame[index] = [_bare(cell, units[index]) for cell in monitor.through(frame[index].tolist())]
            yield frame

    head = [Row(row.number, [_bare(cell, units.get(at)) for at, cell in enumerate(row.cells)]) for row in grid.head]
    return replace(grid, head=head, frames=frames, units=units)


def line_without_units(line: str) -> str:
    """For finding the separator, lest the space before a unit be taken for it."""
    return _UNIT_IN_LINE.sub(lambda found: "" if is_unit(found[1]) else found[0], line)


def number_and_unit(cell: RawCell) -> tuple[RawCell, str]:
    """Any cell but a number with a known unit is returned whole, with an empty unit."""
    match = _WITH_UNIT.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (match[1], match[2]) if match and is_unit(match[2]) and is_number(match[1]) else (cell, "")


def _bare(cell: RawCell, unit: str | None) -> RawCell:
    number, its_unit = number_and_unit(cell)
    return number if its_unit == unit else cell
