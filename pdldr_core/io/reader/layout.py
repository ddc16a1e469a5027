"""A table's layout: its headers, the rows below them, and a role for each column."""

import re
from dataclasses import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader.cells import is_broken
from pdldr_core.io.reader.choices import chosen_roles
from pdldr_core.io.reader.header_rows import find_header, has_two_numbers, texts_of
from pdldr_core.io.reader.model import Layout, Notes, ReadOptions, Role, Row, Sheet
from pdldr_core.io.reader.refusals import is_words, why_unreadable
from pdldr_core.io.reader.roles import assign_roles


def find_layout(sheet: Sheet, options: ReadOptions, notes: Notes) -> Layout:
    """The sheet's table, with a role for each column. If it cannot be read so, the layout's `refusal` says why."""
    if not sheet.rows:
        empty = InputError("It is empty.", "Choose a file with specimens in it.")
        return Layout(sheet=sheet, headers=[], roles=[], rows=[], refusal=empty)
    header = find_header(sheet.rows, [name for _, name in options.columns])
    rows = _without_comments(sheet.rows[header.first_data :], notes)
    rows = _with_hidden_rows_settled(rows, options, notes)
    width = max([len(header.texts), *(len(row.cells) for row in rows)])
    headers = header.texts + [""] * (width - len(header.texts))
    layout = Layout(
        sheet=sheet, headers=headers, roles=[Role.IGNORED] * width, rows=rows, rows_above=sheet.rows[: header.index]
    )
    chosen = chosen_roles(layout, options)
    roles, vouched = assign_roles(layout, chosen, notes)
    layout = replace(layout, roles=roles, vouched=frozenset(chosen))
    if header.index:
        _note_rows_above(sheet, header.index, notes)
    if header.numbers:
        notes.doubts.append(
            f"Among the units below the header, {listed([f'“{number}”' for number in header.numbers])} was taken as "
            "part of the header, and not used. Check that it is no factor."
        )
    return replace(layout, refusal=why_unreadable(layout, len(header.texts), vouched))


def _with_hidden_rows_settled(rows: list[Row], options: ReadOptions, notes: Notes) -> list[Row]:
    """The rows with or without those that are hidden or filtered out. Until the user chooses, they are read."""
    hidden = [str(row.number) for row in rows if row.hidden and not is_words(row)]
    if not hidden:
        return rows
    notes.has_hidden_rows = True
    if options.hidden_rows == "skip":
        notes.assumed.append(f"Skipped, as they are hidden or filtered out: row {listed(hidden)}.")
        return [row for row in rows if not row.hidden]
    text = f"Read, though they are hidden or filtered out: row {listed(hidden)}."
    if options.hidden_rows == "read":
        notes.assumed.append(text)
    else:
        notes.doubts.append(
            f"{text} To leave them out, skip hidden rows in the import preview, or with --hidden-rows skip."
        )
    return rows


def _note_rows_above(sheet: Sheet, header_index: int, notes: Notes) -> None:
    number = sheet.rows[header_index].number
    notes.assumed.append(f"The header is row {number}; skipped {plural(header_index, 'row')} above it.")
    if sum(has_two_numbers(row.cells) for row in sheet.rows[:header_index]) >= 2:
        notes.doubts.append(f"Rows of numbers above the header, row {number}, were not read.")


def _without_comments(rows: list[Row], notes: Notes) -> list[Row]:
    """The rows less those that are commented out. That is a doubt where one of them could be a specimen."""
    comments = [row for row in rows if _is_comment(row)]
    if comments:
        text = f"Skipped as comments: row {listed([str(row.number) for row in comments])}."
        if any(has_two_numbers(texts_of(row)) for row in comments):
            notes.doubts.append(text)
        else:
            notes.assumed.append(text)
    return [row for row in rows if not _is_comment(row)]


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    if not isinstance(first, str) or not first.startswith(("#", "//", "%", "!")) or is_broken(first):
        return False
    # "#12" is a specimen's name.
    return not re.fullmatch(r"#\w{1,6}", first) or len(row.cells) == 1
