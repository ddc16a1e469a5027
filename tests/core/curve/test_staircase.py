"""Staircase tests: Dixon and Mood's figures by hand, and the limit where the failures give no slope."""

import numpy as np
import pytest
import scipy
from sn_series import RUNOUT, asking, curve_json, kinds, series

from pdldr_core import run_curve, summary
from pdldr_core.common.progress import SILENT
from pdldr_core.curve.analysis import analyse_curve

OUT = [RUNOUT]
FOUR_STEPS = series({280: OUT * 2, 290: [9e5, 1.4e6, *OUT * 3], 300: [6e5, 8e5, 1.9e6, *OUT * 2], 310: [5e5, 7e5]})
ONE_FAILING_LOAD = series({290: OUT * 5, 300: [6e5, 8e5, 1.9e6, 1.1e6, 2e6]})


def test_dixon_and_mood_by_hand():
    # Seven failures at the steps 1, 2 and 3, with the counts 2, 3 and 2: their mean is 2 and their variance 4/7.
    document = curve_json(FOUR_STEPS)["sn_curve"]
    assert document["staircase"]["mean"] == pytest.approx(295)
    assert document["staircase"]["scatter"] == pytest.approx(1.62 * 10 * (4 / 7 + 0.029) / 295)
    assert document["fatigue_limit"] == pytest.approx(295, rel=0.005)
    assert "Dixon and Mood" in summary(run_curve(FOUR_STEPS))


def test_even_steps_in_the_logarithm_give_the_geometric_mean():
    study = series({100: OUT * 3, 120: [9e5, 1.4e6, 1e6, *OUT * 3], 144: [6e5, 8e5, 4e5]})
    assert curve_json(study)["sn_curve"]["staircase"]["mean"] == pytest.approx(120)


def test_tests_that_were_not_run_up_and_down_are_no_staircase():
    study = series({280: OUT * 8, 290: [9e5, *OUT], 300: [6e5, 8e5, 1.9e6]})
    assert curve_json(study)["sn_curve"]["staircase"] is None


def test_failures_at_one_load_give_the_limit_and_no_lives():
    results = analyse_curve(asking(ONE_FAILING_LOAD, at_loads=(350,), at_lives=(1e5, RUNOUT)), SILENT)
    assert 290 < results.limit.median.value < 300
    assert results.staircase.scatter is None
    assert results.lives[0].design is None
    assert results.strengths[0].design is None
    assert results.strengths[1].design == pytest.approx(results.limit.design)
    assert results.diagram.design.loads == pytest.approx(results.limit.design)
    assert "curve-no-slope" in kinds(results)
    assert "the scatter of the limit" in results.not_fixed


def test_outcomes_without_lives_give_the_probit_fit_and_its_posterior_on_a_grid():
    counts = {280: (0, 3), 290: (2, 4), 300: (4, 2), 310: (3, 0)}
    study = series({load: [1e6] * failed + OUT * survived for load, (failed, survived) in counts.items()})
    limit, log_spread = np.meshgrid(np.linspace(5.2, 6.1, 901), np.linspace(-6.9, 0.69, 401))
    scores = (np.log(list(counts)) - limit[..., None]) / np.exp(log_spread[..., None])
    failed, survived = np.array(list(counts.values())).T
    likelihood = scipy.special.log_ndtr(scores) @ failed + scipy.special.log_ndtr(-scores) @ survived
    found = run_curve(study).limit
    assert np.log(found.median.value) == pytest.approx(limit.flat[likelihood.argmax()], abs=1e-3)
    assert np.log(found.scatter.value) == pytest.approx(log_spread.flat[likelihood.argmax()], abs=0.02)

    prior = scipy.stats.norm.logpdf(limit, np.log(290), 0.5) + scipy.stats.norm.logpdf(log_spread, np.log(0.08), 1.1)
    is_safe = limit - 1.28155 * np.exp(log_spread) > np.log(found.design)
    assert scipy.special.softmax(likelihood + prior)[is_safe].sum() == pytest.approx(0.9, abs=0.005)
