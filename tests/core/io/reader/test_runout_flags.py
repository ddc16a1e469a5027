"""Which value of a column means a run-out, detected or stated."""

import pytest
from reading import complaint, read, rows
from support import DATA


def test_a_censor_flag_shows_its_counts_and_can_be_flipped():
    content = (DATA / "imports" / "single.censor-1-failed.csv").read_bytes()
    assert "“0” was taken as a run-out (2 rows) and “1” as a failure (9 rows)" in read(content).notes.doubts[0]
    assert sum(test.runout for test in read(content, runout_flag="1").specimens) == 9


@pytest.mark.parametrize("flag", ["0", "1"])
@pytest.mark.parametrize(("header", "suggests"), [("runout", "1"), ("censor (1=runout)", "1"), ("failed", "0")])
def test_a_stated_flag_outweighs_the_header_with_a_note(header, suggests, flag):
    reading = read(f"stress,cycles,{header}\n331,1000,1\n280,9000,1\n280,5000000,0", runout_flag=flag)
    assert [test.runout for test in reading.specimens] == [value == flag for value in "110"]
    assert any("suggests the opposite" in doubt for doubt in reading.notes.doubts) == (flag != suggests)


@pytest.mark.parametrize(
    ("header", "cells", "flag", "runouts", "doubt"),
    [
        ("failed", ["x", ""], "x", [True, False], "suggests the opposite"),
        ("failed", ["0", "0"], "1", [False, False], "suggests the opposite"),
        ("runout", ["0", "0"], "1", [False, False], ""),
        ("status", ["failed", "halted by rig"], "halted by rig", [False, True], "as you stated"),
        ("status", ["failed", "run-out"], "1", [False, True], "was not used"),
        ("runout,failed", ["0,1", "1,0"], "1", [False, True], ""),
        ("runout,censor", ["0,1", "1,0"], "0", [False, True], "as you stated"),
    ],
)
def test_a_stated_flag_goes_to_the_column_it_is_about(header, cells, flag, runouts, doubt):
    reading = read(f"stress,cycles,{header}\n331,1000,{cells[0]}\n280,9000,{cells[1]}", runout_flag=flag)
    assert [runout for _, _, runout in rows(reading)] == runouts
    assert len(reading.notes.doubts) == (1 if doubt else 0)
    assert doubt in "".join(reading.notes.doubts)


def test_a_stated_flag_that_no_row_has_is_refused():
    assert "Use one of: 0, 1" in complaint("stress,cycles,runout\n331,1000,0\n280,9000,1", runout_flag="2")
