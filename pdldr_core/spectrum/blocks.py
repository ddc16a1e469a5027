"""A spectrum of any size as a schedule of a few thousand blocks, with the same damage and the same broad order.

The loads are sorted into classes, each with the one load that does the damage of all its cycles. The repeat is cut
into slices, and a block holds the cycles of one class in one slice. A small spectrum needs neither.
"""

import math

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.program.schedule import Schedule
from pdldr_core.spectrum.cycles import Spectrum
from pdldr_core.spectrum.material import Material
from pdldr_core.study.description import Program

_MOST_EXACT_LOADS = 200
_MOST_EXACT_BLOCKS = 2000
# The edges of the classes as k·ln(S_largest/S), which is the logarithm of the life over the shortest one.
_CLASS_EDGES = np.concatenate([np.arange(0.2, 10, 0.2), np.arange(10, 18, 0.5), np.arange(18, 60, 3)])
# No slice holds more than this share of a repeat's cycles, or of its damage.
_EVEN_CUTS = np.arange(1, 16) / 16
# Parts may fail early in the first repeat. So the median damage also grows by at most 4% in a slice, in this range.
_EARLY_CUTS = np.geomspace(0.02, 20, 186)
# Below this damage of a repeat, even weak parts last so many repeats that the order within one is of no account.
_ORDERLESS_DAMAGE = 1e-4
# A history with more passes than this is an even mixture of its cycles.
_MOST_PASSES = 16


def schedule_of(spectrum: Spectrum, program: Program, material: Material) -> Schedule:
    """Its loads are equivalent amplitudes, with 0 for cycles that do no damage.

    A single history gives the schedule of one pass, whatever its repeats, since that makes the same loading.
    """
    loads = material.equivalent(spectrum)
    loads = np.where(np.isinf(material.median_life(loads, of_failing_parts=True)), 0, loads)
    if not program.histories:
        return Schedule(rows=spectrum.part, stresses=loads, cycles=spectrum.count, repeat=program.repeat)
    levels, level_of_row = _classes(loads, spectrum.count, material)
    parts = np.unique(spectrum.part).tolist()
    passes = {part: program.histories[part].repeats for part in parts}
    counts = spectrum.count
    if len(parts) == 1:
        counts, passes = counts / passes[parts[0]], {parts[0]: 1}

    # Each stretch of the repeat: its rows' levels and counts, and whether they are in order or evenly mixed.
    stretches = []
    for part in parts:
        rows, times = spectrum.part == part, math.ceil(passes[part])
        if program.histories[part].ordered and times <= _MOST_PASSES:
            stretches.append((np.tile(level_of_row[rows], times), np.tile(counts[rows] / times, times), True))
        else:
            stretches.append(
                (np.arange(levels.size), np.bincount(level_of_row[rows], counts[rows], levels.size), False)
            )
    level, cycles = _in_order(stretches, 1 / material.median_life(levels))
    starts = np.flatnonzero(np.diff(level, prepend=-1))
    return Schedule(
        rows=np.arange(starts.size), stresses=levels[level[starts]], cycles=np.add.reduceat(cycles, starts), repeat=True
    )


def _classes(loads: Array, counts: Array, material: Material) -> tuple[Array, Array]:
    """The rising loads of the classes, and the index of each row's class."""
    distinct, index = np.unique(loads, return_inverse=True)
    if distinct.size <= _MOST_EXACT_LOADS:
        return distinct, index
    # Counted from the largest load, the classes are the same whatever the gate and the scale.
    edges = distinct[-1] * np.exp(-_CLASS_EDGES / max(material.curve.slope, 1))
    limit = [material.curve.fatigue_limit] if material.curve.fatigue_limit else []
    edges = np.sort([distinct[distinct > 0][0], *edges, *limit])
    index = np.unique(np.searchsorted(edges, loads, side="right"), return_inverse=True)[1]
    tops = np.zeros(index.max() + 1)
    np.maximum.at(tops, index, loads)
    # (Σ n·S^k / Σ n)^(1/k), with the curve's slope in the middle of the class.
    safe_tops = np.where(tops > 0, tops, distinct[-1])
    middles = np.bincount(index, counts * loads) / np.bincount(index, counts)
    slopes = material.slope_at(np.where(tops > 0, middles, safe_tops))
    powers = np.bincount(index, counts * (loads / safe_tops[index]) ** slopes[index]) / np.bincount(index, counts)
    return tops * powers ** (1 / slopes), index


def _in_order(stretches: list[tuple[Array, Array, bool]], rates: Array) -> tuple[Array, Array]:
    """The level and the cycles of each block. `rates` is the damage of one cycle at each level."""
    level, cycles = (np.concatenate([stretch[field] for stretch in stretches]) for field in (0, 1))
    if level.size <= _MOST_EXACT_BLOCKS and all(is_ordered for _, _, is_ordered in stretches):
        return level, cycles
    total = np.array([cycles.sum(), cycles @ rates[level]])
    if total[1] < _ORDERLESS_DAMAGE:
        slices = np.bincount(level, cycles, rates.size)[None]
    else:
        cuts = total[0] * _EVEN_CUTS, np.sort([*total[1] * _EVEN_CUTS, *_EARLY_CUTS])
        tables, before = [], np.zeros(2)
        for level, cycles, is_ordered in stretches:
            amounts = np.array([cycles, cycles * rates[level]])
            ahead = [cut - done for cut, done in zip(cuts, before, strict=True)]
            tables.append(_sliced(level, amounts, ahead, rates.size) if is_ordered else _mixed(amounts, ahead))
            before += amounts.sum(axis=1)
        slices = np.concatenate(tables)
    # Slices run up and down the levels in turn, so that neither order is favoured.
    order = np.tile(np.arange(rates.size), (len(slices), 1))
    order[1::2] = order[1::2, ::-1]
    cycles = np.take_along_axis(slices, order, axis=1)
    return order[cycles > 0], cycles[cycles > 0]


def _sliced(level: Array, amounts: Array, cuts: list[Array], level_count: int) -> Array:
    """Rows in order as cycles of shape (slices, levels). `amounts` and `cuts` are in cycles, and in damage."""
    middles = np.cumsum(amounts, axis=1) - amounts / 2
    passed = np.searchsorted(cuts[0], middles[0]) + np.searchsorted(cuts[1], middles[1])
    slice_of_row = np.unique(passed, return_inverse=True)[1]
    size = (slice_of_row[-1] + 1) * level_count
    return np.bincount(slice_of_row * level_count + level, amounts[0], size).reshape(-1, level_count)


def _mixed(amounts: Array, cuts: list[Array]) -> Array:
    """As `_sliced`, for an even mixture with one row per level, which can be cut anywhere."""
    totals = amounts.sum(axis=1)
    shares = np.concatenate([cut[(cut > 0) & (cut < total)] / total for cut, total in zip(cuts, totals, strict=True)])
    return np.diff(np.unique(np.round([0, *shares, 1], 12)))[:, None] * amounts[0]
