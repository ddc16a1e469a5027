"""Rainflow counting after ASTM E1049, exact and without classes (docs/counting.md).

Of four successive turning points, the inner two are a closed cycle if their range is no larger than the range on
either side. Taking such pairs out, in any order, always ends in the same cycles and the same residue.
"""

import math
from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor

# Points taken at a time, so that the work on them stays in the processor's cache.
_PIECE = 2**16
# A signal that dies down and swells again loses one cycle in each pass over the array, which would take quadratic
# time. So passes end once one removes less than this share of the points, and a stack does the rest.
_WORTH_A_PASS = 0.03
_FEW_POINTS = 512
# Digits of the largest value that a difference of two values still has right.
_SOUND_DIGITS = 14


@dataclass(frozen=True)
class Cycles:
    """Counted cycles, in no particular order. Each array has one entry per row.

    Attributes:
        ranges: From valley to peak, which is twice the amplitude.
        means: Halfway between valley and peak.
        counts: 1 for a closed cycle and 0.5 for a half cycle, or their sum where rows are merged.
        positions: The share of the signal gone by at the later of the cycle's two turning points; None if unknown.
    """

    ranges: Array
    means: Array
    counts: Array
    positions: Array | None = None

    def take(self, rows: Array | slice) -> "Cycles":
        """The rows that an index, a mask or a slice selects."""
        positions = None if self.positions is None else self.positions[rows]
        return Cycles(self.ranges[rows], self.means[rows], self.counts[rows], positions)

    def gated(self, gate: float) -> "Cycles":
        """Without the cycles whose range is below `gate`. One that equals it but for rounding stays."""
        if not 0 <= gate < math.inf:
            raise InputError("Use a range of 0 or more.", place="gate")
        return self.take(self.ranges >= gate * (1 - 1e-12)) if gate else self

    def tidied(self) -> "Cycles":
        """Without the noise of binary subtraction, so that 0.4 − 0.1 and 0.5 − 0.2 are the same range."""
        if not self.ranges.size:
            return self
        largest = max(self.ranges.max(), self.means.max(), -self.means.min())
        decimals = _SOUND_DIGITS - math.ceil(math.log10(largest))
        if not 0 <= decimals <= 22:  # Beyond these, a power of ten is itself inexact.
            return self
        ranges = self.ranges.round(decimals)
        np.copyto(ranges, self.ranges, where=ranges == 0)
        # Adding 0 turns −0.0 into 0.0.
        return Cycles(ranges, self.means.round(decimals) + 0.0, self.counts, self.positions)

    def joined(self) -> "Cycles":
        """Each run of equal rows as one row, which ends where the last of them does."""
        if not self.ranges.size:
            return self
        is_last = np.append((self.ranges[1:] != self.ranges[:-1]) | (self.means[1:] != self.means[:-1]), True)
        last = self.take(is_last)
        counts = np.add.reduceat(self.counts, np.flatnonzero(np.roll(is_last, 1)))
        return Cycles(last.ranges, last.means, counts, last.positions)

    def merged(self) -> "Cycles":
        """One row for each different range and mean, sorted by range and then by mean, and without positions."""
        cycles = Cycles(self.ranges, self.means, self.counts).tidied()
        cycles = cycles.take(np.lexsort((cycles.means, cycles.ranges)))
        return cycles.joined()


def rainflow(signal: ArrayLike, repeat: bool = False, gate: float = 0.0, monitor: Monitor = SILENT) -> Cycles:
    """Count the rainflow cycles of a signal. The time taken is proportional to its length.

    Args:
        signal: Finite values, in the order of their occurrence: samples, or only peaks and valleys.
        repeat: False counts one pass, with the residue as half cycles. True counts one pass of a signal that is
            repeated without end, in which every cycle closes.
        gate: Cycles with a range below this are left out.
        monitor: For progress and cancelling.

    Raises:
        InputError: If the signal is not one row of finite numbers, or the gate is negative.
    """
    values = _as_signal(signal)
    found = _Found(values.size)
    left_over = []
    for start in range(0, values.size, _PIECE):
        monitor.advance(start / values.size)
        piece = np.asarray(values[start : start + _PIECE], dtype=float)
        if not max(-piece.min(), piece.max()) < 1e300:
            place = f"point {start + np.argmin(np.abs(piece) < 1e300) + 1:,}"
            raise InputError("The value is missing or not finite.", "Remove it.", place=place)
        # A piece's ends count as turning points here. No closed cycle holds an end, so none is counted wrongly.
        turns = turning_points(piece)
        left_over.append(_remove_by_passes(piece[turns], turns + start, found, monitor))
    if left_over:
        points, places = map(np.concatenate, zip(*left_over, strict=True))
        del left_over
        points, places = _residue(points, places, found, monitor)
        if repeat and points.size > 1:
            # From its highest point round to that point again, all closes but the largest cycle.
            top = int(points.argmax())
            if points[-1] == points[0]:  # Then they are one point, first reached at the start.
                places[-1] = places[0]
            points, places = (np.concatenate([each[top:], each[: top + 1]]) for each in (points, places))
            points, places = _residue(points, places, found, monitor)
            found.add(points[:1], points[1:2], places[:2].max(keepdims=True))
        else:
            found.add(points[:-1], points[1:], places[1:], count=0.5)
    return found.cycles().gated(gate)


def turning_points(values: Array) -> Array:
    """The indices of the peaks and valleys, with the first and the last value. Of a plateau, its first point."""
    moves = values[1:] != values[:-1]
    if not moves.all():
        firsts = np.flatnonzero(np.append(True, moves))
        return firsts[turning_points(values[firsts])]
    rises = values[1:] > values[:-1]
    turns = np.ones(values.size, bool)
    np.not_equal(rises[1:], rises[:-1], out=turns[1:-1])
    return np.flatnonzero(turns)


def _as_signal(signal: ArrayLike) -> Array:
    try:
        values = (
            np.ma.filled(signal.astype(float), np.nan) if isinstance(signal, np.ma.MaskedArray) else np.asarray(signal)
        )
        if values.ndim == 1 and values.dtype.kind in "iufO":
            return values.astype(float) if values.dtype.kind == "O" else values
    except (TypeError, ValueError):
        pass
    raise InputError("A signal is one row of real numbers.", "Pass a single channel.")


class _Found:
    """The cycles found so far. Room for the most there can be is reserved, but takes memory only once it is used."""

    def __init__(self, points: int) -> None:
        self._points, self._size = points, 0
        self._ranges, self._means, self._counts, self._positions = (np.empty(points + 1) for _ in range(4))

    def add(self, starts: Array, ends: Array, places: Array, count: float = 1.0) -> None:
        rows = slice(self._size, self._size + starts.size)
        np.abs(ends - starts, out=self._ranges[rows])
        np.multiply(starts + ends, 0.5, out=self._means[rows])
        np.divide(places, max(self._points - 1, 1), out=self._positions[rows])
        self._counts[rows] = count
        self._size = rows.stop

    def cycles(self) -> Cycles:
        return Cycles(self._ranges, self._means, self._counts, self._positions).take(slice(self._size))


def _residue(points: Array, places: Array, found: _Found, monitor: Monitor) -> tuple[Array, Array]:
    """Add every closed cycle to `found`, and return the turning points that remain, with their places in the signal."""
    turns = turning_points(points)
    return _remove_by_stack(*_remove_by_passes(points[turns], places[turns], found, monitor), found, monitor)


def _remove_by_passes(points: Array, places: Array, found: _Found, monitor: Monitor) -> tuple[Array, Array]:
    """Take out all closed cycles that can be seen at once, again and again while that pays."""
    while points.size > _FEW_POINTS:
        monitor.check()
        ranges = np.abs(points[1:] - points[:-1])
        inner = ranges[1:-1]
        firsts = np.flatnonzero((inner <= ranges[:-2]) & (inner <= ranges[2:])) + 1
        # Equal ranges side by side share a point, so only every other one of them can go.
        follows = firsts[1:] == firsts[:-1] + 1
        if follows.any():
            run_start = np.maximum.accumulate(np.where(np.append(False, follows), 0, firsts))
            firsts = firsts[(firsts - run_start) & 1 == 0]
        if 2 * firsts.size < _WORTH_A_PASS * points.size:
            break
        seconds = firsts + 1
        found.add(points[firsts], points[seconds], np.maximum(places[firsts], places[seconds]))
        stays = np.ones(points.size, bool)
        stays[firsts] = stays[seconds] = False
        staying = np.flatnonzero(stays)
        points, places = points[staying], places[staying]
    return points, places


def _remove_by_stack(points: Array, places: Array, found: _Found, monitor: Monitor) -> tuple[Array, Array]:
    """The textbook's loop: push each turning point, after popping the pairs that it closes."""
    # Typed arrays, since a list of floats takes four times the memory.
    stack, indices = array("d"), array("q")
    for start in monitor.through(range(0, points.size, _PIECE), every=1):
        closed: list[int] = []
        for index, point in enumerate(points[start : start + _PIECE].tolist(), start):
            while len(stack) > 2:
                first, second = stack[-2], stack[-1]
                inner = abs(second - first)
                if inner > abs(point - second) or inner > abs(first - stack[-3]):
                    break
                closed += (indices.pop(), indices.pop())
                del stack[-2:]
            stack.append(point)
            indices.append(index)
        seconds, firsts = np.array(closed, np.intp).reshape(-1, 2).T
        found.add(points[firsts], points[seconds], np.maximum(places[firsts], places[seconds]))
    remaining = np.asarray(indices, int)
    return points[remaining], places[remaining]
