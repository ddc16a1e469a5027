"""Which of a file's sheets and tables are read."""

from collections import Counter

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.model import Layout, Notes, ReadOptions, Table
from pdldr_core.io.reader.refusals import names_no_load


def chosen_layouts(layouts: list[Layout], options: ReadOptions, notes: Notes) -> list[Layout]:
    """The tables that the user names, or else every visible one that holds tests."""
    if options.sheets is not None:
        return _named_layouts(layouts, options.sheets)
    if not layouts:
        raise InputError("The workbook has no worksheet.", "Choose a file with specimens in it.")
    chosen = [layout for layout in layouts if not layout.refusal and not layout.sheet.hidden]
    # Lives without a load cannot stand beside lives with one.
    chosen = [layout for layout in chosen if not names_no_load(layout)] or chosen
    chosen = [layout for layout in chosen if not _is_derived(layout)] or chosen
    # Where there is none, the likeliest sheet is tried, so that its refusal is the one shown.
    chosen = chosen or [max(layouts, key=_numeric_rows)]
    names = {layout.sheet.name for layout in chosen}
    for layout in layouts:
        if layout.sheet.name not in names:
            _note_unread(layout, notes)
    return chosen


def without_copies(tables: list[Table], notes: Notes) -> list[Table]:
    """The tables less any that repeats lives of an earlier one on its sheet, as the data for a chart does."""
    if len(tables) < 2:
        return tables
    kept: list[tuple[Table, Counter[object]]] = []
    for table in tables:
        lives: Counter[object] = Counter((test.cycles_1, test.cycles_2) for test in table.specimens)
        sheet = table.layout.sheet
        # Two series may well have a run-out or two in common.
        is_telling = len(lives) >= 3 or vocabulary.UNBROKEN.fullmatch(vocabulary.plain(sheet.title))
        originals = [other for other, known in kept if other.layout.sheet.tab == sheet.tab and lives <= known]
        if is_telling and originals:
            notes.doubts.append(
                f"{sheet.label} was not read, as it repeats the lives of “{originals[0].layout.sheet.name}”."
            )
        else:
            kept.append((table, lives))
    return [table for table, _ in kept]


def _is_derived(layout: Layout) -> bool:
    sheet = layout.sheet
    return (
        vocabulary.DERIVED.search(vocabulary.plain(sheet.tab if sheet.name == sheet.tab else sheet.title)) is not None
    )


def _numeric_rows(layout: Layout) -> int:
    """How many of the first rows hold a number: a sign of how much of a table the sheet is."""
    return sum(any(map(looks_numeric, row.cells)) for row in layout.rows[:200])


def _named_layouts(layouts: list[Layout], wanted: tuple[str, ...]) -> list[Layout]:
    """The tables with these names. A sheet's name stands for all its tables."""
    names = [layout.sheet.name for layout in layouts]
    for name in wanted:
        if name not in names and all(name != layout.sheet.tab for layout in layouts):
            cure = f"Choose from: {listed(names, 20)}." if any(names) else "A text file has no sheets."
            raise InputError(f"There is no sheet “{name}”.", cure)
    if not wanted:
        raise InputError("No sheet is chosen.", "Tick at least one.")
    return [layout for layout in layouts if layout.sheet.name in wanted or layout.sheet.tab in wanted]


def _note_unread(layout: Layout, notes: Notes) -> None:
    sheet = layout.sheet
    if _numeric_rows(layout) < (2 if sheet.name == sheet.tab else 1):
        notes.assumed.append(f"{sheet.label} holds no table and was skipped.")
        return
    if sheet.hidden:
        why = "It is hidden."
    elif layout.refusal:
        why = str(layout.refusal)
    else:
        why = "It names no load." if names_no_load(layout) else "By its name, it holds results and not tests."
    notes.doubts.append(f"{sheet.label} holds numbers but was not read. {why}")
