"""The blocks of a program in time. Damage that adds linearly is a periodic, piecewise linear function of
the cycles, so the cycles to any damage follow at a cost that does not depend on the number of repeats."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.fitting.observations import level_of
from pdldr_core.study.blocks import block_problems
from pdldr_core.study.description import Block, Study
from pdldr_core.study.validation import require

# The life of a part that never fails; unlike infinity, it can be interpolated.
NEVER = 1e30


def is_never(cycles: Any) -> Any:
    """For one life or an array; also true of a quantile interpolated part of the way to NEVER."""
    return cycles > 1e22


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays over blocks. `rates` below are damage per cycle, with a row per block and a column per draw."""

    rows: Array
    stresses: Array
    cycles: Array
    repeat: bool

    @cached_property
    def starts(self) -> Array:
        return np.cumsum(self.cycles) - self.cycles

    @property
    def period(self) -> float:
        return float(self.cycles.sum())

    def spent(self, total: Array) -> Array:
        """The cycles run in each block when `total` have been run in all."""
        lengths = self.cycles[:, None].copy()
        if not self.repeat:
            lengths[-1] = np.inf
            return np.clip(total - self.starts[:, None], 0, lengths)
        repeats, rest = np.divmod(total, self.period)
        return repeats * lengths + np.clip(rest - self.starts[:, None], 0, lengths)

    def cycles_to(self, damage: Array | float, rates: Array) -> Array:
        ends = np.cumsum(rates * self.cycles[:, None], axis=0)
        repeats = np.zeros(rates.shape[1])
        if self.repeat:
            # A sum that reaches the damage but for rounding does not start another repeat.
            repeats = np.maximum(np.ceil(damage / np.maximum(ends[-1], 1e-300) * (1 - 1e-13)) - 1, 0)
            damage = np.minimum(damage - repeats * ends[-1], ends[-1])
        block, draws = (ends[:-1] < damage * (1 - 1e-12)).sum(axis=0), np.arange(rates.shape[1])
        rate = rates[block, draws]
        before = np.where(block > 0, ends[block - 1, draws], 0)
        within = (damage - before) / np.maximum(rate, 1e-300)
        return np.where(
            rate > 0, np.minimum(np.minimum(repeats, NEVER) * self.period + self.starts[block] + within, NEVER), NEVER
        )


def make_schedule(study: Study) -> Schedule:
    program = study.program
    require(len(program.blocks) <= limits.MAX_BLOCKS, "program.blocks", f"Use at most {limits.MAX_BLOCKS} blocks.")
    require(0 <= program.correlation <= 1, "program.correlation", "Use a rank correlation from 0 to 1.")
    filled = [(row, block) for row, block in enumerate(program.blocks) if block != Block()]
    kept = []
    for row, block in filled:
        # Run once, the last block lasts until failure whatever its count.
        endless = not program.repeat and row == filled[-1][0]
        for name, problem in block_problems(block).items():
            if not (endless and name == "cycles" and block.cycles is None):
                raise InputError(problem, place=f"Block {row + 1} of the program, {name}")
        if block.cycles or endless:
            kept.append((row, block.stress, block.cycles or 0))
    require(bool(kept), "program.blocks", "No block has any cycles. Enter the load and cycles of each.")
    rows, stresses, cycles = np.array(kept, dtype=float).T
    return Schedule(rows.astype(np.intp), level_of(stresses, study.level_groups), cycles, program.repeat)
