"""Finding the table in a sheet: its header, its unit row and the rows below."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, looks_numeric
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import Layout, Notes, RawCell, ReadOptions, Role, Row, Sheet, cell_text
from pdldr_core.io.reader.refusals import is_words, why_unreadable
from pdldr_core.io.reader.roles import ONE_EACH, assign_roles, heads_levels, replicate_columns

# The header is looked for in so many rows, may run on over so many more, and is judged by the rows below it.
_SEARCHED_ROWS = 200
_MOST_UNIT_ROWS = 2
_ROWS_FOR_NUMBERS = 5
_ROWS_FOR_LEVELS = 20
_COMMENT = re.compile(r"(#|//|%|!)\s*")
_UNIT_WORDS = (vocabulary.UNIT, vocabulary.CYCLES, vocabulary.THOUSANDS, vocabulary.MILLIONS, vocabulary.POWER_OF_TEN)


@dataclass(frozen=True)
class _Header:
    """The index of a header's row and of the first row of data, and each column's header joined with its unit."""

    index: int
    first_data: int
    texts: list[str]


def find_layout(sheet: Sheet, options: ReadOptions, notes: Notes) -> Layout:
    """The sheet's table, with a role for each column. If it cannot be read so, the layout's `refusal` says why."""
    if not sheet.rows:
        return Layout(
            sheet=sheet, headers=[], roles=[], rows=[], refusal="It is empty. Choose a file with specimens in it."
        )
    header = _find_header(sheet)
    rows = _without_comments(sheet.rows[header.first_data :], notes)
    width = max([len(header.texts), *(len(row.cells) for row in rows)])
    headers = header.texts + [""] * (width - len(header.texts))
    layout = Layout(sheet=sheet, headers=headers, roles=[Role.IGNORED] * width, rows=rows)
    chosen = {column: role for (name, column), role in options.roles.items() if name == sheet.name and column < width}
    roles, vouched = assign_roles(layout, chosen, notes)
    layout = replace(layout, roles=roles, rows_above=sheet.rows[: header.index], vouched=frozenset(chosen))
    if header.index:
        _note_rows_above(sheet, header.index, notes)
    return replace(layout, refusal=why_unreadable(layout, len(header.texts), vouched))


def _note_rows_above(sheet: Sheet, header_index: int, notes: Notes) -> None:
    number = sheet.rows[header_index].number
    notes.assumed.append(f"The header is row {number}; skipped {plural(header_index, 'row')} above it.")
    if sum(_has_two_numbers(row.cells) for row in sheet.rows[:header_index]) >= 2:
        notes.doubts.append(f"Rows of numbers above the header, row {number}, were not read.")


def _has_two_numbers(cells: Sequence[RawCell]) -> bool:
    """Whether the cells could be a specimen's, which needs a load and a count."""
    return sum(map(looks_numeric, cells)) >= 2


def _texts(row: Row) -> list[str]:
    """The row's cells as text, without a comment sign in front: a header is often written as a comment."""
    texts = [cell_text(cell) for cell in row.cells]
    if _COMMENT.match(texts[0]) and len(texts[0]) > 1:
        texts[0] = _COMMENT.sub("", texts[0], count=1)
    return texts


def _find_header(sheet: Sheet) -> _Header:
    """The first row that names a load and its cycles; else one that heads levels; else the row above the numbers."""
    rows = sheet.rows[: _SEARCHED_ROWS + 1 + _ROWS_FOR_NUMBERS]
    candidates = [_header_at(rows, index) for index in range(min(len(rows), _SEARCHED_ROWS))]
    for header in candidates:
        if _names_load_and_cycles(header, rows):
            return header
    for header in candidates:
        if heads_levels(header.texts, rows[header.first_data : header.first_data + _ROWS_FOR_LEVELS]):
            return header
    first_data = next((index for index, row in enumerate(rows) if _has_two_numbers(row.cells)), None)
    if first_data is None:
        first_data = next((index for index, row in enumerate(rows) if not is_words(row)), 1)
    if first_data == 0:
        return _Header(index=0, first_data=0, texts=[])
    return _Header(index=first_data - 1, first_data=first_data, texts=_texts(rows[first_data - 1]))


def _header_at(rows: list[Row], index: int) -> _Header:
    """The header that this row would make, together with any rows of units below it."""
    texts = _texts(rows[index])
    first_data = index + 1
    for row in rows[index + 1 : index + 1 + _MOST_UNIT_ROWS]:
        if not (_is_unit_row(row) and _continues(texts, row)):
            break
        pairs = zip_longest(texts, _texts(row), fillvalue="")
        texts = [upper if is_empty(lower) else f"{upper} {lower}".strip() for upper, lower in pairs]
        first_data += 1
    return _Header(index=index, first_data=first_data, texts=texts)


def _names_load_and_cycles(header: _Header, rows: list[Row]) -> bool:
    """Whether the header is all words, and has numbers under both a load and a count."""
    below = rows[header.first_data : header.first_data + _ROWS_FOR_NUMBERS]
    roles_with_numbers = set()
    for column, text in enumerate(header.texts):
        if any(looks_numeric(row[column]) for row in below):
            roles_with_numbers.add(role_of(text))
    if not is_words(rows[header.index]) or Role.STRESS_1 not in roles_with_numbers:
        return False
    return bool(roles_with_numbers & {Role.CYCLES_1, Role.TOTAL} or replicate_columns(header.texts))


def _is_unit_row(row: Row) -> bool:
    return is_words(row) and (any(map(_completes_header, _texts(row))) or all(map(is_empty, row.cells)))


def _completes_header(text: str) -> bool:
    """Whether the text is a unit, a factor, a measure such as "amplitude", or the name of a load or a count."""
    if text.startswith(("[", "(")) or vocabulary.measure_of(text) or role_of(text) in ONE_EACH:
        return True
    words = vocabulary.plain(text)
    return any(pattern.search(words) for pattern in _UNIT_WORDS)


def _continues(headers: list[str], row: Row) -> bool:
    """Whether the row can continue these headers: they are more than a title, and it is hardly wider."""
    return sum(map(bool, headers)) > 1 and len(row.cells) <= len(headers) + 1


def _without_comments(rows: list[Row], notes: Notes) -> list[Row]:
    """The rows less those that are commented out. That is a doubt where one of them could be a specimen."""
    comments = [row for row in rows if _is_comment(row)]
    if comments:
        text = f"Skipped as comments: row {listed([str(row.number) for row in comments])}."
        if any(_has_two_numbers(_texts(row)) for row in comments):
            notes.doubts.append(text)
        else:
            notes.assumed.append(text)
    return [row for row in rows if not _is_comment(row)]


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    if not isinstance(first, str) or not first.startswith(("#", "//", "%", "!")):
        return False
    # "#12" is a specimen's name and "#N/A" a broken formula.
    return not re.fullmatch(r"#\w{1,6}|#[A-Z/0]+[!?]?", first) or len(row.cells) == 1
