"""Which cycles may be replaced by their average without changing a life.

Averaging cycles whose damage is d changes their total by about ½·Σ d·(Δ ln d)², where Δ is a cycle's distance from
the average. Neither the slope nor the correction nor the offset is known yet, so d is taken from a family of trial
laws that spans them, and the groups with the largest error are halved until there are enough.
"""

from collections.abc import Iterator

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import Monitor
from pdldr_core.loading.rainflow import Cycles

_SLOPES = (2, 4, 8, 16, 32)
# How far the highest peak may be above zero load, as a share of the span from the lowest valley to that peak.
_TENSILE_SHARES = (1.5, 0.7, 0.45, 0.25, 0.1, 0.04)


def group_cells(cells: Cycles, extremes: Cycles, most: int, monitor: Monitor) -> tuple[Array, Array]:
    """The group of each of `cells`, numbered from 0 to below `most`, and the cell's summed shares of the damage.

    `extremes` are kept apart, but take their share of the damage. Both results have one entry per cell.
    """
    importance, *weights = _weights(cells, extremes, monitor.part(0, 0.5))
    axes = (np.log(cells.ranges), cells.means)
    group, size = np.zeros(cells.ranges.size, int), 1
    while size < most:
        monitor.advance(0.5 + 0.5 * size / most)
        counts = np.bincount(group, cells.counts)
        distances = [axis - (np.bincount(group, cells.counts * axis) / counts)[group] for axis in axes]
        errors = np.array([np.bincount(group, w * d**2) for w, d in zip(weights, distances, strict=True)])
        is_above = np.where((errors[0] > errors[1])[group], *distances) > 0
        above = np.bincount(group, is_above)
        divisible = np.flatnonzero((above > 0) & (above < np.bincount(group)))
        if not divisible.size:
            break
        # The worst third at a time comes close to halving the worst one at a time, in far fewer rounds.
        worst = divisible[np.argsort(-errors.sum(axis=0)[divisible])][: min(size // 3 + 1, most - size)]
        upper_half = np.arange(size)
        upper_half[worst] = size + np.arange(worst.size)
        group = np.where(is_above, upper_half[group], group)
        size += worst.size
    return group, importance


def _weights(cells: Cycles, extremes: Cycles, monitor: Monitor) -> Array:
    """For each cell, its share of the damage summed over the trial laws; and the same sum with each share multiplied
    by (∂ln d/∂ln range)², and by (∂ln d/∂mean)². Shape (3, cells)."""
    ranges, means, counts = (
        np.concatenate([getattr(cells, name), getattr(extremes, name)]) for name in ("ranges", "means", "counts")
    )
    # Slopes 0 and 1 stand for the number of cycles, and for the flattest laws.
    importance = len(_SLOPES) * (counts / counts.sum() + counts * ranges / (counts @ ranges))
    weights = np.array([importance, importance, np.zeros(counts.size)])
    for equivalent, by_range, by_mean in monitor.through(_trial_corrections(ranges / 2, means), every=1):
        shares, steep_shares = np.zeros((2, counts.size))
        power = equivalent / equivalent.max()
        for slope in _SLOPES:  # Each is twice the one before.
            power = np.where(power > 1e-30, power * power, 0)
            share = counts * power
            share /= share.sum()
            shares += share
            steep_shares += slope**2 * share
        weights += (shares, steep_shares * by_range**2, steep_shares * by_mean**2)
    return weights[:, : cells.counts.size]


def _trial_corrections(amplitudes: Array, means: Array) -> Iterator[tuple[Array, Numbers, Numbers]]:
    """Equivalent amplitudes, with the derivatives of their logarithm by ln range and by the mean."""
    yield amplitudes, 1.0, 0.0
    span = (means + amplitudes).max() - (means - amplitudes).min()
    # A negative scale turns valleys into peaks.
    for signed in (means, -means):
        top = (signed + amplitudes).max()
        # Goodman, with a strength just above the highest peak.
        room = top + 0.02 * span - signed
        yield amplitudes / room, 1.0, 1 / room
        # Smith, Watson and Topper, under offsets that leave more or less of the history in tension.
        for share in _TENSILE_SHARES:
            peaks = signed + amplitudes - (top - share * span)
            away_from_zero = np.maximum(peaks, 0.01 * share * span)
            equivalent = np.sqrt(amplitudes * np.maximum(peaks, 0))
            yield equivalent, 0.5 + 0.5 * amplitudes / away_from_zero, 0.5 / away_from_zero
