"""Workbooks and their sheets."""

import io

import openpyxl
import pandas as pd
import xlwt
from reading import THREE_SPECIMENS, complaint, read, rows, workbook

from pdldr_core import Load

TABLE = [["Stress", "Cycles", "Run-out"], *map(list, THREE_SPECIMENS)]


def test_xls_and_ods(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S-N")
    for row, cells in enumerate(TABLE):
        for column, cell in enumerate(cells):
            sheet.write(row + 2, column + 1, cell)
    book.save(tmp_path / "old.xls")
    pd.DataFrame(TABLE[1:], columns=TABLE[0]).to_excel(tmp_path / "open.ods", engine="odf", index=False)
    assert rows(read((tmp_path / "old.xls").read_bytes())) == THREE_SPECIMENS
    assert rows(read((tmp_path / "open.ods").read_bytes())) == THREE_SPECIMENS


def test_a_bad_cell_is_named_by_its_row_in_the_spreadsheet():
    table = [[], [], [None, "Stress", "Cycles"], [None, 331, 1000], [None, 280, "?"], [None, 270, 9000]]
    assert complaint(workbook(Tests=table)).startswith("Sheet “Tests”: row 5, column “Cycles”")


def test_a_sign_that_is_only_a_cell_format_is_pointed_out():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for cells in (["Stress", "Cycles"], [280, 2345000]):
        book.active.append(cells)
    book.active["B2"].number_format = '">"0'
    book.save(stream)
    assert "cell format" in read(stream.getvalue()).notes.doubts[0]


def test_sheets():
    content = workbook(A=TABLE, B=[["x", "y"], [1, 2], [3, 4]], **{"250 MPa": [["Cycles"], [7e6], [8e6]]})
    assert rows(read(content)) == [*THREE_SPECIMENS, (250, 7e6, False), (250, 8e6, False)]
    assert "Sheet “B” holds numbers but was not read" in read(content).notes.doubts[0]
    assert rows(read(content, sheets=("A",))) == THREE_SPECIMENS
    assert "Choose from: A, B" in complaint(content, sheets=("C",))
    units = workbook(A=[["S (MPa)", "N"], [331, 1000]], B=[["S (ksi)", "N"], [40, 9000]])
    assert "different units" in complaint(units)


def test_columns_and_sheets_share_what_they_state_about_the_load_or_are_refused():
    two_level = "Stress amplitude 1,Cycles 1,Stress range 2,Cycles 2\n331,40300,560,655800"
    assert "different measures (amplitude, range)" in complaint(two_level)
    content = workbook(A=[["Stress (MPa)", "N"], [331, 1000]], B=[["Stress range", "N"], [280, 9000]])
    assert read(content).load == Load(unit="MPa", measure="range")
