"""The channels of a table: its columns, or the whole of it where it holds counted cycles."""

from functools import partial

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cells import Grid
from pdldr_core.io.histories.clock import past_midnight, rises, timed
from pdldr_core.io.histories.columns import has_dates, read_columns
from pdldr_core.io.histories.counted import (
    LISTS,
    MATRICES,
    is_list,
    matrix_header,
    read_list,
    read_matrix,
    refuse_classes,
)
from pdldr_core.io.histories.layout import Column, Layout, find_layout
from pdldr_core.io.histories.model import Channel, Content, assumption
from pdldr_core.loading.signal import Signal


def table_channels(grid: Grid, stated: str | None) -> list[Channel]:
    """What can be counted in the table; nothing if it has no numbers. `stated` is a key of `LAYOUTS`, or None."""
    if stated in (None, *MATRICES) and (header := matrix_header(grid, is_stated=stated is not None)):
        return [Channel("Matrix", "", partial(read_matrix, grid, header, stated), kind="matrix")]
    layout = find_layout(grid)
    if layout is None:
        return []
    if stated in MATRICES:
        cure = "Put the classes in its first row and its first column, in rising or falling order."
        raise InputError("The table is no matrix.", cure)
    if stated in LISTS or (stated is None and is_list(layout)):
        units = (
            column.unit for column in layout.columns if column.role not in ("count", "time", "cumulative", "ratio")
        )
        return [Channel("Cycles", next(filter(None, units), ""), partial(read_list, layout, stated), kind="list")]
    if stated is None:
        refuse_classes(layout)
    if len(layout.rows) == 1 and layout.width > 3:
        raise InputError("Its values stand in a single row.", "Write them as a column.")
    clock, signals = time_and_signals(layout)
    return [
        Channel(column.label, column.unit, partial(_read_signal, layout, column, clock), column=column.index + 1)
        for column in signals
    ]


def time_and_signals(layout: Layout) -> tuple[Column | None, list[Column]]:
    """The column of the time, if there is one, and those that are neither a time nor a counter."""

    def never_falls(column: Column) -> bool:
        return int(np.count_nonzero(np.diff(column.sample) < 0)) <= max(column.sample.size // 20, column.role == "time")

    # "T" may be a temperature and "Step" a load, so a name alone does not decide.
    clocks = [
        column
        for column in layout.with_role("time")
        if never_falls(column) or (len(column.name) > 1 and len(layout.columns) > 1 and column is layout.columns[0])
    ]
    counters = [column for column in layout.columns if column.role in ("index", "count") and never_falls(column)]
    first, *rest = layout.columns
    if rest and first not in (*clocks, *counters) and not first.name and rises(first.sample):
        (counters if clocks or (np.diff(first.sample) == 1).all() else clocks).append(first)
    # A number is more exact than a stamp, and a date alone tells nothing.
    usable = [each for each in clocks if not each.holds_stamps or ":" in str(layout.rows[0][each.index])]
    clock = min(usable, key=lambda column: (column.holds_stamps or not column.unit, column.holds_stamps), default=None)
    return clock, [column for column in layout.columns if column not in (*clocks, *counters)]


def _read_signal(layout: Layout, column: Column, clock: Column | None, monitor: Monitor) -> Content:
    table = read_columns(layout, [clock, column] if clock else [column], monitor)
    if clock is None:
        (values,) = table.values
        if values[0] == values.size - 1 > 10:
            text = "The first value equals the number of the others, and was counted as a load. If it is none, crop it."
            table.findings.append(assumption(text))
        return Content(Signal(values), table.findings)
    times, values = table.values
    if clock.holds_stamps and not has_dates(clock, layout):
        times = past_midnight(times)
        times -= times[np.isfinite(times).argmax()]
    content = timed(values, times, clock.label, "s" if clock.holds_stamps else clock.unit)
    return Content(content.data, [*table.findings, *content.findings])
