"""One table as an xlsx, an xls and an ods file, with errors, formulas, hidden rows and merged cells."""

import io
import struct

import openpyxl
import xlwt
from odf import opendocument, table, text

# A cell with a formula, but no result.
FORMULA = "=1+1"
# With their codes in an xls file.
ERRORS = {"#REF!": 23, "#DIV/0!": 7, "#VALUE!": 15, "#N/A": 42}


def _cells(rows):
    return [(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None]


def xlsx(rows, hidden=(), merged=()):
    """`hidden` are rows from 0, and `merged` are (top, bottom, left, right), as in the other two."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row, column, value in _cells(rows):
        book.active.cell(row + 1, column + 1, value)
    for row in hidden:
        book.active.row_dimensions[row + 1].hidden = True
    for top, bottom, left, right in merged:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(stream)
    return stream.getvalue()


def xls(rows, hidden=(), merged=()):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for row, column, value in _cells(rows):
        if value in ERRORS:
            sheet.row(row).set_cell_error(column, ERRORS[value])
        else:
            sheet.write(row, column, xlwt.Formula(value[1:]) if value == FORMULA else value)
    for row in hidden:
        sheet.row(row).hidden = True
    for span in merged:
        sheet.merge(*span)
    book.save(stream)
    return stream.getvalue()


def _ods_cell(value):
    if value is None or value == FORMULA:
        return table.TableCell(**({"formula": f"of:{FORMULA}"} if value else {}))
    if value in ERRORS:
        cell = table.TableCell(formula="of:=1/0", valuetype="string", stringvalue="")
    elif isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    else:
        cell = table.TableCell(valuetype="float", value=value)
    cell.addElement(text.P(text=str(value)))
    return cell


def ods(rows, hidden=(), merged=()):
    book, stream, sheet = opendocument.OpenDocumentSpreadsheet(), io.BytesIO(), table.Table(name="Sheet")
    cells = [[_ods_cell(value) for value in row or [None]] for row in rows]
    for top, bottom, left, right in merged:
        cells[top][left].setAttribute("numberrowsspanned", bottom - top + 1)
        cells[top][left].setAttribute("numbercolumnsspanned", right - left + 1)
    for index, row in enumerate(cells):
        line = table.TableRow(visibility="filter" if index in hidden else "visible")
        for cell in row:
            line.addElement(cell)
        sheet.addElement(line)
    book.spreadsheet.addElement(sheet)
    book.write(stream)
    return stream.getvalue()


def in_short_sectors(content):
    """The small xls with its stream in 64-byte sectors, as LibreOffice saves it; xlwt pads it to fill long ones."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def sector(numbers):
        return struct.pack("<128I", *numbers, *[free] * (128 - len(numbers)))

    def entry(name, kind, child, start, size):
        label = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", label, len(label), kind, 1, free, free, child, start, size)

    # Sector 0 is the table, 1 the directory, 2 the table of short sectors, and 3 to 8 hold 48 of those.
    header = content[:44] + struct.pack("<9I", 1, 1, 0, 4096, 2, 1, end, 0, 0) + b"\xff" * 432
    directory = entry("Root Entry", 5, 1, 3, 3072) + entry("Workbook", 2, free, 0, 3072) + bytes(256)
    table_of_sectors = sector([0xFFFFFFFD, end, end, *range(4, 9), end])
    return header + table_of_sectors + directory + sector([*range(1, 48), end]) + content[512 : 512 + 3072]
