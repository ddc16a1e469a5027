"""What the reader had to assume is said, and stays with the study."""

import re

import pytest
from reading import read, rows
from support import DATA

from pdldr_core import open_study


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("stress,cycles,censor\n331,1000,1\n280,9000,1", "taken to mean a failure"),
        ("stress,cycles,q\n331,1000,0\n280,9000,1", "may mark run-outs"),
        ("stress,cycles,note\n331,1000,stopped for a week\n280,9000,", "may mean a run-out: row 2"),
        ("max stress,stress amplitude,cycles\n600,300,1000\n500,250,9000", "came from column “stress amplitude”"),
        ("stress;cycles\n331;118.400\n280;284.500", "group thousands"),
        ("stress,cycles\n331,1000\n,1100\n,1200\n280,9000\n,9100", "took the load above"),
        ("stress,cycles,note\n331,1000,no failure in grips\n280,9000,", "may mean a run-out: row 2"),
        ("stress,cycles,valid\n331,1000,yes\n280,9000,no", "Excluded.*row 3"),
        ("stress,cycles,note\n331,1000,test invalid (grips)\n280,9000,", "may call them invalid: row 2"),
        ("All lives in thousands of cycles\nstress,cycles\n331,120\n280,900", "title may state a unit"),
        ("stress,cycles (lakh)\n331,120\n280,900", "“lakh”.*not understood"),
        ("stress,cycles\n331,118.4\n280,900", "not whole"),
        ("strain (%),cycles\n0.006,1000\n0.004,9000", "tiny for percentages"),
        ("S,N,Result\n331,1000,failed\n280,2e6,run-out\n280,3e6,", "blank in column “Result”.*row 4"),
        ("stress,log N\n331,3\n280,4", "logarithms to base 10"),
        ("stress,cycles,status\n331,1000,failed\n280,9000,invalid", "Excluded.*row 3"),
    ],
)
def test_an_assumption_that_could_matter_is_kept_as_a_doubt(text, doubt):
    reading = read(text)
    assert rows(reading)
    assert re.search(doubt, " ".join(reading.notes.doubts))


def test_doubts_stay_with_the_study():
    assert "longest lives" in open_study(DATA / "imports" / "single.censor-1-runout.csv").import_notes[0]
