"""The cycles of one repeat as loads, from a study's histories or from its blocks with means."""

from dataclasses import dataclass, replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import rounded
from pdldr_core.loading.measures import amplitude_about, amplitude_and_mean
from pdldr_core.loading.rainflow import rainflow
from pdldr_core.program.schedule import make_schedule
from pdldr_core.study.description import Block, Study
from pdldr_core.study.histories import History, check_histories, cycle_loads
from pdldr_core.study.validation import require

# Sums and squares of numbers below this stay finite.
_HUGE = 1e100


@dataclass(frozen=True, eq=False)
class Spectrum:
    """One repeat of the program, in order. Every field has one entry per row of like cycles.

    Attributes:
        amplitude: In the unit of the study's load.
        mean: In the same unit.
        count: How many such cycles the repeat holds, over all the passes of their history.
        part: The index of their history in the program, or of their block.
        position: The share of its history's pass that has gone by; 1 for a block.
    """

    amplitude: Array
    mean: Array
    count: Array
    part: Array
    position: Array

    @property
    def peak(self) -> float:
        """The highest load."""
        return float((self.mean + self.amplitude).max())

    @property
    def trough(self) -> float:
        """The lowest load."""
        return float((self.mean - self.amplitude).min())

    def scaled(self, factor: float) -> "Spectrum":
        """With every load, and so every mean, times this factor."""
        return replace(self, amplitude=factor * self.amplitude, mean=factor * self.mean)


def spectrum_of(study: Study, base_ratio: float | None) -> Spectrum:
    """The study's cycles. A block without a mean has the `base_ratio`. A peak past the strength is an InputError."""
    spectrum = _of_histories(study) if study.program.histories else _of_blocks(study, base_ratio)
    strength = study.mean_stress.strength
    if strength is not None and spectrum.peak > strength:
        peak = f"{rounded(spectrum.peak, 4)} {study.load.unit}".strip()
        raise InputError(
            f"The part fails statically, and has no fatigue life: its highest load, {peak}, is past the ultimate "
            f"strength, {study.load.at(strength)}.",
            "Check the scale and the offset of the loads, and the strength.",
            place="mean_stress.strength",
        )
    return spectrum


def _of_histories(study: Study) -> Spectrum:
    histories = study.program.histories
    if any(block != Block() for block in study.program.blocks):
        raise InputError("The program has both blocks and histories.", "Remove the one or the other.", place="program")
    check_histories(histories)
    tables = {part: _table(history) for part, history in enumerate(histories) if history.repeats}
    require(bool(tables), "program.histories", "Every history has 0 repeats. Give one of them more.")
    is_usable = all((np.abs(table) < _HUGE).all() and table[:, 0].all() for table in tables.values())
    require(is_usable, "program.histories", "The loads are too large or too small to work with. Check the scale.")
    tables |= _joined({part: table for part, table in tables.items() if histories[part].repeats >= 1})
    parts = np.concatenate([np.full(len(table), part) for part, table in tables.items()])
    amplitude, mean, count, position = np.concatenate(list(tables.values())).T
    return Spectrum(amplitude, mean, count, parts, position)


def _table(history: History) -> Array:
    """The amplitude, the mean, the count over all passes and the position, of shape (rows, 4)."""
    with np.errstate(over="ignore", invalid="ignore"):
        ranges, means, counts, positions = cycle_loads(history)
        return np.column_stack([ranges / 2, means, history.repeats * counts, positions])


def _joined(tables: dict[int, Array]) -> dict[int, Array]:
    """With the cycles that run from one history into another, such as from the ground into flight and back.

    Each history was counted by itself, so its largest cycle joins its own extremes. Once in a repeat, these cycles
    give way to those that the extremes of all the histories form in their order, the largest to the largest.
    """
    largest = {part: int(table[:, 0].argmax()) for part, table in tables.items()}
    rows = {part: tables[part][row] for part, row in largest.items() if tables[part][row, 2] >= 1}
    extremes = np.array([[mean + amplitude, mean - amplitude] for amplitude, mean, _, _ in rows.values()]).ravel()
    if len(rows) < 2:
        return {}
    joins = rainflow(extremes, repeat=True)
    order = np.argsort(-joins.ranges, kind="stable")
    each = np.repeat(order, np.round(joins.counts[order]).astype(int))
    joined = {}
    # A history that lies wholly beyond its neighbours' loads adds no turning point, so there may be fewer joins.
    for part, join in zip(sorted(rows, key=lambda part: -rows[part][0]), each, strict=False):
        new_row = [joins.ranges[join] / 2, joins.means[join], 1, rows[part][3]]
        table = np.insert(tables[part], largest[part] + 1, new_row, axis=0)
        table[largest[part], 2] -= 1
        joined[part] = table[table[:, 2] > 0]
    return joined


def _of_blocks(study: Study, base_ratio: float | None) -> Spectrum:
    schedule, measure = make_schedule(study), study.load.measure
    blocks = [study.program.blocks[row] for row in schedule.rows.tolist()]
    loads, means = np.array([(block.stress, block.mean) for block in blocks], dtype=float).T
    amplitudes, is_blank = amplitude_about(loads, means, measure), np.isnan(means)
    if is_blank.any():
        if base_ratio is None:
            raise InputError(
                f"Block {schedule.rows[is_blank][0] + 1} has no mean, and no load ratio is known for it.",
                "Enter its mean, or state the ratio.",
                place="load.ratio",
                file_hint="The flag is --ratio R.",
            )
        amplitudes[is_blank], means[is_blank] = amplitude_and_mean(loads[is_blank], base_ratio, measure)
    if (amplitudes <= 0).any():
        place = f"Block {schedule.rows[amplitudes <= 0][0] + 1} of the program, mean"
        raise InputError("The block's load is a maximum, so its mean must lie below it.", place=place)
    return Spectrum(amplitudes, means, schedule.cycles, schedule.rows, np.ones(loads.size))
