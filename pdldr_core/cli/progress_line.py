"""A line on the terminal that shows how far a command has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_BAR_WIDTH = 30
# A command that is over sooner shows nothing.
_QUIET_SECONDS = 0.3


@contextmanager
def progress_line(activity: str) -> Iterator[Callable[[float], None] | None]:
    """Gives a function to call with the share done, from 0 to 1, and wipes the line at the end.

    It gives None unless standard error is a terminal, so that logs and pipes stay clean.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    shown, start = "", time.monotonic()

    def show(done: float) -> None:
        nonlocal shown
        line = f"{activity} [{'#' * int(done * _BAR_WIDTH):<{_BAR_WIDTH}}] {int(100 * done):3d}%"
        if line != shown and time.monotonic() - start >= _QUIET_SECONDS:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
