"""A role for each column of a table, from its header and its values."""

import re

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import level_in, looks_numeric, read_cycles
from pdldr_core.io.reader.headers import preference, role_of
from pdldr_core.io.reader.model import COUNTS, Layout, Notes, Role, Row, cell_text

ONE_EACH = (Role.STRESS_1, Role.CYCLES_1, Role.STRESS_2, Role.CYCLES_2, Role.TOTAL)


def rough_value(cell: str | float) -> float:
    for mark in (".", ","):
        try:
            return read_cycles(cell, mark)[0]
        except InputError:
            continue
    return 0.0


def heads_levels(headers: list[str], below: list[Row]) -> bool:
    levels = {column: level for column, header in enumerate(headers) if (level := level_in(header))}
    if not levels or not below or not any(looks_numeric(below[0][column]) for column in levels):
        return False
    if any(re.search(r"[^\d.,\s]", headers[column]) for column in levels):
        wide_enough = len(levels) > 1 or all(len(row.cells) <= len(headers) for row in below)
        return wide_enough and not any(
            level_in(cell_text(below[0][column])) and vocabulary.unit_of(cell_text(below[0][column]))
            for column in levels
        )
    # Bare numbers head levels only where each is far below every life under it.
    return len(levels) > 1 and all(
        rough_value(row[column]) > 10 * rough_value(level)
        for column, level in levels.items()
        for row in below
        if looks_numeric(row[column])
    )


def replicate_columns(headers: list[str]) -> list[int]:
    """Columns such as N1, N2, N3 or Specimen 1, Specimen 2, where a row holds all the lives at one load."""
    roles = [role_of(header) for header in headers]
    stems: dict[str, list[int]] = {}
    for column, header in enumerate(headers):
        if roles[column] in (Role.CYCLES_1, Role.CYCLES_2, Role.NAME, Role.IGNORED) and re.search(r"\d", header):
            stems.setdefault(re.sub(r"\d+", "", header), []).append(column)
    columns = max((found for found in stems.values() if roles[found[0]] is not Role.IGNORED), key=len, default=[])
    # N1 and N2 alone may be a two-level test that lacks its second load.
    enough = len(columns) >= (2 if columns and roles[columns[0]] is Role.NAME else 3)
    return columns if enough and Role.STRESS_1 in roles and Role.STRESS_2 not in roles else []


def assign_roles(layout: Layout, chosen: dict[int, Role], notes: Notes) -> tuple[list[Role], set[int]]:
    """The roles, and the columns that the user vouches for. Only about those is a guard or a doubt waived.

    Choices are laid over what is detected, so that one moves no other column, except the one it replaces.
    """
    found = _suggested_roles(layout)
    passed_over = {role: _keep_best(layout, found, role) for role in ONE_EACH}
    taken = set(chosen.values()) & set(ONE_EACH)
    roles = [chosen.get(column, Role.IGNORED if role in taken else role) for column, role in enumerate(found)]
    # Leaving a column unread, as it was, says nothing about it.
    vouched = {column for column, role in chosen.items() if role is not found[column] or role in ONE_EACH}
    guessed = {role: column for column, role in enumerate(roles) if column not in vouched and roles.count(role) == 1}
    for role, rivals in passed_over.items():
        if role in guessed and (others := [f"“{layout.headers[c]}”" for c in rivals if c not in vouched]):
            notes.doubts.append(
                f"The {role.value.lower()} came from {layout.column_name(guessed[role])}, not from {listed(others)}."
            )
    by_size = [f"column {guessed[role] + 1} is the {role.value.lower()}" for role in ONE_EACH if role in guessed]
    if by_size and not any(layout.headers):
        notes.doubts.append(f"There is no header: by their sizes, {' and '.join(by_size)}.")
    return roles, vouched


def _suggested_roles(layout: Layout) -> list[Role]:
    roles = [role_of(header) for header in layout.headers]
    if heads_levels(layout.headers, layout.rows[:20]) and not {Role.STRESS_1, Role.CYCLES_1} <= {
        role for role, header in zip(roles, layout.headers, strict=True) if not level_in(header)
    }:
        roles = [
            Role.LEVEL if level_in(header) else Role.IGNORED if role in ONE_EACH else role
            for role, header in zip(roles, layout.headers, strict=True)
        ]
    elif replicates := replicate_columns(layout.headers):
        roles = [
            Role.REPLICATE if c in replicates else Role.IGNORED if role in COUNTS else role
            for c, role in enumerate(roles)
        ]
    elif not any(layout.headers):
        roles = _roles_without_header(layout)
    if Role.TOTAL in roles and (Role.STRESS_2 not in roles or Role.CYCLES_2 in roles):
        stand_in = Role.IGNORED if Role.CYCLES_1 in roles else Role.CYCLES_1
        roles = [stand_in if role is Role.TOTAL else role for role in roles]
    for column, role in enumerate(roles):
        if role in (Role.IGNORED, Role.NAME) and _holds_outcomes(layout, column):
            roles[column] = Role.STATUS if role is Role.IGNORED and Role.LEVEL in roles else Role.NOTE
    return roles


def _holds_outcomes(layout: Layout, column: int) -> bool:
    return any(
        isinstance(cell, str) and vocabulary.outcome_of(cell) for cell in {row[column] for row in layout.rows[:5000]}
    )


def _keep_best(layout: Layout, roles: list[Role], role: Role) -> list[int]:
    """Returns the columns that lose the role."""
    rivals = [column for column, found in enumerate(roles) if found is role]
    if len(rivals) < 2:
        return []

    def rank(column: int) -> tuple[int, ...]:
        values = {row[column] for row in layout.rows[:1000] if looks_numeric(row[column])}
        return min(len(values), 2), *preference(layout.headers[column], role)

    ranks = {column: rank(column) for column in rivals}
    losers = [column for column in rivals if ranks[column] < max(ranks.values())]
    for column in losers:
        roles[column] = Role.IGNORED
    return losers


def _roles_without_header(layout: Layout) -> list[Role]:
    """Only where the sizes leave no doubt: loads within a factor of ten, all below the shortest life."""
    roles = [Role.IGNORED] * len(layout.roles)
    sample = layout.rows[:1000]
    numeric = [column for column in range(len(roles)) if all(looks_numeric(row[column]) for row in sample)]
    if len(numeric) != 2 or len(sample) < 3:
        return roles
    values = {column: [rough_value(row[column]) for row in sample] for column in numeric}
    load, cycles = sorted(numeric, key=lambda column: max(values[column]))
    if (
        2 * max(values[load]) < min(values[cycles])
        and max(values[load]) < 10 * min(values[load])
        and len(set(values[load])) < len(sample)
    ):
        roles[load], roles[cycles] = Role.STRESS_1, Role.CYCLES_1
    return roles
