"""A role for each column of a table, from its header and its values."""

import re

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import level_in, looks_numeric, rough_value
from pdldr_core.io.reader.column_values import (
    count_column,
    is_about_outcomes,
    is_index,
    load_and_cycles,
    numbers_in,
    trend,
)
from pdldr_core.io.reader.headers import preference, role_of
from pdldr_core.io.reader.model import BESIDE_LOAD, COUNTS, LOADS, Layout, Notes, Role, Row, cell_text
from pdldr_core.io.reader.ratio_roles import beside_load

# The roles that at most one column may have.
ONE_EACH = (Role.STRESS_1, Role.CYCLES_1, Role.STRESS_2, Role.CYCLES_2, Role.TOTAL)


def heads_levels(headers: list[str], below: list[Row]) -> bool:
    """Whether the headers are loads, such as "331 MPa", with the lives at each in the rows `below`."""
    stated = {column: level_in(header) for column, header in enumerate(headers)}
    levels = {column: level for column, level in stated.items() if level}
    if not levels or not below or not any(looks_numeric(below[0][column]) for column in levels):
        return False
    if any(re.search(r"[^\d.,\s]", headers[column]) for column in levels):
        wide_enough = len(levels) > 1 or all(len(row.cells) <= len(headers) for row in below)
        first_cells = [cell_text(below[0][column]) for column in levels]
        heads_loads = any(level_in(text) and vocabulary.unit_of(text) for text in first_cells)
        return wide_enough and not heads_loads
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
    series = [columns for columns in stems.values() if roles[columns[0]] is not Role.IGNORED]
    if not series or Role.STRESS_1 not in roles or Role.STRESS_2 in roles:
        return []
    longest = max(series, key=len)
    # N1 and N2 alone may be a two-level test that lacks its second load.
    fewest = 2 if roles[longest[0]] is Role.NAME else 3
    return longest if len(longest) >= fewest else []


def assign_roles(layout: Layout, chosen: dict[int, Role], notes: Notes) -> tuple[list[Role], set[int]]:
    """The roles, and the columns that the user vouches for. Only about those is a guard or a doubt waived.

    Choices are laid over what is detected, so that one moves no other column, except the one it replaces.
    """
    found = _suggested_roles(layout)
    passed_over = {role: _demote_rivals(layout, found, role) for role in ONE_EACH}
    by_values = _complete_by_values(layout, found, chosen)
    if (counts := count_column(layout, found)) is not None and Role.LEVEL not in found:
        found[counts] = Role.COUNT
    taken = set(chosen.values()) & {*ONE_EACH, Role.COUNT}
    roles = [chosen.get(column, Role.IGNORED if role in taken else role) for column, role in enumerate(found)]
    for column, role in beside_load(layout, roles).items():
        if column not in chosen and role not in chosen.values():
            roles[column] = role
    # Leaving a column unread, as it was, says nothing about it.
    vouched = {column for column, role in chosen.items() if role is not found[column] or role in ONE_EACH}
    vouched |= {column for column, role in chosen.items() if role in BESIDE_LOAD}
    guessed = {role: column for column, role in enumerate(roles) if column not in vouched and roles.count(role) == 1}
    for role, rivals in passed_over.items():
        others = [
            f"“{layout.headers[column]}”"
            for column in rivals
            if column not in vouched and roles[column] is not Role.COUNT and not is_index(layout, column)
        ]
        if role in guessed and others:
            notes.doubts.append(
                f"The {role.value.lower()} came from {layout.column_name(guessed[role])}, not from {listed(others)}."
            )
    for role, column in by_values.items():
        if guessed.get(role) == column:
            notes.doubts.append(
                f"No header names the {role.value.lower()}, so {layout.column_name(column)} was taken for it, by its "
                "values."
            )
    by_size = [f"column {guessed[role] + 1} is the {role.value.lower()}" for role in ONE_EACH if role in guessed]
    if by_size and not any(layout.headers):
        notes.doubts.append(f"There is no header: by their sizes, {' and '.join(by_size)}.")
    return roles, vouched


def _complete_by_values(layout: Layout, roles: list[Role], chosen: dict[int, Role]) -> dict[Role, int]:
    """Give a load or cycles that no header names to the column whose values fit, in `roles`, and return those."""
    if {Role.LEVEL, Role.REPLICATE, Role.STRESS_2, Role.CYCLES_2} & set(roles):
        return {}
    # A column that only numbers the levels gives way to one with their loads.
    known = [
        Role.NAME if role is Role.STRESS_1 and is_index(layout, column) else role for column, role in enumerate(roles)
    ]
    if {Role.STRESS_1, Role.CYCLES_1} <= {*known, *chosen.values()}:
        return {}
    found = load_and_cycles(layout, known)
    for role, column in found.items():
        roles[:] = [Role.IGNORED if other is role else other for other in roles]
        roles[column] = role
    return found


def _suggested_roles(layout: Layout) -> list[Role]:
    """The roles by the headers, revised for what the table as a whole shows. Several columns may still share one."""
    roles = [role_of(header) for header in layout.headers]
    if _has_column_per_level(layout, roles):
        for column, header in enumerate(layout.headers):
            if level_in(header):
                roles[column] = Role.LEVEL
            elif roles[column] in ONE_EACH:
                roles[column] = Role.IGNORED
    elif replicates := replicate_columns(layout.headers):
        roles = [Role.IGNORED if role in COUNTS else role for role in roles]
        for column in replicates:
            roles[column] = Role.REPLICATE
    elif not any(layout.headers):
        roles = _roles_without_header(layout)
    # A total is only of use to find the cycles at a second load. Failing that, it may be the life itself.
    if Role.TOTAL in roles and (Role.STRESS_2 not in roles or Role.CYCLES_2 in roles):
        stand_in = Role.IGNORED if Role.CYCLES_1 in roles else Role.CYCLES_1
        roles = [stand_in if role is Role.TOTAL else role for role in roles]
    # Whatever its header, a column that mentions run-outs must be read.
    for column, role in enumerate(roles):
        if role is Role.STATUS and not is_about_outcomes(layout, column):
            roles[column] = Role.IGNORED
        elif role in (Role.IGNORED, Role.NAME) and _holds_outcomes(layout, column):
            roles[column] = Role.STATUS if role is Role.IGNORED and Role.LEVEL in roles else Role.NOTE
    return roles


def _has_column_per_level(layout: Layout, roles: list[Role]) -> bool:
    """Whether headers state loads, and the other columns do not make a table of their own."""
    if not heads_levels(layout.headers, layout.rows[:20]):
        return False
    other_roles = {role for role, header in zip(roles, layout.headers, strict=True) if not level_in(header)}
    return not {Role.STRESS_1, Role.CYCLES_1} <= other_roles


def _holds_outcomes(layout: Layout, column: int) -> bool:
    cells = {row[column] for row in layout.rows[:5000]}
    return any(isinstance(cell, str) and vocabulary.outcome_of(cell) for cell in cells)


def _demote_rivals(layout: Layout, roles: list[Role], role: Role) -> list[int]:
    """Set all but the best columns of this role to ignored, in `roles` itself, and return those that lost it."""
    rivals = [column for column, found in enumerate(roles) if found is role]
    if len(rivals) < 2:
        return []

    def rank(column: int) -> tuple[int, ...]:
        values = {row[column] for row in layout.rows[:1000] if looks_numeric(row[column])}
        # Numbers beat words, real loads and lives beat tallies, and numbers that vary beat a constant.
        header = layout.headers[column]
        return bool(values), not _is_tally(layout, column, roles), min(len(values), 2), *preference(header, role)

    ranks = {column: rank(column) for column in rivals}
    losers = [column for column in rivals if ranks[column] < max(ranks.values())]
    for column in losers:
        roles[column] = Role.IGNORED
    return losers


def _is_tally(layout: Layout, column: int, roles: list[Role]) -> bool:
    """Whether a column that could be a load numbers the levels, or one that could be the cycles counts specimens."""
    header = layout.headers[column]
    if roles[column] not in LOADS:
        is_small = max(numbers_in(layout, column), default=0) < 100
        return is_small and vocabulary.PERHAPS_COUNT.fullmatch(vocabulary.plain(header)) is not None
    if vocabulary.unit_of(header):
        return False
    rises_with_life = Role.CYCLES_1 in roles and trend(layout, column, roles.index(Role.CYCLES_1)) > 0.5
    is_label = vocabulary.LABEL.search(vocabulary.plain(header)) is not None
    return is_index(layout, column) or is_label or (rises_with_life and Role.STRESS_2 not in roles)


def _roles_without_header(layout: Layout) -> list[Role]:
    """A load and a count, only where their sizes leave no doubt which is which; else every column is ignored."""
    roles = [Role.IGNORED] * len(layout.roles)
    sample = layout.rows[:1000]
    numeric = [column for column in range(len(roles)) if all(looks_numeric(row[column]) for row in sample)]
    if len(roles) == len(numeric) == 1 and len(sample) >= 3 and min(rough_value(row[0]) for row in sample) >= 100:
        return [Role.CYCLES_1]
    if len(numeric) != 2 or len(sample) < 3:
        return roles
    values = {column: [rough_value(row[column]) for row in sample] for column in numeric}
    load, cycles = sorted(numeric, key=lambda column: max(values[column]))
    below_every_life = 2 * max(values[load]) < min(values[cycles])
    close_together = max(values[load]) < 10 * min(values[load])
    repeated = len(set(values[load])) < len(sample)
    if below_every_life and close_together and repeated:
        roles[load], roles[cycles] = Role.STRESS_1, Role.CYCLES_1
    return roles
