"""The comparison of a study's series, in words and tables."""

from pdldr_core.common.formatting import UNDEFINED, exact, nominal_percent, plural, rounded
from pdldr_core.series.difference import Interval
from pdldr_core.series.overview import OneSeries, SeriesComparison, SeriesOverview
from pdldr_core.study.series import quoted
from pdldr_core.wording.parts import Section, TextTable


def _span(interval: Interval) -> str:
    return f"{rounded(interval.low)} to {rounded(interval.high)}"


def _interval_name(overview: SeriesOverview) -> str:
    return f"{nominal_percent(overview.study.design.confidence)} interval"


def _load_heading(overview: SeriesOverview) -> str:
    return f"At load ({unit})" if (unit := overview.study.load.unit) else "At load"


def _ratio(series: OneSeries) -> str:
    return "not stated" if series.ratio is None else f"R = {series.ratio:.2g}"


def series_verdict(overview: SeriesOverview) -> str:
    """Whether the two series in focus differ in life, and by what factor."""
    comparison = overview.comparisons[overview.compared]
    other, baseline = quoted([overview.compared]), quoted([overview.baseline])
    if not comparison.factors:
        return f"{other} cannot be compared with {baseline}. {comparison.lacks}"
    middle = comparison.factors[0]
    if comparison.lives_differ:
        finding = "The lives differ."
    elif comparison.slopes_differ:
        finding = "The curves differ in slope."
    else:
        finding = "The tests show no difference in life, which does not prove that there is none."
    return (
        f"{finding} At {overview.study.load.at(middle.stress)}, {other} lasts {rounded(middle.factor.value)} times as "
        f"long as {baseline} ({_interval_name(overview)} {_span(middle.factor)})."
    )


def series_remarks(overview: SeriesOverview) -> list[str]:
    """What qualifies that verdict: the slopes, extrapolation, and the tests that it leaves out."""
    comparison = overview.comparisons[overview.compared]
    pair = overview.series[overview.compared], overview.series[overview.baseline]
    if not comparison.factors:
        return []
    remarks = []
    if slopes := comparison.slope_difference:
        finding = "differ, so the factor depends on the load" if comparison.slopes_differ else "may be equal"
        remarks.append(
            f"The slopes {finding}: k = {rounded(pair[0].slope)} against {rounded(pair[1].slope)}, with a "
            f"{_interval_name(overview)} of {_span(slopes)} for the difference."
        )
    if comparison.factors[0].is_extrapolated:
        remarks.append("The two did not fail at any common load, so the factor is extrapolated.")
    if (ratios := [_ratio(series) for series in pair])[0] != ratios[1]:
        remarks.append(f"Their load ratios are {' and '.join(ratios)}, so the factor includes the mean load's effect.")
    for series in pair:
        if series.is_converted:
            remarks.append(
                f"{quoted([series.name])} has several load ratios, and its loads stand as those at {_ratio(series)} by "
                "the study's mean-stress correction, which the interval takes as exact."
            )
        if series.line and (limit := series.line.fatigue_limit):
            near = f"{rounded(limit)} {overview.study.load.unit}".strip()
            remarks.append(
                f"{quoted([series.name])} has a fatigue limit near {near}, which accounts for "
                f"{plural(series.line.set_aside, 'run-out')}. The factor holds for parts that fail, not for the limit."
            )
    if two_level := sum(int((~series.tests.single).sum()) for series in pair):
        remarks.append(f"The comparison leaves out {plural(two_level, 'two-level test')}.")
    return remarks


def factor_table(overview: SeriesOverview) -> TextTable:
    """The factor between the two series in focus at each load, from the highest."""
    factors = sorted(overview.comparisons[overview.compared].factors, key=lambda row: -row.stress)
    rows = [
        [exact(row.stress), rounded(row.factor.value), _span(row.factor), "extrapolated" if row.is_extrapolated else ""]
        for row in factors
    ]
    table = [[_load_heading(overview), "Life factor", _interval_name(overview), "Remark"], *rows]
    return table if any(row.is_extrapolated for row in factors) else [row[:-1] for row in table]


def _finding(comparison: SeriesComparison) -> str:
    if not comparison.factors:
        return "not comparable"
    differs = {"life": comparison.lives_differ, "slope": comparison.slopes_differ}
    finding = " and ".join(what for what, does in differs.items() if does) or "not shown"
    return f"{finding}, extrapolated" if comparison.factors[0].is_extrapolated else finding


def _row(series: OneSeries, comparison: SeriesComparison | None) -> list[str]:
    against = [UNDEFINED] * 3
    if comparison and comparison.factors:
        middle = comparison.factors[0]
        against = [rounded(middle.factor.value), _span(middle.factor), exact(middle.stress)]
    counts = [f"{series.tests.row.size:,}", f"{series.tests.runout.sum():,}"]
    return [series.name, *against, _finding(comparison) if comparison else "baseline", *counts, rounded(series.slope)]


def series_table(overview: SeriesOverview) -> TextTable:
    """A row for each series, with its life as a factor of the baseline's."""
    against = ["Life factor", _interval_name(overview), _load_heading(overview), "Difference"]
    rows = [_row(series, overview.comparisons.get(name)) for name, series in overview.series.items()]
    table = [["Series", *against, "Tests", "Run-outs", "Slope k"], *rows]
    if any(series.ratio is not None for series in overview.series.values()):
        ratios = ["Load ratio", *map(_ratio, overview.series.values())]
        table = [[*row, ratio] for row, ratio in zip(table, ratios, strict=True)]
    return table


def how_compared(overview: SeriesOverview) -> str:
    """What the table's factor is, and how often chance alone shows a difference."""
    chance = nominal_percent(round(1 - overview.study.design.confidence, 6))
    return (
        f"The factor is a series' median life over that of {quoted([overview.baseline])}, in the middle of the loads "
        f"at which both failed. Between series that are alike, {chance} of the intervals miss 1 by chance."
    )


def series_sections(overview: SeriesOverview | None) -> list[Section]:
    """The two series in focus, and then all of them."""
    if overview is None:
        return []
    factors = factor_table(overview)
    text = " ".join([series_verdict(overview), *series_remarks(overview)])
    return [
        Section("Series compared", text, factors if len(factors) > 2 else None),
        Section("All series", how_compared(overview), series_table(overview)),
    ]
