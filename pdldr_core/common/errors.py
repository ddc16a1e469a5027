"""The two ways in which a run ends without a result."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cure."""


class Cancelled(Exception):
    """The run was stopped on request."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Prefix any InputError raised inside with the file, row or field it concerns."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
