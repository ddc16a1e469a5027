"""The studies whose answers come from an independent implementation."""

import json

import pytest
from msgspec.structs import replace
from support import REFERENCE

from pdldr_core import knee_probability, open_study, run, to_dict


def assert_agrees(found, expected):
    for key, value in expected["knee"].items():
        assert found["knee"][key] == pytest.approx(value, abs=0.002)
    rows = {(row["rule"], row["n1"]): row for row in found["remaining_life"]}
    for wanted in expected["remaining_life"]:
        row = rows[wanted["rule"], wanted["n1"]]
        assert row["p_fail_first"] == pytest.approx(wanted["p_fail_first"], abs=0.002)
        assert "predictive" not in row
        for share, cycles in wanted["quantiles"].items():
            assert abs(row["quantiles"][share] - cycles) <= 0.01 * cycles + 0.002 * wanted["quantiles"]["0.5"]


def expected(name):
    return json.loads((REFERENCE / f"{name}.expected.json").read_text())


@pytest.fixture(scope="module")
def nickel_silver():
    return run(open_study(REFERENCE / "nickel-silver.pdldr"))


@pytest.mark.parametrize("name", ["fixed", "low-high", "steel-045", "steel-16mn"])
def test_study_agrees(name):
    assert_agrees(to_dict(run(open_study(REFERENCE / f"{name}.pdldr"))), expected(name))


def test_nickel_silver_agrees(nickel_silver):
    assert_agrees(to_dict(nickel_silver), expected("nickel-silver"))


def test_plain_random_sampling_agrees():
    study = open_study(REFERENCE / "low-high.pdldr")
    results = run(replace(study, simulation=replace(study.simulation, sampler="random")))
    assert_agrees(to_dict(results), expected("low-high"))


def test_share_of_knees_outside_the_unit_square_is_reported(nickel_silver):
    assert to_dict(nickel_silver)["knee"]["p_outside_unit_square"] == pytest.approx(0.01, abs=0.002)
    assert any("outside the unit square in 1.0%" in warning for warning in nickel_silver.warnings)


def test_table_3_does_not_follow_from_the_papers_inputs(nickel_silver):
    assert knee_probability(nickel_silver, given_beta1=0.25).high < 0.01
    nowhere = knee_probability(nickel_silver, given_beta1=0.75)
    assert nowhere.value is None
    assert nowhere.draws == 0
