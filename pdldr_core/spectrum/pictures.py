"""The numbers behind the pictures of a spectrum. None grows with the length of a history."""

from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.spectrum.inputs import SpectrumInputs

_MOST_STEPS = 400
_CLASSES = 32
_CURVE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Exceedance:
    """A spectrum: falling `amplitudes`, and the `cycles` in one repeat that reach at least each."""

    amplitudes: Array
    cycles: Array


@dataclass(frozen=True, eq=False)
class DamageShares:
    """Where Miner's damage at the median lives comes from. Shares add up to 1, or are all 0 without damage.

    Attributes:
        edges: Of even classes of the equivalent amplitude from 0 to the largest, of shape (classes + 1,).
        by_class: The share of the damage in each class.
        cycles_by_class: The share of the cycles in each.
        by_part: The share of each of the program's histories, or of each of its blocks.
        by_row: The share of each row of `SpectrumResults.cycles`.
        along: For each history with repeats, by its index: rising positions in its pass from 0 to 1, and the share of
            the whole repeat's damage that this history has done by each. An unordered history has none.
    """

    edges: Array
    by_class: Array
    cycles_by_class: Array
    by_part: Array
    by_row: Array
    along: dict[int, tuple[Array, Array]]


@dataclass(frozen=True, eq=False)
class MedianCurve:
    """The S-N curve that the cycles are held against: rising equivalent `amplitudes`, and their finite `lives`."""

    amplitudes: Array
    lives: Array


def exceedance(amplitudes: Array, counts: Array) -> Exceedance:
    """Exact at each point. A large spectrum keeps points that are spread evenly over the logarithm of the cycles."""
    distinct, index = np.unique(-amplitudes[amplitudes > 0], return_inverse=True)
    cycles = np.cumsum(np.bincount(index, counts[amplitudes > 0]))
    distinct, cycles = -distinct[cycles > 0], cycles[cycles > 0]
    if cycles.size <= _MOST_STEPS:
        return Exceedance(distinct, cycles)
    wanted = np.geomspace(cycles[0], cycles[-1], _MOST_STEPS)
    kept = np.unique(np.minimum(np.searchsorted(cycles, wanted), cycles.size - 1))
    return Exceedance(distinct[kept], cycles[kept])


def damage_shares(inputs: SpectrumInputs) -> DamageShares:
    """For blocks that are run once, they are the shares up to the median life."""
    spectrum, program, loads = inputs.spectrum, inputs.study.program, inputs.loads
    damage = inputs.weights / inputs.material.median_life(loads)
    shares = damage / (damage.sum() or 1)
    edges = np.linspace(0, loads.max() or 1, _CLASSES + 1)
    along = {}
    for part, history in enumerate(program.histories):
        if history.ordered and (rows := spectrum.part == part).any():
            positions = np.linspace(0, 1, _MOST_STEPS + 1)
            done = np.append(0, np.cumsum(shares[rows]))
            along[part] = positions, done[np.searchsorted(spectrum.position[rows], positions, side="right")]
    return DamageShares(
        edges=edges,
        by_class=np.histogram(loads, edges, weights=shares)[0],
        cycles_by_class=np.histogram(loads, edges, weights=inputs.weights)[0] / (inputs.weights.sum() or 1),
        by_part=np.bincount(spectrum.part, shares, len(program.histories or program.blocks)).round(12),
        by_row=shares,
        along=along,
    )


def median_curve(inputs: SpectrumInputs) -> MedianCurve:
    """From above the tests and the largest cycle, down to a twentieth of the lower of these."""
    curve = inputs.material.curve
    ends = [*(curve.failed_range or [curve.origin]), inputs.loads.max() or curve.origin]
    amplitudes = np.geomspace(min(ends) / 20, 1.1 * max(ends), _CURVE_POINTS)
    lives = inputs.material.median_life(amplitudes)
    return MedianCurve(amplitudes[np.isfinite(lives)], lives[np.isfinite(lives)])
