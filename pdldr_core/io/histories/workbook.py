"""The sheets of an xlsx, xls or ods workbook, as tables of measurements."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from python_calamine import SheetTypeEnum

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.common.number_parser import proven_decimal_mark
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cells import Grid
from pdldr_core.io.histories.model import HistoryOptions
from pdldr_core.io.reader.model import RawCell, Row
from pdldr_core.io.reader.workbook import opened_workbook

_HEAD_ROWS = 600
_ROWS_AT_A_TIME = 20_000
_AS_TEXT = "Save the sheet as CSV."


def workbook_grids(path: Path, options: HistoryOptions, monitor: Monitor) -> list[Grid]:
    """Each worksheet, or those that `options` name."""
    if path.stat().st_size > limits.MAX_FILE_BYTES:
        raise InputError(f"It is larger than the limit of {limits.MAX_FILE_BYTES >> 20} MB for a workbook.", _AS_TEXT)
    grids = []
    with opened_workbook(path.read_bytes(), _check_size, monitor) as book:
        names = [sheet.name for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        for name in options.sheets or names:
            if name not in names:
                raise InputError(f"There is no sheet “{name}”.", f"Choose from {listed(names)}.")
            monitor.check()
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            head = [Row(number, _cells(row)) for number, row in enumerate(rows[:_HEAD_ROWS], 1)]
            texts = (cell for row in head[-100:] for cell in row.cells if isinstance(cell, str))
            decimal = options.decimal or next(filter(None, map(proven_decimal_mark, texts)), None) or "."
            grids.append(Grid(name, [row for row in head if row.cells], decimal, partial(_frames, rows)))
    return grids


def _check_size(rows: int, columns: int) -> None:
    if columns > limits.MAX_COLUMNS or rows * columns > limits.MAX_CELLS:
        raise InputError(f"It spans more than {limits.MAX_COLUMNS:,} columns or {limits.MAX_CELLS:,} cells.", _AS_TEXT)


def _cell(value: object) -> RawCell:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value).strip()


def _cells(values: list[Any]) -> list[RawCell]:
    cells = list(map(_cell, values))
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _frames(rows: list[list[Any]], first_row: int, width: int, monitor: Monitor) -> Iterator[Any]:
    import pandas as pd  # Slow to import, and the window does not need it to start.

    for start in range(first_row - 1, len(rows), _ROWS_AT_A_TIME):
        monitor.advance(start / len(rows))
        piece = rows[start : start + _ROWS_AT_A_TIME]
        # Unlike in text, a cell beyond the table cannot have moved the others, so it is only a remark.
        cells = [[None if value == "" else _cell(value) for value in row[:width]] for row in piece]
        yield pd.DataFrame(cells, index=range(start + 1, start + 1 + len(piece)))
