"""Two levels, programs and Ne with lives from an S-N model that has a fatigue limit."""

import json
import math
import re

import numpy as np
import pytest
import scipy
from msgspec.structs import replace
from sn_series import KNEE_SERIES, RUNOUT, asking, bent_series, curve_of, kinds, series
from support import quick, row_of

from pdldr_core import (
    Block,
    Design,
    Fitted,
    Fixed,
    KnownCurve,
    Life,
    Parameters,
    Program,
    Question,
    Sequence,
    SNCurve,
    Study,
    run,
    run_curve,
    summary,
    to_dict,
)
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.io.csv_reports import report_writers
from pdldr_core.predictive.curve_posterior import CurvePosterior

BENT_SERIES = bent_series()
each_model = pytest.mark.parametrize(
    ("study", "high", "at_limit"), [(KNEE_SERIES, 380, 265), (BENT_SERIES, 350, 204)], ids=["knee", "bent"]
)


def two_levels(study, first, second, *n1, samples=4096, **fields):
    return run(quick(replace(study, sequence=Sequence(first=first, second=second, n1=n1), **fields), samples))


def under_program(study, *blocks, repeat=True):
    return run(quick(replace(study, program=Program(blocks=tuple(Block(*block) for block in blocks), repeat=repeat))))


def assert_no_stand_in_shows(results, folder):
    document = json.dumps(to_dict(results), allow_nan=False)
    for name, write in report_writers(results, draws=True).items():
        write(folder / name)
    for text in (document, summary(results), *(path.read_text("utf-8") for path in folder.iterdir())):
        assert re.findall(r"\de\+(?:1[6-9]|[2-9]\d)|\b(?:nan|inf)\b|(?<![.\d])\d{17}", text) == []


@each_model
def test_a_new_part_has_the_life_that_the_sn_question_gives(study, high, at_limit):
    row = row_of(two_levels(study, high, at_limit, 0, samples=2**15))
    expected = run_curve(asking(study, at_loads=(at_limit,), at_lives=(1e6,))).lives[0]
    assert row["quantiles"]["0.1"] == pytest.approx(expected.quantiles[0.1], rel=0.01)
    assert row["p_never"] == pytest.approx(expected.p_never, abs=0.011)
    # Two levels use 1,024 of the draws, whose 10% quantile has a standard error of 4% of the confidence margin.
    error = 0.04 * math.log(expected.estimate / expected.design)
    assert row["design_life"]["cycles"] == pytest.approx(expected.design, rel=3 * error)
    assert row["design_life"]["estimate"] == pytest.approx(expected.estimate, rel=3 * error)


@pytest.mark.parametrize("below", ["no-damage", "haibach"])
@pytest.mark.parametrize("load", [195, 204, 350])
def test_the_tabulated_lives_of_a_bent_curve_are_its_own(below, load):
    lives = study_lives(asking(BENT_SERIES, below_fitted_limit=below))
    posterior = CurvePosterior(lives)
    unknowns, scores = posterior.at(load).even_populations(256), np.array([[-3.1, -1.28, 0.2]])
    exact = lives.curve.log_life(load, scores, posterior._curves(unknowns), below)
    # Far beyond any test, a life is as good as endless.
    errors = np.abs(np.minimum(posterior.at(load).log_life(unknowns, scores), 19) - np.minimum(exact, 19))
    assert errors.mean() < 0.01


@each_model
def test_parts_that_never_fail_are_counted_and_never_printed(study, high, at_limit, tmp_path):
    results = two_levels(study, high, at_limit, 0, 5_000, 20_000, design=Design(required_n2=3e5), samples=1024)
    assert "some-never-fail" in kinds(results)
    assert_no_stand_in_shows(results, tmp_path)
    rows = [row for row in to_dict(results)["remaining_life"] if row["rule"] == "dldr"]
    assert [row["quantiles"]["0.99"] for row in rows] == [None] * 3
    lives = [row["design_life"]["cycles"] for row in rows]
    assert lives == sorted(lives, reverse=True)
    for row in rows:
        assert row["design_life"]["cycles"] <= row["design_life"]["estimate"]
        assert (row["p_fail_within"]["upper_bound"] <= 0.1) == (row["design_life"]["cycles"] >= 3e5)


@pytest.mark.parametrize("alpha", [-0.2, 0.25])
def test_cycles_below_the_limit_do_no_damage_by_any_rule(alpha):
    results = two_levels(KNEE_SERIES, 150, 380, 0, 1e8, parameters=Parameters(alpha=Fixed(value=alpha)))
    medians = {row["quantiles"]["0.5"] for row in to_dict(results)["remaining_life"]}
    assert max(medians) == pytest.approx(min(medians), rel=1e-4)


def test_an_unlimited_life_after_damage_is_in_doubt_and_haibach_cures_it(tmp_path):
    results = two_levels(KNEE_SERIES, 380, 150, 10_000, design=Design(required_n2=1e9), samples=1024)
    assert to_dict(results)["answer"] == {"rule": "dldr", "cycles": None, "verdict": "met", "n1": 10_000}
    assert results.checks[0].kind == "limit-after-damage"
    assert_no_stand_in_shows(results, tmp_path)
    assert results.checks[0].offer.path == "sn_curve.below_fitted_limit"
    cured = two_levels(asking(KNEE_SERIES, below_fitted_limit="haibach"), 380, 150, 10_000)
    assert row_of(cured)["quantiles"]["0.99"] > 0


def test_planned_tests_that_never_fail_count_as_runouts():
    study = quick(replace(KNEE_SERIES, sequence=Sequence(first=400, second=260, n1=(10_000,))), 2048)
    evidence = to_dict(run(study, evidence=True))["evidence"]
    advice = evidence["next_test"][0]
    assert advice["design_life_after"]["second"] == pytest.approx(advice["design_life_now"], rel=0.3)
    assert {row["total"]["value"] for row in evidence["sensitivity"]} == {None}


def test_a_level_at_the_limit_takes_the_curve_unless_told_otherwise():
    assert "at the fatigue limit" in to_dict(two_levels(KNEE_SERIES, 400, 270, 0))["inputs"]["N2"]["reason"]
    own = (Life(stress=270, distribution=Fitted(family="lognormal")),)
    assert to_dict(two_levels(KNEE_SERIES, 400, 270, 0, lives=own))["inputs"]["N2"]["p_never"] == 0


def test_ne_is_the_life_at_the_knee_and_is_uncertain_in_the_predictive_model():
    results = two_levels(
        asking(KNEE_SERIES, model="knee"), 400, 350, 10_000, parameters=Parameters(q_ratio=Fixed(value=1.5))
    )
    knee = to_dict(run_curve(KNEE_SERIES))["sn_curve"]["parameters"]["woehler"]["ND"]
    assert to_dict(results)["inputs"]["Ne"]["mean"] == pytest.approx(knee["value"], rel=1e-6)
    posterior = results.posteriors.endurance_life
    drawn = posterior.life(posterior.even_populations(4096), 0.0)
    assert np.quantile(drawn, [0.05, 0.95]) == pytest.approx([knee["low"], knee["high"]], rel=0.05)
    assert row_of(results, "iso-damage")["design_life"]["cycles"] > 0


def miner_row(results):
    return next(row for row in to_dict(results)["program_life"] if row["rule"] == "miner")


def test_under_a_program_the_fitted_limit_gives_way_to_haibach():
    curve = curve_of(KNEE_SERIES)
    limit, slope = curve.fatigue_limit, curve.slope
    at_knee = math.exp(curve.centre) * (limit / curve.reference) ** -slope
    damage = 100 / (at_knee * (380 / limit) ** -slope) + 1e5 / (at_knee * (200 / limit) ** (1 - 2 * slope))
    results = under_program(KNEE_SERIES, (380, 100), (200, 1e5))
    assert miner_row(results)["quantiles"]["0.5"] == pytest.approx(100_100 / damage, rel=0.005)
    assert miner_row(results)["predictive"]["p_never"] == 0
    assert "limit-gives-way" in kinds(results)


def test_a_bent_curve_serves_a_program():
    row = miner_row(under_program(BENT_SERIES, (350, 100), (150, 1e5)))
    assert 0 < row["design_life"]["cycles"] < row["predictive"]["quantiles"]["0.1"] < row["quantiles"]["0.5"]
    assert row["predictive"]["quantiles"]["0.5"] == pytest.approx(row["quantiles"]["0.5"], rel=0.5)


@pytest.mark.parametrize("repeat", [True, False])
def test_a_program_may_keep_the_limit(repeat, tmp_path):
    results = under_program(asking(KNEE_SERIES, below_fitted_limit="no-damage"), (260, 1e4), (200, 1e5), repeat=repeat)
    never = curve_of(KNEE_SERIES).p_never(260) if repeat else 1
    assert [row["p_never"] for row in to_dict(results)["program_life"]] == pytest.approx([never] * 2, abs=0.005)
    assert_no_stand_in_shows(results, tmp_path)


def test_a_typed_limit_with_scatter_lets_the_weaker_parts_fail_below_its_median():
    known = KnownCurve(stress=200, life=2e6, slope=5, scatter=0.3)
    study = Study(sn_curve=SNCurve(known=known, endurance_limit=200, limit_scatter=0.05))
    never = scipy.stats.norm.cdf(math.log(200 / 190) / 0.05)
    assert miner_row(under_program(study, (190, 1e4)))["p_never"] == pytest.approx(never, abs=0.002)


def test_a_staircase_runs_as_the_curve_alone(tmp_path):
    study = series({290: [RUNOUT] * 5, 300: [6e5, 8e5, 1.9e6, 1.1e6, 2e6]})
    for results in (run(study), run(replace(study, question=Question(kind="sn-curve")))):
        assert 290 < to_dict(results)["sn_curve"]["fatigue_limit"] < 300
        assert to_dict(results)["remaining_life"] == []
    assert_no_stand_in_shows(results, tmp_path)
