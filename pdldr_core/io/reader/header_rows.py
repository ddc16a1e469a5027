"""Finding a table's header: its row, and the rows of units that continue it."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, looks_numeric
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import RawCell, Role, Row, cell_text
from pdldr_core.io.reader.refusals import is_words
from pdldr_core.io.reader.roles import ONE_EACH, heads_levels, replicate_columns

# The header is looked for in so many rows, may run on over so many more, and is judged by the rows below it.
_SEARCHED_ROWS = 200
_MOST_UNIT_ROWS = 2
_ROWS_FOR_NUMBERS = 5
_ROWS_FOR_LEVELS = 20
_COMMENT = re.compile(r"(#|//|%|!)\s*")
_LIMIT = re.compile(r"[125]0?(?:[., ]?000){2}0*|[125][eE]\+?0?[6-9]")
_UNIT_WORDS = (vocabulary.UNIT, vocabulary.CYCLES, vocabulary.THOUSANDS, vocabulary.MILLIONS, vocabulary.POWER_OF_TEN)


@dataclass(frozen=True)
class Header:
    """The index of a header's row and of the first row of data, and each column's header joined with its unit.

    `numbers` are those that stood among the units, such as the cycles at which tests were stopped.
    """

    index: int
    first_data: int
    texts: list[str]
    numbers: tuple[str, ...] = ()


def find_header(all_rows: list[Row], named: Collection[str] = ()) -> Header:
    """The first row that names a load and its cycles; else one that heads levels; else the row above the numbers.

    Before that last resort come a row with a header that the user has `named`, and one that names only the cycles.
    """
    rows = all_rows[: _SEARCHED_ROWS + 1 + _ROWS_FOR_NUMBERS]
    candidates = []
    for index in range(min(len(rows), _SEARCHED_ROWS)):
        candidates.append(header := _header_at(rows, index))
        if is_words(rows[index]) and _names_load_and_cycles(header, rows):
            return header
    for header in candidates:
        if heads_levels(header.texts, rows[header.first_data : header.first_data + _ROWS_FOR_LEVELS]):
            return header
    # A number may stand beside the headers, such as a run-out limit.
    for header in candidates:
        if _names_load_and_cycles(header, rows, depth=1):
            return header
    wanted = {name.casefold() for name in named if not name.isdigit()}
    for header in candidates:
        if wanted & {text.casefold() for text in texts_of(rows[header.index])}:
            return header
    first_data = next((index for index, row in enumerate(rows) if has_two_numbers(row.cells)), None)
    for header in reversed(candidates[:first_data]):
        if Role.CYCLES_1 in _roles_over_numbers(header, rows, 1) and is_words(rows[header.index]):
            return _with_row_above(header, candidates)
    if first_data is None:
        first_data = next((index for index, row in enumerate(rows) if not is_words(row)), 1)
    if first_data == 0:
        return Header(index=0, first_data=0, texts=[])
    last = Header(index=first_data - 1, first_data=first_data, texts=texts_of(rows[first_data - 1]))
    return _with_row_above(last, candidates)


def _with_row_above(header: Header, candidates: list[Header]) -> Header:
    """The header, or the one above it if this is only its row of units."""
    above = candidates[header.index - 1] if 0 < header.index <= len(candidates) else header
    are_units = any(text.startswith(("[", "(")) or _is_unit(text) for text in header.texts)
    return above if are_units and above.first_data == header.first_data else header


def has_two_numbers(cells: Sequence[RawCell]) -> bool:
    """Whether the cells could be a specimen's, which needs a load and a count."""
    return sum(map(looks_numeric, cells)) >= 2


def texts_of(row: Row) -> list[str]:
    """The row's cells as text, without a comment sign in front: a header is often written as a comment."""
    texts = [cell_text(cell) for cell in row.cells]
    if _COMMENT.match(texts[0]) and len(texts[0]) > 1:
        texts[0] = _COMMENT.sub("", texts[0], count=1)
    return texts


def _header_at(rows: list[Row], index: int) -> Header:
    """The header that this row would make, together with any rows of units below it."""
    texts = texts_of(rows[index])
    first_data = index + 1
    numbers: list[str] = []
    for row in rows[index + 1 : index + 1 + _MOST_UNIT_ROWS]:
        if not (_continues(texts, row) and _is_unit_row(texts, row)):
            break
        below = texts_of(row)
        numbers += filter(looks_numeric, below)
        texts = [
            upper if is_empty(lower) or looks_numeric(lower) or column in row.merged else f"{upper} {lower}".strip()
            for column, (upper, lower) in enumerate(zip_longest(texts, below, fillvalue=""))
        ]
        first_data += 1
    return Header(index=index, first_data=first_data, texts=texts, numbers=tuple(numbers))


def _roles_over_numbers(header: Header, rows: list[Row], depth: int) -> set[Role]:
    """The roles of the columns that have a number in the first so many rows."""
    below = rows[header.first_data : header.first_data + depth]
    return {
        role_of(text) for column, text in enumerate(header.texts) if any(looks_numeric(row[column]) for row in below)
    }


def _names_load_and_cycles(header: Header, rows: list[Row], depth: int = _ROWS_FOR_NUMBERS) -> bool:
    roles = _roles_over_numbers(header, rows, depth)
    return Role.STRESS_1 in roles and bool(roles & {Role.CYCLES_1, Role.TOTAL} or replicate_columns(header.texts))


def _is_unit_row(headers: list[str], row: Row) -> bool:
    texts = texts_of(row)
    if is_words(row):
        return any(map(_completes_header, texts)) or all(map(is_empty, row.cells))
    filled = [text for text in texts if text]
    # Forms number their columns 1, 2, 3, and put the run-out limit alone below "Cycles".
    if len(filled) > 2 and texts == [str(number + 1) for number in range(len(headers))]:
        return True
    if len(filled) == 1 and len(headers) > 2 and _LIMIT.fullmatch(filled[0]):
        return len(texts) <= len(headers) and role_of(headers[len(texts) - 1]) is Role.CYCLES_1
    # Otherwise only a unit in the place of a load or a count shows that a row with a number is no specimen.
    return any(_is_unit(text) and role_of(header) in ONE_EACH for header, text in zip(headers, texts, strict=False))


def _is_unit(text: str) -> bool:
    words = vocabulary.plain(text).removeprefix("in ").removeprefix("en ")
    return text in ("[-]", "(-)") or any(pattern.fullmatch(words) for pattern in (vocabulary.UNIT, vocabulary.CYCLES))


def _completes_header(text: str) -> bool:
    """Whether the text is a unit, a factor, a measure such as "amplitude", or the name of a load or a count."""
    if text.startswith(("[", "(")) or vocabulary.measure_of(text) or role_of(text) in ONE_EACH:
        return True
    words = vocabulary.plain(text)
    return any(pattern.search(words) for pattern in _UNIT_WORDS)


def _continues(headers: list[str], row: Row) -> bool:
    """Whether the row can continue these headers: they are no title or entry of a form, and it is hardly wider."""
    filled = [header for header in headers if header]
    if len(set(filled)) < 2 or len(row.cells) > len(headers) + 1:
        return False
    # "Material: | Steel 2" above a whole header is no part of it.
    is_entry = filled[0].endswith(":") or (
        len(filled) == 2 and vocabulary.SERIES.fullmatch(vocabulary.plain(filled[0]))
    )
    is_whole = {Role.STRESS_1, Role.CYCLES_1} <= {role_of(text) for text in texts_of(row)}
    return not (is_entry and is_whole and role_of(filled[0]) not in ONE_EACH)
