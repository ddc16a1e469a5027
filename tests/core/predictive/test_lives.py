"""The life at one level, against closed forms, grids and simulation."""

import math

import numpy as np
import pytest
from made_up import lognormal_lives, model_of, series, tolerance_factor, typical
from msgspec.structs import replace
from scipy import optimize, stats
from support import row_of, singles

from pdldr_core import Fitted, Life, Sequence, Specimen, Study, run
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.level_posterior import LOGNORMAL, WEIBULL, LevelPosterior
from pdldr_core.predictive.sharing import Borrowed, borrow
from pdldr_core.predictive.study_posteriors import LifePosteriors


@pytest.mark.parametrize(("size", "k"), [(5, 2.7423), (10, 2.0657)])
def test_closed_forms_at_n1_zero(size, k):
    second = lognormal_lives(1e6, 0.4, size)
    results = run(series(lognormal_lives(1e5, 0.2, size, 1), second))
    mean, deviation = np.log(second).mean(), np.log(second).std(ddof=1)
    assert tolerance_factor(size, 0.9, 0.9) == pytest.approx(k, abs=1e-4)
    for rule in ("dldr", "miner"):
        row = row_of(results, rule)
        for share, cycles in row["predictive"]["quantiles"].items():
            t = stats.t.ppf(float(share), size - 1)
            assert cycles == pytest.approx(math.exp(mean + t * deviation * math.sqrt(1 + 1 / size)), rel=0.01)
        assert row["design_life"]["reliability"] == 0.9
        assert row["design_life"]["confidence"] == 0.9
        assert row["design_life"]["cycles"] == pytest.approx(math.exp(mean - k * deviation), rel=0.01)


def test_few_specimens_pool_their_scatter_and_say_so():
    first, second = lognormal_lives(1e5, 0.3, 4, 1), lognormal_lives(1e6, 0.3, 3)
    results = run(series(first, second))
    pooled = math.sqrt((3 * np.log(first).var(ddof=1) + 2 * np.log(second).var(ddof=1)) / 5)
    expected = math.exp(np.log(second).mean() + stats.t.ppf(0.01, 5) * pooled * math.sqrt(1 + 1 / 3))
    assert row_of(results)["predictive"]["quantiles"]["0.01"] == pytest.approx(expected, rel=0.01)
    assert any("pool the scatter" in warning for warning in results.warnings)


def test_early_run_outs_do_not_switch_pooling_off():
    early = [[Specimen(300.0, cycles, runout=True) for cycles in (1e4, 2e4, 3e4)[:number]] for number in (2, 3)]
    two, three = (
        row_of(run(series(typical(1e4, 10), [96e3, 98e3], extra=extra, samples=2**14)))["design_life"]
        for extra in early
    )
    assert three["cycles"] == pytest.approx(two["cycles"], rel=0.02)


def test_a_level_known_only_from_first_blocks_is_fitted_to_them():
    early = [Specimen(350.0, cycles, 300.0, 0.0) for cycles in (4e3, 5e3, 6e3, 7e3, 8e3)]
    study = series(typical(1e4, 10), typical(1e5, 10), extra=early, samples=4096)
    row = row_of(run(replace(study, sequence=Sequence(first=350, second=300, n1=(1e4,)))))
    assert row["predictive"]["p_fail_first"] > 0.85
    assert row["design_life"]["cycles"] == 0


@pytest.mark.parametrize(("failures", "runouts"), [(2, 3), (4, 1), (10, 15), (300, 900)])
def test_posterior_with_run_outs_matches_a_grid(failures, runouts):
    logs = np.sort(np.random.default_rng(failures).normal(0, 1, failures + runouts))
    logs[failures:] = logs[failures]
    sample = LifeSample(np.exp(logs[:failures]), np.exp(logs[failures:]))
    posterior = LevelPosterior(sample, LOGNORMAL, Borrowed())
    centres, deviations = posterior.at(*fixed_scores(2**14, 2))
    # A grid in ln σ and in (μ − limit)/σ, on which the prior 1/σ has the density σ.
    reach = 12 / math.sqrt(failures)
    sigma = sample.log_fit[1] * np.exp(np.linspace(-reach / 2, reach, 500))[:, None]
    mu = logs[-1] + sigma * (stats.norm.ppf(runouts / logs.size) + np.linspace(-reach / 2, reach / 2, 400))
    log_weight = sum(stats.norm.logpdf(value, mu, sigma) for value in logs[:failures])
    log_weight += runouts * stats.norm.logsf(logs[-1], mu, sigma) + np.log(sigma)
    weights = np.exp(log_weight - log_weight.max())
    for share in (0.1, 0.5, 0.9):
        found = np.quantile(centres - 1.2816 * deviations, share)
        assert weights[mu - 1.2816 * sigma < found].sum() / weights.sum() == pytest.approx(share, abs=0.01)


def test_first_blocks_enter_the_predictive_life_together():
    early = [Specimen(400.0, cycles, 300.0, 0.0) for cycles in (3e4, 4e4, 4.5e4)]
    survivors = [Specimen(400.0, 5e4, 300.0, 2e5)] * 30
    first, second = lognormal_lives(8e4, 0.4, 40), lognormal_lives(1e6, 0.3, 5)
    typical_life = LifePosteriors(study_lives(series(first, second, extra=early + survivors)))[400].typical
    data = stats.CensoredData(np.log([*first, 3e4, 4e4, 4.5e4]), right=np.log([5e4] * 30))
    centre, deviation = stats.norm.fit(data)
    assert [moment.item() for moment in typical_life.moments] == pytest.approx((centre, deviation), abs=0.012)


@pytest.mark.parametrize(("failures", "runouts"), [(6, 0), (8, 5)])
def test_the_weibull_posterior_matches_a_grid_of_scipys_densities(failures, runouts):
    lives = np.sort(np.random.default_rng(3).weibull(2.5, failures + runouts))
    sample = LifeSample(lives[:failures], np.full(runouts, lives[failures - 1] * 1.05))
    means, deviations = LevelPosterior(sample, WEIBULL, Borrowed()).at(*fixed_scores(2**14, 2))
    b10 = np.exp(means + deviations * WEIBULL.standard_at(stats.norm.ppf(0.1)))
    # The prior 1/σ is flat in the logarithms of the shape and the scale.
    shape, scale = np.geomspace(0.2, 25, 600)[:, None], np.geomspace(0.1, 10, 900)
    log_weight = sum(stats.weibull_min.logpdf(life, shape, scale=scale) for life in sample.failures)
    log_weight += sum(stats.weibull_min.logsf(life, shape, scale=scale) for life in sample.censored)
    weights = np.exp(log_weight - log_weight.max())
    for share in (0.1, 0.5, 0.9):
        below = stats.weibull_min.ppf(0.1, shape, scale=scale) < np.quantile(b10, share)
        assert weights[below].sum() / weights.sum() == pytest.approx(share, abs=0.005)


def test_choosing_weibull_gives_its_exact_tolerance_limit():
    """Without run-outs, the posterior bound is Lawless's conditional confidence limit, which is one integral."""
    second = 1e6 * np.random.default_rng(5).weibull(2, 8)
    study = series(typical(1e4, 8), second, lives=(Life(stress=300, distribution=Fitted(family="weibull")),))
    logs, shapes = np.log(second / 1e6), np.linspace(0.05, 12, 2000)[:, None]
    sums = np.exp(shapes * logs).sum(axis=1)
    density = shapes[:, 0] ** (logs.size - 2) * np.exp(shapes[:, 0] * logs.sum()) / sums**logs.size

    def confidence(life):
        reached = stats.gamma.cdf(-math.log(0.9) * sums / life ** shapes[:, 0], logs.size)
        return np.average(reached, weights=density)

    expected = 1e6 * optimize.brentq(lambda life: confidence(life) - 0.9, 1e-3, 1)
    assert model_of(study).design_point(0).cycles == pytest.approx(expected, rel=0.015)
    assert model_of(replace(study, lives=())).design_point(0).cycles > 1.1 * expected


@pytest.mark.parametrize("family", ["auto", "maxent", "kde"])
def test_maxent_and_the_kde_leave_the_answer_lognormal(family):
    def design_life(chosen):
        lives = (Life(stress=300, distribution=Fitted(family=chosen)),)
        return model_of(series(typical(1e4, 8), typical(1e5, 8), samples=4096, lives=lives)).design_point(2000).cycles

    assert design_life(family) == design_life("lognormal")


def on_a_line(sparse_median, sparse_size):
    """Lives that go as S^−5 with a wide scatter, but for the level 300."""
    lives = {level: typical(1e5 * (level / 300) ** -5, 8, 0.8) for level in (250, 350, 400)}
    return study_lives(Study(specimens=singles(lives | {300: typical(sparse_median, sparse_size, 0.8)})))


def test_a_sparse_level_leans_on_the_line_through_the_others():
    lives = on_a_line(1e5, 2)
    borrowed, sample = borrow(lives.tests, 300), lives.tests.sample(300)
    assert borrowed.line_mean == pytest.approx(math.log(1e5))
    with_line, without = (
        LevelPosterior(sample, LOGNORMAL, prior).at(*fixed_scores(4096, 2))[0]
        for prior in (borrowed, Borrowed(borrowed.deviation, borrowed.freedom))
    )
    assert with_line.std() < 0.7 * without.std()


def test_specimens_far_from_the_line_overrule_it():
    median = LifePosteriors(on_a_line(1e3, 3))[300].typical.median.item()
    assert median - math.log(1e3) < 0.15 * math.log(100)


def test_five_failures_borrow_nothing():
    assert borrow(on_a_line(3e5, 5).tests, 300) == Borrowed()


def test_a_level_with_run_outs_lends_no_scatter_to_those_above_it():
    near_limit = (*singles({250: [2e5, 9e5, 4e6]}), *[Specimen(250.0, 1e7, runout=True)] * 3)
    tests = study_lives(series(typical(1e4, 8), typical(1e5, 3), extra=near_limit)).tests
    assert borrow(tests, 300).deviation == pytest.approx(np.log(typical(1e4, 8)).std(ddof=1))


def test_the_odds_of_the_two_families_match_a_grid():
    logs = np.log(np.random.default_rng(2).weibull(2, 12))
    mean, deviation = np.linspace(-2.5, 1.5, 400), np.geomspace(0.1, 6, 400)[:, None]
    scale = deviation * math.sqrt(6) / math.pi
    lognormal = np.exp(sum(stats.norm.logpdf(value, mean, deviation) for value in logs)).sum()
    weibull = np.exp(sum(stats.gumbel_l.logpdf(value, mean + np.euler_gamma * scale, scale) for value in logs)).sum()
    sample = LifeSample(np.exp(logs), np.empty(0))
    first, second = (LevelPosterior(sample, family, Borrowed()).log_evidence for family in (LOGNORMAL, WEIBULL))
    assert first - second == pytest.approx(math.log(lognormal / weibull), abs=0.005)
