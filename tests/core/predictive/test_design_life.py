"""The design life and the probabilities of failure, against closed forms."""

import json
import math

import numpy as np
import pytest
from made_up import lognormal_lives, model_of, series, tolerance_factor, typical
from msgspec.structs import replace
from scipy import optimize, stats
from support import EXAMPLES, row_of, typed_study

from pdldr_core import (
    Design,
    Fixed,
    Lognormal,
    Parameters,
    run,
    summary,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT
from pdldr_core.fitting.inputs import fit_inputs
from pdldr_core.published.draws import draw_inputs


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
    assert f"last between {rounded(row['predictive']['band']['low'])} and" in summary(results)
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


@pytest.mark.parametrize("required", [40_000, 50_000])
def test_a_small_upper_bound_is_resolved_and_never_zero(required):
    second = typical(1e5, 10)
    study = series(typical(1e4, 10), second, design=Design(required_n2=required))
    k = (np.log(second).mean() - math.log(required)) / np.log(second).std(ddof=1)
    exact = optimize.brentq(lambda share: tolerance_factor(10, 1 - share, 0.9) - k, 1e-6, 0.3)
    assert model_of(study).design_point(0).fails_within.bound == pytest.approx(exact, abs=1 / 2048)


def test_undefined_draws_do_not_inflate_the_probability_of_failure():
    """Half of the populations have a life beyond Ne. So few cycles are required that only the first block counts."""
    iso = Parameters(q_ratio=Fixed(value=1), Ne=Fixed(value=1e5))
    study = series(
        typical(1e4, 10), typical(1e5, 10), (7000,), samples=2**14, parameters=iso, design=Design(required_n2=1e-3)
    )
    found, plain = (row_of(run(study), rule)["p_fail_within"] for rule in ("iso-damage", "miner"))
    assert (found["predictive"], found["upper_bound"]) == pytest.approx(
        (plain["predictive"], plain["upper_bound"]), rel=0.25
    )


def test_the_estimates_are_the_bounds_at_half_confidence():
    second = lognormal_lives(1e6, 0.3, 7)
    mean, deviation = np.log(second).mean(), np.log(second).std(ddof=1)
    life = math.exp(mean - tolerance_factor(7, 0.9, 0.5) * deviation)
    row = row_of(run(series(typical(1e4, 7), second, design=Design(required_n2=life))))
    assert row["design_life"]["estimate"] == pytest.approx(life, rel=0.005)
    assert row["p_fail_within"]["estimate"] == pytest.approx(0.1, abs=0.003)


def test_the_design_life_ends_at_the_tolerance_limit_of_the_first_life():
    first = lognormal_lives(1e4, 0.3, 10)
    model = model_of(series(first, typical(1e5, 10)))
    limit = model.first_design_life()
    assert limit == pytest.approx(math.exp(np.log(first).mean() - 2.0657 * np.log(first).std(ddof=1)), rel=0.01)
    assert model.design_point(0.999 * limit).cycles > 0
    assert model.design_point(1.001 * limit).cycles == 0
