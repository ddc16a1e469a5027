"""The marks of an OpenDocument spreadsheet, from its XML."""

import re
import zipfile
from itertools import product
from xml.etree import ElementTree

from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.cells import NOT_CALCULATED, is_broken
from pdldr_core.io.reader.workbook.extent import check_table_size
from pdldr_core.io.reader.workbook.marks import Marks

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_PARAGRAPH = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}p"
_VALUES = [_OFFICE + name for name in ("value", "string-value", "boolean-value", "date-value", "time-value")]
# A file with none of these needs no second reading.
_ANY_MARK = re.compile(rb""":formula=|:visibility=|-spanned=|:display=["']false|value-type=["']error""")


def ods_marks(archive: zipfile.ZipFile, monitor: Monitor) -> dict[str, Marks]:
    """The marks of each sheet, by its name."""
    by_sheet: dict[str, Marks] = {}
    if not _ANY_MARK.search(archive.read("content.xml")):
        return by_sheet
    marks, row = Marks(), 0
    group_starts: list[int] = []
    with archive.open("content.xml") as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            name = element.tag.removeprefix(_TABLE)
            if (event, name) == ("start", "table"):
                marks, row = by_sheet.setdefault(element.get(_TABLE + "name", ""), Marks()), 0
            elif (event, name) == ("start", "table-row-group"):
                group_starts.append(row)
            elif name == "table-row-group":
                start = group_starts.pop()
                if element.get(_TABLE + "display") == "false":
                    marks.hidden_rows.append(range(start, row))
            elif (event, name) == ("end", "table-row"):
                monitor.check()
                rows = range(row, row + _number(element, "rows-repeated"))
                if element.get(_TABLE + "visibility") in ("collapse", "filter"):
                    marks.hidden_rows.append(rows)
                _mark_cells(element, rows, marks)
                row = rows.stop
                element.clear()
    return by_sheet


def _number(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _mark_cells(cells: ElementTree.Element, rows: range, marks: Marks) -> None:
    columns = range(0)
    for cell in cells:
        columns = range(columns.stop, columns.stop + _number(cell, "columns-repeated"))
        height, width = _number(cell, "rows-spanned"), _number(cell, "columns-spanned")
        if height > 1 or width > 1:
            marks.merged.append(((rows.start, columns.start), (rows.start + height - 1, columns.start + width - 1)))
        if text := _broken_text(cell):
            check_table_size(rows.stop, columns.stop)
            marks.broken |= dict.fromkeys(product(rows, columns), text)


def _broken_text(cell: ElementTree.Element) -> str:
    """The cell's error, NOT_CALCULATED, or "" for a sound cell."""
    paragraph = cell.find(_PARAGRAPH)
    shown = "" if paragraph is None else "".join(paragraph.itertext()).strip()
    if any(key.endswith("}value-type") and value == "error" for key, value in cell.items()):
        return shown if is_broken(shown) else "#N/A"
    if cell.get(_TABLE + "formula") is None:
        return ""
    # Older programs store 0 for an error, and show its name.
    if is_broken(shown):
        return shown
    # A formula that gave "" has an empty paragraph.
    return NOT_CALCULATED if paragraph is None and not any(name in cell.attrib for name in _VALUES) else ""
