"""The S-N models' probabilities against SciPy, and their maxima against published and independent fits."""

import json
import math

import numpy as np
import pytest
import scipy
from sn_series import KNEE_SERIES, RUNOUT, bent_series, curve_json, curve_of, series
from support import real_data

from pdldr_core import InputError, open_study
from pdldr_core.common.progress import SILENT
from pdldr_core.fitting.sn_models import MODELS
from pdldr_core.fitting.sn_models.base import CurveParameters
from pdldr_core.fitting.sn_models.bent_line import BENT_LINE
from pdldr_core.fitting.sn_models.knee import KNEE
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT

norm = scipy.stats.norm
# Exponent, σ and the limit's scatter: each of the two scatters dominates in turn.
BENT = [(5.1, 0.29, 0.03), (1.0, 0.02, 0.2), (0.5, 1.2, 0.02), (2.0, 0.5, 0.002), (8.0, 0.1, 0.5)]


def bent(exponent, scatter, limit_scatter):
    return CurveParameters(12.0, exponent + 2, scatter, 0.0, limit_scatter, 12.0, exponent)


def by_quadrature(curve, x, y, of_score):
    """The mean over the limit of a function of z, on a fine grid in the logarithm of ln(S/γ)."""
    log_gap = np.linspace(-30, 2, 400_001)
    gap = np.exp(log_gap)
    z = (y - curve.intercept + curve.exponent * (x + np.log(-np.expm1(-gap)))) / curve.scatter
    return np.trapezoid(norm.pdf(x - gap, curve.limit, curve.limit_scatter) * gap * of_score(z), log_gap)


@pytest.mark.parametrize("shape", BENT)
@pytest.mark.parametrize("limit_score", [-1, 1.5, 4, 12])
def test_random_limit_agrees_with_a_fine_grid(shape, limit_score):
    curve = bent(*shape)
    x = min(limit_score * curve.limit_scatter, 1.5)
    for share in np.array([0.002, 0.1, 0.5, 0.9]) * norm.cdf(x / curve.limit_scatter):
        y = RANDOM_LIMIT.log_life(curve, x, norm.ppf(share)).item()
        assert by_quadrature(curve, x, y, norm.cdf) == pytest.approx(share, rel=3e-3)
        assert RANDOM_LIMIT.shares(curve, x, y)[0] == pytest.approx(by_quadrature(curve, x, y, norm.cdf), rel=1e-3)
        density = by_quadrature(curve, x, y, norm.pdf) / curve.scatter
        assert RANDOM_LIMIT.log_density(curve, x, y) == pytest.approx(math.log(density), abs=1e-3)


@pytest.mark.parametrize("model", [*MODELS.values(), BENT_LINE], ids=lambda model: type(model).__name__)
def test_quantiles_and_shares_are_those_of_simulated_parts(model):
    curve = bent(2.0, 0.3, 0.05)._replace(limit=-np.inf) if model is MODELS["line"] else bent(2.0, 0.3, 0.05)
    lives = model.part_log_life(curve, 0.03, *np.random.default_rng(1).normal(size=(2, 200_000)))
    for share in (0.05, 0.3, 0.6):
        y = model.log_life(curve, 0.03, norm.ppf(share))
        assert (lives <= y).mean() == pytest.approx(share, abs=0.004)
        assert model.shares(curve, 0.03, y)[1] == pytest.approx(1 - share, abs=1e-3)


@pytest.mark.parametrize("model", [KNEE, RANDOM_LIMIT], ids=lambda model: model.key)
def test_below_the_limit_the_median_follows_haibach(model):
    curve = bent(2.0, 0.3, 0.05)
    assert model.log_life(curve, -0.2, 0.0) == math.inf
    lower, higher = model.log_life_past_limit(curve, np.array([-0.3, -0.2]), 0.0, 7.0)
    assert lower - higher == pytest.approx(0.7)
    assert model.log_life_past_limit(curve, 0.6, 0.0, 7.0) == pytest.approx(model.log_life(curve, 0.6, 0.0))


def test_the_laminate_gives_the_published_fits():
    study = open_study(real_data("laminate-panel"))
    line, knee = curve_of(study, "line"), curve_of(study, "knee")
    assert line.fit.log_likelihood == pytest.approx(-99.444, abs=1e-3)
    assert line.log_life(300.0, 0.0) == pytest.approx(14.7160, abs=1e-4)
    assert line.slope == pytest.approx(16.0508, abs=1e-4)
    assert line.deviation == pytest.approx(0.5225, abs=1e-4)
    assert knee.fit.log_likelihood == pytest.approx(-96.136, abs=1e-3)

    document = curve_json(study, at_loads=(270, 280, 300, 340, 380), at_lives=(1e6,))
    assert document["sn_curve"]["model"] == "random-limit"
    assert document["sn_curve"]["log_likelihood"] == pytest.approx(-86.221, abs=1e-3)
    found = {key: term["value"] for key, term in document["sn_curve"]["parameters"]["random-limit"].items()}
    # Pascual and Meeker count in thousands of cycles.
    published = {"beta0": 30.272 + math.log(1000), "beta1": -5.1, "scatter": 0.289, "log_limit": 5.366}
    assert found == pytest.approx(published | {"limit_scatter": 0.031}, abs=1e-3)
    lives = [round(row["quantiles"]["0.05"] / 1000) for row in document["life_at_load"]]
    assert lives == [6136, 2963, 884, 144, 38]


@pytest.mark.parametrize("number", range(1, 8))
def test_laboratory_series_reach_the_likelihoods_of_an_independent_fit(number):
    path = real_data(f"lab-series/series-{number}")
    expected = json.loads((path.parent / "fits.json").read_text())[path.stem]
    study = open_study(path)
    assert curve_of(study, "line").fit.log_likelihood == pytest.approx(expected["line"]["log_likelihood"], abs=1e-3)
    assert curve_of(study, "knee").fit.log_likelihood >= expected["knee"]["log_likelihood"] - 1e-3
    document = curve_json(study)
    assert document["strength_at_life"][-1]["design_strength"]["stress"] > 0
    # The series whose maximum is degenerate.
    assert document["sn_curve"]["not_fixed"] or number not in (1, 2, 7)


@pytest.mark.parametrize("model", [KNEE, RANDOM_LIMIT], ids=lambda model: model.key)
@pytest.mark.parametrize("seed", [2, 3])
def test_differential_evolution_finds_no_higher_maximum(model, seed):
    curve = curve_of(bent_series(seed, each=3), model.key)
    box = [(8, 18), (0, 3.5), (-4.6, 1), (-1.5, 0.2), (-6.9, -0.7)]
    best = scipy.optimize.differential_evolution(
        lambda points: -model.log_posterior(points.T, curve.series.compact, SILENT, 0.0),
        box,
        rng=1,
        maxiter=150,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    assert curve.fit.log_likelihood >= -best.fun - 1e-3


@pytest.mark.parametrize(
    ("study", "model", "reason"),
    [
        (KNEE_SERIES, "knee", "cannot explain"),
        (bent_series(), "random-limit", "beats the knee model"),
        (series({400: [1e4, 2e4], 300: [2e5, 1e5], 250: [3e6, 5e6]}), "line", "No specimen ran out"),
        (series({400: [9e4, 2e5], 300: [2e6, 9e5], 250: [4e6, 8e6, RUNOUT]}), "line", "as long lives"),
    ],
)
def test_the_automatic_choice_gives_its_reason(study, model, reason):
    assert curve_of(study).fit.model.key == model
    assert reason in curve_of(study).reason


@pytest.mark.parametrize(
    ("lives", "model", "message"),
    [
        ({300: [1e5, 2e5, 3e5]}, "auto", "at loads at least 1% apart"),
        ({300: [RUNOUT], 280: [RUNOUT]}, "auto", "needs 3 single-level failures"),
        ({300: [1e5, 2e5], 400: [4e5, 5e5]}, "auto", "do not fall"),
        ({300: [1e5, 2e5], 400: [1e4, 3e4]}, "knee", "needs run-outs"),
        ({300: [1e5, 2e5, RUNOUT], 400: [1e4, 3e4]}, "random-limit", "at 3 loads"),
    ],
)
def test_tests_that_give_no_curve_get_a_reason(lives, model, message):
    with pytest.raises(InputError, match=message):
        curve_of(series(lives), model)


def test_thousands_of_tests_recover_the_truth_through_merged_rows():
    rng = np.random.default_rng(4)
    loads = np.linspace(260, 450, 3000)
    lives = 1e6 * (loads / 300) ** -7 * np.exp(0.3 * rng.normal(size=loads.size))
    lives[loads < 300 * np.exp(0.04 * rng.normal(size=loads.size))] = RUNOUT
    curve = curve_of(series(dict(zip(loads, lives[:, None], strict=True))), "knee")
    assert curve.series.compact.x.size <= 400
    assert curve.slope == pytest.approx(7, rel=0.03)
    assert curve.deviation == pytest.approx(0.3, rel=0.05)
    assert curve.fatigue_limit == pytest.approx(300, rel=0.01)
    assert curve.limit_scatter == pytest.approx(0.04, rel=0.15)
