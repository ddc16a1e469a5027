"""A study's series and their comparison, as JSON and as the rows of series.csv."""

from typing import Any

from pdldr_core.common.formatting import trimmed
from pdldr_core.io.csv_tables import flattened
from pdldr_core.series.difference import Interval
from pdldr_core.series.overview import OneSeries, SeriesComparison, SeriesOverview
from pdldr_core.study.description import Study
from pdldr_core.study.series import UNNAMED, series_sizes

Json = dict[str, Any]


def series_choice(study: Study) -> Json | None:
    """The key `series`: which there are, and which the results are of. None for a study without series."""
    names = list(series_sizes(study))
    if names in ([], [UNNAMED]):
        return None
    analysed = [study.series.chosen] if study.series.chosen else names
    return {"column": study.series.column, "names": names, "analysed": analysed}


def series_comparison(overview: SeriesOverview | None) -> Json | None:
    """The key `series_comparison`. The baseline's own row has no factors."""
    if overview is None:
        return None
    rows = [
        _series(series, overview.comparisons.get(name, SeriesComparison(lacks=series.lacks)))
        for name, series in overview.series.items()
    ]
    return {"baseline": overview.baseline, "confidence": overview.study.design.confidence, "series": rows}


def series_rows(overview: SeriesOverview | None) -> list[Json]:
    """One row for each series and load, with columns named like the keys of the JSON."""
    if (document := series_comparison(overview)) is None:
        return []
    rows = []
    for series in document.pop("series"):
        factors = series.pop("life_factors")
        series["slope_difference"] = series["slope_difference"] or dict.fromkeys(("value", "low", "high"))
        rows += [flattened(series | document | {"life_factor": factor}) for factor in factors or [{}]]
    return rows


def _interval(interval: Interval) -> Json:
    return {"value": trimmed(interval.value), "low": trimmed(interval.low), "high": trimmed(interval.high)}


def _series(series: OneSeries, comparison: SeriesComparison) -> Json:
    return {
        "name": series.name,
        "specimens": series.tests.row.size,
        "runouts": int(series.tests.runout.sum()),
        "ratio": series.ratio,
        "slope": trimmed(series.slope),
        "lives_differ": comparison.lives_differ,
        "slopes_differ": comparison.slopes_differ,
        "life_factors": [
            {"stress": row.stress, **_interval(row.factor), "extrapolated": row.is_extrapolated}
            for row in comparison.factors
        ],
        "slope_difference": comparison.slope_difference and _interval(comparison.slope_difference),
        "lacks": comparison.lacks,
    }
