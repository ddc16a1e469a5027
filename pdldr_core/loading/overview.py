"""The few points of a long signal that a picture of it needs. No peak is lost, at any zoom."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.loading.signal import Signal

_BLOCK, _PIECE = 256, 2**20


class Overview:
    """A signal with the extremes of each short block at hand, so that a wide view need not look at every value."""

    def __init__(self, signal: Signal, monitor: Monitor = SILENT) -> None:
        self.signal = signal
        starts = monitor.through(range(0, signal.values.size, _PIECE), every=1)
        self._extremes = np.concatenate([at + _extremes(signal.values[at : at + _PIECE], _BLOCK) for at in starts])

    def points(self, slices: int, between: tuple[float, float] | None = None) -> tuple[Array, Array]:
        """The places and the values of the highest and the lowest point in each of about so many slices.

        `between` two places, as in a zoom, there are as many slices again, or every point if those are fewer.
        """
        size = self.signal.values.size
        chosen = self._thinned(0, size, slices)
        if between is not None:
            rows = self.signal.rows_between(*between)
            # One more point on each side carries the line to the edges of the picture.
            start, stop = min(max(rows.start - 1, 0), size - 1), min(max(rows.stop + 1, 1), size)
            chosen = np.union1d(chosen, self._thinned(start, max(stop, start + 1), slices))
        return self.signal.at(chosen), self.signal.values[chosen]

    def _thinned(self, start: int, stop: int, slices: int) -> Array:
        if stop - start > _BLOCK * slices:
            first, last = self._extremes.searchsorted([start, stop])
            rows = self._extremes[first:last]
        else:
            rows = np.arange(start, stop)
        if rows.size > 2 * slices:
            rows = rows[_extremes(self.signal.values[rows], -(-rows.size // slices))]
        return np.union1d(rows, [start, stop - 1])


def _extremes(values: Array, length: int) -> Array:
    """The rising indices of the lowest and the highest value in each run of `length`. A run of only NaN gives one."""
    runs = np.pad(values, (0, -values.size % length), mode="edge").reshape(-1, length)
    missing = np.isnan(runs)
    found = [np.where(missing, np.inf, runs).argmin(axis=1), np.where(missing, -np.inf, runs).argmax(axis=1)]
    return np.sort(np.column_stack(found) + length * np.arange(len(runs))[:, None], axis=1).ravel()
