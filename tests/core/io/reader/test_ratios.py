"""The load ratio, however the table gives it."""

import pytest
from reading import complaint, read, rows

from pdldr_core.io.reader.ratios import UNBOUNDED_RATIO


@pytest.mark.parametrize(
    ("text", "load", "measure", "ratio"),
    [
        ("Stress ratio,Maximum stress,Cycles\n0.1,200,1000", 200, "maximum", 0.1),
        ("R;Sa;N\n-0,5;200;1000", 200, "amplitude", -0.5),
        ("Spannungsverhältnis R;Spannung;Zyklen\n−1;200;1000", 200, "", -1),
        ("R,Sa,N\n-inf,200,1000", 200, "amplitude", UNBOUNDED_RATIO),
        ("Mean stress,Stress amplitude,Cycles\n300,100,1000", 100, "amplitude", 0.5),
        ("Sm,Sa,N\n-100,100,1000", 100, "amplitude", UNBOUNDED_RATIO),
        ("Mittelspannung;Spannungsschwingbreite;Zyklen\n300;200;1000", 200, "range", 0.5),
        ("mean,stress,cycles\n0,200,1000", 200, "", -1),
        ("Maximum force (N),Minimum force (N),Cycles\n200,-100,1000", 200, "maximum", -0.5),
        ("σmax,σmin,N\n200,20,1000", 200, "maximum", 0.1),
        ("Smax,Smin,N\n-20,-200,1000", 90, "amplitude", 10),
        ("Oberlast;Unterlast;Lastwechsel\n200;0;1000", 200, "maximum", 0),
        ("max stress,stress amplitude,cycles\n400,100,1000", 100, "amplitude", 0.5),
        ("load,upper load,lower load,cycles\n180,200,20,1000", 180, "range", 0.1),
        ("Stress amplitude (R = 0.1),Cycles\n200,1000", 200, "amplitude", 0.1),
        ("Tested at R = -1\nStress,Cycles\n200,1000", 200, "", -1),
        ("Stress,Mean diameter,r (mm),Cycles\n200,5,2,1000", 200, "", None),
        ("Stress amplitude (MPa),Mean force (kN),Cycles\n200,5,1000", 200, "amplitude", None),
    ],
)
def test_ratio_and_measure(text, load, measure, ratio):
    reading = read(text)
    assert rows(reading) == [(load, 1000, False)]
    assert reading.load.measure == measure
    assert reading.specimens[0].ratio == ratio


def test_a_ratio_is_no_series():
    lines = [f"{ratio},300,{life * times}" for ratio, times in ((-1, 9), (0.1, 1)) for life in (900, 1000, 1100, 1200)]
    assert read("\n".join(["R,Sa,N", *lines])).series_column == ""


def test_rounded_loads_give_one_ratio():
    assert {test.ratio for test in read("Smax,Smin,N\n933,93,1000\n800,80,2000\n689,69,9000").specimens} == {0.1}


def test_a_load_of_unknown_measure_beside_a_mean_is_pointed_out():
    assert "taken as the amplitude" in read("stress,mean,cycles\n200,50,1000").notes.doubts[0]


def test_a_bad_ratio_is_a_bad_cell():
    assert complaint("R,Sa,N\n0.1,200,1000\nlow,100,9000").startswith("row 3, column “R”")


@pytest.mark.parametrize(
    "text",
    [
        "Stress,Stress ratio,Cycles\n400,0.8,1000\n300,0.6,9000",
        "Stress,R,Cycles\n400,0,1000\n300,1,9000",
        "Stress,r,Cycles\n400,2,1000\n300,5,9000",
        "S1,n1,S2,n2,Cycle ratio\n400,500,300,4000,0.5",
        "Design for R = 90%\nStress,Cycles\n400,1000",
    ],
)
def test_what_is_no_load_ratio(text):
    assert {test.ratio for test in read(text).specimens} == {None}
