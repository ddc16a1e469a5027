"""Finding the table in a sheet: its header, its unit row and the rows below."""

import re
from dataclasses import replace
from itertools import zip_longest

from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, looks_numeric
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import Layout, Notes, ReadOptions, Role, Row, Sheet, cell_text
from pdldr_core.io.reader.refusals import is_words, why_unreadable
from pdldr_core.io.reader.roles import (
    ONE_EACH,
    assign_roles,
    heads_levels,
    replicate_columns,
)

_SEARCHED_ROWS = 200
_COMMENT = re.compile(r"(#|//|%|!)\s*")


def find_layout(sheet: Sheet, options: ReadOptions, notes: Notes) -> Layout:
    if not sheet.rows:
        return Layout(sheet, [], [], [], "It is empty. Choose a file with specimens in it.")
    header, start, headers = _find_header(sheet)
    rows = _without_comments(sheet.rows[start:], notes)
    width = max([len(headers), *(len(row.cells) for row in rows)])
    layout = Layout(sheet, headers + [""] * (width - len(headers)), [Role.IGNORED] * width, rows)
    chosen = {column: role for (name, column), role in options.roles.items() if name == sheet.name and column < width}
    roles, vouched = assign_roles(layout, chosen, notes)
    layout = replace(layout, roles=roles)
    if header:
        notes.assumed.append(
            f"The header is row {sheet.rows[header].number}; skipped {plural(header, 'row')} above it."
        )
        if sum(sum(map(looks_numeric, row.cells)) >= 2 for row in sheet.rows[:header]) >= 2:
            notes.doubts.append(f"Rows of numbers above the header, row {sheet.rows[header].number}, were not read.")
    return replace(layout, refusal=why_unreadable(layout, len(headers), vouched))


def _texts(row: Row) -> list[str]:
    texts = [cell_text(cell) for cell in row.cells]
    return [
        _COMMENT.sub("", texts[0], 1) if _COMMENT.match(texts[0]) and len(texts[0]) > 1 else texts[0],
        *texts[1:],
    ]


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
        return bool(bracketed or role_of(text) in ONE_EACH or any(pattern.search(words) for pattern in patterns))

    return is_words(row) and (any(map(is_unit, _texts(row))) or all(map(is_empty, row.cells)))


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
            is_words(rows[index])
            and Role.STRESS_1 in filled
            and (filled & {Role.CYCLES_1, Role.TOTAL} or replicate_columns(headers))
        ):
            return index, start, headers
    for index, start, headers in candidates:
        if heads_levels(headers, rows[start : start + 20]):
            return index, start, headers
    first = next((index for index, row in enumerate(rows) if sum(map(looks_numeric, row.cells)) >= 2), None)
    if first is None:
        first = next((index for index, row in enumerate(rows) if not is_words(row)), 1)
    return (first - 1, first, _texts(rows[first - 1])) if first else (0, 0, [])


def _continues(headers: list[str], row: Row) -> bool:
    """A unit row completes a header. It does not follow a title, or repeat what a header is for."""
    return sum(map(bool, headers)) > 1 and len(row.cells) <= len(headers) + 1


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
