"""One reader for every table of specimens: `load_sheets` splits a file, `interpret` makes sense of it.

    text, workbook                     bytes to rows of cells
    layout, headers, roles, refusals   where the table is, what each column means, or why that cannot be told
    rows                               which rows are specimens
    numbers, decimal_marks, cells      cells to loads and cycles
    outcomes, runout_flags             run-outs and excluded specimens
    table, doubts                      the specimens, and what to point out about them

`vocabulary` holds the words that these recognise, and `model` the types that they pass on.
"""

from dataclasses import dataclass, replace
from pathlib import Path

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.formatting import listed, plural
from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.files import read_bytes
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.doubts import mixed_ratios
from pdldr_core.io.reader.joining import joined
from pdldr_core.io.reader.layout import find_layout
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.io.reader.model import Layout, Notes, Reading, ReadOptions, Sheet, Table, Unsettled, inside
from pdldr_core.io.reader.refusals import names_no_load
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


def load_sheets(content: bytes, options: ReadOptions, monitor: Monitor = SILENT) -> Source:
    """Split the bytes of a workbook or of delimited text into cells, without yet asking what they mean."""
    notes = Notes()
    if is_workbook(content):
        sheets = read_workbook(content, monitor)
        if shows_signs_by_format(content):
            notes.doubts.append(
                "A cell format shows “>” or an arrow that is not in the value. Mark those run-outs yourself."
            )
        return Source(sheets=sheets, notes=notes)
    return Source(sheets=[read_text(content, options, notes, monitor)], notes=notes)


def interpret(source: Source, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """The specimens of the chosen sheets. A refusal is returned, not raised, so that a preview can show the columns."""
    notes = Notes(assumed=list(source.notes.assumed), doubts=list(source.notes.doubts))
    notes_by_sheet = {sheet.name: Notes() for sheet in source.sheets}
    layouts = [find_layout(sheet, options, notes_by_sheet[sheet.name]) for sheet in source.sheets]
    sheets: list[str] = []
    try:
        chosen = _chosen_layouts(layouts, options, notes)
        sheets = [layout.sheet.name for layout in chosen]
        tables = []
        for layout in chosen:
            sheet_notes = notes_by_sheet[layout.sheet.name]
            try:
                tables.append(_read_sheet(layout, options, sheet_notes, monitor))
            finally:
                _merge(notes, sheet_notes, _place(layout))
        if sum(len(table.specimens) for table in tables) > MAX_ROWS:
            raise too_many_rows()
        load = _common_load([table.load for table in tables])
    except InputError as error:
        flag = error.flag if isinstance(error, Unsettled) else ""
        return Reading(
            specimens=(), load=Load(), notes=notes, layouts=layouts, sheets=sheets, refusal=str(error), curing_flag=flag
        )
    specimens, series_column = joined(tables, notes)
    notes.doubts += mixed_ratios(specimens)
    roles = {table.layout.sheet.name: table.layout.roles for table in tables}
    layouts = [replace(layout, roles=roles.get(layout.sheet.name, layout.roles)) for layout in layouts]
    return Reading(
        specimens=tuple(specimens), load=load, notes=notes, layouts=layouts, sheets=sheets, series_column=series_column
    )


def _read_sheet(layout: Layout, options: ReadOptions, notes: Notes, monitor: Monitor) -> Table:
    """One sheet's specimens and load. An error gets the sheet in front of its place."""
    try:
        if layout.refusal:
            raise InputError(layout.refusal)
        return read_specimens(layout, options, notes, monitor)
    except InputError as error:
        raise inside(_place(layout), error) from None


def read_table(path: Path, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """The whole table, or an `InputError`: no bad cell passes.

    This is for use without a preview, so its messages name the flags of the command that would cure them.
    """
    with located(path):
        try:
            reading = interpret(load_sheets(read_bytes(path), options, monitor), options, monitor)
        except Unsettled as error:
            raise _refusal(str(error), error.flag) from None
        if reading.refusal:
            raise _refusal(reading.refusal, reading.curing_flag)
        if reading.notes.bad_cells:
            raise InputError(_first_of(reading.notes.bad_cells))
    if reading.notes.flag:
        reading.notes.assumed.append("To state which value means a run-out, use --runout-flag.")
    if len(reading.sheets) > 1:
        reading.notes.assumed.append("To choose the sheets, use --sheet.")
    return reading


def _first_of(bad_cells: list[InputError]) -> str:
    """The message about the first bad cell, and a count of the others."""
    others = len(bad_cells) - 1
    if not others:
        return str(bad_cells[0])
    verb = "is" if others == 1 else "are"
    return f"{bad_cells[0]} There {verb} {plural(others, 'more bad cell')}."


def _refusal(message: str, flag: str) -> InputError:
    return InputError(f"{message} The option is {flag}." if flag else message)


def _place(layout: Layout) -> str:
    return f"Sheet “{layout.sheet.name}”" if layout.sheet.name else ""


def _merge(notes: Notes, own: Notes, place: str) -> None:
    """Add one sheet's notes to those of the file, each once and with the sheet's name in front."""
    prefix = f"{place}: " if place else ""
    notes.assumed += [prefix + text for text in dict.fromkeys(own.assumed)]
    notes.doubts += [prefix + text for text in dict.fromkeys(own.doubts)]
    notes.bad_cells += [inside(place, error) for error in own.bad_cells]
    notes.flag = notes.flag or own.flag


def _numeric_rows(layout: Layout) -> int:
    """How many of the first rows hold a number: a sign of how much of a table the sheet is."""
    return sum(any(map(looks_numeric, row.cells)) for row in layout.rows[:200])


def _chosen_layouts(layouts: list[Layout], options: ReadOptions, notes: Notes) -> list[Layout]:
    """The sheets that the user names, or else every visible one that holds a table."""
    if options.sheets is not None:
        return _named_layouts(layouts, options.sheets)
    if not layouts:
        raise InputError("The workbook has no worksheet. Choose a file with specimens in it.")
    chosen = [layout for layout in layouts if not layout.refusal and not layout.sheet.hidden]
    # Lives without a load cannot stand beside lives with one.
    chosen = [layout for layout in chosen if not names_no_load(layout)] or chosen
    # Where there is none, the likeliest sheet is tried, so that its refusal is the one shown.
    chosen = chosen or [max(layouts, key=_numeric_rows)]
    for layout in layouts:
        if all(layout is not other for other in chosen):
            _note_unread(layout, notes)
    return chosen


def _named_layouts(layouts: list[Layout], wanted: tuple[str, ...]) -> list[Layout]:
    names = [layout.sheet.name for layout in layouts]
    for name in wanted:
        if name not in names:
            cure = f"Choose from: {listed(names, 20)}." if any(names) else "A text file has no sheets."
            raise InputError(f"There is no sheet “{name}”. {cure}")
    if not wanted:
        raise InputError("No sheet is chosen. Tick at least one.")
    return [layout for layout in layouts if layout.sheet.name in wanted]


def _note_unread(layout: Layout, notes: Notes) -> None:
    if _numeric_rows(layout) >= 2:
        why = "It is hidden." if layout.sheet.hidden else layout.refusal or "It names no load."
        notes.doubts.append(f"Sheet “{layout.sheet.name}” holds numbers but was not read. {why}")
    else:
        notes.assumed.append(f"Sheet “{layout.sheet.name}” holds no table and was skipped.")


def _common_load(loads: list[Load]) -> Load:
    if conflict := load_conflict(loads):
        raise Unsettled(f"The sheets' loads are different {conflict}. Convert them, or read one sheet.", "--sheet")
    return common_load(loads)
