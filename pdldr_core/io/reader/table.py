"""From a sheet's layout to its specimens."""

from dataclasses import replace
from itertools import pairwise

from msgspec.structs import replace as changed

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, level_in
from pdldr_core.io.reader.doubts import describe_columns, odd_sizes
from pdldr_core.io.reader.loads import common_load, load_conflict
from pdldr_core.io.reader.model import LOADS, OUTCOMES, Layout, Notes, ReadOptions, Role, cell_text
from pdldr_core.io.reader.numbers import HEADER, Numbers
from pdldr_core.io.reader.outcomes import Entry, mark_outcomes
from pdldr_core.io.reader.refusals import NO_SPECIMENS, sheet_level
from pdldr_core.io.reader.rows import specimen_rows
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import NUMBER_FIELDS, Specimen, specimen_problems


def read_specimens(layout: Layout, options: ReadOptions, notes: Notes, monitor: Monitor) -> tuple[list[Specimen], Load]:
    layout = replace(layout, rows=specimen_rows(layout, notes))
    if not layout.rows:
        raise InputError(NO_SPECIMENS)
    numbers = Numbers(layout, options, notes)
    specimens = []
    for part in _tables_by_column(layout) if layout.columns(Role.LEVEL, Role.REPLICATE) else [layout]:
        entries = _entries(part, numbers, notes, monitor)
        mark_outcomes(part, entries, options, notes)
        names, remarks = part.columns(Role.NAME)[:1], part.columns(Role.NOTE)
        for entry in monitor.through(entries):
            name, note = (
                "; ".join(filter(None, (cell_text(entry.row[c]) for c in columns))) for columns in (names, remarks)
            )
            stress_1, cycles_1, stress_2, cycles_2 = entry.numbers
            specimens.append(Specimen(stress_1, cycles_1, stress_2, cycles_2, entry.runout, name, note, entry.excluded))
            if not entry.excluded:
                notes.bad_cells += _bad_cells(part, entry, specimens[-1], numbers)
    describe_columns(layout, notes)
    load = _load(layout, numbers.units - {""})
    notes.doubts += odd_sizes(specimens, load)
    return specimens, load


def _tables_by_column(layout: Layout) -> list[Layout]:
    """One table per column of lives, with the status or remark columns that follow it."""
    levels = layout.columns(Role.LEVEL, Role.REPLICATE)
    tables = []
    for column, end in zip(levels, [*levels[1:], len(layout.roles)], strict=True):
        if layout.roles[column] is Role.LEVEL and level_in(layout.headers[column]) is None:
            raise InputError(f"{layout.column_name(column)}: Its header must give the load, such as “331 MPa”.")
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
    at = {role: column for column, role in enumerate(layout.roles)}
    first_count = at.get(Role.LEVEL, at.get(Role.CYCLES_1, 0))
    second_count = at.get(Role.CYCLES_2, at.get(Role.TOTAL))
    level = level_in(layout.headers[first_count]) if Role.LEVEL in at else sheet_level(layout.sheet)
    entries: list[Entry] = []
    for row in monitor.through(layout.rows):
        first = (
            numbers.load(row[at[Role.STRESS_1]], at[Role.STRESS_1])
            if Role.STRESS_1 in at
            else numbers.load(level or "", HEADER)
        )
        n1, signed = numbers.cycles(row[first_count], first_count)
        second = n2 = None
        if second_count is not None:
            second = numbers.load(row[at[Role.STRESS_2]], at[Role.STRESS_2])
            n2, signed_second = numbers.cycles(row[second_count], second_count)
            if signed and second is not None and n2:
                raise InputError(
                    f"row {row.number}: Its first block is marked as a run-out, yet a second follows. Remove the mark."
                )
            signed |= signed_second
            if layout.roles[second_count] is Role.TOTAL and isinstance(n2, float):
                if second is None and n1 in (None, n2):
                    n1, n2 = n2, None
                elif isinstance(n1, float):
                    n2 -= n1
        entries.append(Entry(row, [first, n1, second, n2], signed))
    if Role.TOTAL in at:
        notes.doubts.append(
            f"The cycles at the second load are {layout.column_name(at[Role.TOTAL])} less the first block."
        )
    _fill_loads_down(entries, notes)
    return entries


def _fill_loads_down(entries: list[Entry], notes: Notes) -> None:
    """Where each load is written once, beside the first of its specimens, as merged cells leave it."""
    given = [entry.numbers[0] for entry in entries if entry.numbers[0] is not None]
    blanks = len(entries) - len(given)
    if blanks < max(2, len(given) / 2) or entries[0].numbers[0] is None or len(set(given)) < len(given):
        return
    for above, entry in pairwise(entries):
        if entry.numbers[0] is None:
            entry.numbers[0] = above.numbers[0]
    notes.doubts.append(f"{blanks:,} rows without a load took the load above them.")


def _bad_cells(layout: Layout, entry: Entry, specimen: Specimen, numbers: Numbers) -> list[str]:
    roles = (
        (Role.STRESS_1, Role.LEVEL),
        (Role.CYCLES_1, Role.LEVEL),
        (Role.STRESS_2,),
        (Role.CYCLES_2, Role.TOTAL),
    )
    messages = []
    for field, problem in specimen_problems(specimen).items():
        index = NUMBER_FIELDS.index(field)
        column = next((layout.column_name(column) for column in layout.columns(*roles[index])), field)
        messages.append(f"row {entry.row.number}, {column}: {numbers.reasons.get(str(entry.numbers[index]), problem)}")
    return messages


def _load(layout: Layout, cell_units: set[str]) -> Load:
    headers = [layout.headers[column] for column in layout.columns(*LOADS, Role.LEVEL)] or [layout.sheet.name]
    loads = [vocabulary.load_of(header) for header in headers]
    # A header such as "Level 2" names no quantity, so the first one speaks for all.
    loads = [changed(load, name=loads[0].name) for load in (*loads, *(Load(unit=unit) for unit in cell_units))]
    if conflict := load_conflict(loads):
        raise InputError(f"The loads are in different {conflict}. Convert them to one.")
    return common_load(loads)
