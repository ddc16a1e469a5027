"""Errors, formulas without a result, hidden rows and merged cells, in each format of workbook."""

import io
import struct
import zipfile

import pytest
from reading import complaint, read, rows
from spreadsheets import ERRORS, FORMULA, in_short_sectors, ods, xls, xlsx
from support import DATA

from pdldr_core.cli import main

FAULTS = DATA / "faults"
each_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


def rewritten(content, old, new):
    """The zipped workbook with a piece of its XML replaced."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def test_the_sample_with_errors():
    assert "row 15, column “Stress 2”: “#REF!”" in complaint((FAULTS / "error-cells.xlsx").read_bytes())


@each_format
@pytest.mark.parametrize("error", ERRORS)
def test_an_error_is_a_bad_cell(save, error):
    table = [[], [None, "S1", "n1", "S2", "n2"], [None, 400, 3000, 300, 9000], [None, 400, 3000, error, error]]
    assert f"row 4, column “S2”: “{error}” is a spreadsheet's error" in complaint(save(table))


@each_format
@pytest.mark.parametrize(
    ("table", "place"),
    [
        ([["S", "N", "Run-out"], [400, 3000, 0], [300, 9000, "#N/A"]], "row 3, column “Run-out”"),
        ([["S", "N"], [400, 3000], ["#REF!"]], "row 3, column “S”"),
        ([["400 MPa", "300 MPa"], [3000, 9000], [None, "#REF!"]], "row 3, column “300 MPa”"),
    ],
)
def test_an_error_is_never_a_blank_or_a_remark(save, table, place):
    assert place in complaint(save(table))


@pytest.mark.parametrize("error", ["#BEZUG!", "#NV", "#¡VALOR!", "Err:502", "#####"])
def test_an_error_in_text(error):
    assert "spreadsheet's error" in complaint(f"stress;cycles\n400;3000\n{error};9000")


def test_an_error_as_the_result_of_an_xls_formula():
    content = xls([["S", "N"], [400, 3000], [300, FORMULA]])
    empty, reference = (struct.pack("<BBB3x2s", *result, b"\xff\xff") for result in ((3, 0, 0), (2, 0, 23)))
    assert "“#REF!”" in complaint(content.replace(empty, reference))


@each_format
def test_an_error_in_an_ignored_column_does_no_harm(save):
    reading = read(save([["S", "N", "check"], [400, 3000, 3.4], [300, 9000, "#DIV/0!"], [200, 90000, 5.1]]))
    assert len(rows(reading)) == 3
    assert reading.notes.doubts == []


def test_the_sample_with_formulas():
    assert "Open the workbook" in complaint((FAULTS / "uncached-formulas.xlsx").read_bytes())


@each_format
@pytest.mark.parametrize("column", range(3))
def test_a_formula_without_a_result_is_named(save, column):
    header, tests = ["Spannung", "Zyklen", "Durchläufer"], [[400, 3000, 0], [300, 9000, 1]]
    for test in tests:
        test[column] = FORMULA
    assert f"column “{header[column]}”: The workbook holds a formula" in complaint(save([header, *tests]))


def test_a_formula_that_gave_nothing_is_a_blank():
    content = xlsx([["S", "N", "Run-out"], [400, 3000, FORMULA], [300, 9000, "x"]])
    assert rows(read(rewritten(content, b'r="C2"', b'r="C2" t="str"'))) == [(400, 3000, False), (300, 9000, True)]


def test_zeros_that_await_a_calculation_are_no_results():
    content = xlsx([["S", "N", "Run-out"], [400, 3000, FORMULA], [300, 9000, FORMULA]])
    zeros = rewritten(content, b"<v></v>", b"<v>0</v>")
    assert "holds a formula" in complaint(zeros)
    assert len(rows(read(rewritten(zeros, b'fullCalcOnLoad="1"', b"")))) == 2


@each_format
@pytest.mark.parametrize(("choice", "lives", "doubts"), [(None, 3, 1), ("read", 3, 0), ("skip", 2, 0)])
def test_a_hidden_row_is_named_and_the_user_chooses(save, choice, lives, doubts):
    reading = read(save([[], ["S", "N"], [400, 3000], [400, 12], [300, 9000]], hidden=[3]), hidden_rows=choice)
    assert len(rows(reading)) == lives
    assert len(reading.notes.doubts) == doubts
    assert "hidden or filtered out: row 4" in " ".join(reading.notes.doubts + reading.notes.assumed)


def test_the_flag_for_hidden_rows(capsys):
    assert main(["read", str(FAULTS / "hidden-row.xlsx"), "--hidden-rows", "skip"]) == 0
    assert "400,12,,,0" not in capsys.readouterr().out


@each_format
def test_a_merged_cell_holds_for_all_its_rows(save):
    table = [[None, "S", "N", "Result"], [None, 400, 3000, "failed"], [None, 250, 2e6, "run-out"], [None, None, 3e6]]
    reading = read(save(table, merged=[(2, 3, 1, 1), (2, 3, 3, 3)]))
    assert rows(reading) == [(400, 3000, False), (250, 2e6, True), (250, 3e6, True)]


@each_format
def test_a_specimen_on_two_merged_rows_is_one(save):
    table = [["S", "N", "Note"], [400, 3000, "pore"], [None, None, "near the grip"], [300, 9000]]
    assert rows(read(save(table, merged=[(1, 2, 0, 0), (1, 2, 1, 1)]))) == [(400, 3000, False), (300, 9000, False)]


@each_format
def test_merged_headers(save):
    table = [["Tests"], ["Stress (MPa)", None, "Cycles"], ["max", "min"], [400, 40, 3000]]
    reading = read(save(table, merged=[(0, 0, 0, 2), (1, 1, 0, 1), (1, 2, 2, 2)]))
    assert rows(reading) == [(400, 3000, False)]
    assert reading.specimens[0].ratio == 0.1


def test_a_very_small_xls():
    assert "row 3, column “N”: “#REF!”" in complaint(in_short_sectors(xls([["S", "N"], [400, 3000], [300, "#REF!"]])))
