"""What two-level tests teach the model, against brute force and Gaussian algebra."""

import math

import numpy as np
import pytest
from made_up import lognormal_lives, model_of, series, two_level_tests, typical
from msgspec.structs import replace
from scipy import special, stats
from support import EXAMPLES, row_of, singles

from pdldr_core import Fixed, Life, Lognormal, Parameters, Sequence, Specimen, open_study, run, to_dict
from pdldr_core.common.progress import SILENT
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.predictive.common_error import CommonErrorPosterior
from pdldr_core.predictive.group_moments import GroupSurvivors
from pdldr_core.predictive.importance import adaptive_sample
from pdldr_core.predictive.life_posterior import SCORES, LogLifeQuantiles
from pdldr_core.predictive.rule_posterior import RulePosterior
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules import RULES


@pytest.mark.parametrize("correlation", [0, 0.7])
@pytest.mark.parametrize("n1", [2e4, 7e4, 1.1e5])
def test_the_moments_of_a_group_match_brute_force(n1, correlation):
    rng = np.random.default_rng(0)
    scores = rng.multivariate_normal([0, 0], [[1, correlation], [correlation, 1]], 400_000).T
    first, second = 1e5 * np.exp(0.25 * scores[0]), 1e6 * np.exp(0.4 * scores[1])
    s = 0.1**0.3
    beta2 = np.interp(n1 / first[first > n1], [0, 0.45 * s, 1], [1, 0.55 * s, 0])
    own_error = rng.normal(0, 0.8 / math.sqrt(3), beta2.size)
    gain = math.log(10) ** 2 / (math.log(10) ** 2 + 0.5) * np.sqrt(1 - beta2)
    logs = np.log(second[first > n1] * beta2) + own_error * gain
    group = TwoLevelGroup(400, 300, n1, LifeSample(np.empty(0), np.empty(0)), np.empty(0))
    lives = LogLifeQuantiles(math.log(1e5) + 0.25 * SCORES[None]), LogLifeQuantiles(math.log(1e6) + 0.4 * SCORES[None])
    parameters = {"alpha": np.array([0.3]), "B": np.array(0.55), "tau": np.array([0.8])}
    found = GroupSurvivors(group, *lives, correlation).moments(RULES["dldr"], parameters)
    assert found.mean.item() == pytest.approx(logs.mean(), abs=0.015)
    assert found.variance.item() == pytest.approx(logs.var(), rel=0.04)
    assert found.error_gain.item() == pytest.approx(gain.mean(), abs=0.005)


def test_the_filter_gives_the_joint_normal_likelihood_and_posterior():
    deviations, gains = np.array([0.5, 1.0, 0.3]), np.array([[0.4, 0.1, 1], [0.9, 0.3, 1]])
    groups, expected, variances = ([1.2, 0.7, 1.0], [-0.2, 0.3]), (0.6, 0.1), (0.09, 0.2)
    errors = CommonErrorPosterior(deviations[:, None])
    for logs, mean, variance, gain in zip(groups, expected, variances, gains, strict=True):
        errors.observe(LifeSample(np.exp(logs), np.empty(0)), np.array([mean]), np.array([variance]), gain[:, None])
    sizes = [len(logs) for logs in groups]
    design, residuals = np.repeat(gains, sizes, axis=0), np.concatenate(groups) - np.repeat(expected, sizes)
    covariance = design * deviations**2 @ design.T + np.diag(np.repeat(variances, sizes))
    # The product drops the constants: sqrt(2π) for each test, and sqrt(n) for each group.
    constant = sum(sizes) / 2 * math.log(math.tau) + np.log(sizes).sum() / 2
    assert errors.log_likelihood[0] - constant == pytest.approx(
        stats.multivariate_normal(cov=covariance).logpdf(residuals)
    )
    assert errors.mean[:, 0] == pytest.approx(deviations**2 * (design.T @ np.linalg.solve(covariance, residuals)))


def test_run_outs_move_the_common_error_as_bayes_rule_does():
    errors, stops = CommonErrorPosterior(np.array([[0.6]])), np.array([0.2, 0.5, 0.5])
    errors.observe(LifeSample(np.exp([0.1]), np.exp(stops)), np.zeros(1), np.array([0.16]), np.ones((1, 1)))
    grid = np.linspace(-4, 4, 2001)
    weights = (
        stats.norm.pdf(grid, 0, 0.6) * stats.norm.pdf(0.1, grid, 0.4) * stats.norm.sf(stops[:, None], grid, 0.4).prod(0)
    )
    mean = np.average(grid, weights=weights)
    # Each run-out's posterior is replaced by a normal one, which costs a small part of the deviation of 0.25.
    assert errors.mean.item() == pytest.approx(mean, abs=0.01)
    assert errors.covariance.item() ** 0.5 == pytest.approx(np.cov(grid, aweights=weights, ddof=0) ** 0.5, abs=0.01)


def test_importance_sampler_finds_a_narrow_posterior_far_from_the_prior():
    target, noise = np.array([[2.0], [-1.0], [0.5]]), 0.05
    points, log_weights = adaptive_sample(lambda scores: -((scores - target) ** 2).sum(axis=0) / (2 * noise**2), 3)
    weights = np.exp(log_weights - log_weights.max())
    mean = np.average(points, axis=1, weights=weights)
    assert mean == pytest.approx(target[:, 0] / (1 + noise**2), abs=0.005)
    assert np.sqrt(np.average((points.T - mean) ** 2, axis=0, weights=weights)) == pytest.approx(noise, rel=0.05)


def test_two_level_run_outs_count_as_longer_than_failures():
    lives = lognormal_lives(1e5, 0.2, 10, 1), lognormal_lives(1e6, 0.2, 10)
    tests = {
        stopped: [Specimen(400.0, 5e4, 300.0, n2, stopped) for n2 in (2e5, 2.2e5, 2.5e5)] for stopped in (False, True)
    }
    failed, stopped = (
        row_of(run(series(*lives, (5e4,), tests[key], 4096)))["predictive"]["quantiles"]["0.5"] for key in tests
    )
    assert failed == pytest.approx(2.25e5, rel=0.15)
    assert stopped > 1.3 * failed


def with_two_level_tests(n1, lives, runout=False, **fields):
    extra = [Specimen(400.0, float(n1), 300.0, float(life), runout) for life in lives]
    return run(series(typical(1e4, 10), typical(1e5, 10), (n1,), extra, 2**14, **fields))


def test_tests_of_the_very_loading_overrule_a_rule_that_misses_them():
    lives = typical(5000, 20)
    row = row_of(with_two_level_tests(1000, lives, parameters=Parameters(alpha=Fixed(value=0.25), B=Fixed(value=0.65))))
    assert row["quantiles"]["0.5"] > 5 * lives.max()
    assert row["predictive"]["quantiles"]["0.5"] == pytest.approx(5000, rel=0.3)
    assert row["design_life"]["cycles"] < np.quantile(lives, 0.1)


def test_favourable_run_outs_raise_the_design_life():
    untested, favoured = (row_of(with_two_level_tests(5000, lives, runout=True)) for lives in ([], [1e6] * 4))
    assert favoured["design_life"]["cycles"] > 2 * untested["design_life"]["cycles"]


@pytest.mark.parametrize("ratio", [0.1, 3])
def test_a_wrong_rule_cannot_move_the_life_of_a_new_part(ratio):
    second = typical(1e5, 5, 0.4)
    extra = [Specimen(400.0, 1500.0, 300.0, float(life)) for life in typical(ratio * 1e5, 15)]
    rows = to_dict(run(series(typical(1e4, 5), second, (0, 1e-8), extra, 2**15)))["remaining_life"]
    expected = math.exp(np.log(second).mean() - 2.7423 * np.log(second).std(ddof=1))
    assert [row["design_life"]["cycles"] for row in rows] == pytest.approx([expected] * 6, rel=0.03)


def test_the_rule_is_learnt_from_many_tests():
    posteriors = LifePosteriors(study_lives(open_study(EXAMPLES / "synthetic-200.pdldr")))
    posterior = RulePosterior(RULES["dldr"], posteriors, None, SILENT)
    for name, truth in (("alpha", 0.3), ("B", 0.6)):
        low, high = np.quantile(posterior.draws[name], [0.025, 0.975])
        assert truth - 0.25 < low < truth < high < truth + 0.25
    assert posterior.tau(0.5) < 0.2


def test_the_band_and_the_design_life_follow_bayes_rule():
    """By Miner's rule with typed lives, ln n2 is exactly normal, and the priors' draws can simply be weighted."""
    observed, size, rng = typical(3e4, 8, 0.3), 1_000_000, np.random.default_rng(0)
    lives = Life(stress=400, distribution=Fixed(value=1e4)), Life(stress=300, distribution=Lognormal(mean=1e5, cov=0.2))
    model = model_of(series([], [], extra=two_level_tests(6000, observed), lives=lives), "miner")
    sigma = math.sqrt(math.log(1.04))
    distance = math.log(10) - sigma**2 / 2
    each_error = (0.05 + np.abs(rng.normal(size=size))) * distance**2 / (distance**2 + 0.5) * math.sqrt(0.6 / 3)
    centre = math.log(0.4 * 1e5) - sigma**2 / 2 + rng.normal(0, math.sqrt(2) * each_error)
    deviation = np.hypot(sigma, each_error)
    weights = np.exp(sum(stats.norm.logpdf(value, centre, deviation) for value in np.log(observed)))
    band = model.survivors(6000).survivors
    for share in (0.01, 0.1, 0.5, 0.9):
        below = np.average(special.ndtr((math.log(band.quantile(share)) - centre) / deviation), weights=weights)
        assert special.ndtri(below) == pytest.approx(special.ndtri(share), abs=0.03)
    safe = centre - 1.2816 * deviation > math.log(model.design_point(6000).cycles)
    assert np.average(safe, weights=weights) == pytest.approx(0.9, abs=0.015)


def test_the_error_of_the_first_life_is_not_counted_again_where_tests_measure_the_outcome():
    study = series(typical(1e4, 5, 0.4), typical(1e5, 30, 0.1), extra=two_level_tests(4000, typical(1e4, 100, 0.5)))
    model = model_of(study, "miner")
    means = np.ma.average(np.ma.log(model.remaining(4000)), axis=1, weights=model.weights).compressed()
    assert np.median(means) == pytest.approx(math.log(1e4), abs=0.05)
    # The tests' own standard error is 0.05 or more, and that of N1 alone would give 0.2.
    assert 0.05 <= stats.iqr(means, scale="normal") < 0.1


def test_tests_of_another_pair_move_only_the_loadings_of_their_own_order():
    def median_after(first, second, n1, extra):
        study = series(
            typical(1e4, 10), typical(1e5, 10), extra=(*singles({350: typical(3e4, 10)}), *extra), samples=2**14
        )
        study = replace(study, sequence=Sequence(first=first, second=second))
        return model_of(study, "miner").survivors(n1).survivors.quantile(0.5)

    short_high_low = two_level_tests(5000, typical(4e3, 6), second=350.0)
    assert median_after(400, 300, 5000, short_high_low) < 0.7 * median_after(400, 300, 5000, [])
    assert median_after(300, 400, 5e4, short_high_low) == pytest.approx(median_after(300, 400, 5e4, []), rel=0.1)
