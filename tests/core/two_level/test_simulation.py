import json
import math
import os
from threading import Event

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace
from scipy import stats
from support import EXAMPLES, REFERENCE, quick, real_data, row_of, singles, typed_study

from pdldr_core import (
    Cancelled,
    Fitted,
    Fixed,
    InputError,
    Life,
    Lognormal,
    MaxEnt,
    Parameters,
    Sequence,
    Specimen,
    Study,
    knee_probability,
    open_study,
    run,
    summary,
    to_dict,
)
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.monte_carlo.quantiles import quantiles_of
from pdldr_core.published.knee import smooth_density

FIRST, SECOND = Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=0.4)


def lognormal(spec):
    deviation = math.sqrt(math.log1p(spec.cov**2))
    return stats.lognorm(deviation, scale=spec.mean * math.exp(-(deviation**2) / 2))


def test_miner_among_survivors_has_a_closed_form():
    row = row_of(run(typed_study(FIRST, Fixed(value=1e5), [9000], samples=2**16)), "miner")
    failed = lognormal(FIRST).cdf(9000)
    assert row["p_fail_first"] == pytest.approx(failed, abs=1e-4)
    assert row["deterministic"] == pytest.approx(1e4)
    for share, cycles in row["quantiles"].items():
        life = lognormal(FIRST).ppf(failed + float(share) * (1 - failed))
        assert cycles == pytest.approx(1e5 * (1 - 9000 / life), rel=5e-3)


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_error_estimate_matches_the_spread_between_seeds(sampler):
    studies = [typed_study(FIRST, SECOND, [4000], samples=4096, seed=seed, sampler=sampler) for seed in range(24)]
    rows = [row_of(run(study)) for study in studies]
    actual = np.std([row["quantiles"]["0.1"] for row in rows], ddof=1)
    assert 0.6 < np.mean([row["standard_errors"]["0.1"] for row in rows]) / actual < 1.6


def test_a_seed_gives_the_same_results_on_any_number_of_cores(monkeypatch):
    study = quick(replace(open_study(EXAMPLES / "ti-6al-4v.pdldr"), parameters=Parameters()), samples=2**17 + 8)
    documents = []
    for cores in (1, 4):
        monkeypatch.setattr(os, "cpu_count", lambda cores=cores: cores)
        documents.append(to_dict(run(study)))
    assert documents[0] == documents[1]
    assert row_of(run(quick(study, seed=2)))["quantiles"] != documents[0]["remaining_life"][0]["quantiles"]


def test_any_number_of_samples_is_drawn_exactly():
    results = run(typed_study(FIRST, SECOND, [0], samples=1001))
    assert results.two_level.rules["dldr"].published.rows[0].survivors.draws == 1001


def test_progress_rises_to_one_and_a_run_can_be_cancelled():
    study, seen, stop = typed_study(FIRST, SECOND, [4000]), [], Event()
    run(study, progress=seen.append)
    assert np.all(np.diff(seen) > -1e-12)
    assert seen[-1] == 1
    seen.clear()
    with pytest.raises(Cancelled):
        run(study, progress=lambda done: (seen.append(done), done > 0.3 and stop.set()), cancel=stop)
    assert max(seen) < 0.5


def test_density_of_remaining_life_matches_the_closed_form():
    survivors = run(typed_study(FIRST, SECOND, [0], samples=2**17)).two_level.rules["dldr"].published.rows[0].survivors
    lives, density = survivors.density(3e5)
    assert density == pytest.approx(lognormal(SECOND).pdf(lives), abs=0.02 * density.max())


@pytest.fixture(scope="module")
def steel():
    return run(quick(open_study(REFERENCE / "steel-045.pdldr"), samples=2**17))


def winding(line, points):
    turns = np.diff(np.angle((line[:, 0, None] - points[0]) + 1j * (line[:, 1, None] - points[1])), axis=0)
    return np.abs(((turns + np.pi) % (2 * np.pi) - np.pi).sum(axis=0)) > np.pi


def test_contours_enclose_their_stated_share_of_fresh_draws(steel):
    fresh = run(quick(steel.study, samples=8192, seed=9)).two_level.knee
    for share, lines in steel.two_level.knee.contours.items():
        inside = sum(winding(line, (fresh.beta1, fresh.beta2)) for line in lines) % 2
        assert inside.mean() == pytest.approx(share, abs=0.03 * math.sqrt(share * (1 - share)) + 0.002)


def test_conditional_knee_has_a_closed_form():
    # With B uniform and s lognormal, ln s given β1 = x is normal, shifted down by its variance and cut at ln x.
    parameters = Parameters(alpha=Fixed(value=1), B=MaxEnt(support=(0, 1)))
    life = Lognormal(mean=9e4, cov=0.3)
    results = run(replace(typed_study(life, Fixed(value=1e5), [0], samples=2**18), parameters=parameters))
    variance = math.log1p(0.09)
    log_s = stats.norm(math.log(0.9) - 1.5 * variance, math.sqrt(variance))
    found = knee_probability(results, given_beta1=0.6)
    assert found.low < 1 - log_s.sf(0) / log_s.sf(math.log(0.6)) < found.high
    assert found.high - found.low < 0.03
    region = knee_probability(results, lambda beta1, beta2: beta2 <= 0.1, given_beta1=0.6)
    assert region.low < 1 - log_s.sf(math.log(0.7)) / log_s.sf(math.log(0.6)) < region.high
    assert knee_probability(results).value == pytest.approx(lognormal(life).cdf(1e5), abs=1e-4)


def test_wilson_interval_matches_scipy(steel):
    found = knee_probability(steel, given_beta1=0.5)
    interval = stats.binomtest(round(found.value * found.draws), found.draws).proportion_ci(method="wilson")
    assert (found.low, found.high) == pytest.approx(interval, abs=1e-6)


def test_marginal_density_integrates_to_one(steel):
    x, density = smooth_density(steel.two_level.knee.beta1)
    assert np.trapezoid(density, x) == pytest.approx(1, abs=2e-3)


@pytest.mark.parametrize("name", ["ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed"])
def test_real_data_runs_with_nothing_entered(name):
    results = run(quick(open_study(real_data(name))))
    quantiles = list(row_of(results)["quantiles"].values())
    assert 0 < quantiles[0] < quantiles[2] < quantiles[4]
    assert "best-tested" in summary(results)


def test_a_level_that_cannot_be_fitted_is_named_and_the_others_run():
    results = run(quick(open_study(EXAMPLES / "ti-6al-4v.pdldr")))
    assert any("strain 0.005 (0 failures and 1 run-out)" in warning for warning in results.warnings)
    assert len(results.two_level.rules) == 4


def test_the_synthetic_example_takes_the_kde_path():
    inputs = to_dict(run(quick(open_study(EXAMPLES / "synthetic-200.pdldr"))))["inputs"]
    assert inputs["N1"]["distribution"] == inputs["N2"]["distribution"] == "KDE"
    assert (inputs["alpha"]["mean"], inputs["B"]["mean"]) == pytest.approx((0.3, 0.6), abs=0.06)


def test_first_blocks_count_whole_or_not_at_all():
    tests = (*singles({400: [900, 1100]}), Specimen(400.0, 500.0, 300.0, 0.0), Specimen(400.0, 600.0, 300.0, 7000.0))
    neither = study_lives(Study(specimens=tests))[400].sample
    both = study_lives(Study(specimens=tests, lives=(Life(stress=400, distribution=Fitted(first_blocks=True)),)))[400]
    assert (neither.failures.tolist(), neither.censored.tolist()) == ([900, 1100], [])
    assert (both.sample.failures.tolist(), both.sample.censored.tolist()) == ([900, 1100, 500], [600])


@pytest.mark.parametrize(
    ("study", "cure"),
    [
        (Study(), "Add specimens"),
        (Study(specimens=singles({400: [1000]})), "1 failure.*Add specimens"),
        (Study(specimens=singles({400: [900], 300: [9000]})), "Add specimens"),
        (Study(sequence=Sequence(first=300, second=300)), "two different levels"),
        (Study(specimens=(Specimen(400.0, "lots"),)), "row 1, cycles_1: “lots” is not a number"),
        (typed_study(MaxEnt(mean=1e4, cov=1.2), SECOND, [0]), "N1.*at most 10,000"),
        (typed_study(MaxEnt(support=(None, None), mean=1e4, cov=0.2), SECOND, [0]), "support at 0"),
        (typed_study(Fixed(value=-5), SECOND, [0]), "above 0"),
        (typed_study(FIRST, SECOND, [-1]), "sequence.n1"),
        (typed_study(FIRST, SECOND, [0], samples=10**9), "simulation.samples"),
        (replace(typed_study(FIRST, SECOND, [0]), parameters=Parameters(B=Fixed(value=65))), "parameters.B"),
        (replace(typed_study(FIRST, SECOND, [0]), sequence=Sequence(first=400, second=350)), "among the levels"),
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
    results = run(typed_study(FIRST, SECOND, [1e9]))
    assert row_of(results)["p_fail_first"] == 1
    assert set(row_of(results)["quantiles"].values()) == {None}
    assert any("Lower n1" in warning for warning in results.warnings)


@pytest.mark.parametrize("endurance", [1.5e5, 100])
def test_ne_below_a_life_is_reported_and_stops_no_other_rule(endurance):
    plain = typed_study(FIRST, SECOND, [4000])
    results = run(replace(plain, parameters=Parameters(q_ratio=Fixed(value=2), Ne=Fixed(value=endurance))))
    assert row_of(results, "iso-damage")["p_undefined"] == pytest.approx(lognormal(SECOND).sf(endurance), abs=2e-3)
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


@pytest.mark.parametrize(("deviation", "zeros"), [(0, 0), (1e-4, 0), (0.5, 0), (0.5, 0.05), (4, 0.05)])
def test_binned_quantiles_match_sorted_ones(deviation, zeros):
    rng, shares = np.random.default_rng(0), np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    draws = (1e5 * rng.lognormal(0, deviation, 10**6) * (rng.random(10**6) >= zeros)).astype(np.float32)
    assert quantiles_of(draws, shares) == pytest.approx(np.quantile(draws, shares), rel=min(1e-3, deviation / 500))
