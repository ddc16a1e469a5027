"""The predictive band and the design questions, against closed forms and brute force."""

import json
import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import optimize, special, stats
from support import EXAMPLES, quick, row_of, singles, typed_study

from pdldr_core import (
    Design,
    Fixed,
    Life,
    Lognormal,
    Parameters,
    Sequence,
    Specimen,
    Study,
    open_study,
    run,
    summary,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.inputs import fit_inputs, study_lives
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.importance import adaptive_sample
from pdldr_core.predictive.likelihood import GroupLikelihood
from pdldr_core.predictive.model import Model
from pdldr_core.predictive.outline import SCORES, Outline
from pdldr_core.predictive.regression import Posterior
from pdldr_core.predictive.rule_belief import believe_rule
from pdldr_core.predictive.rule_error import Revealed, revealed_at
from pdldr_core.published.draws import draw_inputs
from pdldr_core.rules import RULES


def lognormal_lives(median, deviation, size, seed=0):
    return median * np.random.default_rng(seed).lognormal(0, deviation, size)


def series(first, second, n1=(0,), extra=(), samples=2**17, **fields):
    tests = (*singles({400: first, 300: second}), *extra)
    return quick(Study(specimens=tests, sequence=Sequence(first=400, second=300, n1=n1), **fields), samples=samples)


def tolerance_factor(size, reliability, confidence):
    return stats.nct.ppf(confidence, size - 1, stats.norm.ppf(reliability) * math.sqrt(size)) / math.sqrt(size)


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
        assert (row["design_life"]["reliability"], row["design_life"]["confidence"]) == (0.9, 0.9)
        assert row["design_life"]["cycles"] == pytest.approx(math.exp(mean - k * deviation), rel=0.01)


def test_any_reliability_and_confidence_and_the_probability_of_early_failure():
    second = lognormal_lives(1e6, 0.3, 12)
    mean, deviation = np.log(second).mean(), np.log(second).std(ddof=1)
    life = math.exp(mean - tolerance_factor(12, 0.99, 0.95) * deviation)
    design = Design(reliability=0.99, confidence=0.95, required_n2=life)
    row = row_of(run(series(lognormal_lives(1e5, 0.2, 12, 1), second, design=design)))
    assert row["design_life"]["cycles"] == pytest.approx(life, rel=0.015)
    assert row["p_fail_within"]["upper_bound"] == pytest.approx(0.01, abs=0.001)
    expected = stats.t.cdf((math.log(life) - mean) / deviation / math.sqrt(1 + 1 / 12), 11)
    assert row["p_fail_within"]["predictive"] == pytest.approx(expected, rel=0.05)


def test_few_specimens_pool_their_scatter_and_say_so():
    first, second = lognormal_lives(1e5, 0.3, 4, 1), lognormal_lives(1e6, 0.3, 3)
    results = run(series(first, second))
    pooled = math.sqrt((3 * np.log(first).var(ddof=1) + 2 * np.log(second).var(ddof=1)) / 5)
    expected = math.exp(np.log(second).mean() + stats.t.ppf(0.01, 5) * pooled * math.sqrt(1 + 1 / 3))
    assert row_of(results)["predictive"]["quantiles"]["0.01"] == pytest.approx(expected, rel=0.01)
    assert any("pool the scatter" in warning for warning in results.warnings)


@pytest.mark.parametrize(("failures", "runouts"), [(2, 3), (4, 1), (10, 15), (300, 900)])
def test_posterior_with_run_outs_matches_a_grid(failures, runouts):
    logs = np.sort(np.random.default_rng(failures).normal(0, 1, failures + runouts))
    logs[failures:] = logs[failures]
    posterior = Posterior(np.ones((logs.size, 1)), logs, np.arange(logs.size) >= failures)
    centres, deviations = posterior.at(*fixed_scores(2**14, 2))
    # A grid in ln σ and in (μ − limit)/σ, on which the prior 1/σ has the density σ.
    reach = 12 / math.sqrt(failures)
    sigma = posterior.deviation * np.exp(np.linspace(-reach / 2, reach, 500))[:, None]
    mu = logs[-1] + sigma * (stats.norm.ppf(runouts / logs.size) + np.linspace(-reach / 2, reach / 2, 400))
    log_weight = sum(stats.norm.logpdf(value, mu, sigma) for value in logs[:failures])
    log_weight += runouts * stats.norm.logsf(logs[-1], mu, sigma) + np.log(sigma)
    weights = np.exp(log_weight - log_weight.max())
    for share in (0.1, 0.5, 0.9):
        found = np.quantile(centres[:, 0] - 1.2816 * deviations, share)
        assert weights[mu - 1.2816 * sigma < found].sum() / weights.sum() == pytest.approx(share, abs=0.01)


def test_first_blocks_enter_the_predictive_life_together():
    early = [Specimen(400.0, cycles, 300.0, 0.0) for cycles in (3e4, 4e4, 4.5e4)]
    survivors = [Specimen(400.0, 5e4, 300.0, 2e5)] * 30
    first, second = lognormal_lives(8e4, 0.4, 40), lognormal_lives(1e6, 0.3, 5)
    outline = Beliefs(study_lives(series(first, second, extra=early + survivors))).outline(400)
    data = stats.CensoredData(np.log([*first, 3e4, 4e4, 4.5e4]), right=np.log([5e4] * 30))
    centre, deviation = stats.norm.fit(data)
    assert (outline.centre.item(), outline.own_deviation.item()) == pytest.approx((centre, deviation), abs=0.012)


@pytest.mark.parametrize("runouts", [(), (3e5,)])
@pytest.mark.parametrize(("n1", "tau"), [(2e4, 0.1), (7e4, 0.1), (7e4, 0.8)])
def test_group_likelihood_matches_brute_force(n1, tau, runouts):
    rng = np.random.default_rng(0)
    first, second = 1e5 * rng.lognormal(0, 0.25, 400_000), 1e6 * rng.lognormal(0, 0.4, 400_000)
    values = {"N1": first[first > n1], "N2": second[first > n1], "alpha": np.array(0.3), "B": np.array(0.55)}
    root = np.sqrt(n1 / values["N1"])
    logs = np.log(RULES["dldr"].remaining(n1, values, True)) + tau * root * rng.normal(0, 0.5**0.5, root.size)
    observed = np.quantile(logs, [0.15, 0.6, 0.9])
    likelihoods = []
    for common in stats.norm.ppf((np.arange(40) + 0.5) / 40) * tau * 0.5**0.5:
        shifted = logs + common * root
        densities = [np.mean(np.abs(shifted - value) < 0.05) / 0.1 for value in observed]
        likelihoods.append(np.prod(densities) * np.prod([np.mean(shifted > math.log(stop)) for stop in runouts]))
    group = TwoLevelGroup(400, 300, n1, LifeSample(np.exp(observed), np.array(runouts)), np.empty(0))
    outlines = Outline(math.log(1e5) + 0.25 * SCORES[None]), Outline(math.log(1e6) + 0.4 * SCORES[None])
    parameters = {"alpha": np.array([[0.3]]), "B": values["B"], "tau": np.array([[tau]])}
    found = GroupLikelihood(group, 0)(RULES["dldr"], parameters, *outlines)
    # The product drops a factor sqrt(2π) for each failure and for the common error.
    assert found[0, 0] - 2 * math.log(math.tau) == pytest.approx(math.log(np.mean(likelihoods)), abs=0.15)


def test_importance_sampler_finds_a_narrow_posterior_far_from_the_prior():
    target, noise = np.array([[2.0], [-1.0], [0.5]]), 0.05
    points, log_weights = adaptive_sample(lambda scores: -((scores - target) ** 2).sum(axis=0) / (2 * noise**2), 3)
    weights = np.exp(log_weights - log_weights.max())
    mean = np.average(points, axis=1, weights=weights)
    assert mean == pytest.approx(target[:, 0] / (1 + noise**2), abs=0.005)
    assert np.sqrt(np.average((points.T - mean) ** 2, axis=0, weights=weights)) == pytest.approx(noise, rel=0.05)


def test_the_rule_is_learnt_from_many_tests():
    belief = believe_rule(
        RULES["dldr"], Beliefs(study_lives(open_study(EXAMPLES / "synthetic-200.pdldr"))), None, SILENT
    )
    for name, truth in (("alpha", 0.3), ("B", 0.6)):
        low, high = np.quantile(belief.posterior.draws[name], [0.025, 0.975])
        assert truth - 0.25 < low < truth < high < truth + 0.25
    assert belief.posterior.tau(0.5) < 0.2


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


def test_design_life_counts_first_block_failures():
    first = stats.lognorm(math.sqrt(math.log1p(0.09)), scale=1e4 / math.sqrt(1.09))
    study = typed_study(
        Lognormal(mean=1e4, cov=0.3), Fixed(value=1e5), [first.ppf(0.06), first.ppf(0.12)], samples=2**16
    )
    document = to_dict(run(replace(study, design=Design(required_n2=3e4))))
    few, many = (row for row in document["remaining_life"] if row["rule"] == "miner")
    assert few["published_design_life"]["cycles"] == pytest.approx(
        1e5 * (1 - first.ppf(0.06) / first.ppf(0.1)), rel=0.005
    )
    assert few["p_fail_within"]["published"] == pytest.approx(first.cdf(first.ppf(0.06) / 0.7), abs=0.001)
    assert many["published_design_life"]["cycles"] == 0
    assert document["largest_n1"][1]["published"] == pytest.approx(0.7 * first.ppf(0.1), rel=0.002)
    assert "design_life" not in few


def test_the_largest_n1_leaves_the_required_life(capsys):
    command = ["run", str(EXAMPLES / "ti-6al-4v.pdldr"), "--samples", "4096", "--reliability", "0.95", "--json"]
    main([*command, "--required-n2", "5k"])
    largest = json.loads(capsys.readouterr().out)["largest_n1"][0]["predictive"]
    main([*command, "--required-n2", "1e6", "--n1", f"{largest:.2f}"])
    document = json.loads(capsys.readouterr().out)
    assert document["remaining_life"][0]["design_life"]["cycles"] == pytest.approx(5000, rel=0.005)
    assert document["largest_n1"][0]["predictive"] is None
    assert any("no largest n1" in warning for warning in document["warnings"])


def test_the_headline_uses_the_predictive_band_and_leaves_the_published_one_alone():
    first, second = lognormal_lives(1e5, 0.2, 6, 1), lognormal_lives(1e6, 0.2, 6)
    results = run(series(first, second, (3e4,), samples=4096))
    row = row_of(results)
    assert f"last at least {rounded(row['predictive']['band']['low'])} more cycles" in summary(results)
    inputs = to_dict(results)["inputs"]
    assert (inputs["N2"]["mean"], inputs["N2"]["std"]) == pytest.approx((second.mean(), second.std(ddof=1)))
    assert (
        row["predictive"]["band"]["low"] < row["band"]["low"] < row["band"]["high"] < row["predictive"]["band"]["high"]
    )


@pytest.mark.parametrize("rank", [0.0, 0.6, 1.0])
def test_rank_correlation(rank):
    study = typed_study(Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=1.2), [0], samples=2**15)
    block = draw_inputs(fit_inputs(replace(study, sequence=replace(study.sequence, correlation=rank))), SILENT)[0]
    assert stats.spearmanr(block.values["N1"], block.values["N2"]).statistic == pytest.approx(rank, abs=0.003)
    assert block.values["N1"].mean() == pytest.approx(1e4, rel=0.002)


def typical(median, size, deviation=0.2):
    return median * np.exp(deviation * stats.norm.ppf((np.arange(size) + 0.5) / size))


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


def test_what_tests_reveal_fades_like_a_gaussian_process():
    tested = [Revealed(n1, *np.array([[mean], [0], [0]])) for n1, mean in ((100, 2.0), (400, -1.0), (900, 0.5))]
    logs = np.log([100, 400, 900])
    for n1 in (10, 100, 250, 600, 5000):
        link = np.exp(-2 * np.abs(logs - math.log(n1)))
        weights = np.linalg.solve(np.exp(-2 * np.abs(logs[:, None] - logs)), link)
        found = revealed_at(tested, n1)
        assert (found.mean[0], found.variance[0]) == pytest.approx(
            (weights @ [2, -1, 0.5], 1 - weights @ link), abs=1e-6
        )


@pytest.mark.parametrize("required", [40_000, 50_000])
def test_a_small_upper_bound_is_resolved_and_never_zero(required):
    second = typical(1e5, 10)
    row = row_of(run(series(typical(1e4, 10), second, design=Design(required_n2=required))))
    k = (np.log(second).mean() - math.log(required)) / np.log(second).std(ddof=1)
    exact = optimize.brentq(lambda share: tolerance_factor(10, 1 - share, 0.9) - k, 1e-6, 0.3)
    assert row["p_fail_within"]["upper_bound"] == pytest.approx(exact, abs=1 / 2048)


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


def test_undefined_draws_do_not_inflate_the_probability_of_failure():
    iso = Parameters(q_ratio=Fixed(value=1), Ne=Fixed(value=1e5))
    study = series(
        typical(1e4, 10), typical(1e5, 10), (7000,), samples=2**14, parameters=iso, design=Design(required_n2=10)
    )
    found, plain = (row_of(run(study), rule)["p_fail_within"] for rule in ("iso-damage", "miner"))
    assert (found["predictive"], found["upper_bound"]) == pytest.approx(
        (plain["predictive"], plain["upper_bound"]), rel=0.25
    )


def test_two_level_tests_revise_the_second_life_as_bayes_rule_does():
    """By Miner's rule with a fixed N1, ln n2 is exactly normal, and the priors' draws can simply be weighted."""
    second, observed, size = typical(1e5, 5, 0.4), typical(4e4, 8, 0.2), 1_000_000
    extra = [Specimen(400.0, 3000.0, 300.0, float(life)) for life in observed]
    study = series([], second, (3000,), extra, lives=(Life(stress=400, distribution=Fixed(value=1e4)),))
    row, rng = row_of(run(study), "miner"), np.random.default_rng(0)
    sigma = np.log(second).std(ddof=1) * np.sqrt(4 / rng.chisquare(4, size))
    error = (0.05 + np.abs(rng.normal(size=size))) * math.sqrt(0.3 / 2)
    centre = np.log(0.7 * second).mean() + rng.normal(0, sigma / math.sqrt(5)) + rng.normal(0, error)
    deviation = np.hypot(sigma, error)
    weights = np.exp(sum(stats.norm.logpdf(value, centre, deviation) for value in np.log(observed)))
    for share, cycles in row["predictive"]["quantiles"].items():
        below = np.average(special.ndtr((math.log(cycles) - centre) / deviation), weights=weights)
        assert special.ndtri(below) == pytest.approx(special.ndtri(float(share)), abs=0.03)
    safe = centre - 1.2816 * deviation > math.log(row["design_life"]["cycles"])
    assert np.average(safe, weights=weights) == pytest.approx(0.9, abs=0.015)


@pytest.mark.parametrize("ratio", [0.1, 3])
def test_a_wrong_rule_cannot_move_the_life_of_a_new_part(ratio):
    second = typical(1e5, 5, 0.4)
    extra = [Specimen(400.0, 1500.0, 300.0, float(life)) for life in typical(ratio * 1e5, 15)]
    rows = to_dict(run(series(typical(1e4, 5), second, (0, 1), extra, 2**15)))["remaining_life"]
    expected = math.exp(np.log(second).mean() - 2.7423 * np.log(second).std(ddof=1))
    assert [row["design_life"]["cycles"] for row in rows] == pytest.approx([expected] * 6, rel=0.03)


def test_the_error_of_the_first_life_is_not_counted_again_where_tests_measure_the_outcome():
    extra = [Specimen(400.0, 4000.0, 300.0, float(life)) for life in typical(1e4, 100, 0.5)]
    study = series(typical(1e4, 5, 0.4), typical(1e5, 30, 0.1), extra=extra)
    model = Model(RULES["miner"], Beliefs(study_lives(study)), Pair(400, 300), SILENT)
    values = model.values(fixed_scores(512, model.unknown_size)[..., None], fixed_scores(512, model.own_size, 1))
    means = np.ma.log(next(model.lifetimes(values, [4000]))).mean(axis=1).compressed()
    assert np.median(means) == pytest.approx(math.log(1e4), abs=0.05)
    # The tests' own standard error is 0.05. The correction is linear, so a little of N1's 0.2 remains.
    assert 0.05 <= stats.iqr(means, scale="normal") < 0.1
