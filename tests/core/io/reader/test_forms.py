"""Several tables on one sheet, as laboratory forms have them."""

import pytest
from reading import complaint, read
from spreadsheets import xlsx

from pdldr_core import Specimen

FIRST, SECOND = [(400, 1100), (300, 9100)], [(400, 1300), (300, 9900)]


def found(content, **options):
    reading = read(content, **options)
    assert reading.refusal is None
    assert reading.notes.bad_cells == []
    return [(test.series, test.stress_1, test.cycles_1) for test in reading.specimens]


def named(first, second):
    return [(first, *test) for test in FIRST] + [(second, *test) for test in SECOND]


@pytest.mark.parametrize(
    "text",
    [
        "S355,,,S690\nStress,Cycles,,Stress,Cycles\n400,1100,,400,1300\n300,9100,,300,9900",
        "S355,,S690\nStress,Cycles,Stress,Cycles\n400,1100,400,1300\n300,9100,300,9900",
        "Report 7\nS355\nStress,Cycles,,S690\n400,1100,,N,Stress\n300,9100,,1300,400\n,,,9900,300",
        "Report 7\n\nS355\nStress,Cycles\n400,1100\n300,9100\n\nS690\nCycles,Stress\n1300,400\n9900,300",
        "S355\nS,N\nMPa,-\n400,1100\n300,9100\nMean,5100\nS690\nDate:,2024-01-02\nS,N\nMPa,-\n400,1300\n300,9900",
        "Stress,Cycles\nS355\n400,1100\n300,9100\nS690\n400,1300\n300,9900",
        "S355\n400 MPa,300 MPa\n1100,9100\n\nS690\n400 MPa,300 MPa\n1300,9900",
        "Alloy,S,N\nS355,400,1100\nS355,300,9100\n\nAlloy,S,N\nS690,400,1300\nS690,300,9900",
    ],
)
def test_titled_tables_are_series(text):
    assert found(text) == named("S355", "S690")


@pytest.mark.parametrize(
    "text",
    [
        "Stress,Cycles,,Stress,Cycles\n400,1100,,400,1300\n300,9100,,300,9900",
        "No,S,N,No,S,N\n1,400,1100,3,400,1300\n2,300,9100,4,300,9900",
        "Stress,Cycles\n400,1100\n300,9100\nCycles,Stress\n1300,400\n9900,300",
        "Page 1\nStress,Cycles\n400,1100\n300,9100\nPage 2\nStress,Cycles\n400,1300\n300,9900",
    ],
)
def test_untitled_tables_are_joined_with_a_doubt(text):
    assert found(text) == named("", "")
    assert "joined as one series" in read(text).notes.doubts[0]


def test_a_form_with_merged_titles_in_a_workbook():
    table = [
        ["Werkstoff A", None, None, "Werkstoff B"],
        ["Spannung", "Zyklen", None, "Spannung", "Zyklen"],
        *([*first, None, *second] for first, second in zip(FIRST, SECOND, strict=True)),
    ]
    content = xlsx(table, merged=[(0, 0, 0, 1), (0, 0, 3, 4)])
    assert found(content) == named("Werkstoff A", "Werkstoff B")
    assert found(content, sheets=("Sheet",)) == named("Werkstoff A", "Werkstoff B")
    assert found(content, sheets=("Sheet, table 2",)) == [("", *test) for test in SECOND]


def test_four_tables_in_a_square():
    band = "{},,,{}\nS,N,,S,N\n400,{},,400,{}\n\n"
    text = band.format("Al", "Ti", 1100, 1200) + band.format("Cu", "Ni", 1300, 1400)
    assert sorted(found(text)) == [("Al", 400, 1100), ("Cu", 400, 1300), ("Ni", 400, 1400), ("Ti", 400, 1200)]


def test_a_table_per_load():
    text = "Stress = 400 MPa\nNo,Cycles\n1,1100\n2,1300\n\nStress = 300 MPa\nNo,Cycles\n1,9100\n2,9900"
    assert found(text) == [("", 400, 1100), ("", 400, 1300), ("", 300, 9100), ("", 300, 9900)]


def test_two_level_tests_below_the_single_level_ones():
    reading = read("Single-level\nS,N\n400,1100\n\nTwo-level\nS1,n1,S2,n2\n400,500,300,4000")
    assert reading.specimens == (Specimen(400, 1100), Specimen(400, 500, 300, 4000))


def test_a_table_of_run_outs():
    reading = read("Failures,,,Run-outs\nS,N,,S,N\n400,1100,,250,5000000\n300,9100")
    assert [test.runout for test in reading.specimens] == [False, False, True]


def test_a_ratio_in_the_titles_makes_no_series():
    reading = read("R = -1\nSa,N\n400,1100\n\nR = 0.1\nSa,N\n300,1300")
    assert reading.specimens == (Specimen(400, 1100, ratio=-1), Specimen(300, 1300, ratio=0.1))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("S,N,,S,N\n400,1100,,400,1100\n350,3000,,350,3000\n300,9100,,300,9100", "repeats the lives"),
        ("S,N\n400,1100\n350,3000\n300,9100\n\nRegression line\nS,N\n500,100\n200,90000", "holds results"),
    ],
)
def test_the_data_of_a_chart_are_no_tests(text, doubt):
    assert len(found(text)) == 3
    assert doubt in read(text).notes.doubts[0]


def test_the_blocks_of_a_two_level_test_are_not_cut_apart():
    assert "could be the" in complaint("Level 1,,,Level 2\nS,N,,S,N\n400,500,,300,4000")


def test_a_sheet_can_be_kept_whole():
    assert "could be the load" in complaint("S,N,,S,N\n400,500,,300,4000", one_table=True)


def test_a_bad_cell_names_its_table_and_its_row_in_the_file():
    assert complaint("Al\nS,N\n400,1100\n\nTi\nS,N\n400,13x0\n300,900").startswith("Table 2: row 7, column “N”")


def test_a_lone_heading_among_the_specimens_is_a_doubt():
    assert "row 3" in read("Stress,Cycles\n400,1100\npeened\n400,9900").notes.doubts[0]
