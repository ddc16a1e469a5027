"""Ranges of cells as spreadsheets put them on the clipboard."""

import csv
import io
from collections.abc import Iterable, Sequence

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS
from pdldr_core.common.progress import Monitor
from pdldr_core.io.csv_tables import escape_formula
from pdldr_core.io.reader.text import too_many_cells, too_many_rows


def to_clipboard_text(rows: Iterable[Sequence[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(map(_safe, row) for row in rows)
    return stream.getvalue()


def _safe(cell: str) -> str:
    is_negative_number = cell.startswith("-") and not cell[1:].strip("0123456789.,")
    return cell if is_negative_number else escape_formula(cell)


def from_clipboard_text(text: str, monitor: Monitor) -> list[list[str]]:
    if len(text) > MAX_FILE_BYTES or text.count("\t") > MAX_CELLS:
        raise too_many_cells()
    if text.count("\n") > MAX_ROWS:
        raise too_many_rows()
    try:
        rows = list(monitor.through(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True)))
    except csv.Error:
        # A stray quotation mark, such as an inch sign, is only text.
        rows = [line.split("\t") for line in text.splitlines()]
    while rows and not any(rows[-1]):
        rows.pop()
    if not rows:
        raise InputError("The clipboard holds no cells. Copy a range first.")
    return [
        [cell[1:] if cell[:1] == "'" and escape_formula(cell[1:]) == cell else cell for cell in row]
        for row in monitor.through(rows)
    ]
