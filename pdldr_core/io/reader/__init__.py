"""One reader for every table of specimens: `load_sheets` splits a file, `interpret` makes sense of it.

    decoding, text, workbook           bytes to rows of cells
    cutting, titles, selection         the tables of a sheet, their titles, and which of them are read
    layout, header_rows, refusals      where a table's header is, or why the table cannot be read
    roles, headers, column_values      what each column means, by its header and by its values;
    ratio_roles, choices               also the columns beside the load, and those that the user assigns
    rows, counts                       which rows are specimens, and how many each stands for
    numbers, decimal_marks, cells      cells to loads and cycles
    ratios                             each specimen's load ratio
    outcomes, runout_flags, long_lives run-outs and excluded specimens
    series, splitting, joining         series, from columns and from tables
    table, doubts                      the specimens, and what to point out about them

`vocabulary` holds the words that these recognise, and `model` the types that they pass on.
"""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.formatting import plural
from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.files import read_bytes
from pdldr_core.io.reader.choices import check_named_columns
from pdldr_core.io.reader.cutting import tables_in
from pdldr_core.io.reader.doubts import mixed_ratios
from pdldr_core.io.reader.joining import joined
from pdldr_core.io.reader.layout import find_layout
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.io.reader.model import Layout, Notes, Reading, ReadOptions, Sheet, Table, Unsettled, inside
from pdldr_core.io.reader.selection import chosen_layouts, without_copies
from pdldr_core.io.reader.table import read_specimens
from pdldr_core.io.reader.text import read_text, too_many_rows
from pdldr_core.io.reader.workbook import is_workbook, read_workbook, shows_signs_by_format
from pdldr_core.study.description import Load

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class Source:
    """A file split into sheets of cells, with the notes made in splitting it. It can be interpreted many times."""

    sheets: list[Sheet]
    notes: Notes
    sha256: str = ""


def load_sheets(content: bytes, options: ReadOptions, monitor: Monitor = SILENT) -> Source:
    """Split the bytes of a workbook or of delimited text into cells, without yet asking what they mean."""
    notes, sha256 = Notes(), hashlib.sha256(content).hexdigest()
    if is_workbook(content):
        sheets = read_workbook(content, monitor)
        if shows_signs_by_format(content):
            notes.doubts.append(
                "A cell format shows “>” or an arrow that is not in the value. Mark those run-outs yourself."
            )
        return Source(sheets=sheets, notes=notes, sha256=sha256)
    return Source(sheets=[read_text(content, options, notes, monitor)], notes=notes, sha256=sha256)


def interpret(source: Source, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """The specimens of the chosen sheets. A refusal is returned, not raised, so that a preview can show the columns."""
    notes = Notes(assumed=list(source.notes.assumed), doubts=list(source.notes.doubts))
    pieces = [piece for sheet in source.sheets for piece in tables_in(sheet, options.one_table)]
    notes_by_sheet = {sheet.name: Notes() for sheet in pieces}
    layouts = [find_layout(sheet, options, notes_by_sheet[sheet.name]) for sheet in pieces]
    sheets: list[str] = []
    try:
        chosen = chosen_layouts(layouts, options, notes)
        sheets = [layout.sheet.name for layout in chosen]
        check_named_columns(chosen, options)
        tables = []
        for layout in chosen:
            sheet_notes = notes_by_sheet[layout.sheet.name]
            try:
                tables.append(_read_sheet(layout, options, sheet_notes, monitor))
            finally:
                _merge(notes, sheet_notes, layout.sheet.label)
        if options.sheets is None:
            tables = without_copies(tables, notes)
            sheets = [table.layout.sheet.name for table in tables]
        if sum(len(table.specimens) for table in tables) > MAX_ROWS:
            raise too_many_rows()
        load = _common_load([table.load for table in tables])
    except InputError as error:
        return Reading(specimens=(), load=Load(), notes=notes, layouts=layouts, sheets=sheets, error=error)
    specimens, series_column = joined(tables, notes)
    notes.assumed += mixed_ratios(specimens)
    roles = {table.layout.sheet.name: table.layout.roles for table in tables}
    layouts = [replace(layout, roles=roles.get(layout.sheet.name, layout.roles)) for layout in layouts]
    return Reading(
        specimens=tuple(specimens),
        load=load,
        notes=notes,
        layouts=layouts,
        sheets=sheets,
        series_column=series_column,
        sha256=source.sha256,
    )


def _read_sheet(layout: Layout, options: ReadOptions, notes: Notes, monitor: Monitor) -> Table:
    """One sheet's specimens and load. An error gets the sheet in front of its place."""
    try:
        if layout.refusal:
            raise layout.refusal
        return read_specimens(layout, options, notes, monitor)
    except InputError as error:
        raise inside(layout.sheet.label, error) from None


def read_table(path: Path, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """The whole table, or an `InputError`: no bad cell passes.

    This is for use without a preview, so its messages name the flags of the command that would cure them.
    """
    with located(path):
        try:
            reading = interpret(load_sheets(read_bytes(path), options, monitor), options, monitor)
        except Unsettled as error:
            raise _naming_flag(error) from None
        if reading.error:
            raise _naming_flag(reading.error)
        if reading.notes.bad_cells:
            raise _first_of(reading.notes.bad_cells)
    if reading.notes.flag:
        reading.notes.assumed.append("To state which value means a run-out, use --runout-flag.")
    if len(reading.sheets) > 1:
        reading.notes.assumed.append("To choose the sheets or tables, use --sheet.")
    return reading


def _first_of(bad_cells: list[InputError]) -> InputError:
    """The error of the first bad cell, with a count of the others."""
    first, others = bad_cells[0], len(bad_cells) - 1
    more = f" There {'is' if others == 1 else 'are'} {plural(others, 'more bad cell')}." if others else ""
    return InputError(first.message + more, place=first.place)


def _naming_flag(error: InputError) -> InputError:
    if not isinstance(error, Unsettled):
        return error
    return InputError(error.problem, f"The option is {error.flag}.", place=error.place)


def _merge(notes: Notes, own: Notes, place: str) -> None:
    """Add one sheet's notes to those of the file, each once and with the sheet's name in front."""
    prefix = f"{place}: " if place else ""
    notes.assumed += [prefix + text for text in dict.fromkeys(own.assumed)]
    notes.doubts += [prefix + text for text in dict.fromkeys(own.doubts)]
    notes.bad_cells += [inside(place, error) for error in own.bad_cells]
    notes.flag = notes.flag or own.flag
    notes.has_hidden_rows |= own.has_hidden_rows


def _common_load(loads: list[Load]) -> Load:
    if conflict := load_conflict(loads):
        raise Unsettled(f"The sheets' loads are different {conflict}. Convert them, or read one sheet.", "--sheet")
    return common_load(loads)
