"""Finding the table in a sheet: its header, its unit row, and a role for each column."""

import re
from dataclasses import replace
from itertools import zip_longest

from pdldr_core.errors import InputError
from pdldr_core.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, level_in, looks_numeric, read_cycles
from pdldr_core.io.reader.headers import preference, role_of
from pdldr_core.io.reader.model import COUNTS, Layout, Notes, ReadOptions, Role, Row, Sheet, cell_text

_SEARCHED_ROWS = 200
_COMMENT = re.compile(r"(#|//|%|!)\s*")
_SINGLE = (Role.STRESS_1, Role.CYCLES_1, Role.STRESS_2, Role.CYCLES_2, Role.TOTAL)
_HEADER_CURE = "Name them in a header row, such as “stress” and “cycles”, or assign them in the import preview."


def find_layout(sheet: Sheet, options: ReadOptions, notes: Notes) -> Layout:
    if not sheet.rows:
        return Layout(sheet, [], [], [], "It is empty. Choose a file with specimens in it.")
    header, start, headers = _find_header(sheet)
    rows = _without_comments(sheet.rows[start:], notes)
    width = max([len(headers), *(len(row.cells) for row in rows)])
    layout = Layout(sheet, headers + [""] * (width - len(headers)), [Role.IGNORED] * width, rows)
    chosen = {column: role for (name, column), role in options.roles.items() if name == sheet.name and column < width}
    layout = replace(layout, roles=_roles(layout, chosen, notes))
    if header:
        notes.assumed.append(
            f"The header is row {sheet.rows[header].number}; skipped {plural(header, 'row')} above it."
        )
        if sum(sum(map(looks_numeric, row.cells)) >= 2 for row in sheet.rows[:header]) >= 2:
            notes.doubts.append(f"Rows of numbers above the header, row {sheet.rows[header].number}, were not read.")
    return replace(layout, refusal=_refusal(layout, len(headers), chosen))


def _texts(row: Row) -> list[str]:
    texts = [cell_text(cell) for cell in row.cells]
    return [
        _COMMENT.sub("", texts[0], 1) if _COMMENT.match(texts[0]) and len(texts[0]) > 1 else texts[0],
        *texts[1:],
    ]


def _is_words(row: Row) -> bool:
    return not any(map(looks_numeric, row.cells))


def _is_unit_row(row: Row) -> bool:
    def is_unit(text: str) -> bool:
        words = vocabulary.plain(text)
        patterns = (
            vocabulary.UNIT,
            vocabulary.CYCLES,
            vocabulary.THOUSANDS,
            vocabulary.MILLIONS,
            vocabulary.POWER_OF_TEN,
        )
        bracketed = text.startswith(("[", "(")) or vocabulary.measure_of(text)
        return bool(bracketed or role_of(text) in _SINGLE or any(pattern.search(words) for pattern in patterns))

    return _is_words(row) and (any(map(is_unit, _texts(row))) or all(map(is_empty, row.cells)))


def _find_header(sheet: Sheet) -> tuple[int, int, list[str]]:
    """The header's index, the first data row's, and each column's header joined with its unit."""
    rows = sheet.rows[: _SEARCHED_ROWS + 6]
    candidates = []
    for index, row in enumerate(rows[:_SEARCHED_ROWS]):
        headers, start = _texts(row), index + 1
        while start < min(len(rows), index + 3) and _is_unit_row(rows[start]) and _continues(headers, rows[start]):
            pairs = zip_longest(headers, _texts(rows[start]), fillvalue="")
            headers, start = (
                [upper if is_empty(lower) else f"{upper} {lower}".strip() for upper, lower in pairs],
                start + 1,
            )
        candidates.append((index, start, headers))

    def holds_numbers(column: int, start: int) -> bool:
        return any(looks_numeric(row[column]) for row in rows[start : start + 5])

    for index, start, headers in candidates:
        filled = {role_of(header) for column, header in enumerate(headers) if holds_numbers(column, start)}
        if (
            _is_words(rows[index])
            and Role.STRESS_1 in filled
            and (filled & {Role.CYCLES_1, Role.TOTAL} or _replicates(headers))
        ):
            return index, start, headers
    for index, start, headers in candidates:
        if _heads_levels(headers, rows[start : start + 20]):
            return index, start, headers
    first = next((index for index, row in enumerate(rows) if sum(map(looks_numeric, row.cells)) >= 2), None)
    if first is None:
        first = next((index for index, row in enumerate(rows) if not _is_words(row)), 1)
    return (first - 1, first, _texts(rows[first - 1])) if first else (0, 0, [])


def _replicates(headers: list[str]) -> list[int]:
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


def _continues(headers: list[str], row: Row) -> bool:
    """A unit row completes a header. It does not follow a title, or repeat what a header is for."""
    return sum(map(bool, headers)) > 1 and len(row.cells) <= len(headers) + 1


def _heads_levels(headers: list[str], below: list[Row]) -> bool:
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
        _rough(row[column]) > 10 * _rough(level)
        for column, level in levels.items()
        for row in below
        if looks_numeric(row[column])
    )


def _rough(cell: str | float) -> float:
    for mark in (".", ","):
        try:
            return read_cycles(cell, mark)[0]
        except InputError:
            continue
    return 0.0


def _without_comments(rows: list[Row], notes: Notes) -> list[Row]:
    def is_comment(row: Row) -> bool:
        first = row.cells[0]
        if not isinstance(first, str) or not first.startswith(("#", "//", "%", "!")):
            return False
        # "#12" is a specimen's name and "#N/A" a broken formula.
        return not re.fullmatch(r"#\w{1,6}|#[A-Z/0]+[!?]?", first) or len(row.cells) == 1

    if comments := [str(row.number) for row in rows if is_comment(row)]:
        with_numbers = any(sum(map(looks_numeric, _texts(row))) >= 2 for row in rows if is_comment(row))
        (notes.doubts if with_numbers else notes.assumed).append(f"Skipped as comments: row {listed(comments)}.")
    return [row for row in rows if not is_comment(row)]


def _roles(layout: Layout, chosen: dict[int, Role], notes: Notes) -> list[Role]:
    roles = [role_of(header) for header in layout.headers]
    if _heads_levels(layout.headers, layout.rows[:20]) and not {Role.STRESS_1, Role.CYCLES_1} <= {
        role for role, header in zip(roles, layout.headers, strict=True) if not level_in(header)
    }:
        roles = [
            Role.LEVEL if level_in(header) else Role.IGNORED if role in _SINGLE else role
            for role, header in zip(roles, layout.headers, strict=True)
        ]
    elif replicates := _replicates(layout.headers):
        roles = [
            Role.REPLICATE if c in replicates else Role.IGNORED if role in COUNTS else role
            for c, role in enumerate(roles)
        ]
    elif not any(layout.headers) and not chosen:
        roles = _roles_without_header(layout, notes)
    if Role.TOTAL in roles and (Role.STRESS_2 not in roles or Role.CYCLES_2 in roles):
        stand_in = Role.IGNORED if Role.CYCLES_1 in roles else Role.CYCLES_1
        roles = [stand_in if role is Role.TOTAL else role for role in roles]
    for column, role in enumerate(roles):
        if role in (Role.IGNORED, Role.NAME) and column not in chosen and _holds_outcomes(layout, column):
            roles[column] = Role.STATUS if role is Role.IGNORED and Role.LEVEL in roles else Role.NOTE
    roles = [chosen.get(column, role) for column, role in enumerate(roles)]
    for role in _SINGLE:
        _keep_best(layout, roles, role, chosen, notes)
    return roles


def _holds_outcomes(layout: Layout, column: int) -> bool:
    return any(
        isinstance(cell, str) and vocabulary.outcome_of(cell) for cell in {row[column] for row in layout.rows[:5000]}
    )


def _keep_best(layout: Layout, roles: list[Role], role: Role, chosen: dict[int, Role], notes: Notes) -> None:
    rivals = [column for column, found in enumerate(roles) if found is role]
    if len(rivals) < 2:
        return

    def rank(column: int) -> tuple[int, ...]:
        values = {row[column] for row in layout.rows[:1000] if looks_numeric(row[column])}
        return (1,) if column in chosen else (0, min(len(values), 2), *preference(layout.headers[column], role))

    ranks = {column: rank(column) for column in rivals}
    best = [column for column in rivals if ranks[column] == max(ranks.values())]
    for column in set(rivals) - set(best):
        roles[column] = Role.IGNORED
    if len(best) == 1 and best[0] not in chosen:
        others = listed([f"“{layout.headers[column]}”" for column in rivals if column not in best])
        notes.doubts.append(f"The {role.value.lower()} came from {layout.column_name(best[0])}, not from {others}.")


def _roles_without_header(layout: Layout, notes: Notes) -> list[Role]:
    """Only where the sizes leave no doubt: loads within a factor of ten, all below the shortest life."""
    roles = [Role.IGNORED] * len(layout.roles)
    sample = layout.rows[:1000]
    numeric = [column for column in range(len(roles)) if all(looks_numeric(row[column]) for row in sample)]
    if len(numeric) != 2 or len(sample) < 3:
        return roles
    values = {column: [_rough(row[column]) for row in sample] for column in numeric}
    load, cycles = sorted(numeric, key=lambda column: max(values[column]))
    if (
        2 * max(values[load]) < min(values[cycles])
        and max(values[load]) < 10 * min(values[load])
        and len(set(values[load])) < len(sample)
    ):
        roles[load], roles[cycles] = Role.STRESS_1, Role.CYCLES_1
        notes.doubts.append(
            f"There is no header: by their sizes, column {load + 1} is the load and {cycles + 1} the cycles."
        )
    return roles


def _refusal(layout: Layout, header_width: int, chosen: dict[int, Role]) -> str | None:
    for role in _SINGLE:
        if len(rivals := layout.columns(role)) > 1:
            names = " and ".join(layout.column_name(column) for column in rivals[:3])
            return f"Both {names} could be the {role.value.lower()}. Rename one, or assign them in the import preview."
    has = {Role.CYCLES_1 if role is Role.REPLICATE else role for role in layout.roles}
    if Role.LEVEL in has and has & set(_SINGLE):
        return "A table has either a column per level or a row per specimen. Assign the columns one way."
    if Role.LEVEL not in has:
        if Role.CYCLES_1 not in has or not (Role.STRESS_1 in has or sheet_level(layout.sheet)):
            missing = " and ".join(role.value.lower() for role in _SINGLE[:2] if role not in has)
            found = listed([f"“{header[:30]}”" for header in layout.headers if header]) or "no header"
            return f"The columns for the {missing} were not found ({found}). {_HEADER_CURE}"
        if (Role.STRESS_2 in has) != bool(has & {Role.CYCLES_2, Role.TOTAL}):
            lacking = "the cycles at the second load" if Role.STRESS_2 in has else "the second load"
            return (
                f"A two-level test needs both the second load and its cycles, and no column is clearly {lacking}. "
                "Name them “stress_2” and “cycles_2”, or assign them in the import preview."
            )
    if not layout.rows:
        return "There are no specimens below the header. Choose a file with specimens in it."
    for column in layout.columns(Role.CYCLES_1):
        first = [cell_text(row[column]) for row in layout.rows[:5]]
        if column not in chosen and len(first) >= 3 and first == [str(number + 1) for number in range(len(first))]:
            return f"The {layout.column_name(column)} counts 1, 2, 3, so it is hardly the cycles. {_HEADER_CURE}"
    return _misaligned(layout, header_width, chosen)


def sheet_level(sheet: Sheet) -> str | None:
    """The load of a sheet named "331 MPa"."""
    return level_in(sheet.name) if vocabulary.unit_of(sheet.name) else None


def _misaligned(layout: Layout, header_width: int, chosen: dict[int, Role]) -> str | None:
    """A separator inside a number shifts the cells after it, and every one of them still reads as a number."""
    separator = layout.sheet.separator
    if separator not in (",", " "):
        return None
    cure = "Put quotation marks round such numbers, or save the file with semicolons or tabs."
    counts = layout.columns(Role.CYCLES_1, Role.CYCLES_2, Role.STRESS_1, Role.STRESS_2)
    unread = [c + 1 for c in counts if c + 1 in layout.columns(Role.NOTE, Role.IGNORED) and c + 1 not in chosen]
    for row in layout.rows:
        extra = row.cells[header_width:] if header_width else []
        if extra and not _is_words(row) and (separator == "," or any(map(looks_numeric, extra))):
            if any(column in chosen for column in range(header_width, len(row.cells))):
                continue
            if any(map(looks_numeric, extra)) or any(re.fullmatch(r"\d{3}", cell_text(cell)) for cell in row.cells[1:]):
                return (
                    f"row {row.number}: It has more cells than the header, so a number may hold the separator. {cure}"
                )
        for column in unread:
            split_number = re.fullmatch(r">?\d{1,3},\d{3}", f"{row[column - 1]},{row[column]}")
            if split_number and layout.roles[column] is Role.NOTE:
                return f"row {row.number}: “{split_number[0]}” may be one number or two cells. {cure}"
        if separator == " " and Role.LEVEL in layout.roles and len(row.cells) < header_width:
            return (
                f"row {row.number}: With spaces between columns, its empty cell cannot be placed. Use tabs or "
                "semicolons."
            )
    return None
