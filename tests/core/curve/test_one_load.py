"""The life at one load, against SciPy, the closed forms and the two-level answer."""

import json
import math

import numpy as np
import pytest
import scipy
from msgspec.structs import replace
from support import quick, real_data, singles

from pdldr_core import (
    Design,
    Fitted,
    InputError,
    Life,
    Sequence,
    SNCurve,
    Specimen,
    Study,
    open_study,
    run,
    run_curve,
    summary,
    to_dict,
)
from pdldr_core.cli import main
from pdldr_core.curve.level_fit import fit_level, plotting_positions
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.predictive.sharing import Borrowed

LIVES = [61e3, 74e3, 90e3, 103e3, 118e3, 140e3, 171e3, 199e3, 236e3, 320e3]
ONE_LOAD = Study(specimens=singles({300: LIVES}))
STOPPED = Study(specimens=(*singles({300: LIVES[:7]}), *[Specimen(300, 180e3, runout=True)] * 3))
SERIES = Study(specimens=singles({400: [9e3, 11e3, 14e3, 15e3, 21e3], 300: LIVES}))


def choosing(study, family):
    return replace(study, lives=(Life(stress=300, distribution=Fitted(family=family)),))


def at_300(study):
    return replace(study, sn_curve=SNCurve(at_loads=(300,)))


def life_of(study):
    return to_dict(run_curve(study))["life_at_load"][0]


def kinds(results):
    return [check.kind for check in results.checks]


@pytest.mark.parametrize(("size", "factor"), [(5, 2.7423), (10, 2.0657)])
def test_the_design_life_is_the_tolerance_limit(size, factor):
    logs = np.log(LIVES[:size])
    row = life_of(Study(specimens=singles({300: LIVES[:size]})))
    assert row["design_life"]["cycles"] == pytest.approx(math.exp(logs.mean() - factor * logs.std(ddof=1)), rel=0.005)


def test_a_new_parts_life_follows_students_t():
    logs, quantiles = np.log(LIVES), life_of(ONE_LOAD)["predictive"]["quantiles"]
    expected = scipy.stats.t.ppf(list(map(float, quantiles)), 9, logs.mean(), logs.std(ddof=1) * math.sqrt(1.1))
    assert list(quantiles.values()) == pytest.approx(np.exp(expected), rel=0.005)


@pytest.mark.parametrize(("key", "of_logs"), [("lognormal", scipy.stats.norm), ("weibull", scipy.stats.gumbel_l)])
@pytest.mark.parametrize(("study", "failures"), [(ONE_LOAD, 10), (STOPPED, 7)])
def test_the_fits_are_scipys(study, failures, key, of_logs):
    logs = np.log([specimen.cycles_1 for specimen in study.specimens])
    best = of_logs(*of_logs.fit(scipy.stats.CensoredData(logs[:failures], right=logs[failures:])))
    fit = to_dict(run_curve(study))["level_fits"][0][key]
    assert fit["log_likelihood"] == pytest.approx(
        best.logpdf(logs[:failures]).sum() + best.logsf(logs[failures:]).sum(), abs=1e-5
    )
    assert fit["b10"]["value"] == pytest.approx(math.exp(best.ppf(0.1)), rel=1e-3)
    assert fit["median"]["value"] == pytest.approx(math.exp(best.median()), rel=1e-3)


def test_the_weibulls_shape_and_scale_are_scipys():
    shape, _, scale = scipy.stats.weibull_min.fit(LIVES, floc=0)
    fit = to_dict(run_curve(ONE_LOAD))["level_fits"][0]["weibull"]
    assert fit["shape"]["value"] == pytest.approx(shape, rel=1e-3)
    assert fit["scale"]["value"] == pytest.approx(scale, rel=1e-3)
    assert fit["shape"]["low"] < shape < fit["shape"]["high"]


def test_the_laminate_at_270_has_the_censored_moments():
    fit = to_dict(run_curve(replace(open_study(real_data("laminate-panel")), sn_curve=SNCurve(model="line"))))
    lognormal = next(level for level in fit["level_fits"] if level["stress"] == 270)["lognormal"]
    assert math.log(lognormal["median"]["value"]) == pytest.approx(16.5975, abs=1e-4)
    assert lognormal["scatter"]["value"] == pytest.approx(0.5848, abs=1e-4)


def test_the_weibull_design_life_with_run_outs_keeps_its_confidence():
    rng, safe, trials = np.random.default_rng(3), 0, 100
    for _ in range(trials):
        # The test ends at the seventh failure of ten.
        lives = np.sort(1e5 * rng.weibull(2.5, 10))
        level = fit_level(300, LifeSample(lives[:7], np.full(3, lives[6])), Borrowed(), None)
        safe += level.fits["weibull"].design_life(Design()) <= 1e5 * (-math.log(0.9)) ** (1 / 2.5)
    assert 83 <= safe <= 96


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
def test_a_chosen_family_gives_the_two_level_answer_at_no_first_cycles(family):
    study = choosing(SERIES, family)
    two_levels = to_dict(run(replace(study, sequence=Sequence(first=400, second=300, n1=(0,)))))
    row = life_of(at_300(study))
    assert row["source"] == family
    assert row["design_life"]["cycles"] == pytest.approx(two_levels["answer"]["cycles"], rel=0.01)


def test_the_curve_answers_at_a_tested_load_and_says_so():
    results = run_curve(at_300(SERIES))
    document = to_dict(results)
    assert document["life_at_load"][0]["source"] == "sn-curve"
    assert document["answer"]["cycles"] == document["life_at_load"][0]["design_life"]["cycles"]
    assert [level["stress"] for level in document["level_fits"]] == [400, 300]
    assert "The answer is the curve's" in summary(results)


def test_median_ranks_allow_for_run_outs():
    lives, shares = plotting_positions(LifeSample(np.array([30.0, 10, 50]), np.array([20.0, 40])))
    # By Johnson's steps, the failures have the ranks 1, 1 + 5/4 and 2.25 + 3.75/2.
    assert lives.tolist() == [10, 30, 50]
    assert shares == pytest.approx((np.array([1, 2.25, 4.125]) - 0.3) / 5.4)


def test_many_tests_tell_the_families_apart_and_offer_the_better():
    study = Study(specimens=singles({300: 1e5 * np.random.default_rng(1).weibull(2, 100)}))
    results = run_curve(study)
    assert to_dict(results)["level_fits"][0]["better"] == "weibull"
    offer = next(check.offer for check in results.checks if check.kind == "better-family")
    cured = run_curve(replace(study, **{offer.path: offer.value}))
    assert to_dict(cured)["life_at_load"][0]["source"] == "weibull"
    assert "better-family" not in kinds(cured)


def test_a_verdict_that_hangs_on_the_family_is_pointed_out():
    fits = to_dict(run_curve(ONE_LOAD))["level_fits"][0]
    between = math.sqrt(fits["lognormal"]["design_life"]["cycles"] * fits["weibull"]["design_life"]["cycles"])
    results = run_curve(replace(ONE_LOAD, design=Design(required_life=between)))
    assert fits["better"] is None
    assert to_dict(results)["answer"]["verdict"] == "met"
    assert any("misses the requirement" in text for text in results.warnings)


def test_one_load_gives_no_life_at_another_and_no_strength():
    results = run_curve(replace(ONE_LOAD, sn_curve=SNCurve(at_loads=(250,), at_lives=(1e6,))))
    assert to_dict(results)["answer"]["cycles"] is None
    assert {"load-untested", "strength-needs-curve"} <= set(kinds(results))


def test_a_static_test_is_set_aside():
    study = replace(ONE_LOAD, specimens=(*ONE_LOAD.specimens, Specimen(300, 1)))
    assert life_of(study) == life_of(ONE_LOAD)
    assert "static-tests" in kinds(run_curve(study))


@pytest.mark.parametrize("lives", [[1e5], [1e5, 1e5, 1e5]])
def test_lives_that_show_no_scatter_are_refused(lives):
    with pytest.raises(InputError, match="Add specimens"):
        run_curve(Study(specimens=singles({300: lives})))


def test_two_failures_give_finite_numbers():
    document = to_dict(run(Study(specimens=singles({300: [1e3, 1e7]}))))
    json.dumps(document, allow_nan=False)
    assert "life-unbounded" in [check["kind"] for check in document["checks"]]


def test_lives_that_rise_with_the_load_are_grave():
    results = run_curve(Study(specimens=singles({300: LIVES[:5], 400: LIVES[5:]})))
    assert next(check.severity for check in results.checks if check.kind == "no-curve") == "grave"


@pytest.mark.parametrize("command", ["run", "curve"])
@pytest.mark.parametrize("line", ["300,{:.0f}", "{:.0f}"])
def test_the_commands_answer_at_one_load_named_or_not(command, line, tmp_path, capsys):
    path = tmp_path / "lives.csv"
    path.write_text("\n".join(["stress,cycles" if "," in line else "cycles", *map(line.format, LIVES)]))
    assert main([command, str(path), "--json", "--required-life", "1000", "--out", str(tmp_path / "out")]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["answer"]["cycles"] == life_of(ONE_LOAD)["design_life"]["cycles"]
    assert document["answer"]["verdict"] == "met"
    assert {"life_at_load.csv", "level_fits.csv", "probability_plot.csv"} <= {
        file.name for file in (tmp_path / "out").iterdir()
    }


def test_a_run_at_one_load_keeps_every_key():
    two_levels = quick(replace(SERIES, sequence=Sequence(n1=(1000,))), samples=256)
    assert to_dict(run(ONE_LOAD)).keys() >= to_dict(run(two_levels)).keys()


def test_a_loads_own_fit_leaves_the_curve_and_the_other_loads_alone():
    asked = replace(SERIES, sn_curve=SNCurve(at_loads=(300, 350)))
    by_curve, chosen = (to_dict(run_curve(study)) for study in (asked, choosing(asked, "weibull")))
    assert chosen["answer"]["cycles"] == chosen["level_fits"][1]["weibull"]["design_life"]["cycles"]
    assert chosen["life_at_load"][1] == by_curve["life_at_load"][1]
    assert chosen["sn_curve"] == by_curve["sn_curve"]
