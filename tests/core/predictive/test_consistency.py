"""The numbers of one answer never contradict one another, whatever the tests and the question."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import model_of, series, two_level_tests, typical
from msgspec.structs import replace
from sn_series import KNEE_SERIES, bent_series, curve_of
from support import EXAMPLES, quick, singles

from pdldr_core import (
    Design,
    Fitted,
    Fixed,
    Life,
    Parameters,
    Question,
    Sequence,
    Specimen,
    Study,
    open_study,
    run,
    to_dict,
)
from pdldr_core.predictive.rule_error import ratio_with_model_error
from pdldr_core.rules import RULES


@st.composite
def models(draw):
    """Any rule on a small series: either order and family, with run-outs, and two-level tests that no rule fits."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    deviation, size = draw(st.sampled_from([0.05, 0.3, 1.2])), draw(st.integers(2, 12))
    medians = {400.0: 1e4, 300.0: draw(st.sampled_from([1.5e4, 1e6]))}
    first, second = draw(st.permutations(list(medians)))
    tests = [*singles({level: median * rng.lognormal(0, deviation, size) for level, median in medians.items()})]
    tests += [Specimen(300.0, medians[300.0], runout=True)] * draw(st.integers(0, 2))
    for beta1, beta2 in draw(st.lists(st.tuples(st.floats(0.02, 0.9), st.floats(0.02, 4)), max_size=3)):
        lives = beta2 * medians[second] * rng.lognormal(0, deviation, 3)
        tests += two_level_tests(beta1 * medians[first], lives, draw(st.booleans()), first, second)
    family = Fitted(family=draw(st.sampled_from(["lognormal", "weibull"])))
    design = Design(
        reliability=draw(st.sampled_from([0.5, 0.9, 0.999])),
        confidence=draw(st.sampled_from([0.5, 0.9, 0.95])),
        required_n2=draw(st.floats(0.01, 2)) * medians[second],
    )
    study = Study(
        specimens=tuple(tests),
        lives=tuple(Life(stress=level, distribution=family) for level in medians),
        parameters=Parameters(Ne=Fixed(value=1e9)),
        sequence=Sequence(first=first, second=second, correlation=draw(st.sampled_from([0, 0.8]))),
        design=design,
    )
    return model_of(quick(study), draw(st.sampled_from(list(RULES)))), design, medians[first]


@given(models())
def test_the_design_answers_agree_and_move_the_right_way(case):
    assert_consistent(*case)


@pytest.mark.parametrize("study", [KNEE_SERIES, bent_series()], ids=["knee", "bent"])
@pytest.mark.parametrize("rule", ["dldr", "miner", "damage-curve"])
@pytest.mark.parametrize("high_low", [True, False])
def test_so_they_do_where_some_parts_never_fail(study, rule, high_low):
    curve = curve_of(study)
    first, second = (380, curve.fatigue_limit)[:: 1 if high_low else -1]
    first_life, second_life = (float(np.exp(curve.finite_log_life(load, 0.0))) for load in (first, second))
    design = Design(required_n2=0.2 * second_life)
    study = replace(study, sequence=Sequence(first=first, second=second), design=design)
    assert_consistent(model_of(quick(study), rule), design, first_life)


def assert_consistent(model, design, first_life):
    points = [model.design_point(n1) for n1 in first_life * np.array([0, 1e-4, *np.geomspace(0.01, 2, 14)])]
    allowed = 1 - design.reliability
    for point in points:
        assert point.cycles <= point.estimate
        assert point.fails_within.estimate <= point.fails_within.bound
        assert point.fails_first.estimate <= point.fails_within.estimate
        assert point.fails_first.bound <= point.fails_within.bound
        assert (point.fails_within.bound <= allowed) == (point.cycles >= design.required_n2)
        assert (point.fails_first.bound > allowed) == (point.cycles == 0)
    # The slack is the rounding of single precision.
    for before, after in itertools.pairwise(points):
        assert after.cycles <= before.cycles * (1 + 1e-6)
        assert after.estimate <= before.estimate * (1 + 1e-6)
        assert after.fails_within.estimate >= before.fails_within.estimate - 1e-6
        assert after.fails_within.bound >= before.fails_within.bound - 1e-6


@given(st.floats(-15, 15))
def test_without_strengthening_no_error_lets_a_life_recover(error):
    ratios = np.minimum(ratio_with_model_error(np.linspace(1, 0, 2001), np.array(error)), 1)
    assert (np.diff(ratios) <= 0).all()


def test_the_bound_passes_its_limit_exactly_where_the_design_life_passes_the_requirement():
    study = series(typical(1e4, 6), typical(1e5, 6), samples=4096)
    life = model_of(study).design_point(2000).cycles
    just_met, just_missed = (
        model_of(replace(study, design=Design(required_n2=required))).design_point(2000)
        for required in (life, life * (1 + 1e-9))
    )
    assert just_met.cycles == life
    assert just_met.fails_within.bound <= 1 - 0.9 < just_missed.fails_within.bound


def band_edges(model, n1_values):
    return np.array([model.survivors(n1).survivors.band(0.98) for n1 in n1_values])


TITANIUM = open_study(EXAMPLES / "ti-6al-4v.pdldr")


@pytest.mark.parametrize("rule", ["dldr", "miner", "damage-curve"])
def test_titaniums_band_falls_smoothly_through_the_tested_n1(rule):
    model = model_of(TITANIUM, rule)
    edges = np.log(band_edges(model, [0, 50, 200, 500, 824, 924, 1024, 1124, 1224, 1500]))
    assert (np.diff(edges, axis=0) < 0).all()
    before, left, right, after = np.diff(edges[4:9], axis=0)
    # A cusp would bend the band more at 1,024 than on either side of it.
    assert (np.abs(right - left) < np.maximum(np.abs(left - before), np.abs(after - right)) + 0.01).all()


@pytest.mark.parametrize(("ratio", "shown"), [(None, False), (0.9, False), (2.0, True)])
def test_the_band_reaches_above_a_new_parts_only_where_tests_show_it(ratio, shown):
    extra = two_level_tests(2000, typical(ratio * 1e5, 5)) if ratio else []
    model = model_of(series(typical(1e4, 8), typical(1e5, 8), extra=extra, samples=2**14), "miner")
    tops = band_edges(model, [0, 100, 500, 2000, 5000])[:, 2]
    assert model.lives.strengthens == shown
    assert (tops[1:].max() > tops[0]) == shown
    assert model.design_point(2000).cycles <= model.design_point(0).cycles


def test_the_answer_stays_put_under_changes_that_should_not_matter():
    def answer(study):
        return to_dict(run(replace(study, question=Question(n1=400))))["answer"]["cycles"]

    study = quick(TITANIUM, samples=2**13)
    expected = answer(study)
    assert answer(replace(study, specimens=study.specimens[::-1])) == pytest.approx(expected, rel=1e-4)
    assert answer(replace(study, design=Design(required_n2=777))) == expected
    assert answer(replace(study, sequence=replace(study.sequence, n1=(5, 900)))) == expected
