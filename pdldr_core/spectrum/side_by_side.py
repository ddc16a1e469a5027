"""The life under each mean-stress correction, each with the S-N curve fitted anew to the specimens."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.loading.mean_stress import CORRECTIONS, Correction
from pdldr_core.spectrum.inputs import SpectrumInputs
from pdldr_core.spectrum.material import Material, material_of


@dataclass(frozen=True)
class CorrectedLife:
    """What one correction makes of the program, by Miner's rule at the median lives.

    Attributes:
        is_in_use: Whether the answer is by this correction.
        constant: Su, γ or M, where it has one.
        miner_sum: The damage of one repeat; None if the correction cannot be applied.
        cycles: The life; ∞ if nothing does damage, and None as above.
        lack: Why it cannot be applied, as a sentence.
    """

    correction: Correction
    is_in_use: bool = False
    constant: float | None = None
    miner_sum: float | None = None
    cycles: float | None = None
    lack: str = ""


def side_by_side(inputs: SpectrumInputs, monitor: Monitor) -> tuple[CorrectedLife, ...]:
    """One entry per correction, in the order of their registration."""
    in_use, rows = inputs.material.converted, []
    for index, correction in enumerate(CORRECTIONS.values()):
        monitor.advance(index / len(CORRECTIONS))
        is_in_use = correction is in_use.conversion.correction
        try:
            material = (
                inputs.material
                if is_in_use
                else material_of(inputs.study, in_use.entered, in_use.ratios, correction.key, monitor.quiet())
            )
            damage = material.damage(inputs.spectrum)
        except InputError as error:
            rows.append(CorrectedLife(correction, lack=error.problem))
            continue
        constant = material.converted.conversion.constant if correction.needs else None
        rows.append(CorrectedLife(correction, is_in_use, constant, float(damage.sum()), _life(inputs, material)))
    return tuple(rows)


def _life(inputs: SpectrumInputs, material: Material) -> float:
    """Repeated, it is the cycles of a repeat over its damage. Run once, the blocks are followed in order."""
    counts, lives = inputs.spectrum.count, material.median_life(material.equivalent(inputs.spectrum))
    damage = counts / lives
    if inputs.service:
        return float(counts.sum() / damage.sum()) if damage.any() else math.inf
    last = int(np.searchsorted(np.cumsum(damage)[:-1], 1))
    return float(counts[:last].sum() + (1 - damage[:last].sum()) * lives[last])
