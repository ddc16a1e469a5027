"""Telling a history from a table of specimens, for a file that is opened without saying which it is."""

from pathlib import Path

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.histories.cells import Grid
from pdldr_core.io.histories.counted import is_list, matrix_header, named_kind
from pdldr_core.io.histories.layout import find_layout
from pdldr_core.io.histories.model import HistoryOptions
from pdldr_core.io.histories.recording import first_bytes, grids_of, is_binary
from pdldr_core.io.histories.tables import time_and_signals

# No laboratory lists this many lives in a bare column, and no recording is much shorter than the second number.
_MORE_THAN_LIVES, _FEWEST_SAMPLES = 500, 10


def is_history(path: Path, monitor: Monitor = SILENT) -> bool:
    """Whether the file is plainly a history. What is in doubt, or cannot be read, is left to the table reader."""
    try:
        start = first_bytes(path)
        # Either decimal mark gives the same verdict, and naming one avoids the question.
        options = HistoryOptions(decimal=".")
        return is_binary(path, start) or any(map(_holds_history, grids_of(path, start, options, monitor)[:1]))
    except (InputError, OSError):
        return False


def _holds_history(grid: Grid) -> bool:
    if (header := matrix_header(grid, is_stated=False)) and named_kind(header):
        return True
    layout = find_layout(grid)
    if layout is None or layout.with_role("life"):
        return False
    counts = layout.with_role("count")
    if is_list(layout):
        # Specimens have a range or an amplitude and "cycles" too, but nobody calls a life a "count".
        # With both, the count is one of specimens.
        names = {column.name.lower() for column in counts}
        return (bool(names) and names <= {"count", "counts"}) or bool(layout.with_role("from"))
    clock, signals = time_and_signals(layout)
    if len(layout.rows) < _FEWEST_SAMPLES or not signals:
        return False
    samples = np.array([column.sample for column in signals])
    if counts:
        # A rig logs the cycles so far beside the time. Lives, unlike those, fall somewhere or are few.
        only_count_up = clock is not None and not any(column in signals for column in counts)
        return only_count_up and (len(layout.rows) > _MORE_THAN_LIVES or bool(_change_sign(samples).any()))
    if clock and not clock.holds_stamps:
        # Unnamed loads in rising order beside their lives rise too, but lives are whole numbers above 0.
        are_lives = not clock.name and bool(((samples > 0) & (samples == samples.round())).all())
        return not are_lives or len(layout.rows) > _MORE_THAN_LIVES
    is_long = len(layout.rows) > _MORE_THAN_LIVES and (len(signals) == 1 or clock is not None)
    return is_long or bool(_change_sign(samples).all())


def _change_sign(samples: Array) -> Array:
    return np.asarray((samples < 0).any(axis=1) & (samples > 0).any(axis=1))
