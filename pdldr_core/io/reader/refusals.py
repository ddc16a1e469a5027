"""Why a sheet's table cannot be read as it is laid out."""

import re

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import level_in, looks_numeric
from pdldr_core.io.reader.model import Layout, Role, Row, Sheet, cell_text
from pdldr_core.io.reader.roles import ONE_EACH

NO_SPECIMENS = "There are no specimens below the header. Choose a file with specimens in it."
_HEADER_CURE = "Name them in a header row, such as “stress” and “cycles”, or assign them in the import preview."


def is_words(row: Row) -> bool:
    return not any(map(looks_numeric, row.cells))


def why_unreadable(layout: Layout, header_width: int, vouched: set[int]) -> str | None:
    for role in ONE_EACH:
        if len(rivals := layout.columns(role)) > 1:
            names = " and ".join(layout.column_name(column) for column in rivals[:3])
            return f"Both {names} could be the {role.value.lower()}. Rename one, or assign them in the import preview."
    has = {Role.CYCLES_1 if role is Role.REPLICATE else role for role in layout.roles}
    if Role.LEVEL in has and has & set(ONE_EACH):
        return "A table has either a column per level or a row per specimen. Assign the columns one way."
    if Role.LEVEL not in has:
        if Role.CYCLES_1 not in has or not (Role.STRESS_1 in has or sheet_level(layout.sheet)):
            missing = " and ".join(role.value.lower() for role in ONE_EACH[:2] if role not in has)
            found = listed([f"“{header[:30]}”" for header in layout.headers if header]) or "no header"
            return f"The columns for the {missing} were not found ({found}). {_HEADER_CURE}"
        if (Role.STRESS_2 in has) != bool(has & {Role.CYCLES_2, Role.TOTAL}):
            lacking = "the cycles at the second load" if Role.STRESS_2 in has else "the second load"
            return (
                f"A two-level test needs both the second load and its cycles, and no column is clearly {lacking}. "
                "Name them “stress_2” and “cycles_2”, or assign them in the import preview."
            )
    if not layout.rows:
        return NO_SPECIMENS
    for column in layout.columns(Role.CYCLES_1):
        first = [cell_text(row[column]) for row in layout.rows[:5]]
        if column not in vouched and len(first) >= 3 and first == [str(number + 1) for number in range(len(first))]:
            return f"The {layout.column_name(column)} counts 1, 2, 3, so it is hardly the cycles. {_HEADER_CURE}"
    return _misaligned(layout, header_width, vouched)


def sheet_level(sheet: Sheet) -> str | None:
    """The load of a sheet named "331 MPa"."""
    return level_in(sheet.name) if vocabulary.unit_of(sheet.name) else None


def _misaligned(layout: Layout, header_width: int, vouched: set[int]) -> str | None:
    """A separator inside a number shifts the cells after it, and every one of them still reads as a number."""
    separator = layout.sheet.separator
    if separator not in (",", " "):
        return None
    cure = "Put quotation marks round such numbers, or save the file with semicolons or tabs."
    counts = layout.columns(Role.CYCLES_1, Role.CYCLES_2, Role.STRESS_1, Role.STRESS_2)
    unread = [c + 1 for c in counts if c + 1 in layout.columns(Role.NOTE, Role.IGNORED) and c + 1 not in vouched]
    for row in layout.rows:
        extra = [row[c] for c in range(header_width, len(row.cells)) if c not in vouched] if header_width else []
        if (
            extra
            and not is_words(row)
            and (
                any(map(looks_numeric, extra))
                or (separator == "," and any(re.fullmatch(r"\d{3}", cell_text(cell)) for cell in row.cells[1:]))
            )
        ):
            return (
                f"row {row.number}: It has more cells than the header, so a number may hold the separator. {cure} "
                "If they are a column of their own, give it a header, or a meaning in the import preview."
            )
        for column in unread:
            split_number = re.fullmatch(r">?\d{1,3},\d{3}", f"{row[column - 1]},{row[column]}")
            if split_number and layout.roles[column] is Role.NOTE:
                return f"row {row.number}: “{split_number[0]}” may be one number or two cells. {cure}"
        if separator == " " and Role.LEVEL in layout.roles and len(row.cells) < header_width:
            return (
                f"row {row.number}: With spaces between columns, its empty cell cannot be placed. Use tabs or "
                "semicolons."
            )
    return None
