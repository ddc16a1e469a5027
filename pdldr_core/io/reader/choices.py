"""The columns that the user assigns: by position in the preview, or by header or number on the command line."""

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import COLUMN_FLAG, Layout, ReadOptions, Role, Unsettled

# The word for each role on the command line.
ROLE_KEYS = {
    "load": Role.STRESS_1,
    "cycles": Role.CYCLES_1,
    "second-load": Role.STRESS_2,
    "second-cycles": Role.CYCLES_2,
    "total-cycles": Role.TOTAL,
    "level": Role.LEVEL,
    "replicate": Role.REPLICATE,
    "runout": Role.RUNOUT,
    "failed": Role.FAILED,
    "status": Role.STATUS,
    "count": Role.COUNT,
    "ratio": Role.RATIO,
    "mean": Role.MEAN,
    "minimum": Role.MINIMUM,
    "maximum": Role.MAXIMUM,
    "series": Role.SERIES,
    "name": Role.NAME,
    "note": Role.NOTE,
    "excluded": Role.EXCLUDED,
    "valid": Role.VALID,
    "ignore": Role.IGNORED,
}
# The headers of the plain table do as well.
ROLE_ALIASES = {
    "stress": Role.STRESS_1,
    "stress-1": Role.STRESS_1,
    "cycles-1": Role.CYCLES_1,
    "stress-2": Role.STRESS_2,
    "cycles-2": Role.CYCLES_2,
    "run-out": Role.RUNOUT,
}


def chosen_roles(layout: Layout, options: ReadOptions) -> dict[int, Role]:
    """The user's role for each column of this table that has one. A name that fits no single column is passed over."""
    chosen = {}
    for role, name in options.columns:
        if len(columns := _columns_called(name, layout.headers)) == 1:
            chosen[columns[0]] = role
    for (sheet, column), role in options.roles.items():
        if sheet == layout.sheet.name and column < len(layout.headers):
            chosen[column] = role
    return chosen


def check_named_columns(layouts: list[Layout], options: ReadOptions) -> None:
    """Refuse a name that fits no column of these tables, or several of one, and two roles for one column."""
    given: dict[tuple[str, int], Role] = {}
    for role, name in options.columns:
        found = [_columns_called(name, layout.headers) for layout in layouts]
        if not any(found):
            headers = [f"{number} “{text[:30]}”" for number, text in enumerate(layouts[0].headers, 1)]
            raise Unsettled(f"There is no column “{name}”. Choose from: {listed(headers, 20)}.", COLUMN_FLAG)
        for layout, columns in zip(layouts, found, strict=True):
            if len(columns) > 1:
                numbers = listed([str(column + 1) for column in columns])
                raise Unsettled(f"Several columns are called “{name}”. Give its number: {numbers}.", COLUMN_FLAG)
            if columns and given.setdefault((layout.sheet.name, columns[0]), role) is not role:
                raise Unsettled(f"The {layout.column_name(columns[0])} was given two roles. Keep one.", COLUMN_FLAG)


def _columns_called(name: str, headers: list[str]) -> list[int]:
    """The columns with this header, or else this number from 1, or else this header but for its case or its unit."""
    if name in headers:
        return [column for column, header in enumerate(headers) if header == name]
    if name.isdecimal():
        return [column for column in range(len(headers)) if str(column + 1) == name]
    for form in (vocabulary.plain, vocabulary.without_units):
        if found := [column for column, header in enumerate(headers) if form(header) == vocabulary.plain(name) != ""]:
            return found
    return []
