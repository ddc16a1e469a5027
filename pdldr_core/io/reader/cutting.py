"""A sheet cut into its tables, where several stand side by side or one below another."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from msgspec.structs import replace as changed

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_broken, is_empty, level_in, looks_numeric
from pdldr_core.io.reader.header_rows import texts_of
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import Role, Row, Sheet
from pdldr_core.io.reader.refusals import is_words
from pdldr_core.io.reader.titles import titles_of

# Tables side by side start within so many rows.
_SEARCHED_ROWS = 200
# More headers than this are the page breaks of one listing.
_MOST_TABLES = 500
_NUMBER = re.compile(r"[-+>]?[\d.,]+(?:[eE][-+]?\d+)?")
_BLOCK = vocabulary.words(r"blocks?|levels?|steps?|stages?|phase|\w*stufe|niveau|palier|nivel|bloc|bloque|bloco")

Rows = list[Row]


def tables_in(sheet: Sheet, whole: bool) -> list[Sheet]:
    """A sheet for each table, with its title. With `whole`, or where there is one table, it keeps its name."""
    pieces = [sheet.rows]
    if not whole and sheet.rows:
        for cut in (_between_blank_columns, _at_headers, _between_blank_columns, _at_repeated_columns, _at_headings):
            pieces = [part for piece in pieces for part in cut(piece)]
    if len(pieces) == 1 or len(pieces) > _MOST_TABLES:
        return [replace(sheet, title=titles_of([sheet.rows])[0])]
    prefix = f"{sheet.name}, table" if sheet.name else "Table"
    return [
        replace(sheet, name=f"{prefix} {number}", rows=rows, title=title)
        for number, (rows, title) in enumerate(zip(pieces, titles_of(pieces), strict=True), 1)
    ]


def _has_plain_number(row: Row) -> bool:
    """A quick test that passes over nearly every specimen's row."""
    return any(not isinstance(cell, str) or _NUMBER.fullmatch(cell) for cell in row.cells)


def _is_header(row: Row) -> bool:
    """Whether the row names a load and its cycles, or holds nothing but loads with their unit."""
    if _has_plain_number(row):
        return False
    texts = [text for text in texts_of(row) if text]
    if len(texts) > 1 and all(level_in(text) and vocabulary.unit_of(text) for text in texts):
        return True
    if not is_words(row):
        return False
    roles = {role_of(text) for text in texts}
    return Role.STRESS_1 in roles and bool(roles & {Role.CYCLES_1, Role.TOTAL})


def _columns(rows: Rows, start: int, stop: int | None) -> Rows:
    """These columns of the rows, less the rows that are blank there."""
    part = []
    for row in rows:
        cells = row.cells[start:stop]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            part.append(changed(row, cells=cells, merged=tuple(column - start for column in row.merged)))
    return part


def _side_by_side(rows: Rows, starts: Sequence[int]) -> list[Rows]:
    return [_columns(rows, start, stop) for start, stop in zip(starts, [*starts[1:], None], strict=True)]


def _between_blank_columns(rows: Rows) -> list[Rows]:
    """Cut at each blank column that has a table on both sides."""
    sample = rows[:_SEARCHED_ROWS]
    # A title may stand over the gap.
    filled = {column for row in sample if not _is_lone(row) for column, cell in enumerate(row.cells) if cell != ""}
    runs = [
        list(run) for is_filled, run in groupby(range(max(filled, default=0) + 1), filled.__contains__) if is_filled
    ]
    if len(runs) < 2:
        return [rows]
    starts = [run[0] for run in runs if _holds_table(_columns(sample, run[0], run[-1] + 1))]
    if len(starts) < 2 or _are_two_blocks(sample):
        return [rows]
    return _side_by_side(rows, [0, *starts[1:]])


def _holds_table(rows: Rows) -> bool:
    header = next((index for index, row in enumerate(rows) if _is_header(row)), len(rows))
    return any(not is_words(row) for row in rows[header + 1 :])


def _are_two_blocks(rows: Rows) -> bool:
    """Whether titles such as "First block" and "Second block" may make the halves one table of two-level tests."""
    for above, row in pairwise(rows):
        if _is_header(row):
            titles = [vocabulary.plain(text) for text in dict.fromkeys(texts_of(above))]
            blocks = [title for title in titles if _BLOCK.search(title)]
            return len(blocks) == 2 and bool(vocabulary.FIRST.search(blocks[0]) and vocabulary.SECOND.search(blocks[1]))
    return False


def _at_repeated_columns(rows: Rows) -> list[Rows]:
    """Cut a header that repeats itself with no gap, unless it may be the two loads of a two-level test."""
    index = next((index for index, row in enumerate(rows[:_SEARCHED_ROWS]) if _is_header(row)), None)
    if index is None or _are_two_blocks(rows[: index + 1]):
        return [rows]
    texts = texts_of(rows[index])
    starts = [column for column, text in enumerate(texts) if text and text == next(filter(None, texts))]
    groups = {tuple(filter(None, texts[start:stop])) for start, stop in pairwise([*starts, len(texts)])}
    if len(starts) < 2 or len(groups) > 1 or len(next(iter(groups))) < 2:
        return [rows]
    parts = _side_by_side(rows, [0, *starts[1:]])
    is_titled = all(part[0].number < rows[index].number for part in parts)
    has_own_names = any(role_of(text) is Role.NAME for text in texts)
    return parts if is_titled or has_own_names or len(parts) > 2 else [rows]


def _at_headers(rows: Rows) -> list[Rows]:
    """Cut above each further header and its title. The same header with no title or gap is only a page break."""
    wordy = [index for index, row in enumerate(rows) if not _has_plain_number(row)]
    headers = [index for index in wordy if _is_header(rows[index])] or _repeated_rows(rows, wordy)
    starts = [0]
    for previous, index in pairwise(headers):
        if all(is_words(row) for row in rows[previous + 1 : index]):
            continue
        start = _start_of_title(rows, previous, index)
        follows_on = start == index and rows[index].number == rows[index - 1].number + 1
        first = next(header for header in headers if header >= starts[-1])
        if not (follows_on and rows[index].cells == rows[first].cells):
            starts.append(start)
    return [rows[start:stop] for start, stop in pairwise([*starts, len(rows)])]


def _repeated_rows(rows: Rows, wordy: list[int]) -> list[int]:
    """The rows that equal the first one to name cycles above a number, as in a form with a table per load."""
    for index in wordy[:_SEARCHED_ROWS]:
        names_cycles = Role.CYCLES_1 in map(role_of, texts_of(rows[index]))
        if names_cycles and is_words(rows[index]) and not all(map(is_words, rows[index + 1 : index + 2])):
            return [other for other in wordy if rows[other].cells == rows[index].cells]
    return []


def _start_of_title(rows: Rows, previous: int, header: int) -> int:
    """The first of the rows above a header that belong to it, and not to the table that starts at `previous`."""
    start = header
    while start - 1 > previous and _could_be_title(rows[start - 1]):
        start -= 1
    after_gaps = (index for index in range(start, header) if rows[index].number > rows[index - 1].number + 1)
    return next(after_gaps, start)


def _could_be_title(row: Row) -> bool:
    first = next(text for text in [*texts_of(row), "-"] if text)
    if first.startswith("*") or any(map(is_broken, row.cells)):
        return False
    words = vocabulary.without_units(first)
    is_entry = first.endswith((":", "=")) or vocabulary.SERIES.fullmatch(words) or vocabulary.RATIO.fullmatch(words)
    is_load = _is_lone(row) and level_in(first) and vocabulary.unit_of(first)
    return bool(is_words(row) or is_entry or is_load)


def _is_lone(row: Row) -> bool:
    """Whether the row holds one cell of text."""
    filled = {cell for cell in row.cells if cell != ""}
    return len(filled) == 1 and not _has_plain_number(row)


def _at_headings(rows: Rows) -> list[Rows]:
    """Cut a table whose rows are grouped under headings, the first right below the header, which each part gets."""
    header = next((index for index, row in enumerate(rows[:_SEARCHED_ROWS]) if _is_header(row)), len(rows))
    first_data = next((index for index in range(header + 1, len(rows)) if not is_words(rows[index])), 0)
    if first_data <= header + 1 or not _is_heading(rows[first_data - 1]):
        return [rows]
    starts = [
        index
        for index in range(first_data - 1, len(rows) - 1)
        if _is_heading(rows[index]) and not is_words(rows[index + 1])
    ]
    if len(starts) < 2:
        return [rows]
    return [
        [*rows[:header], rows[start], *rows[header : starts[0]], *rows[start + 1 : stop]]
        for start, stop in pairwise([*starts, len(rows)])
    ]


def _is_heading(row: Row) -> bool:
    return _is_lone(row) and not any(map(looks_numeric, row.cells)) and not all(map(is_empty, row.cells))
