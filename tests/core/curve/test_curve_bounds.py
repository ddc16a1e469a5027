"""The bounds of the S-N curve: closed forms, independent posteriors, and what must hold of any series."""

import json
import math
from threading import Event

import numpy as np
import pytest
import scipy
from msgspec.structs import replace
from sn_series import KNEE_SERIES, RUNOUT, asking, bent_series, curve_of, kinds, series

from pdldr_core import Cancelled, Design, InputError, Simulation, run_curve, summary, to_dict
from pdldr_core.common.progress import SILENT
from pdldr_core.curve.analysis import analyse_curve
from pdldr_core.fitting.sn_models.any_model import LINE_AS_KNEE
from pdldr_core.fitting.sn_models.knee import KNEE
from pdldr_core.fitting.sn_models.limit_model import PRIOR_DEVIATIONS
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.predictive.curve_draws import curve_draws
from pdldr_core.study.units import map_loads

norm = scipy.stats.norm
STRAIGHT = series({400: [41e3, 52e3, 66e3], 350: [95e3, 170e3], 300: [340e3, 410e3, 640e3]})
CENSORED_LINE = series({400: [9e4, 2e5], 300: [2e6, 9e5], 250: [4e6, 8e6, RUNOUT]})
ONE_OF_EACH = {
    "line": STRAIGHT,
    "censored": asking(CENSORED_LINE, model="line"),
    "in doubt": CENSORED_LINE,
    "knee": KNEE_SERIES,
    "bent": bent_series(each=4),
}
each_model = pytest.mark.parametrize("study", ONE_OF_EACH.values(), ids=ONE_OF_EACH)


def test_without_runouts_the_line_has_its_closed_forms():
    x, y = np.log([[test.stress_1, test.cycles_1] for test in STRAIGHT.specimens]).T
    fit, at = scipy.stats.linregress(x, y), math.log(320)
    deviation = math.sqrt(((y - fit.intercept - fit.slope * x) ** 2).sum() / 6)
    middle, error = fit.intercept + fit.slope * at, math.sqrt(1 / 8 + (at - x.mean()) ** 2 / (8 * x.var()))
    results = run_curve(asking(STRAIGHT, at_loads=(320,)))
    factor = error * scipy.stats.nct.ppf(0.9, 6, norm.ppf(0.9) / error)
    assert results.lives[0].design == pytest.approx(math.exp(middle - factor * deviation), rel=1e-8)
    lowest = middle + scipy.stats.t.ppf(0.01, 6) * deviation * math.hypot(1, error)
    assert results.lives[0].predictive[0.01] == pytest.approx(math.exp(lowest), rel=1e-8)
    slope = to_dict(results)["sn_curve"]["parameters"]["woehler"]["k"]
    assert slope["high"] == pytest.approx(-fit.slope + scipy.stats.t.ppf(0.95, 6) * fit.stderr, rel=2e-3)


def test_the_censored_line_agrees_with_a_grid():
    x, y = np.log([[test.stress_1 / 320, test.cycles_1] for test in CENSORED_LINE.specimens]).T
    middle, slope, log_scatter = np.meshgrid(
        np.linspace(10, 17, 141), np.linspace(-10, 28, 77), np.linspace(-2, 2, 61), indexing="ij"
    )
    z = (y - middle[..., None] + slope[..., None] * x) / np.exp(log_scatter[..., None])
    failures = (-(z[..., :-1] ** 2) / 2 - log_scatter[..., None]).sum(axis=-1)
    weights = scipy.special.softmax(failures + scipy.special.log_ndtr(-z[..., -1]))
    row = run_curve(asking(CENSORED_LINE, model="line", at_loads=(320,))).lives[0]
    is_safe = middle - 1.28155 * np.exp(log_scatter) > math.log(row.design)
    assert weights[is_safe].sum() == pytest.approx(0.9, abs=0.005)
    for share in (0.01, 0.99):
        failed = scipy.special.ndtr((math.log(row.predictive[share]) - middle) / np.exp(log_scatter))
        assert (weights * failed).sum() == pytest.approx(share, abs=0.0015)


def metropolis(log_density, start, steps=1500, walkers=64):
    """Differential-evolution Metropolis, which shares nothing with the product's sampler."""
    rng = np.random.default_rng(5)
    points = start + 0.01 * rng.normal(size=(walkers, start.size))
    heights, kept = log_density(points), []
    for _ in range(steps):
        for moving, others in ((np.s_[::2], np.s_[1::2]), (np.s_[1::2], np.s_[::2])):
            first, second = rng.choice(points[others], (2, walkers // 2))
            proposed = points[moving] + rng.choice([0.2, 0.7], (walkers // 2, 1)) * (first - second)
            new = log_density(proposed)
            accept = np.log(rng.random(walkers // 2)) < new - heights[moving]
            points[moving][accept], heights[moving][accept] = proposed[accept], new[accept]
        kept.append(points.copy())
    return np.concatenate(kept[steps // 5 :])


def test_the_knee_posterior_agrees_with_markov_chains_on_its_own_equations():
    curve = curve_of(KNEE_SERIES)
    x, y, failed = curve.series.x, curve.series.y, curve.series.failed
    typical = [y[failed].mean(), math.log(8), math.log(0.5), x[failed].min(), math.log(0.08)]

    def log_density(points):
        centre, log_slope, log_scatter, limit, log_spread = points.T[..., None]
        can_fail = scipy.special.ndtr((x - limit) / np.exp(log_spread))
        z = (y - centre + np.exp(log_slope) * x) / np.exp(log_scatter)
        terms = np.where(failed, can_fail * np.exp(-z * z / 2 - log_scatter), 1 - can_fail * scipy.special.ndtr(z))
        return np.log(terms + 1e-300).sum(axis=1) - (((points - typical) / PRIOR_DEVIATIONS) ** 2).sum(axis=1) / 2

    chain = metropolis(log_density, np.array([typical[0], 2, -1.5, typical[3], -3]))
    draws = curve_draws(curve.fit.model, curve.series, 1, SILENT)
    found = draws.curves
    columns = (found.centre, np.log(found.slope), np.log(found.scatter), found.limit, np.log(found.limit_scatter))
    for ours, theirs in zip(columns, chain.T, strict=True):
        shares = [(theirs < end).mean() for end in draws.quantiles(ours, [0.1, 0.5, 0.9])]
        assert shares == pytest.approx([0.1, 0.5, 0.9], abs=0.025)


def test_the_models_weights_are_their_mean_likelihoods_over_the_prior():
    curve, rng = curve_of(CENSORED_LINE), np.random.default_rng(6)
    tests, size = curve.series, 200_000
    # The prior of c is flat where the likelihood is not 0, so a narrower one changes no ratio.
    typical = [0, math.log(8), math.log(0.5), tests.x[tests.failed].min(), math.log(0.08)]
    points = typical + PRIOR_DEVIATIONS * rng.normal(size=(size, 5))
    points[:, 0] = tests.y[tests.failed].mean() + rng.uniform(-2, 2, size)
    evidence = []
    for model in (LINE_AS_KNEE, KNEE, RANDOM_LIMIT):
        low, high = model.bounds(tests)
        inside = points[((points > low) & (points < high)).all(axis=1)]
        evidence.append(np.exp(model.log_likelihood(model.curves(inside, tests), tests)).sum())
    weights = [row.weight for row in run_curve(asking(CENSORED_LINE, at_loads=(300,), at_lives=(1e6,))).models]
    assert weights == pytest.approx(np.divide(evidence, sum(evidence)), abs=0.03)


@pytest.mark.parametrize("study", [KNEE_SERIES, ONE_OF_EACH["bent"], CENSORED_LINE], ids=["knee", "bent", "line"])
def test_the_automatic_bound_is_the_models_own_with_a_normal_misfit(study):
    curve = curve_of(study)
    results = run_curve(asking(study, at_loads=(380,), at_lives=(1e6,)))
    deviation, shorter = 0.9 / math.sqrt(curve.series.failures), 0
    for model, row in zip((LINE_AS_KNEE, KNEE, RANDOM_LIMIT), results.models, strict=True):
        if row.weight:
            draws = curve_draws(model, curve.series, 1, SILENT)
            lives = model.log_life(draws.curves, curve.x(380), norm.ppf(0.1))
            shorter += row.weight * draws.weights @ norm.cdf(math.log(results.lives[0].design), lives, deviation)
    assert shorter == pytest.approx(0.1, abs=0.008)
    assert f"{deviation:.2f} in ln N" in summary(results)


def test_a_gentle_bend_that_passes_for_a_line_gets_a_safe_life_in_its_middle():
    # Drawn from N = 20,000·(S/200 − γ)^−8·exp(0.2·z), with γ = 1 ± 2%.
    study = series(
        {
            287.3: [RUNOUT] * 3,
            292.0: [RUNOUT, 929e4, 708e4],
            296.8: [558e4, 605e4, 498e4],
            325.2: [101e4, 808e3],
            356.2: [151e3, 149e3],
            390.2: [221e2, 360e2],
        }
    )
    limit_scores, life_scores = np.random.default_rng(1).normal(size=(2, 100_000))
    lives = 2e4 * (325.2 / 200 - np.exp(0.02 * limit_scores)) ** -8 * np.exp(0.2 * life_scores)
    results = run_curve(asking(study, at_loads=(325.2,), at_lives=(1e6,)))
    assert results.curve.model.key == "line"
    assert 0.8 < results.lives[0].design / np.quantile(lives, 0.1) < 1


def test_the_random_limit_posterior_agrees_with_markov_chains():
    curve = curve_of(ONE_OF_EACH["bent"], "random-limit")
    model, tests = curve.fit.model, curve.series.compact
    low, high = model.bounds(tests)

    def log_density(points):
        inside = ((points > low) & (points < high)).all(axis=1)
        return np.where(inside, model.log_posterior(np.clip(points, low, high), tests, SILENT), -np.inf)

    chain = model.curves(metropolis(log_density, model.peaks(curve.series, SILENT, 1.0)[0], steps=2000)[::7], tests)
    results = run_curve(asking(ONE_OF_EACH["bent"], model="random-limit", at_loads=(220,), at_lives=(RUNOUT,)))
    failed = model.shares(chain, curve.x(220), math.log(results.lives[0].design))[0]
    assert (failed <= 0.1).mean() == pytest.approx(0.9, abs=0.025)
    failed = model.shares(chain, curve.x(results.strengths[0].design), math.log(RUNOUT))[0]
    assert (failed <= 0.1).mean() == pytest.approx(0.9, abs=0.025)


@each_model
def test_the_design_life_at_the_design_strength_is_the_life_asked_for(study):
    strength = run_curve(asking(study, at_loads=(300,), at_lives=(4e5,))).strengths[0]
    lives = run_curve(asking(study, at_loads=(strength.design, strength.estimate), at_lives=(4e5,))).lives
    assert lives[0].design == pytest.approx(4e5, rel=1e-3)
    assert lives[1].estimate == pytest.approx(4e5, rel=1e-3)
    assert strength.design < strength.estimate


@each_model
def test_neither_the_unit_nor_the_order_of_rows_matters(study):
    study = asking(study, at_loads=(310,), at_lives=(2e6,))
    other = map_loads(replace(study, specimens=study.specimens[::-1]), lambda load: load / 6894.757)
    ours, theirs = run_curve(study), run_curve(other)
    assert theirs.lives[0].design == pytest.approx(ours.lives[0].design, rel=1e-5)
    assert theirs.lives[0].predictive == pytest.approx(ours.lives[0].predictive, rel=1e-5)
    assert theirs.strengths[0].design * 6894.757 == pytest.approx(ours.strengths[0].design, rel=1e-5)


@each_model
def test_a_nudged_life_or_another_seed_barely_moves_the_bounds(study):
    study = asking(study, at_loads=(310,), at_lives=(2e6,))
    first, *others = study.specimens
    nudged = replace(study, specimens=(replace(first, cycles_1=first.cycles_1 * 1.0001), *others))
    row = run_curve(study).lives[0]
    design = row.design
    assert run_curve(nudged).lives[0].design == pytest.approx(design, rel=3e-3)
    reseeded = run_curve(replace(study, simulation=Simulation(seed=7))).lives[0].design
    # Three standard errors of the difference of two 10% quantiles of 6,000 draws, in units of the confidence margin.
    assert abs(math.log(reseeded / design)) < 0.075 * math.log(row.estimate / design)


@each_model
def test_the_diagram_is_finite_and_its_design_curve_is_the_design_life(study):
    results = analyse_curve(study, SILENT)
    diagram = results.diagram
    for trace in (*diagram.quantiles.values(), diagram.design, *diagram.median_band, *diagram.band):
        assert trace.cycles.size >= 8
        assert np.isfinite([trace.cycles, trace.loads]).all()
    at = run_curve(asking(study, at_loads=(diagram.design.loads[4],), at_lives=(1e6,))).lives[0]
    assert at.design == pytest.approx(diagram.design.cycles[4], rel=1e-6)


def test_residuals_of_a_true_model_lie_on_the_diagonal_of_the_probability_plot():
    found = run_curve(asking(bent_series(each=25), at_loads=(300,), at_lives=(1e6,))).residuals
    middle = ~found.runout & (np.abs(found.scores) < 1.5)
    assert found.expected[middle] == pytest.approx(found.scores[middle], abs=0.3)
    assert np.isnan(found.expected[found.runout]).all()


def test_far_below_the_limit_no_part_fails_and_the_json_says_so_without_a_number():
    results = run_curve(asking(KNEE_SERIES, at_loads=(150, 262.8)))
    below, at_limit = to_dict(results)["life_at_load"]
    assert below["design_life"]["unlimited"]
    assert below["design_life"]["cycles"] is None
    assert at_limit["p_never"] == pytest.approx(0.5, abs=0.01)
    assert at_limit["quantiles"]["0.9"] is None
    assert "never-fails" in kinds(results)
    assert "Unlimited" in summary(results)


def test_answers_beyond_the_tests_are_flagged():
    assert {"curve-extrapolated", "strength-extrapolated", "limit-not-shown"} <= set(
        kinds(run_curve(asking(STRAIGHT, at_loads=(200,), at_lives=(1e8,))))
    )
    assert kinds(run_curve(asking(STRAIGHT, at_loads=(320,), at_lives=(2e5,)))) == []


def test_lives_exactly_on_a_line_are_in_doubt():
    results = run_curve(series({load: [1e4 * (400 / load) ** 5] for load in (200, 300, 400)}))
    assert kinds(results) == ["no-scatter"]
    assert to_dict(results)["sn_curve"]["log_likelihood"] is None


def test_a_fit_can_be_cancelled():
    cancel = Event()
    with pytest.raises(Cancelled):
        run_curve(bent_series(seed=11), progress=lambda done: cancel.set(), cancel=cancel)


@pytest.mark.parametrize("seed", range(16))
def test_any_small_series_gives_consistent_answers_or_a_reason(seed):
    rng = np.random.default_rng(seed)
    loads = 300 * np.exp(rng.choice([0.03, 0.1]) * np.arange(-1, rng.integers(1, 5)))
    lives = {}
    for load in loads:
        size = rng.integers(1, 5)
        on_line = 1e6 * (load / 300) ** -rng.uniform(0, 12) * np.exp(rng.choice([0, 0.3, 1.5]) * rng.normal(size=size))
        lives[load] = np.where(load > 300 * np.exp(0.04 * rng.normal(size=size)), on_line, RUNOUT)
    design = Design(reliability=rng.choice([0.5, 0.9, 0.999]), confidence=rng.choice([0.5, 0.9, 0.99]))
    try:
        results = run_curve(asking(replace(series(lives), design=design), at_loads=(1, 290, 330, 1e5), at_lives=(1e7,)))
    except InputError as error:
        assert "no S-N curve" in error.problem or "needs" in error.problem
        return
    json.dumps(to_dict(results), allow_nan=False)
    assert not {"nan", "inf"} & set(summary(results).lower().split())
    for row in (*results.lives, *results.strengths):
        assert None in (row.design, row.estimate) or row.design <= row.estimate * (1 + 1e-6)
