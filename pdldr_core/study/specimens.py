"""One row of the specimen table, and what makes it usable."""

import math
import re

from msgspec import Struct

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CYCLES, MIN_LIFE
from pdldr_core.common.number_parser import could_group, parse_number

# A number; text that could not be read as one; or None for a blank.
Cell = float | str | None
NUMBER_FIELDS = ("stress_1", "cycles_1", "stress_2", "cycles_2")


class Specimen(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False):
    """One fatigue test: single-level with the first pair of fields, or two-level with both pairs.

    A number field holds text where an entry could not be read, so that nothing typed is lost. Such a row blocks a
    run until it is corrected or excluded.

    Attributes:
        stress_1: The first or only load, above 0, in the unit of the study's `load`.
        cycles_1: The cycles run at that load.
        stress_2: The second load; None for a single-level test.
        cycles_2: The cycles run at the second load. 0 without `runout` means that it broke in the first block.
        runout: True if the test was stopped before the specimen broke.
        name: The specimen's label.
        note: Any remark. It changes no result.
        excluded: True keeps the row in the table, but out of every fit.
        series: Its material, batch or condition, where the table holds several.
    """

    stress_1: Cell = None
    cycles_1: Cell = None
    stress_2: Cell = None
    cycles_2: Cell = None
    runout: bool = False
    name: str = ""
    note: str = ""
    excluded: bool = False
    series: str = ""
    ratio: Cell = None


def is_blank(specimen: Specimen) -> bool:
    """Whether the row has no load and no count. Such a row is passed over, and is no error."""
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
    if specimen.ratio is not None and (problem := signed_problem(specimen.ratio)):
        problems["ratio"] = problem
    elif specimen.ratio == 1:
        problems["ratio"] = "At R = 1 the load does not cycle. Enter R = minimum/maximum, such as −1 or 0.1."
    return problems


def cell_problem(field: str, value: Cell) -> str | None:
    """Why the value cannot be used in this field, with the cure; None if it can.

    A field whose name starts with "stress" holds a load, and any other a count of cycles.
    """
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


def signed_problem(value: Cell) -> str | None:
    """As `cell_problem`, for a mean or a ratio, which may be blank, 0 or negative."""
    if isinstance(value, str):
        return cell_problem("stress", value)
    return None if value is None or math.isfinite(value) else "Enter a finite number, or leave it blank."


def _ambiguity(text: str, is_load: bool) -> str:
    """The message for text such as "118.400", with each of its two readings written so that it is plain."""
    before, digits, after = re.split(r"[.,](.{3})", text, maxsplit=1)
    decimals = digits.rstrip("0")
    if len(decimals) == 3 and not is_load:
        # Typed with three decimals, a count would be ambiguous again.
        decimals += "0"
    fraction = f".{decimals}" if decimals else ""
    return (
        f"“{text}” is ambiguous: the mark may group thousands or start decimals. "
        f"Write {before}{digits}{after} or {before}{fraction}{after}."
    )
