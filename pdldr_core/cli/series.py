"""The flag --series, and what the commands say about a file that holds several."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_core.study.description import Study
from pdldr_core.study.series import describe_series, quoted, series_sizes


def add_series_option(parser: argparse.ArgumentParser) -> None:
    """Add the flag whose value `io.opening.with_series` takes."""
    parser.add_argument("--series", metavar="NAME", help="use this material, batch or condition of a file with several")


@contextmanager
def naming_the_series(study: Study) -> Iterator[None]:
    """Add the series to any InputError raised inside: too few tests in one, or the pooling, may be its cause."""
    try:
        yield
    except InputError as error:
        if len(series_sizes(study)) < 2 or error.place == "series":
            raise
        hint = describe_series(study) + ("" if study.series.chosen else " Choose one with --series NAME.")
        raise InputError(
            error.problem, error.cure, place=error.place, file_hint=f"{error.file_hint} {hint}".strip()
        ) from None


def series_listing(study: Study) -> list[str]:
    """For `pdldr read`: a line for each of several series, and one that says which was printed."""
    sizes = series_sizes(study)
    if len(sizes) < 2:
        return []
    lines = [f"Series {quoted([name])}: {plural(size, 'specimen')}." for name, size in sizes.items()]
    return [*lines, describe_series(study)]
