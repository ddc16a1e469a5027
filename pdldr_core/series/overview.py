"""Every series of a study, held against one of them."""

from dataclasses import dataclass

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.observations import Observations, tests_by_series
from pdldr_core.fitting.ratios import at_one_ratio, ratios_of
from pdldr_core.series.difference import Interval, LifeFactor, difference, life_factor, shared_loads
from pdldr_core.series.median_line import MedianLine, median_line
from pdldr_core.study.description import Study
from pdldr_core.study.series import quoted
from pdldr_core.study.validation import check_design, check_mean_stress, check_sn_curve

# A colour that tells series apart can be found for this many.
MOST_OVERLAID = 6


@dataclass(frozen=True, eq=False)
class OneSeries:
    """A series' usable tests and their line, with its slope k; or else what it `lacks`, as a sentence.

    `ratio` is the load ratio R of the tests, if known. Tests at several are converted to it, as in any analysis.
    """

    name: str
    tests: Observations
    line: MedianLine | None
    slope: float | None = None
    lacks: str = ""
    ratio: float | None = None
    is_converted: bool = False


@dataclass(frozen=True)
class SeriesComparison:
    """One series against the baseline.

    Attributes:
        factors: In the middle of the loads that both share. The series in focus also has those at their ends, and at
            the loads that the study asks about.
        slope_difference: Its k less the baseline's; None unless both have a slope.
        lacks: Why there are no factors, if there are none.
    """

    factors: tuple[LifeFactor, ...] = ()
    slope_difference: Interval | None = None
    lacks: str = ""

    @property
    def lives_differ(self) -> bool | None:
        """Whether the tests rule out equal median lives in the middle of the shared loads; None if unknown."""
        return self.factors[0].factor.excludes(1) if self.factors else None

    @property
    def slopes_differ(self) -> bool | None:
        """Whether the tests rule out parallel lines; None unless both have a slope."""
        return self.slope_difference.excludes(0) if self.slope_difference else None


# Ticking one more series to overlay must not repeat the comparisons of them all.
_COMPARISONS: Memo[SeriesComparison] = Memo(256)


@dataclass(frozen=True, eq=False)
class SeriesOverview:
    """The series by name, in the order of the table.

    Attributes:
        baseline: The one that the others are held against.
        compared: The one in focus among those others.
        comparisons: For each but the baseline. Intervals are two-sided, at the study's confidence.
    """

    study: Study
    series: dict[str, OneSeries]
    baseline: str
    compared: str
    comparisons: dict[str, SeriesComparison]

    @property
    def overlaid(self) -> list[str]:
        """Those to draw in colour: the two in focus, and the study's further ones, by default all if they are few."""
        further = self.study.series.overlaid
        if further is None:
            further = tuple(self.series) if len(self.series) <= MOST_OVERLAID else ()
        names = dict.fromkeys([self.baseline, self.compared, *further])
        return [name for name in names if name in self.series][:MOST_OVERLAID]


def compare_series(study: Study, monitor: Monitor = SILENT) -> SeriesOverview | None:
    """The overview; None unless the study has usable tests of two series or more."""
    by_name = tests_by_series(study, monitor.quiet())
    if len(by_name) < 2:
        return None
    check_design(study.design)
    check_sn_curve(study.sn_curve)
    check_mean_stress(study)
    series = {
        name: _one_series(name, by_name[name], study, monitor) for name in monitor.through(list(by_name), every=1)
    }
    choice = study.series
    # A name that has left the table gives way to the default, which is a series that can be compared.
    defaults = sorted(series, key=lambda name: series[name].line is None)
    baseline = next(name for name in (choice.baseline, choice.chosen, *defaults) if name in series)
    compared = next(name for name in (choice.compared, choice.chosen, *defaults) if name in series and name != baseline)
    comparisons = {
        name: _comparison(series[baseline], other, study, name == compared, monitor)
        for name, other in series.items()
        if name != baseline
    }
    return SeriesOverview(study, series, baseline, compared, comparisons)


def _one_series(name: str, tests: Observations, study: Study, monitor: Monitor) -> OneSeries:
    """A series at several load ratios is first brought to one, as it is when it is analysed alone."""
    try:
        converted = at_one_ratio(study, tests, monitor.quiet())
    except InputError as error:
        return OneSeries(name, tests, None, lacks=f"{quoted([name])}: {error.message}")
    ratios = ratios_of(study, tests)
    ratio = ratios.base if converted or ratios.of_tests is None else float(np.median(ratios.of_tests))
    tests = converted.tests if converted else tests
    try:
        line = median_line(tests, monitor.quiet())
    except InputError as error:
        return OneSeries(name, tests, None, lacks=f"{quoted([name])} {error.problem}.")
    slope = line.slope().value if line.has_slope else None
    return OneSeries(name, tests, line, slope, ratio=ratio, is_converted=converted is not None)


def _comparison(
    baseline: OneSeries, other: OneSeries, study: Study, in_focus: bool, monitor: Monitor
) -> SeriesComparison:
    first, second, confidence = baseline.line, other.line, study.design.confidence
    if first is None or second is None:
        return SeriesComparison(lacks=baseline.lacks or other.lacks)
    are_curves = first.has_slope and second.has_slope

    def compare() -> SeriesComparison:
        loads = shared_loads(first, second)
        loads = list(dict.fromkeys([*loads, *asked])) if in_focus and are_curves else loads[:1]
        return SeriesComparison(
            tuple(life_factor(first, second, stress, confidence, monitor) for stress in loads),
            difference(first.slope(), second.slope(), confidence, monitor) if are_curves else None,
        )

    asked = study.sn_curve.at_loads if in_focus else ()
    try:
        return _COMPARISONS.get((first.content, second.content, confidence, in_focus, asked), compare)
    except InputError as error:
        return SeriesComparison(lacks=error.problem)
