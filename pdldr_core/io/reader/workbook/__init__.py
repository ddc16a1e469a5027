"""xlsx, xls and ods workbooks.

python-calamine gives the values. It reads an error as a blank and knows nothing of hidden rows, so `xlsx`, `xls` and
`ods` find those `marks` themselves.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.model import RawCell, Sheet
from pdldr_core.io.reader.text import SPARE_ROWS, too_many_rows
from pdldr_core.io.reader.workbook.extent import SizeCheck, check_extent, check_table_size
from pdldr_core.io.reader.workbook.marks import Marks, marked_rows
from pdldr_core.io.reader.workbook.ods import ods_marks
from pdldr_core.io.reader.workbook.xls import xls_marks
from pdldr_core.io.reader.workbook.xlsx import xlsx_marks

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    """Whether the bytes start as a zip archive (xlsx, ods) or an OLE file (xls) does, whatever the file's name."""
    return content.startswith((_ZIP, _OLE))


def read_workbook(content: bytes, monitor: Monitor) -> list[Sheet]:
    """Every worksheet, hidden ones too, with the values of its cells. A damaged or huge file raises `InputError`."""
    with opened_workbook(content, check_table_size, monitor) as book:
        marks = _marks(content, book.sheet_names, monitor)
        return [
            Sheet(
                name=sheet.name,
                tab=sheet.name,
                rows=marked_rows(_grid(book, sheet.name, monitor), marks.get(sheet.name, Marks())),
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
            check_extent(content, check_size, monitor)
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


def _marks(content: bytes, names: list[str], monitor: Monitor) -> dict[str, Marks]:
    if content.startswith(_OLE):
        return dict(zip(names, xls_marks(content), strict=True))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("Errors and hidden rows cannot be seen in a binary workbook (xlsb).", "Save it as xlsx.")
        return ods_marks(archive, monitor) if "content.xml" in archive.namelist() else xlsx_marks(archive, monitor)


def _grid(book: CalamineWorkbook, name: str, monitor: Monitor) -> list[list[RawCell]]:
    """Every row from the first, with its cells from column A to the last that holds anything."""
    sheet = book.get_sheet_by_name(name)
    if sheet.height > MAX_ROWS + SPARE_ROWS:
        raise too_many_rows()
    if not sheet.height or sheet.start is None:
        return []
    # The library leaves out blank columns on the left, but not blank rows above.
    margin: list[RawCell] = [""] * sheet.start[1]
    grid = []
    for values in monitor.through(sheet.iter_rows()):
        cells = margin + [_cell(value) for value in values]
        while cells and cells[-1] == "":
            cells.pop()
        grid.append(cells)
    return grid


def _cell(value: object) -> RawCell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet shows 15 digits; a formula's 0.30000000000000004 must not become a level of its own.
        return float(f"{value:.15g}")
    return str(value).strip()
