"""Why a sheet's table cannot be read as it is laid out."""

import re
from itertools import product

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import level_in, looks_numeric
from pdldr_core.io.reader.column_values import is_index, numbers_in, trend
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import BESIDE_LOAD, COLUMN_FLAG, Layout, Role, Row, Unsettled, cell_text
from pdldr_core.io.reader.roles import ONE_EACH

NO_SPECIMENS = "There are no specimens below the header. Choose a file with specimens in it."
_ASSIGN = "assign them in the import preview."
_HEADER_CURE = f"Name them in a header row, such as “stress” and “cycles”, or {_ASSIGN}"


def is_words(row: Row) -> bool:
    """Whether the row holds no number, as a header, a title or a row of units does."""
    return not any(map(looks_numeric, row.cells))


def why_unreadable(layout: Layout, header_width: int, vouched: set[int]) -> InputError | None:
    """The first reason to refuse the layout, with its cure, or None.

    `header_width` is the number of cells in the header's row. `vouched` are the columns whose role the user chose.
    """
    if reason := _rival_columns(layout) or _missing_columns(layout):
        return Unsettled(reason, COLUMN_FLAG)
    if not layout.rows:
        return InputError(NO_SPECIMENS)
    if reason := _counter_as_cycles(layout, vouched) or _index_as_load(layout, vouched):
        return Unsettled(reason, COLUMN_FLAG)
    return _misaligned(layout, header_width, vouched)


def _rival_columns(layout: Layout) -> str | None:
    for role in (*ONE_EACH, *BESIDE_LOAD, Role.COUNT):
        rivals = layout.columns(role)
        if len(rivals) > 1:
            names = [layout.column_name(column) for column in rivals[:2]]
            if names[0] == names[1]:
                return (
                    f"Both column {rivals[0] + 1} and column {rivals[1] + 1} could be the {role.value.lower()}. "
                    "If they belong to two tables, part those by an empty column, or give each a sheet. "
                    f"Otherwise rename one, or {_ASSIGN}"
                )
            return f"Both {' and '.join(names)} could be the {role.value.lower()}. Rename one, or {_ASSIGN}"
    return None


def _missing_columns(layout: Layout) -> str | None:
    """Why the roles do not add up to a kind of table."""
    has = {Role.CYCLES_1 if role is Role.REPLICATE else role for role in layout.roles}
    if Role.LEVEL in has:
        if has & set(ONE_EACH):
            return "A table has either a column per level or a row per specimen. Assign the columns one way."
        return None
    if Role.CYCLES_1 not in has or not (Role.STRESS_1 in has or stated_level(layout) or _is_one_load(layout)):
        missing = " and ".join(role.value.lower() for role in (Role.STRESS_1, Role.CYCLES_1) if role not in has)
        found = listed([f"“{header[:30]}”" for header in layout.headers if header]) or "no header"
        return f"The columns for the {missing} were not found ({found}). {_HEADER_CURE}"
    if (Role.STRESS_2 in has) != bool(has & {Role.CYCLES_2, Role.TOTAL}):
        lacking = "the cycles at the second load" if Role.STRESS_2 in has else "the second load"
        return (
            f"A two-level test needs both the second load and its cycles, and no column is clearly {lacking}. "
            f"Name them “stress_2” and “cycles_2”, or {_ASSIGN}"
        )
    return None


def _is_one_load(layout: Layout) -> bool:
    """Whether no column could be a load under a header that was not understood."""
    if layout.columns(Role.STRESS_2, Role.CYCLES_2, Role.MEAN, Role.MINIMUM, Role.MAXIMUM):
        return False
    for column in set(layout.columns(Role.IGNORED, Role.NAME, Role.NOTE)) - layout.vouched:
        values = numbers_in(layout, column)
        numbers_specimens = len(set(values)) == len(values) and (
            layout.roles[column] is Role.NAME or values == list(range(1, len(values) + 1))
        )
        names_series = vocabulary.SERIES.search(vocabulary.plain(layout.headers[column]))
        if len(set(values)) > 1 and not (numbers_specimens or names_series or set(values) == {0, 1}):
            return False
    return True


def names_no_load(layout: Layout) -> bool:
    """Whether the table is a list of lives, with no word of their load."""
    return not layout.columns(Role.STRESS_1, Role.LEVEL) and not stated_level(layout)


def _counter_as_cycles(layout: Layout, vouched: set[int]) -> str | None:
    """A column headed "N" may only number the specimens."""
    for column in layout.columns(Role.CYCLES_1):
        first = [cell_text(row[column]) for row in layout.rows[:5]]
        counting = [str(number + 1) for number in range(len(first))]
        if column not in vouched and len(first) >= 3 and first == counting:
            return f"The {layout.column_name(column)} counts 1, 2, 3, so it is hardly the cycles. {_HEADER_CURE}"
    return None


def _index_as_load(layout: Layout, vouched: set[int]) -> str | None:
    """Levels numbered 1, 2, 3 are no loads, unless the header names a quantity and the lives fall as they rise."""
    for column, cycles in product(layout.columns(Role.STRESS_1), layout.columns(Role.CYCLES_1)):
        if column in vouched or not is_index(layout, column):
            continue
        words = vocabulary.without_units(layout.headers[column])
        if vocabulary.INDEX.search(words) or trend(layout, column, cycles) > 0:
            return (
                f"The {layout.column_name(column)} seems to number the levels, so it is hardly the load. Add a column "
                f"with their loads, or {_ASSIGN}"
            )
    return None


def stated_level(layout: Layout) -> str | None:
    """The load of a table without a column for it, where its sheet is named "331 MPa" or its title says so."""
    source = level_source(layout)
    return level_in(source) if source else None


def level_source(layout: Layout) -> str:
    """The title or the sheet's name that gives such a table's load, or ""."""
    if layout.columns(Role.STRESS_1, Role.LEVEL):
        return ""
    above = [" ".join(map(cell_text, row.cells)).strip() for row in layout.rows_above]
    # "Rm = 600 MPa" is no load of a test.
    titles = [
        text
        for text in above
        if level_in(text)
        and vocabulary.UNIT.search(vocabulary.plain(text))
        and (text[0].isdigit() or role_of(re.split(r"[\d=:]", text)[0]) is Role.STRESS_1)
    ]
    if len(titles) == 1 and _is_one_load(layout):
        return titles[0]
    tab = layout.sheet.tab
    return tab if vocabulary.unit_of(tab) and level_in(tab) else ""


def _misaligned(layout: Layout, header_width: int, vouched: set[int]) -> InputError | None:
    """A separator inside a number shifts the cells after it, and every one of them still reads as a number."""
    separator = layout.sheet.separator
    if separator not in (",", " "):
        return None
    cure = "Put quotation marks round such numbers, or save the file with semicolons or tabs."
    numeric = layout.columns(Role.CYCLES_1, Role.CYCLES_2, Role.STRESS_1, Role.STRESS_2)
    notes_after_numbers = [
        column for column in layout.columns(Role.NOTE) if column - 1 in numeric and column not in vouched
    ]
    for row in layout.rows:
        place = f"row {row.number}"
        if _overflows_header(row, header_width, vouched, separator):
            return Unsettled(
                f"It has more cells than the header, so a number may hold the separator. {cure} "
                "If they are a column of their own, give it a header, or a meaning in the import preview.",
                COLUMN_FLAG,
                place=place,
            )
        for column in notes_after_numbers:
            joined = f"{row[column - 1]},{row[column]}"
            if re.fullmatch(r">?\d{1,3},\d{3}", joined):
                return InputError(f"“{joined}” may be one number or two cells.", cure, place=place)
        if separator == " " and Role.LEVEL in layout.roles and len(row.cells) < header_width:
            return InputError(
                "With spaces between columns, its empty cell cannot be placed.", "Use tabs or semicolons.", place=place
            )
    return None


def _overflows_header(row: Row, header_width: int, vouched: set[int], separator: str) -> bool:
    """Whether a row of numbers runs on past the header, in a way that a split number would explain."""
    if not header_width:
        return False
    extra = [row[column] for column in range(header_width, len(row.cells)) if column not in vouched]
    if not extra or is_words(row):
        return False
    if any(map(looks_numeric, extra)):
        return True
    return separator == "," and any(re.fullmatch(r"\d{3}", cell_text(cell)) for cell in row.cells[1:])
