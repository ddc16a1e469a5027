"""How far a zipped workbook reaches, found before it is loaded."""

import io
import re
import zipfile
from collections.abc import Callable

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.text import SPARE_ROWS, too_many_cells, too_many_rows

# Takes the rows and the columns that a sheet spans, and raises an InputError if they are too many.
SizeCheck = Callable[[int, int], None]
# The column's letters and the row's number of a cell that is not empty.
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell|table)(\s[^>]*)?>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})')


def check_extent(content: bytes, check_size: SizeCheck, monitor: Monitor) -> None:
    """Refuse a sheet that spans too much: the library lays it out in full, so one far cell could fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"It unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. Keep only what is to be read.")
        for name in archive.namelist():
            monitor.check()
            if name == "content.xml":
                _check_ods(archive.read(name), check_size)
            elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_xlsx(archive.read(name), check_size)


def check_table_size(rows: int, columns: int) -> None:
    """Refuse a sheet that reaches to this row and column, if that is past the limits."""
    if rows > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows()
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise too_many_cells()


def _check_xlsx(xml: bytes, check_size: SizeCheck) -> None:
    letters, last_row = set(), 0
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    check_size(last_row, max(map(column_number, letters), default=0))


def column_number(letters: bytes) -> int:
    """A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _check_ods(xml: bytes, check_size: SizeCheck) -> None:
    """Follow the rows and cells, each of which may stand for many repeats, and check wherever one has a value."""
    row = column = widest = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        repeated = _ODS_REPEAT.search(attributes)
        repeat = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            row = widest = 0
        elif tag[1] == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value-type" in attributes:
                widest = max(widest, column)
                check_size(row, widest)
