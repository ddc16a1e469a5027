"""Ranges of cells as spreadsheets put them on the clipboard: tab-separated text, and an HTML table beside it."""

import csv
import html
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QLocale, QStringListModel
from PySide6.QtWidgets import QApplication

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS
from pdldr_core.common.progress import Monitor
from pdldr_core.io.csv_tables import escape_formula
from pdldr_core.io.reader.text import too_many_cells, too_many_rows

# A number as the result tables show it: 19,200 or −0.343 or 1.20e+12 or 0.81%. A name such as 007 is none.
_SHOWN_NUMBER = re.compile(r"[-−]?(0|[1-9]\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?(e[+-]\d+)?%?")
# Excel's style and LibreOffice's attribute for a text cell, in which "1-2" does not become a date.
_AS_TEXT = ' style="mso-number-format:\'\\@\'" sdnum="1033;0;@"'
_BREAK_IN_CELL = '<br style="mso-data-placement:same-cell">'


class Number(str):
    """The text of a cell that a spreadsheet is to read as a number. Every other cell is to stay text."""


class CopiedTable(NamedTuple):
    """One range of cells in the clipboard's two formats. The HTML is in UTF-8."""

    text: str
    html: bytearray


def decimal_mark() -> str:
    """The system's decimal mark, which is the one that a spreadsheet expects."""
    return QLocale.system().decimalPoint()


def result_cell(text: str, decimal: str) -> str:
    """A result table's cell for the clipboard. Digit grouping goes, since a German Excel reads 19,200 as 19.2."""
    if not _SHOWN_NUMBER.fullmatch(text):
        return text
    return Number(text.replace(",", "").replace("−", "-").replace(".", decimal))


def copied_table(rows: Iterable[Sequence[str]], headings: Sequence[str] = ()) -> CopiedTable:
    """Both formats of these cells. Text that a spreadsheet would take for a formula gets an apostrophe in each."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    # It grows in place. One join of a large table would hold up the window.
    markup = bytearray(b'<html><head><meta charset="utf-8"></head><body>\n')
    markup.extend(b'<table border="1" cellspacing="0" cellpadding="4" style="border-collapse:collapse">\n')

    def add(cells: Sequence[str], tag: str) -> None:
        safe = [cell if isinstance(cell, Number) else escape_formula(cell) for cell in cells]
        writer.writerow(safe)
        markup.extend(f"<tr>{''.join(_html_cell(cell, tag) for cell in safe)}</tr>\n".encode(errors="replace"))

    if headings:
        add(headings, "th")
    for cells in rows:
        add(cells, "td")
    markup.extend(b"</table></body></html>")
    return CopiedTable(text.getvalue(), markup)


def _html_cell(cell: str, tag: str) -> str:
    if isinstance(cell, Number):
        return f'<{tag} align="right">{cell}</{tag}>'
    content = _BREAK_IN_CELL.join(html.escape(line) for line in cell.splitlines())
    return f"<{tag}{_AS_TEXT if cell else ''}>{content}</{tag}>"


def put_on_clipboard(table: CopiedTable) -> None:
    """Offer both formats, of which a word processor takes the HTML and a text editor the text."""
    # The clipboard outlives the interpreter, and would crash on deleting a QMimeData that Python made. Qt makes this.
    source = QStringListModel([""])
    content = source.mimeData([source.index(0)])
    content.clear()
    content.setText(table.text)
    content.setData("text/html", table.html)
    QApplication.clipboard().setMimeData(content)


def from_clipboard_text(text: str, monitor: Monitor) -> list[list[str]]:
    """The cells of tab-separated text, less the apostrophes that kept text from being a formula."""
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
