"""The factor in life between two series, against SciPy, least squares and simulation."""

import math

import numpy as np
import pytest
import scipy
from msgspec.structs import replace
from several_series import ANNEALED, PEENED, series, study_of

from pdldr_core import Load, SNCurve, Specimen
from pdldr_core.common.progress import SILENT
from pdldr_core.series.overview import compare_series
from pdldr_core.wording.series import series_remarks, series_table, series_verdict


def compared(*groups, **choice):
    overview = compare_series(study_of(*groups, **choice))
    return overview.comparisons[overview.compared]


def logs(specimens):
    return np.log([row.cycles_1 for row in specimens])


def ends(interval):
    return [interval.value, interval.low, interval.high]


def test_at_one_load_the_interval_is_welchs():
    first, second = series("a", loads=[360], each=5), series("b", 2, 1, loads=[360], each=9, scatter=0.7)
    welch = scipy.stats.ttest_ind(logs(second), logs(first), equal_var=False).confidence_interval(0.9)
    expected = np.exp([logs(second).mean() - logs(first).mean(), *welch])
    assert ends(compared(first, second).factors[0].factor) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("quantity", ["life", "slope"])
def test_curves_without_runouts_agree_with_two_regressions(quantity):
    groups = series("a"), series("b", 3, 1, slope=5, scatter=0.5, each=3)
    found = compared(*groups)
    stress = found.factors[0].stress
    fits = [scipy.stats.linregress(-np.log([row.stress_1 / stress for row in rows]), logs(rows)) for rows in groups]
    values = [fit.intercept if quantity == "life" else fit.slope for fit in fits]
    variances = np.square([fit.intercept_stderr if quantity == "life" else fit.stderr for fit in fits])
    freedom = variances.sum() ** 2 / (variances**2 / [10, 7]).sum()
    middle = values[1] - values[0]
    expected = [middle, *scipy.stats.t.interval(0.9, freedom, middle, math.sqrt(variances.sum()))]
    actual = np.log(ends(found.factors[0].factor)) if quantity == "life" else ends(found.slope_difference)
    assert actual == pytest.approx(expected, rel=1e-8)


def censored(specimens):
    return scipy.stats.CensoredData.right_censored(logs(specimens), [row.runout for row in specimens])


def test_runouts_count_as_censored_lives():
    groups = [
        series(name, factor, 3, loads=[360], each=10, scatter=0.6, stop=3e5) for name, factor in (("a", 1), ("b", 2))
    ]
    first, second = (scipy.stats.norm.fit(censored(rows))[0] for rows in groups)
    assert compared(*groups).factors[0].factor.value == pytest.approx(math.exp(second - first), rel=1e-3)


@pytest.mark.parametrize("side", [-1, 1])
def test_an_estimate_reaches_to_where_scipys_likelihood_has_fallen(side):
    rows = series("b", 2, 3, loads=[360], each=10, scatter=0.6, stop=3e5)
    estimate = compare_series(study_of(ANNEALED, rows)).series["b"].line.log_median(360)
    stopped = np.array([row.runout for row in rows])

    def profile(mean):
        normal = scipy.stats.norm(*scipy.stats.norm.fit(censored(rows), floc=mean))
        return normal.logpdf(logs(rows)[~stopped]).sum() + normal.logsf(logs(rows)[stopped]).sum()

    fall = profile(estimate.value) - profile(estimate.value + side * estimate.reach(2.0, side, SILENT))
    failures = (~stopped).sum()
    assert fall == pytest.approx(failures / 2 * math.log1p(4 / (failures - 1)), abs=1e-5)


def test_with_runouts_and_unequal_scatter_nine_intervals_in_ten_hold_the_truth():
    held = []
    for seed in range(200):
        first = series("a", 1, seed, loads=[360], each=14, scatter=0.3, stop=3.5e5)
        second = series("b", 2, 1000 + seed, loads=[360], each=9, scatter=0.8, stop=4.5e5)
        held += [not row.factor.excludes(2) for row in compared(first, second).factors]
    # Three standard errors of the simulation.
    assert np.mean(held) == pytest.approx(0.9, abs=0.064)


def test_swapping_the_series_inverts_the_factor():
    groups = series("a", stop=6e5), series("b", 1.5, 1, stop=9e5)
    forth, back = compared(*groups).factors[0].factor, compared(*groups, baseline="b").factors[0].factor
    assert ends(back) == pytest.approx([1 / forth.value, 1 / forth.high, 1 / forth.low])


def test_runouts_below_a_fatigue_limit_do_not_bend_the_comparison():
    endless = tuple(Specimen(stress, 1e8, runout=True, series="peened") for stress in (300, 300, 290, 290, 280, 280))
    with_limit = compare_series(study_of(ANNEALED, PEENED, endless))
    assert with_limit.comparisons["peened"] == compared(ANNEALED, PEENED)
    assert "accounts for 6 run-outs" in series_remarks(with_limit)[-1]


def test_lines_that_cross_differ_in_slope_alone():
    overview = compare_series(study_of(series("a", scatter=0.1), series("b", 1, 0, slope=14, scatter=0.1)))
    assert series_verdict(overview).startswith("The curves differ in slope.")
    assert [row.factor.excludes(1) for row in overview.comparisons["b"].factors] == [False, True, True]


def test_like_series_are_not_said_to_be_equal():
    assert "does not prove" in series_verdict(compare_series(study_of(series("a"), series("b"))))


def test_tests_at_one_load_are_held_against_a_curve_at_that_load():
    found = compared(ANNEALED, series("b", 4, 2, loads=[340], each=6))
    assert [row.stress for row in found.factors] == [340]
    assert not found.factors[0].factor.excludes(4)
    assert found.slopes_differ is None


def test_a_load_outside_the_failures_is_marked():
    study = replace(study_of(ANNEALED, PEENED), sn_curve=SNCurve(at_loads=(250.0,)))
    factors = compare_series(study).comparisons["peened"].factors
    assert {row.stress: row.is_extrapolated for row in factors} == {361: False, 420: False, 310: False, 250: True}


@pytest.mark.parametrize(
    ("first", "second", "reason"),
    [
        (ANNEALED, series("b", stop=10), "“b” has fewer than 2 single-level failures"),
        (ANNEALED, series("b", loads=[400, 300], each=1), "only 2 failures, at different loads"),
        (ANNEALED, series("b", loads=[400], scatter=0), "without any scatter"),
        (series("a", loads=[300]), series("b", loads=[400]), "not at the same"),
    ],
)
def test_what_cannot_be_compared_says_why(first, second, reason):
    assert reason in series_verdict(compare_series(study_of(first, second)))


def at_ratio(rows, ratio, factor=1.0):
    return tuple(replace(row, ratio=ratio, stress_1=row.stress_1 * factor) for row in rows)


def test_series_at_different_ratios_say_that_the_factor_includes_the_mean():
    overview = compare_series(study_of(at_ratio(ANNEALED, -1.0), at_ratio(PEENED, 0.1)))
    assert "R = 0.1 and R = -1" in series_remarks(overview)[-1]


def test_a_series_at_several_ratios_is_compared_at_one():
    # By Smith, Watson and Topper, an amplitude at R = 0 does the harm of √2 times as much at R = −1.
    mixed = at_ratio(PEENED[::2], -1.0) + at_ratio(PEENED[1::2], 0.0, 0.5**0.5)
    study = replace(study_of(ANNEALED, mixed), load=Load(measure="amplitude", ratio=-1.0))
    found = compare_series(replace(study, mean_stress=replace(study.mean_stress, correction="swt"))).comparisons[
        "peened"
    ]
    assert ends(found.factors[0].factor) == pytest.approx(ends(compared(ANNEALED, PEENED).factors[0].factor))


def test_each_of_75_series_gets_its_row():
    overview = compare_series(study_of(*(series(f"s{n}", 1 + n, n) for n in range(75)), chosen="s9"))
    assert [row[0] for row in series_table(overview) if "baseline" in row] == ["s9"]
    assert overview.comparisons["s69"].factors[0].factor.value == pytest.approx(7, rel=0.3)
    assert overview.overlaid == ["s9", "s0"]
