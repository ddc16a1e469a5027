"""The series of a study: materials, batches or conditions whose specimens share one table."""

from collections import Counter

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.common.memo import Memo
from pdldr_core.study.description import Study
from pdldr_core.study.specimens import Specimen, is_blank

# Specimens without a series form one of their own, under this name.
UNNAMED = "(unnamed)"
_MOST_NAMES_IN_AN_ERROR = 100
_SIZES: Memo[tuple[object, Counter[str]]] = Memo(1)


def series_of(specimen: Specimen) -> str:
    """The name under which the specimen's series is chosen; never empty."""
    return specimen.series or UNNAMED


def is_analysed(specimen: Specimen, study: Study) -> bool:
    """Whether the specimen is of the study's chosen series. With none chosen, all are."""
    return not study.series.chosen or series_of(specimen) == study.series.chosen


def series_sizes(study: Study) -> dict[str, int]:
    """How many specimens each series has, in the order of the table. Blank and excluded rows do not count."""
    # A fit and its checks ask several times, and each pass over a large table would hold up the window. The entry
    # keeps its rows alive, so that no others can come to have their id; a script's list, which may change, is copied.
    rows = tuple(study.specimens)
    _, sizes = _SIZES.get(id(rows), lambda: (rows, _count_series(rows)))
    return dict(sizes)


def _count_series(rows: tuple[Specimen, ...]) -> Counter[str]:
    return Counter(series_of(row) for row in rows if not (row.excluded or is_blank(row)))


def quoted(names: list[str], most: int = 6) -> str:
    """Names in quotation marks, since they may hold commas; cut short where they are many."""
    return listed([f"“{name[:80]}”" for name in names], most)


def check_series(study: Study) -> None:
    """Raise an InputError that lists the series, unless the chosen one has specimens."""
    chosen = study.series.chosen
    if not chosen or chosen in (names := list(series_sizes(study))):
        return
    if names in ([], [UNNAMED]):
        cure = "The specimens are not divided into series, so choose none."
    else:
        cure = f"Choose among {quoted(names, _MOST_NAMES_IN_AN_ERROR)}."
    raise InputError(f"No specimen in use is of the series {quoted([chosen])}.", cure, place="series")


def describe_series(study: Study) -> str:
    """Which series the results are of, as a sentence; empty for a study without series."""
    names = [study.series.chosen] if study.series.chosen else list(series_sizes(study))
    if names in ([], [UNNAMED]):
        return ""
    if len(names) == 1:
        return f"Series analysed: {quoted(names)}."
    return f"{len(names):,} series pooled: {quoted(names, most=3)}."


def stamp(study: Study) -> str:
    """What every result, figure and table carries wherever it goes: the study's notice, and its series."""
    return " · ".join(filter(None, [study.notice, describe_series(study)]))
