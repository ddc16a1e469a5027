"""Which columns beside the load describe its cycle."""

import re

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.column_values import numbers_in
from pdldr_core.io.reader.model import Layout, Role, cell_text
from pdldr_core.study.description import Load


def beside_load(layout: Layout, roles: list[Role]) -> dict[int, Role]:
    """The columns, among those still ignored, that give the ratio, or the mean, minimum or maximum of the load."""
    loads = [layout.headers[column] for column, role in enumerate(roles) if role is Role.STRESS_1]
    load = vocabulary.load_of(loads[0]) if loads else None
    rivals: dict[Role, list[int]] = {}
    for column, header in enumerate(layout.headers):
        role = _role_beside(header, load) if roles[column] is Role.IGNORED else None
        if role and _holds_numbers(layout, column) and (role is not Role.RATIO or _fits_ratio(layout, column, roles)):
            rivals.setdefault(role, []).append(column)
    found = {columns[0]: role for role, columns in rivals.items() if len(columns) == 1}
    if Role.STRESS_2 in roles:
        # A mean may belong to either load.
        return {column: role for column, role in found.items() if role is Role.RATIO}
    # Beside a maximum alone, a bare "load" could be anything.
    if list(found.values()) == [Role.MAXIMUM] and load and not load.measure:
        return {}
    return found


def _role_beside(header: str, load: Load | None) -> Role | None:
    bare = vocabulary.without_units(header)
    if vocabulary.RATIO.fullmatch(bare) and not vocabulary.unit_of(header).endswith("m"):
        return Role.RATIO
    if load is None or vocabulary.WHOLE_RANGE.search(bare) or _is_other_load(load, header):
        return None
    for role, pattern in (
        (Role.MEAN, vocabulary.MEAN),
        (Role.MINIMUM, vocabulary.MINIMUM),
        (Role.MAXIMUM, vocabulary.MAXIMUM),
    ):
        if pattern.search(bare) and not vocabulary.LOAD_WORDS.sub("", pattern.sub("", bare)).strip(" /"):
            return None if role is Role.MAXIMUM and load.measure == "maximum" else role
    return None


def _is_other_load(load: Load, header: str) -> bool:
    """Whether the header names another unit or quantity than the load has."""
    unit, quantity = vocabulary.unit_of(header), vocabulary.quantity_of(header)
    return bool(unit and load.unit and unit != load.unit) or bool(quantity and load.name not in (quantity, "Load"))


def _fits_ratio(layout: Layout, column: int, roles: list[Role]) -> bool:
    """False for a flag or a radius called "r", for n1 / N1 called "ratio", and for the load over the strength."""
    header, values = layout.headers[column], numbers_in(layout, column)
    words = vocabulary.without_units(header)
    if (words == "r" and 1 in values) or (header.startswith("r") and words == "r" and max(values, default=0) > 1):
        return False
    if words == "ratio" and Role.STRESS_2 in roles:
        return False
    loads = numbers_in(layout, roles.index(Role.STRESS_1)) if Role.STRESS_1 in roles else []
    if len(set(values)) < 2 or len(loads) != len(values) or min(values) <= 0:
        return True
    strengths = [load / value for load, value in zip(loads, values, strict=True)]
    return max(strengths) > 1.03 * min(strengths)


def _holds_numbers(layout: Layout, column: int) -> bool:
    return any(re.search(r"^[Rr= ]*[-−–+]?[\d.,∞]|^-?inf", cell_text(row[column])) for row in layout.rows[:200])
