"""Sampling, quantiles and their errors, against closed forms and the spread between seeds."""

import os

import numpy as np
import pytest
from msgspec.structs import replace
from support import (
    EXAMPLES,
    FIRST_LIFE,
    SECOND_LIFE,
    quick,
    row_of,
    scipy_lognormal,
    typed_study,
)

from pdldr_core import (
    Fixed,
    Parameters,
    open_study,
    run,
    to_dict,
)
from pdldr_core.monte_carlo.quantiles import quantiles_of


def test_miner_among_survivors_has_a_closed_form():
    row = row_of(run(typed_study(FIRST_LIFE, Fixed(value=1e5), [9000], samples=2**16)), "miner")
    failed = scipy_lognormal(FIRST_LIFE).cdf(9000)
    assert row["p_fail_first"] == pytest.approx(failed, abs=1e-4)
    assert row["deterministic"] == pytest.approx(1e4)
    for share, cycles in row["quantiles"].items():
        life = scipy_lognormal(FIRST_LIFE).ppf(failed + float(share) * (1 - failed))
        assert cycles == pytest.approx(1e5 * (1 - 9000 / life), rel=5e-3)


@pytest.mark.parametrize("sampler", ["sobol", "random"])
def test_error_estimate_matches_the_spread_between_seeds(sampler):
    studies = [
        typed_study(FIRST_LIFE, SECOND_LIFE, [4000], samples=4096, seed=seed, sampler=sampler) for seed in range(24)
    ]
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
    results = run(typed_study(FIRST_LIFE, SECOND_LIFE, [0], samples=1001))
    assert results.two_level.rules["dldr"].published.rows[0].survivors.draws == 1001


def test_density_of_remaining_life_matches_the_closed_form():
    survivors = (
        run(typed_study(FIRST_LIFE, SECOND_LIFE, [0], samples=2**17))
        .two_level.rules["dldr"]
        .published.rows[0]
        .survivors
    )
    lives, density = survivors.density(3e5)
    assert density == pytest.approx(scipy_lognormal(SECOND_LIFE).pdf(lives), abs=0.02 * density.max())


@pytest.mark.parametrize("size", [1000, 10**5], ids=["sorted", "binned"])
def test_a_negative_life_counts_as_none_and_an_overflow_stays_a_number(size):
    draws = np.linspace(1e3, 2e3, size, dtype=np.float32)
    draws[: size // 20], draws[-size // 20 :] = -50, np.inf
    lowest, median, highest = quantiles_of(draws, np.array([0.01, 0.5, 0.99]))
    assert lowest == 0
    assert median == pytest.approx(1500, rel=2e-3)
    assert 1e29 < highest < np.inf


@pytest.mark.parametrize(("deviation", "zeros"), [(0, 0), (1e-4, 0), (0.5, 0), (0.5, 0.05), (4, 0.05)])
def test_binned_quantiles_match_sorted_ones(deviation, zeros):
    rng, shares = np.random.default_rng(0), np.array([0.01, 0.1, 0.5, 0.9, 0.99])
    draws = (1e5 * rng.lognormal(0, deviation, 10**6) * (rng.random(10**6) >= zeros)).astype(np.float32)
    assert quantiles_of(draws, shares) == pytest.approx(np.quantile(draws, shares), rel=min(1e-3, deviation / 500))
