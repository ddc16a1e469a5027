"""One row of the specimen table, and what makes it usable."""

import math
import re

from msgspec import Struct

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CYCLES, MIN_LIFE
from pdldr_core.common.number_parser import could_group, parse_number

Cell = float | str | None
NUMBER_FIELDS = ("stress_1", "cycles_1", "stress_2", "cycles_2")


class Specimen(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """A single-level test (first pair of fields) or a two-level test (both pairs).

    `cycles_2 = 0` without `runout` means that it broke in the first block. A number field holds text where
    an entry could not be read, so that nothing typed is lost; such a row blocks a run until it is
    corrected or `excluded`.
    """

    stress_1: Cell = None
    cycles_1: Cell = None
    stress_2: Cell = None
    cycles_2: Cell = None
    runout: bool = False
    name: str = ""
    note: str = ""
    excluded: bool = False


def is_blank(specimen: Specimen) -> bool:
    return (
        specimen.stress_1 is None
        and specimen.cycles_1 is None
        and specimen.stress_2 is None
        and specimen.cycles_2 is None
    )


def specimen_problems(specimen: Specimen) -> dict[str, str]:
    """The reason and cure for each unusable field; empty for a good or a blank row."""
    if is_blank(specimen):
        return {}
    two_level = specimen.stress_2 is not None or specimen.cycles_2 is not None
    problems = {}
    for field in NUMBER_FIELDS if two_level else NUMBER_FIELDS[:2]:
        if problem := cell_problem(field, getattr(specimen, field)):
            problems[field] = problem
    if two_level and not problems and specimen.stress_1 == specimen.stress_2:
        problems["stress_2"] = "Both loads are equal. Enter the test as single-level, with the cycles added up."
    return problems


def cell_problem(field: str, value: Cell) -> str | None:
    is_load = field.startswith("stress")
    if value is None:
        if field == "cycles_2":
            return "Enter the cycles at the second load (0 if it broke in the first block)."
        return "Enter the load." if is_load else "Enter the number of cycles."
    if isinstance(value, str):
        if could_group(value):
            return _ambiguity(value.strip(), is_load)
        try:
            parse_number(value, count=not is_load)
        except InputError as error:
            return str(error)
        return f"“{value}” is held as text. Enter it again as a number, without quotes."
    if is_load:
        return None if 0 < value < math.inf else "The load must be above 0. Enter its magnitude."
    if field == "cycles_2" and value == 0:
        return None
    if not value >= MIN_LIFE:
        return f"Cycles must be above 0 (at least {MIN_LIFE:g}). Correct the count."
    return None if value <= MAX_CYCLES else f"Cycles must be at most {MAX_CYCLES:.0e}. Check the exponent."


def _ambiguity(text: str, is_load: bool) -> str:
    before, decimals, after = re.split(r"[.,](.{3})", text, maxsplit=1)
    decimals = decimals.rstrip("0")
    # Typed with three decimals, a count would be ambiguous again.
    fraction = f".{decimals}{'0' * (len(decimals) == 3 and not is_load)}".rstrip(".")
    return (
        f"“{text}” is ambiguous: the mark may group thousands or start decimals. "
        f"Write {before}{decimals:0<3}{after} or {before}{fraction}{after}."
    )
