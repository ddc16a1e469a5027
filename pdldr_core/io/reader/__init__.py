"""One reader for every table of specimens: `load_sheets` splits a file, `interpret` makes sense of it."""

from dataclasses import dataclass
from pathlib import Path

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.formatting import listed, plural
from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.files import read_bytes
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.layout import find_layout
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.io.reader.model import Layout, Notes, Reading, ReadOptions, Sheet, Unsettled
from pdldr_core.io.reader.table import read_specimens
from pdldr_core.io.reader.text import read_text, too_many_rows
from pdldr_core.io.reader.workbook import is_workbook, read_workbook, shows_signs_by_format
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen

SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass(frozen=True)
class Source:
    sheets: list[Sheet]
    notes: Notes


def load_sheets(content: bytes, options: ReadOptions, monitor: Monitor = SILENT) -> Source:
    notes = Notes()
    if is_workbook(content):
        sheets = read_workbook(content, monitor)
        if shows_signs_by_format(content):
            notes.doubts.append(
                "A cell format shows “>” or an arrow that is not in the value. Mark those run-outs yourself."
            )
        return Source(sheets, notes)
    return Source([read_text(content, options, notes, monitor)], notes)


def interpret(source: Source, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """A refusal is returned, not raised, so that a preview can still show the columns."""
    notes = Notes(list(source.notes.assumed), list(source.notes.doubts))
    found = {sheet.name: Notes() for sheet in source.sheets}
    layouts = [find_layout(sheet, options, found[sheet.name]) for sheet in source.sheets]
    specimens: list[Specimen] = []
    loads = []
    sheets: list[str] = []
    try:
        chosen = _chosen(layouts, options, notes)
        sheets = [layout.sheet.name for layout in chosen]
        for layout in chosen:
            own = found[layout.sheet.name]
            try:
                if layout.refusal:
                    raise InputError(layout.refusal)
                read, load = read_specimens(layout, options, own, monitor)
            except InputError as error:
                error.args = (f"{_prefix(layout)}{error}",)
                raise
            finally:
                _merge(notes, own, _prefix(layout))
            specimens += read
            loads.append(load)
        if len(specimens) > MAX_ROWS:
            raise too_many_rows()
        return Reading(tuple(specimens), _common_load(loads), notes, layouts, sheets)
    except InputError as error:
        flag = error.flag if isinstance(error, Unsettled) else ""
        return Reading((), Load(), notes, layouts, sheets, str(error), flag)


def read_table(path: Path, options: ReadOptions, monitor: Monitor = SILENT) -> Reading:
    """The whole table, or an error: no bad cell passes. For use without a preview, so it names the flags."""
    with located(path):
        try:
            reading = interpret(load_sheets(read_bytes(path), options, monitor), options, monitor)
        except Unsettled as error:
            raise _refusal(str(error), error.flag) from None
        if reading.refusal:
            raise _refusal(reading.refusal, reading.curing_flag)
        if bad := reading.notes.bad_cells:
            more = (
                f" There {'is' if len(bad) == 2 else 'are'} {plural(len(bad) - 1, 'more bad cell')}." if bad[1:] else ""
            )
            raise InputError(bad[0] + more)
    if reading.notes.flag:
        reading.notes.assumed.append("To state which value means a run-out, use --runout-flag.")
    if len(reading.sheets) > 1:
        reading.notes.assumed.append("To choose the sheets, use --sheet.")
    return reading


def _refusal(message: str, flag: str) -> InputError:
    return InputError(f"{message} The option is {flag}." if flag else message)


def _prefix(layout: Layout) -> str:
    return f"Sheet “{layout.sheet.name}”: " if layout.sheet.name else ""


def _merge(notes: Notes, own: Notes, prefix: str) -> None:
    notes.assumed += [prefix + text for text in dict.fromkeys(own.assumed)]
    notes.doubts += [prefix + text for text in dict.fromkeys(own.doubts)]
    notes.bad_cells += [prefix + text for text in own.bad_cells]
    notes.flag = notes.flag or own.flag


def _numeric_rows(layout: Layout) -> int:
    return sum(any(map(looks_numeric, row.cells)) for row in layout.rows[:200])


def _chosen(layouts: list[Layout], options: ReadOptions, notes: Notes) -> list[Layout]:
    names = [layout.sheet.name for layout in layouts]
    if options.sheets is not None:
        if unknown := [name for name in options.sheets if name not in names]:
            there = f"Choose from: {listed(names, 20)}." if any(names) else "A text file has no sheets."
            raise InputError(f"There is no sheet “{unknown[0]}”. {there}")
        if not options.sheets:
            raise InputError("No sheet is chosen. Tick at least one.")
        return [layout for layout in layouts if layout.sheet.name in options.sheets]
    if not layouts:
        raise InputError("The workbook has no worksheet. Choose a file with specimens in it.")
    chosen = [layout for layout in layouts if not layout.refusal and not layout.sheet.hidden]
    chosen = chosen or [max(layouts, key=_numeric_rows)]
    for layout in layouts:
        if all(layout is not other for other in chosen):
            why = "It is hidden." if layout.sheet.hidden else layout.refusal
            if _numeric_rows(layout) >= 2:
                notes.doubts.append(f"Sheet “{layout.sheet.name}” holds numbers but was not read. {why}")
            else:
                notes.assumed.append(f"Sheet “{layout.sheet.name}” holds no table and was skipped.")
    if len(chosen) > 1:
        joined = listed([f"“{layout.sheet.name}”" for layout in chosen])
        notes.doubts.append(
            f"The sheets {joined} were joined as one series. If they are not, import only the one you need."
        )
    return chosen


def _common_load(loads: list[Load]) -> Load:
    if conflict := load_conflict(loads):
        raise Unsettled(f"The sheets' loads are different {conflict}. Convert them, or read one sheet.", "--sheet")
    return common_load(loads)
