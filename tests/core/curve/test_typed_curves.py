"""Handbook curves in each notation, and typed limits."""

import math

import pytest
from sn_series import FAULTS, KNEE_SERIES, asking, curve_json, kinds
from support import quick

from pdldr_core import InputError, SNCurve, Study, open_study, run, run_curve
from pdldr_core.study.notations import NOTATIONS

WOEHLER = {"k": 5, "ND": 2e6, "SD": 200, "TN": 4, "TS": 1.2}
TYPED = {
    "point": ({"stress": 300, "life": 1e5, "slope": 8, "scatter": 0.4}, 1e5 * (400 / 300) ** -8),
    "woehler": (WOEHLER, 2e6 / 2**5),
    "log10": ({"A": 12.3, "B": -3, "s": 0.2}, 10**12.3 / 400**3),
    "basquin": ({"coefficient": 900, "b": -0.1, "scatter": 0.3}, (400 / 900) ** -10 / 2),
}


def typed(key, values, **settings):
    return Study(sn_curve=NOTATIONS[key].typed(values, SNCurve(**settings)))


@pytest.mark.parametrize("key", NOTATIONS)
def test_each_notation_gives_its_own_equation_and_reads_back(key):
    values, median_at_400 = TYPED[key]
    study = typed(key, values)
    assert NOTATIONS[key].values(study.sn_curve) == pytest.approx(values)
    assert run_curve(asking(study, at_loads=(400,))).lives[0].quantiles[0.5] == pytest.approx(median_at_400)


def test_tn_and_ts_are_the_ratios_of_the_90_and_10_percent_points():
    results = run_curve(typed("woehler", WOEHLER, at_loads=(500, 200), at_lives=(1e9,)))
    lives, strengths = results.lives[0].quantiles, results.strengths[0].quantiles
    assert lives[0.9] / lives[0.1] == pytest.approx(4)
    assert strengths[0.9] / strengths[0.1] == pytest.approx(1.2)
    assert results.lives[1].p_never == pytest.approx(0.5)
    assert results.lives[0].design == pytest.approx(lives[0.1])


def test_without_ts_the_band_keeps_its_width():
    settings = typed("woehler", WOEHLER | {"TS": None}).sn_curve
    assert NOTATIONS["woehler"].values(settings)["TS"] == pytest.approx(4 ** (1 / 5))


@pytest.mark.parametrize(
    ("below", "median"), [("no-damage", math.inf), ("haibach", 2e6 * 2**9), ("extend", 2e6 * 2**5)]
)
def test_below_a_typed_limit(below, median):
    study = typed("woehler", WOEHLER, below_limit=below, at_loads=(100,))
    assert run_curve(study).lives[0].quantiles[0.5] == pytest.approx(median)


@pytest.mark.parametrize(
    ("key", "change", "place"),
    [
        ("woehler", {"TN": 0.25}, "TN"),
        ("woehler", {"ND": None}, "ND"),
        ("woehler", {"k": 0}, "k"),
        ("log10", {"B": 3}, "B"),
        ("log10", {"A": 1e9}, ""),
        ("basquin", {"b": 0.1}, "b"),
    ],
)
def test_a_faulty_term_is_named(key, change, place):
    with pytest.raises(InputError) as caught:
        typed(key, TYPED[key][0] | change)
    assert caught.value.place == place


def test_a_scatter_typed_as_a_ratio_is_caught_with_its_cure():
    study = open_study(FAULTS / "scatter-typed-as-ratio.pdldr")
    assert "scatter-as-ratio" in kinds(run_curve(study))
    check = next(check for check in run(quick(study)).checks if check.kind == "scatter-as-ratio")
    assert check.severity == "grave"
    assert check.offer.value == pytest.approx(math.log(4) / 2.5631, rel=1e-3)


def test_a_typed_limit_leaves_the_line_through_the_tests_above_it():
    document = curve_json(KNEE_SERIES, endurance_limit=280, at_loads=(250,))
    assert document["sn_curve"]["slope"] == pytest.approx(7.59, abs=0.005)
    assert document["life_at_load"][0]["p_never"] == 1
    with pytest.raises(InputError, match="Clear the endurance limit"):
        curve_json(KNEE_SERIES, endurance_limit=280, model="knee")
