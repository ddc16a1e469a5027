"""xlsx, xls and ods workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.model import RawCell, Row, Sheet
from pdldr_core.io.reader.text import SPARE_ROWS, too_many_cells, too_many_rows

# Takes the rows and the columns that a sheet spans, and raises an InputError if they are too many.
SizeCheck = Callable[[int, int], None]
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# The column's letters and the row's number of a cell that is not empty.
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ODS_TAG = re.compile(rb"<table:(table-row|table-cell|covered-table-cell|table)(\s[^>]*)?>")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})')


def is_workbook(content: bytes) -> bool:
    """Whether the bytes start as a zip archive (xlsx, ods) or an OLE file (xls) does, whatever the file's name."""
    return content.startswith((_ZIP, _OLE))


def read_workbook(content: bytes, monitor: Monitor) -> list[Sheet]:
    """Every worksheet, hidden ones too, with the values of its cells. A damaged or huge file raises `InputError`."""
    with opened_workbook(content, _check_size, monitor) as book:
        return [
            Sheet(
                name=sheet.name,
                tab=sheet.name,
                rows=_rows(book, sheet.name, monitor),
                hidden=sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]


@contextmanager
def opened_workbook(content: bytes, check_size: SizeCheck, monitor: Monitor) -> Iterator[CalamineWorkbook]:
    """The workbook, once `check_size` has passed each sheet. Whatever goes wrong in reading it is an `InputError`."""
    try:
        if content.startswith(_ZIP):
            _check_extent(content, check_size, monitor)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            yield book
    except (InputError, Cancelled, KeyboardInterrupt):
        raise
    # A panic in the Rust reader derives from BaseException.
    except BaseException as error:
        reason = "a broken archive" if isinstance(error, zipfile.BadZipFile | zlib.error) else str(error)[:100]
        raise InputError(
            f"The workbook cannot be read ({reason}). If it is damaged or has a password, save a plain copy."
        ) from None


def shows_signs_by_format(content: bytes) -> bool:
    """Whether an xlsx has a number format that puts ">" or an arrow beside a value, which is not part of it."""
    if not content.startswith(_ZIP):
        return False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    codes = re.findall(r'formatCode="([^"]*)"', styles.decode(errors="replace"))
    # A condition in brackets, such as [>100], is not shown.
    shown = [re.sub(r"\[[^\]]*\]", "", code) for code in codes]
    return any(re.search("&gt;|>|≥|→", code) for code in shown)


def _rows(book: CalamineWorkbook, name: str, monitor: Monitor) -> list[Row]:
    sheet = book.get_sheet_by_name(name)
    if sheet.height > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows()
    if not sheet.height:
        return []
    rows = []
    for number, values in enumerate(monitor.through(sheet.iter_rows()), 1):
        cells = [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            rows.append(Row(number=number, cells=cells))
    return rows


def _cell(value: object) -> RawCell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet shows 15 digits; a formula's 0.30000000000000004 must not become a level of its own.
        return float(f"{value:.15g}")
    return str(value).strip()


def _check_extent(content: bytes, check_size: SizeCheck, monitor: Monitor) -> None:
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


def _check_size(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows()
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise too_many_cells()


def _check_xlsx(xml: bytes, check_size: SizeCheck) -> None:
    letters, last_row = set(), 0
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        last_row = max(last_row, int(cell[2]))
    check_size(last_row, max(map(_column_number, letters), default=0))


def _column_number(letters: bytes) -> int:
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
