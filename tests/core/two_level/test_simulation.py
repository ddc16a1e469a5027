import json
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from support import (
    EXAMPLES,
    FIRST_LIFE,
    SECOND_LIFE,
    quick,
    real_data,
    row_of,
    scipy_lognormal,
    singles,
    typed_study,
)

from pdldr_core import (
    Cancelled,
    Fitted,
    Fixed,
    InputError,
    Life,
    MaxEnt,
    Parameters,
    Sequence,
    Specimen,
    Study,
    open_study,
    run,
    summary,
    to_dict,
)
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.rules import RULES


def test_progress_rises_to_one_and_a_run_can_be_cancelled():
    study, seen, stop = typed_study(FIRST_LIFE, SECOND_LIFE, [4000]), [], Event()
    run(study, progress=seen.append)
    assert np.all(np.diff(seen) > -1e-12)
    assert seen[-1] == 1
    seen.clear()
    with pytest.raises(Cancelled):
        run(study, progress=lambda done: (seen.append(done), done > 0.3 and stop.set()), cancel=stop)
    assert max(seen) < 0.5


@pytest.mark.parametrize("name", ["ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed"])
def test_real_data_runs_with_nothing_entered(name):
    results = run(quick(open_study(real_data(name))))
    quantiles = list(row_of(results)["quantiles"].values())
    assert 0 < quantiles[0] < quantiles[2] < quantiles[4]
    assert "best-tested" in summary(results)


def test_a_level_that_cannot_be_fitted_is_named_and_the_others_run():
    results = run(quick(open_study(EXAMPLES / "ti-6al-4v.pdldr")))
    assert any("strain 0.005 (0 failures and 1 run-out)" in warning for warning in results.warnings)
    assert set(results.two_level.rules) == set(RULES)


def test_the_synthetic_example_takes_the_kde_path():
    inputs = to_dict(run(quick(open_study(EXAMPLES / "synthetic-200.pdldr"))))["inputs"]
    assert inputs["N1"]["distribution"] == inputs["N2"]["distribution"] == "KDE"
    assert (inputs["alpha"]["mean"], inputs["B"]["mean"]) == pytest.approx((0.3, 0.6), abs=0.06)


def test_first_blocks_count_whole_or_not_at_all():
    tests = (*singles({400: [900, 1100]}), Specimen(400.0, 500.0, 300.0, 0.0), Specimen(400.0, 600.0, 300.0, 7000.0))
    neither = study_lives(Study(specimens=tests))[400].sample
    both = study_lives(Study(specimens=tests, lives=(Life(stress=400, distribution=Fitted(first_blocks=True)),)))[400]
    assert neither.failures.tolist() == [900, 1100]
    assert neither.censored.tolist() == []
    assert both.sample.failures.tolist() == [900, 1100, 500]
    assert both.sample.censored.tolist() == [600]


@pytest.mark.parametrize(
    ("study", "cure"),
    [
        (Study(), "Add specimens"),
        (Study(specimens=singles({400: [1000]})), "1 failure.*Add specimens"),
        (Study(specimens=singles({400: [900], 300: [9000]})), "Add specimens"),
        (Study(sequence=Sequence(first=300, second=300)), "two different levels"),
        (Study(specimens=(Specimen(400.0, "lots"),)), "row 1, cycles_1: “lots” is not a number"),
        (typed_study(MaxEnt(mean=1e4, cov=1.2), SECOND_LIFE, [0]), "N1.*at most 10,000"),
        (typed_study(MaxEnt(support=(None, None), mean=1e4, cov=0.2), SECOND_LIFE, [0]), "support at 0"),
        (typed_study(Fixed(value=-5), SECOND_LIFE, [0]), "above 0"),
        (typed_study(FIRST_LIFE, SECOND_LIFE, [-1]), "sequence.n1"),
        (typed_study(FIRST_LIFE, SECOND_LIFE, [0], samples=10**9), "simulation.samples"),
        (replace(typed_study(FIRST_LIFE, SECOND_LIFE, [0]), parameters=Parameters(B=Fixed(value=65))), "parameters.B"),
        (
            replace(typed_study(FIRST_LIFE, SECOND_LIFE, [0]), sequence=Sequence(first=400, second=350)),
            "among the levels",
        ),
    ],
)
def test_a_study_that_cannot_run_says_what_to_change(study, cure):
    with pytest.raises(InputError, match=cure):
        run(study)


def test_identical_lives_run_with_a_warning():
    results = run(quick(Study(specimens=singles({400: [1000] * 3, 300: [8000] * 3}), sequence=Sequence(n1=(500,)))))
    assert set(row_of(results, "miner")["quantiles"].values()) == {4000}
    assert any("identical" in warning for warning in results.warnings)


def test_n1_beyond_every_life_is_null_with_a_warning():
    results = run(typed_study(FIRST_LIFE, SECOND_LIFE, [1e9]))
    assert row_of(results)["p_fail_first"] == 1
    assert set(row_of(results)["quantiles"].values()) == {None}
    assert any("Lower n1" in warning for warning in results.warnings)


@pytest.mark.parametrize("endurance", [1.5e5, 100])
def test_ne_below_a_life_is_reported_and_stops_no_other_rule(endurance):
    plain = typed_study(FIRST_LIFE, SECOND_LIFE, [4000])
    results = run(replace(plain, parameters=Parameters(q_ratio=Fixed(value=2), Ne=Fixed(value=endurance))))
    assert row_of(results, "iso-damage")["p_undefined"] == pytest.approx(
        scipy_lognormal(SECOND_LIFE).sf(endurance), abs=2e-3
    )
    assert any("Raise Ne" in warning for warning in results.warnings)
    assert row_of(results) == row_of(run(plain))


cycles = st.floats(1, 1e9) | st.sampled_from([1000.0, 1e7])
loads = st.sampled_from([300.0, 400.0, 500.0])
tests = st.builds(Specimen, loads, cycles, runout=st.sampled_from([False, False, True]))
two_level_tests = st.builds(Specimen, st.just(500.0), cycles, st.just(300.0), cycles | st.just(0.0), st.booleans())


@settings(max_examples=40)
@given(st.lists(tests, min_size=8, max_size=16), st.lists(two_level_tests, max_size=5))
def test_any_table_gives_finite_results_or_a_message(single, two_level):
    study = Study(specimens=(*single, *two_level), parameters=Parameters(Ne=Fixed(value=1e8)))
    try:
        results = run(quick(study, samples=256))
    except InputError as error:
        assert str(error).endswith(".")
    else:
        assert "nan" not in summary(results).split()
        json.dumps(to_dict(results), allow_nan=False)
