"""From a sheet's layout to its specimens."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from msgspec.structs import replace as changed

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, level_in
from pdldr_core.io.reader.counts import repeats_of
from pdldr_core.io.reader.doubts import check_broken_cells, describe_columns, doubt_ignored_columns, odd_sizes
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.io.reader.model import LOADS, OUTCOMES, Entry, Layout, Notes, ReadOptions, Role, Row, Table, cell_text
from pdldr_core.io.reader.numbers import HEADER, Numbers
from pdldr_core.io.reader.outcomes import mark_outcomes
from pdldr_core.io.reader.ratios import add_ratios
from pdldr_core.io.reader.refusals import NO_SPECIMENS, level_source, names_no_load, stated_level
from pdldr_core.io.reader.rows import specimen_rows
from pdldr_core.io.reader.series import find_series, series_names
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen, specimen_problems

# The roles of the columns from which each number of a specimen may come.
_SOURCE_ROLES = {
    "stress_1": (Role.STRESS_1, Role.LEVEL),
    "cycles_1": (Role.CYCLES_1, Role.LEVEL),
    "stress_2": (Role.STRESS_2,),
    "cycles_2": (Role.CYCLES_2, Role.TOTAL),
}


# The load given to tests whose file names none.
NOMINAL_LOAD = 1.0


def read_specimens(layout: Layout, options: ReadOptions, notes: Notes, monitor: Monitor) -> Table:
    """The table's specimens, and what their loads are. A bad cell stays in its specimen, and is listed in `notes`."""
    layout = replace(layout, rows=specimen_rows(layout, notes))
    if not layout.rows:
        raise InputError(NO_SPECIMENS)
    numbers = Numbers(layout, options, notes)
    parts = _tables_by_column(layout) if layout.columns(Role.LEVEL, Role.REPLICATE) else [layout]
    entries_by_part = [_entries(part, numbers, notes, monitor) for part in parts]
    check_broken_cells(layout, notes)
    for part, entries in zip(parts, entries_by_part, strict=True):
        if (flag := mark_outcomes(part, entries, options, notes)) is not None:
            layout = _with_role(layout, [flag], Role.STATUS)
    every_entry = [entry for entries in entries_by_part for entry in entries]
    if not every_entry:
        raise InputError(NO_SPECIMENS)
    load = add_ratios(layout, every_entry, _load(layout, numbers.units - {""}), numbers, notes)
    specimens = []
    for part, entries in zip(parts, entries_by_part, strict=True):
        specimens += _specimens(part, entries, numbers, notes, monitor)
    series = find_series(layout, [entry.row for entry in every_entry], specimens, notes)
    if series:
        names = series_names(layout, series)
        specimens = [changed(test, series=name) for test, name in zip(specimens, names, strict=True)]
        layout = _with_role(layout, series, Role.SERIES)
    describe_columns(layout, notes)
    doubt_ignored_columns(layout, [entry.row for entry in every_entry], specimens, notes)
    if repeats := repeats_of(layout, every_entry, numbers, notes):
        specimens = [test for test, times in zip(specimens, repeats, strict=True) for _ in range(times)]
    notes.doubts += odd_sizes(specimens, load)
    return Table(layout=layout, specimens=specimens, load=load)


def _with_role(layout: Layout, columns: Collection[int], role: Role) -> Layout:
    return replace(layout, roles=[role if column in columns else old for column, old in enumerate(layout.roles)])


def _specimens(
    layout: Layout, entries: list[Entry], numbers: Numbers, notes: Notes, monitor: Monitor
) -> list[Specimen]:
    name_columns = layout.columns(Role.NAME)[:1]
    note_columns = layout.columns(Role.NOTE)
    specimens = []
    for entry in monitor.through(entries):
        specimen = Specimen(
            stress_1=entry.stress_1,
            cycles_1=entry.cycles_1,
            stress_2=entry.stress_2,
            cycles_2=entry.cycles_2,
            runout=entry.runout,
            name=_joined_text(entry.row, name_columns),
            note=_joined_text(entry.row, note_columns),
            excluded=entry.excluded,
            ratio=entry.ratio,
        )
        specimens.append(specimen)
        if not entry.excluded:
            notes.bad_cells += _bad_cells(layout, entry.row, specimen, numbers)
    return specimens


def _joined_text(row: Row, columns: list[int]) -> str:
    texts = [cell_text(row[column]) for column in columns]
    return "; ".join(filter(None, texts))


def _tables_by_column(layout: Layout) -> list[Layout]:
    """One table per column of lives, with the status or remark columns that follow it."""
    levels = layout.columns(Role.LEVEL, Role.REPLICATE)
    tables = []
    for column, end in zip(levels, [*levels[1:], len(layout.roles)], strict=True):
        if layout.roles[column] is Role.LEVEL and level_in(layout.headers[column]) is None:
            raise InputError("Its header must give the load, such as “331 MPa”.", place=layout.column_name(column))
        roles = [
            role if column <= index < end or role is Role.STRESS_1 else Role.IGNORED
            for index, role in enumerate(layout.roles)
        ]
        if roles[column] is Role.REPLICATE:
            roles[column] = Role.CYCLES_1
        tables.append(replace(layout, roles=roles, rows=[row for row in layout.rows if not is_empty(row[column])]))
    if len(levels) > 1 and layout.columns(*OUTCOMES) and not all(table.columns(*OUTCOMES) for table in tables):
        raise InputError("It cannot be told which level the status column belongs to. Mark run-outs as >1e7 instead.")
    return tables


def _entries(layout: Layout, numbers: Numbers, notes: Notes, monitor: Monitor) -> list[Entry]:
    """The loads and counts of each row. Without a column of loads, the header or the sheet's name gives the load."""
    column_of = {role: column for column, role in enumerate(layout.roles)}
    first_load = column_of.get(Role.STRESS_1)
    first_count = column_of.get(Role.LEVEL, column_of.get(Role.CYCLES_1, 0))
    second_count = column_of.get(Role.CYCLES_2, column_of.get(Role.TOTAL))
    level = level_in(layout.headers[first_count]) if Role.LEVEL in column_of else stated_level(layout)
    if names_no_load(layout):
        level = f"{NOMINAL_LOAD:g}"
        notes.doubts.append(
            f"No load is named, so the lives were read as tests at one load, called {level}. If their loads differ, "
            "add a column “stress”."
        )
    entries = []
    for row in monitor.through(layout.rows):
        stress = numbers.load(level or "", HEADER) if first_load is None else numbers.load(row[first_load], first_load)
        cycles, signed = numbers.cycles(row[first_count], first_count)
        entry = Entry(row=row, stress_1=stress, cycles_1=cycles, signed=signed)
        if second_count is not None:
            _add_second_block(entry, numbers, load_column=column_of[Role.STRESS_2], count_column=second_count)
            if layout.roles[second_count] is Role.TOTAL:
                _split_total(entry)
        entries.append(entry)
    if Role.TOTAL in column_of:
        total = layout.column_name(column_of[Role.TOTAL])
        notes.doubts.append(f"The cycles at the second load are {total} less the first block.")
    _fill_loads_down(entries, notes)
    return entries


def _add_second_block(entry: Entry, numbers: Numbers, load_column: int, count_column: int) -> None:
    row = entry.row
    entry.stress_2 = numbers.load(row[load_column], load_column)
    entry.cycles_2, signed = numbers.cycles(row[count_column], count_column)
    if entry.signed and entry.stress_2 is not None and entry.cycles_2:
        raise InputError(
            "Its first block is marked as a run-out, yet a second follows. Remove the mark.", place=f"row {row.number}"
        )
    entry.signed |= signed


def _split_total(entry: Entry) -> None:
    """Turn `cycles_2` from the cycles at both loads into those at the second, or into a single-level test's life."""
    total = entry.cycles_2
    if not isinstance(total, float):
        return
    if entry.stress_2 is None and entry.cycles_1 in (None, total):
        entry.cycles_1, entry.cycles_2 = total, None
    elif isinstance(entry.cycles_1, float):
        entry.cycles_2 = total - entry.cycles_1


def _fill_loads_down(entries: list[Entry], notes: Notes) -> None:
    """Give blank loads the one above, if each is written once beside its first specimen, as merged cells leave it."""
    given = [entry.stress_1 for entry in entries if entry.stress_1 is not None]
    blanks = len(entries) - len(given)
    if blanks < max(2, len(given) / 2) or entries[0].stress_1 is None or len(set(given)) < len(given):
        return
    for above, entry in pairwise(entries):
        if entry.stress_1 is None:
            entry.stress_1 = above.stress_1
    notes.doubts.append(f"{blanks:,} rows without a load took the load above them.")


def _bad_cells(layout: Layout, row: Row, specimen: Specimen, numbers: Numbers) -> list[InputError]:
    """An error for each unusable number of the specimen, naming its row and column in the file."""
    errors = []
    for field, problem in specimen_problems(specimen).items():
        columns = layout.columns(*_SOURCE_ROLES[field])
        place = layout.column_name(columns[0]) if columns else field
        # For text, the parser's reason is the better one: it knew the column's decimal mark.
        reason = numbers.reasons.get(str(getattr(specimen, field)), problem)
        errors.append(InputError(reason, place=f"row {row.number}, {place}"))
    return errors


def _load(layout: Layout, cell_units: set[str]) -> Load:
    """The quantity, unit and measure that the headers and the cells state. Any conflict among them is refused."""
    if names_no_load(layout):
        return Load(name="Load")
    headers = [layout.headers[column] for column in layout.columns(*LOADS, Role.LEVEL)] or [level_source(layout)]
    loads = [vocabulary.load_of(header) for header in headers]
    # A header such as "Level 2" names no quantity, so the first one speaks for all.
    name = loads[0].name
    loads = [changed(load, name=name) for load in loads] + [Load(name=name, unit=unit) for unit in cell_units]
    if conflict := load_conflict(loads):
        raise InputError(f"The loads are in different {conflict}. Convert them to one.")
    return common_load(loads)
