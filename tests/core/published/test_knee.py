"""The distribution of the knee point, against fresh draws, a closed form and SciPy."""

import math

import numpy as np
import pytest
from msgspec.structs import replace
from scipy import stats
from support import (
    REFERENCE,
    quick,
    scipy_lognormal,
    typed_study,
)

from pdldr_core import (
    Fixed,
    Lognormal,
    MaxEnt,
    Parameters,
    knee_probability,
    open_study,
    run,
)
from pdldr_core.published.density import smooth_density


@pytest.fixture(scope="module")
def steel():
    return run(quick(open_study(REFERENCE / "steel-045.pdldr"), samples=2**17))


def encloses(line, points):
    """Whether the closed line winds around each point."""
    directions = np.angle((line[:, 0, None] - points[0]) + 1j * (line[:, 1, None] - points[1]))
    turns = (np.diff(directions, axis=0) + np.pi) % (2 * np.pi) - np.pi
    return np.abs(turns.sum(axis=0)) > np.pi


def test_contours_enclose_their_stated_share_of_fresh_draws(steel):
    fresh = run(quick(steel.study, samples=8192, seed=9)).two_level.knee
    for share, lines in steel.two_level.knee.contours.items():
        inside = sum(encloses(line, (fresh.beta1, fresh.beta2)) for line in lines) % 2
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
    assert knee_probability(results).value == pytest.approx(scipy_lognormal(life).cdf(1e5), abs=1e-4)


def test_wilson_interval_matches_scipy(steel):
    found = knee_probability(steel, given_beta1=0.5)
    interval = stats.binomtest(round(found.value * found.draws), found.draws).proportion_ci(method="wilson")
    assert found.low == pytest.approx(interval.low, abs=1e-6)
    assert found.high == pytest.approx(interval.high, abs=1e-6)


def test_marginal_density_integrates_to_one(steel):
    x, density = smooth_density(steel.two_level.knee.beta1)
    assert np.trapezoid(density, x) == pytest.approx(1, abs=2e-3)
