"""The blocks of a program, in the order in which they run."""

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
from pdldr_core.study.service import Service, check_service, service_of
from pdldr_core.study.validation import require

# The life of a part that never fails; unlike infinity, it can be interpolated.
NEVER = 1e30


def is_never(cycles: Any) -> Any:
    """Whether a life, or each of an array, is `NEVER`, or a quantile interpolated part of the way to it."""
    return cycles > 1e22


@dataclass(frozen=True, eq=False)
class Schedule:
    """A program's blocks in order: each one's index in the study's table, its level and its cycles.

    With `repeat` they run again and again until failure. Without it they run once, and the last goes on to failure.
    """

    rows: Array
    stresses: Array
    cycles: Array
    repeat: bool

    @cached_property
    def starts(self) -> Array:
        """The cycles run before each block begins, in the first repeat."""
        return np.cumsum(self.cycles) - self.cycles

    @property
    def period(self) -> float:
        """The cycles in one repeat."""
        return float(self.cycles.sum())

    def spent(self, total: Array) -> Array:
        """The cycles run in each block, of shape (blocks, draws), once each draw has run its `total` in all."""
        lengths = self.cycles[:, None].copy()
        if not self.repeat:
            lengths[-1] = np.inf
            return np.clip(total - self.starts[:, None], 0, lengths)
        repeats, rest = np.divmod(total, self.period)
        return repeats * lengths + np.clip(rest - self.starts[:, None], 0, lengths)


def make_schedule(study: Study) -> Schedule:
    """The study's program, less its blank blocks and those of 0 cycles. An unusable block raises `InputError`."""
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
    return Schedule(
        rows=rows.astype(np.intp), stresses=level_of(stresses, study.level_groups), cycles=cycles, repeat=program.repeat
    )


def service_of_blocks(study: Study) -> Service | None:
    """The units of a life under the study's blocks; None unless it gives a duration, a distance or another unit."""
    program = study.program
    if program.duration is None and program.distance is None and study.design.required_unit == "cycles":
        return None
    make_schedule(study)
    check_service(program)
    return service_of(program)
