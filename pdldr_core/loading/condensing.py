"""Counted cycles as the rows that a project keeps: all of them if they are few, and otherwise condensed.

Condensing keeps the extreme cycles as they are, and replaces groups of similar ones by their average. Groups are
narrow wherever some slope, mean-stress correction, scale or offset could make their cycles matter
(docs/counting.md).
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.loading.grouping import group_cells
from pdldr_core.loading.rainflow import Cycles
from pdldr_core.study.histories import History

# Up to this many rows are kept exactly. Condensed rows number at most 3·EXTREMES + GROUPS + _EXTRA_ROWS.
EXACT_ROWS = 10_000
# So many each of the largest ranges, the highest peaks and the lowest valleys are always kept exactly.
EXTREMES = 200
GROUPS = 7_000
# Rows beyond one a group, with which the groups that matter are spread over the pass.
_EXTRA_ROWS = 3_000
_TIME_SLOTS = 512
# The fine grid on which cycles are gathered before they are grouped.
_RANGE_CLASSES, _MEAN_CLASSES = 1024, 2048
# More cycles than this are not sorted to see whether runs of equal ones make few rows.
_MOST_SORTED = 1_000_000
_PIECE = 2**21


def history_of(cycles: Cycles, monitor: Monitor = SILENT, **fields: Any) -> History:
    """A history with these cycles, which must be those of a repeated signal, and any other `fields` of `History`."""
    ordered = cycles.positions is not None
    rows = _in_order(cycles.tidied()) if cycles.ranges.size <= _MOST_SORTED else cycles
    condensed = rows.ranges.size > EXACT_ROWS
    if condensed:
        rows = _in_order(_condense(cycles, monitor))
    # Without an order, the rows take their turns by their counts.
    positions = np.cumsum(rows.counts) / rows.counts.sum() if rows.positions is None else rows.positions
    columns = (rows.ranges, rows.means, rows.counts, positions.round(6))
    table = tuple(zip(*(column.tolist() for column in columns), strict=True))
    return History(cycles=table, ordered=ordered, condensed=condensed, **fields)


def _in_order(cycles: Cycles) -> Cycles:
    if cycles.positions is None:
        return cycles.merged()
    return cycles.take(np.argsort(cycles.positions, kind="stable")).joined()


def _condense(cycles: Cycles, monitor: Monitor) -> Cycles:
    extreme_rows = _extreme_rows(cycles, monitor)
    extremes = cycles.take(extreme_rows).tidied()
    largest = extremes.ranges.max()

    # The count and the sums of range and mean in each cell of the fine grid.
    lowest, highest = cycles.means.min(), cycles.means.max()
    cell_of = np.empty(cycles.ranges.size, np.int32)
    sums = np.zeros((3, _RANGE_CLASSES * _MEAN_CLASSES))
    for rows, piece in _pieces(cycles, extreme_rows, monitor.part(0, 0.4)):
        mean_class = (piece.means - lowest) * ((_MEAN_CLASSES - 1) / (highest - lowest or 1))
        cell_of[rows] = cells = _range_class(piece.ranges / largest) * _MEAN_CLASSES + mean_class.astype(int)
        for total, values in zip(sums, (1, piece.ranges, piece.means), strict=True):
            total += np.bincount(cells, piece.counts * values, total.size)
    used = np.flatnonzero(sums[0])
    counts, ranges, means = sums[:, used]

    cells_used = Cycles(ranges / counts, means / counts, counts)
    group, importance = group_cells(cells_used, extremes, GROUPS, monitor.part(0.4, 0.8))
    counts, ranges, means, importance = (np.bincount(group, each) for each in (counts, ranges, means, importance))
    decimals = 7 - math.ceil(math.log10(largest))
    ranges = np.array([float(f"{value:.7g}") for value in ranges / counts])
    groups = Cycles(np.minimum(ranges, largest), (means / counts).round(decimals) + 0.0, counts)

    if cycles.positions is not None:
        group_of_cell = np.zeros(sums.shape[1], int)
        group_of_cell[used] = group
        timeline = np.zeros(counts.size * _TIME_SLOTS)
        for rows, piece in _pieces(cycles, extreme_rows, monitor.part(0.8, 1)):
            slots = np.minimum(cycles.positions[rows] * _TIME_SLOTS, _TIME_SLOTS - 1).astype(int)
            timeline += np.bincount(group_of_cell[cell_of[rows]] * _TIME_SLOTS + slots, piece.counts, timeline.size)
        groups = _spread(groups, importance, timeline)
    columns = zip(vars(extremes).values(), vars(groups).values(), strict=True)
    return Cycles(*(None if kept is None else np.concatenate([kept, rest]) for kept, rest in columns))  # type: ignore[arg-type]


def _extreme_rows(cycles: Cycles, monitor: Monitor) -> Array:
    """The sorted indices of the largest ranges, the highest peaks and the lowest valleys."""

    def among(rows: Array) -> Array:
        if rows.size <= EXTREMES:
            return rows
        amplitudes, means = cycles.ranges[rows] / 2, cycles.means[rows]
        measures = (amplitudes, amplitudes + means, amplitudes - means)
        return np.unique([rows[np.argpartition(measure, -EXTREMES)[-EXTREMES:]] for measure in measures])

    size = cycles.ranges.size
    starts = monitor.through(range(0, size, _PIECE), every=1)
    return among(np.concatenate([among(np.arange(start, min(start + _PIECE, size))) for start in starts]))


def _pieces(cycles: Cycles, extreme_rows: Array, monitor: Monitor) -> Iterator[tuple[slice, Cycles]]:
    """The cycles in pieces that take little memory, with a count of 0 for those that are kept exactly."""
    for start in range(0, cycles.ranges.size, _PIECE):
        monitor.advance(start / cycles.ranges.size)
        rows = slice(start, start + _PIECE)
        counts = cycles.counts[rows].copy()
        counts[extreme_rows[(start <= extreme_rows) & (extreme_rows < rows.stop)] - start] = 0
        yield rows, Cycles(cycles.ranges[rows], cycles.means[rows], counts)


def _range_class(shares: Array) -> Array:
    """Classes of range/largest range: 0.2% wide at the top, and wider below, where only low slopes give damage."""
    depth = np.log1p(-2 * np.log(np.maximum(shares, 1e-12))) / math.log1p(-2 * math.log(1e-9))
    return np.minimum(depth * _RANGE_CLASSES, _RANGE_CLASSES - 1).astype(int)


def _spread(groups: Cycles, importance: Array, timeline: Array) -> Cycles:
    """Each group as one or more rows of about equal count, placed in the pass where its cycles are.

    `timeline` holds each group's counts in the slots of the pass, one group after the other.
    """
    parts = 1 + np.minimum(_EXTRA_ROWS * importance / importance.sum(), np.maximum(groups.counts - 1, 0)).astype(int)
    group = np.repeat(np.arange(parts.size), parts)
    part = np.arange(group.size) - (np.cumsum(parts) - parts)[group]
    total = groups.counts[group]
    before = np.floor(total * part / parts[group])
    counts = np.where(part + 1 == parts[group], total, np.floor(total * (part + 1) / parts[group])) - before
    # A row stands where one of its cycles does. Were it always the middle one, groups of a single row would gather
    # in the middle of the pass. Multiples of the golden ratio pick evenly among groups of like importance.
    turn = np.argsort(np.argsort(importance / parts)) + 1
    pick = 0.001 + 0.998 * (turn[group] * (math.sqrt(5) - 1) / 2 % 1)
    rank = (np.cumsum(groups.counts) - groups.counts)[group] + before + pick * counts
    so_far = np.cumsum(timeline)
    slot = np.minimum(np.searchsorted(so_far, rank), so_far.size - 1)
    positions = (slot % _TIME_SLOTS + 1 - (so_far[slot] - rank) / timeline[slot]) / _TIME_SLOTS
    return Cycles(groups.ranges[group], groups.means[group], counts, positions.clip(0, 1))
