"""The units of a load, and converting a whole study from one to another.

Only ratios of loads enter the results, so a conversion changes none of them, but for the rounding in `_converted`.
Where a posterior is resampled, that rounding can give other draws, within the Monte Carlo error.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.study.description import Load, Study
from pdldr_core.study.specimens import Cell

Quantity = Literal["Stress", "Force", "Strain"]


@dataclass(frozen=True)
class Unit:
    """What a unit measures, and its size in pascals, in newtons or as a plain ratio."""

    quantity: Quantity
    size: float


# Both exact by definition: a pound under standard gravity, and that force on a square inch.
_LBF = 0.45359237 * 9.80665
_PSI = _LBF / 0.0254**2
UNITS = {
    "MPa": Unit("Stress", 1e6),
    "ksi": Unit("Stress", 1e3 * _PSI),
    "psi": Unit("Stress", _PSI),
    "GPa": Unit("Stress", 1e9),
    "kPa": Unit("Stress", 1e3),
    "Pa": Unit("Stress", 1.0),
    "N/mm²": Unit("Stress", 1e6),
    "N": Unit("Force", 1.0),
    "kN": Unit("Force", 1e3),
    "lbf": Unit("Force", _LBF),
    "kip": Unit("Force", 1e3 * _LBF),
    "strain": Unit("Strain", 1.0),
    "%": Unit("Strain", 1e-2),
    "mm/mm": Unit("Strain", 1.0),
    "µm/m": Unit("Strain", 1e-6),
}
COMMON_UNITS = ("MPa", "ksi", "psi", "N", "kN", "lbf", "strain", "%")

# The share by which rounding may move a load. Six digits always do, and on an S-N curve as flat as k = 20 the
# life then moves by 0.01%.
ROUNDING = 5e-6
# A factor that is a power of ten only moves the decimal point, so just the arithmetic's own noise is rounded off.
_NOISE = 1e-15


def unit_of(load: Load) -> str:
    """The unit to convert from or to. A strain without one is a plain ratio; any other load's is unknown."""
    return load.unit or ("strain" if load.name.casefold() == "strain" else "")


def why_not_convertible(old: str, new: str) -> str:
    """A sentence on why no factor leads from one unit to the other; empty if one does."""
    for unit in (old, new):
        if unit not in UNITS:
            return f"“{unit}” is not among the units that can be converted ({', '.join(UNITS)})."
    if UNITS[old].quantity != UNITS[new].quantity:
        old_kind, new_kind = (UNITS[unit].quantity.lower() for unit in (old, new))
        return f"“{old}” is a unit of {old_kind} and “{new}” one of {new_kind}, so neither converts to the other."
    return ""


def with_unit(load: Load, unit: str) -> Load:
    """The load under another unit. A standard name follows it, so that no axis reads "Stress (kN)"."""
    # A percentage may also be a stress, as a share of the strength.
    renamed = unit in UNITS and unit != "%" and load.name in ("Stress", "Force", "Strain")
    return replace(load, unit=unit, name=UNITS[unit].quantity if renamed else load.name)


def relabel(study: Study, unit: str) -> Study:
    """The same numbers under another unit."""
    return replace(study, load=with_unit(study.load, unit))


def convert(study: Study, unit: str) -> Study:
    """The same loads in another unit. Equal loads stay equal, and unequal ones keep their order."""
    load = with_unit(study.load, unit)
    old, new = unit_of(study.load), unit_of(load)
    if reason := why_not_convertible(old, new):
        raise InputError(reason, "Relabel the loads instead.")
    converted = _converted(loads_in(study), UNITS[old].size / UNITS[new].size)
    changed = map_loads(study, lambda value: converted.get(value, value), lambda text: _naming_unit(text, old))
    return replace(changed, load=load)


def loads_in(study: Study) -> list[float]:
    """Every different, finite load that the study holds, in rising order."""
    found: set[float] = set()

    def collect(value: float) -> float:
        found.add(value)
        return value

    map_loads(study, collect)
    return sorted(filter(math.isfinite, found))


def map_loads(study: Study, change: Callable[[float], float], change_text: Callable[[str], str] = str) -> Study:
    """The study with `change` applied to each load, and `change_text` to each load's cell that holds no number.

    This is the one list of where a study keeps loads: a new field that holds one belongs here.
    """

    def optional(value: float | None) -> float | None:
        return None if value is None else change(value)

    def cell(value: Cell) -> Cell:
        return change_text(value) if isinstance(value, str) else optional(value)

    sequence, curve, program = study.sequence, study.sn_curve, study.program
    known = replace(curve.known, stress=change(curve.known.stress)) if curve.known else None
    return replace(
        study,
        specimens=tuple(
            replace(row, stress_1=cell(row.stress_1), stress_2=cell(row.stress_2)) for row in study.specimens
        ),
        mean_stress=replace(study.mean_stress, strength=optional(study.mean_stress.strength)),
        lives=tuple(replace(life, stress=change(life.stress)) for life in study.lives),
        sequence=replace(sequence, first=optional(sequence.first), second=optional(sequence.second)),
        level_groups=tuple(
            replace(group, stress=change(group.stress), low=change(group.low), high=change(group.high))
            for group in study.level_groups
        ),
        sn_curve=replace(
            curve,
            known=known,
            endurance_limit=optional(curve.endurance_limit),
            at_loads=tuple(map(change, curve.at_loads)),
        ),
        program=replace(
            program,
            blocks=tuple(replace(block, stress=cell(block.stress), mean=cell(block.mean)) for block in program.blocks),
            # A history's cycles stay in the values of its file. The scale is the load that a value of 1 stands for.
            histories=tuple(
                replace(history, scale=change(history.scale), offset=change(history.offset))
                for history in program.histories
            ),
        ),
    )


def _converted(loads: list[float], factor: float) -> dict[float, float]:
    """Each of the rising `loads` times `factor`, written with as few digits as its tolerance allows.

    No load moves by more than a tenth of the way to a neighbour, so levels never merge, and each load stays on its
    side of a group's ends and of the endurance limit. Taking the fewest digits, rather than a fixed number of them,
    also brings 331 MPa back from ksi as 331.
    """
    moves_the_point = math.isclose(factor, 10 ** round(math.log10(factor)), rel_tol=1e-12)
    share = _NOISE if moves_the_point else ROUNDING
    products = [-math.inf, *(load * factor for load in loads), math.inf]
    converted, previous = {}, -math.inf
    for load, below, product, above in zip(loads, products, products[1:], products[2:], strict=False):
        if not math.isfinite(product):
            raise InputError(f"The load {load:g} is too large to convert.", "Correct it first.")
        tolerance = min(share * abs(product), (product - below) / 10, (above - product) / 10)
        # Two loads that differ in their last bit may have the same product.
        previous = converted[load] = max(_shortest(product, tolerance), math.nextafter(previous, math.inf))
    return converted


def _shortest(value: float, tolerance: float) -> float:
    """The number with the fewest significant digits within `tolerance` of `value`."""
    roundings = (float(f"{value:.{digits}g}") for digits in range(1, 17))
    return next((rounding for rounding in roundings if abs(rounding - value) <= tolerance), value)


def _naming_unit(text: str, unit: str) -> str:
    """A cell that could not be read keeps its text and gains its unit, lest it be corrected as if in the new one."""
    names_one = text.casefold().endswith(tuple(known.casefold() for known in UNITS))
    return text if names_one else f"{text} {unit}"
