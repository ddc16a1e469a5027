"""A life under a repeated program in the units of service: repeats, hours or kilometres."""

import math
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.study.description import LifeUnit, Program, Study
from pdldr_core.study.histories import cycle_table
from pdldr_core.study.validation import require

_SECONDS_PER_HOUR = 3600


@dataclass(frozen=True, eq=False)
class Service:
    """One repeat in each unit that is known: the amount gone by at its start and at the end of each of its parts.

    Within a history, or within the blocks, time and distance count as proportional to the cycles.
    """

    elapsed: dict[LifeUnit, Array]

    @property
    def period(self) -> float:
        """The cycles in one repeat."""
        return float(self.elapsed["cycles"][-1])

    def convert(self, amount: float, old: LifeUnit, new: LifeUnit) -> float:
        """A life counted from the start of the first repeat, in another of the known units."""
        if old == new:
            return amount
        repeats, rest = divmod(amount, float(self.elapsed[old][-1]))
        return float(repeats * self.elapsed[new][-1] + np.interp(rest, self.elapsed[old], self.elapsed[new]))


def service_of(program: Program) -> Service | None:
    """None for blocks that are run once. The blocks or histories must have been checked."""
    parts: list[tuple[float, float | None, float | None]]
    if program.histories:
        parts = [
            (
                history.repeats * float(cycle_table(history)[:, 2].sum()),
                history.duration and history.repeats * history.duration,
                history.distance and history.repeats * history.distance,
            )
            for history in program.histories
            if history.repeats
        ]
    elif program.repeat:
        cycles = sum(block.cycles for block in program.blocks if isinstance(block.cycles, int | float))
        parts = [(cycles, program.duration, program.distance)]
    else:
        return None
    # What is not known becomes NaN.
    counts, seconds, kilometres = np.cumsum(np.array([(0, 0, 0), *parts], dtype=float), axis=0).T
    elapsed: dict[LifeUnit, Array] = {
        "cycles": counts,
        "repeats": counts / counts[-1],
        "hours": seconds / _SECONDS_PER_HOUR,
        "km": kilometres,
    }
    return Service({unit: amounts for unit, amounts in elapsed.items() if np.isfinite(amounts[-1])})


def check_service(program: Program) -> None:
    """Raise an InputError unless the duration and the distance of the blocks are in range."""
    for name, amount in (("duration", program.duration), ("distance", program.distance)):
        require(amount is None or 0 < amount < math.inf, f"program.{name}", f"Use a {name} above 0, or none.")


def with_required_cycles(study: Study, service: Service | None) -> Study:
    """The study with its required life in cycles. An InputError says what the conversion lacks."""
    required, unit = study.design.required_life, study.design.required_unit
    if required is None or unit == "cycles":
        return study
    place = "design.required_unit"
    if service is None:
        raise InputError(f"A life in {unit} needs a program that is repeated.", "Give it in cycles.", place=place)
    if unit not in service.elapsed:
        amount = "duration" if unit == "hours" else "distance"
        whose = "every history" if study.program.histories else "one repeat of the blocks"
        raise InputError(
            f"A life in {unit} needs the {amount} of {whose}.",
            "Enter it, or choose another unit.",
            place=place,
            file_hint=f"The flag is --{amount}.",
        )
    cycles = service.convert(required, unit, "cycles")
    require(cycles <= limits.MAX_CYCLES, "design.required_life", f"That is over {limits.MAX_CYCLES:.0e} cycles.")
    return replace(study, design=replace(study.design, required_life=cycles, required_unit="cycles"))
