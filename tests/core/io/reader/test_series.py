"""A file's materials, batches and conditions become series; names, dates and noise do not."""

import numpy as np
import pytest
from reading import complaint, read, rows, workbook
from scipy import stats
from support import DATA

from pdldr_core import Specimen
from pdldr_core.io.reader.model import Role
from pdldr_core.io.reader.splitting import Lives

LOADS = [420, 420, 360, 360, 310, 310]


def lives(factor=1, seed=0):
    """A load and a life for each of LOADS, about a line with k = 8."""
    scatter = np.random.default_rng(seed).lognormal(0, 0.2, len(LOADS))
    return [[load, round(factor * 4e4 * (420 / load) ** 8 * luck)] for load, luck in zip(LOADS, scatter, strict=True)]


def table(header, factors):
    """A text with a group of tests for each label, whose lives are so many times the usual."""
    groups = [(label, lives(factor, seed)) for seed, (label, factor) in enumerate(factors.items())]
    return f"{header},stress,cycles\n" + "".join(f"{label},{s},{n}\n" for label, tests in groups for s, n in tests)


def series(reading):
    assert rows(reading)
    return list(dict.fromkeys(test.series for test in reading.specimens))


def test_two_treatments():
    reading = read((DATA / "faults" / "pooled-groups.csv").read_bytes())
    assert series(reading) == ["annealed", "peened"]
    assert reading.series_column == "Heat treatment"
    assert reading.layouts[0].roles[0] is Role.SERIES


@pytest.mark.parametrize("header", ["xq", "Sample", "Remark", "Käsittely", ""])
@pytest.mark.parametrize("labels", [("aa", "bb"), ("20", "400"), ("1", "2"), ("A", "B")])
def test_a_column_that_splits_the_lives_is_the_series_whatever_its_header(header, labels):
    assert series(read(table(header, dict(zip(labels, (1, 6), strict=True))))) == list(labels)


def test_many_groups():
    factors = np.random.default_rng(1).lognormal(0, 0.8, 75)
    assert len(series(read(table("code", {f"w{number}": factor for number, factor in enumerate(factors)})))) == 75


@pytest.mark.parametrize("header", ["Material", "Werkstoff", "Batch no", "Temperature (°C)", "Traitement"])
def test_a_plain_header_needs_no_difference(header):
    assert read(table(header, {"20": 1, "150": 1})).series_column == header


@pytest.mark.parametrize(
    ("header", "factors"),
    [
        ("Operator", {"Ann": 1, "Bo": 1}),
        ("When", {"2024-03-01": 1, "2024-04-02": 6}),
        ("Temperature", {"22": 1, "23": 1}),
        ("Crack origin", {"surface": 1, "inside": 6}),
        ("Material", {"S355": 1}),
    ],
)
def test_what_is_no_series(header, factors):
    assert series(read(table(header, factors))) == [""]


def test_noise_is_seldom_a_series():
    random, found = np.random.default_rng(2), 0
    for seed in range(200):
        lines = [f"{s},{n},{random.choice(['aa', 'bb', 'cc'])}" for s, n in lives(seed=seed) + lives(seed=seed + 999)]
        found += bool(read("\n".join(["stress,cycles,rig", *lines])).series_column)
    assert found <= 2


def test_at_one_load_the_chance_is_that_of_an_analysis_of_variance():
    logs = np.random.default_rng(3).normal(10, 1, (3, 5))
    split = Lives([Specimen(1.0, float(life)) for life in np.exp(logs).flat]).split_by(list("aaaaabbbbbccccc"))
    assert split.chance == pytest.approx(stats.f_oneway(*logs).pvalue)


def test_two_columns_make_one_series():
    reading = read(table("Material,T", {"St,20": 1, "St,400": 0.1, "Al,20": 1}))
    assert series(reading) == ["St / T 20", "St / T 400", "Al / T 20"]


def test_a_label_written_once_holds_for_the_rows_below():
    text = "Alloy,stress,cycles\nAl,400,1000\n,300,9000\nTi,400,2000\n,300,9900"
    assert [test.series for test in read(text).specimens] == ["Al", "Al", "Ti", "Ti"]


def test_the_user_decides():
    assert series(read(table("rig", {"aa": 1, "bb": 1}), roles={("", 0): Role.SERIES})) == ["aa", "bb"]
    assert series(read(table("Material", {"aa": 1, "bb": 9}), roles={("", 0): Role.IGNORED})) == [""]


@pytest.mark.parametrize(
    ("names", "factor", "are_series"),
    [
        (("S355", "S690"), 1, True),
        (("Sheet1", "Sheet2"), 1, False),
        (("Sheet1", "Sheet2"), 9, True),
        (("Finite life", "Staircase"), 1, False),
    ],
)
def test_sheets_as_series(names, factor, are_series):
    first, second = ([["Stress", "Cycles"], *lives(times, seed)] for seed, times in enumerate((1, factor)))
    assert series(read(workbook(**{names[0]: first, names[1]: second}))) == (list(names) if are_series else [""])


@pytest.mark.parametrize("text", ["cycles\n8800\n9700\n11200", "8800\n9700\n11200", "No;Life\n1;8800\n2;9700\n3;11200"])
def test_lives_without_a_load_are_tests_at_one_load(text):
    reading = read(text)
    assert rows(reading) == [(1, 8800, False), (1, 9700, False), (1, 11200, False)]
    assert "No load is named" in " ".join(reading.notes.doubts)


def test_a_column_that_may_be_the_load_is_not_dropped():
    assert "not found" in complaint("qq,cycles\n400,8800\n400,9700\n300,112000")


def test_one_label_typed_in_several_ways():
    labels = [
        "recuit é".encode(),
        "Recuit e\u0301.".encode(),
        "\uff52ecuit é".encode(),
        b"recuit \xe9",
        b"brut",
        b"brut",
    ]
    content = b"Material,S,N\n" + b"".join(label + b",400,1000\n" for label in labels)
    assert series(read(content)) == ["recuit é", "brut"]
