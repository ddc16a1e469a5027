"""Rows that stand for several like specimens."""

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import Entry, Layout, Notes, Role, cell_text
from pdldr_core.io.reader.numbers import Numbers
from pdldr_core.io.reader.text import too_many_rows


def repeats_of(layout: Layout, entries: list[Entry], numbers: Numbers, notes: Notes) -> list[int] | None:
    """How many specimens each entry stands for, or None where the table has no column of counts."""
    if not layout.columns(Role.COUNT):
        return None
    (column,) = layout.columns(Role.COUNT)
    repeats, blank = [], []
    for entry in entries:
        value = numbers.plain(entry.row[column], column)
        if value is None:
            blank.append(str(entry.row.number))
        elif isinstance(value, str) or value < 0 or value % 1:
            raise InputError(
                f"“{cell_text(entry.row[column])[:30]}” is not a number of specimens.",
                "Write a whole number.",
                place=layout.cell_name(entry.row, column),
            )
        repeats.append(1 if value is None else int(value))
    if sum(repeats) > MAX_ROWS:
        raise too_many_rows()
    if not any(repeats):
        raise InputError(
            "Every count is 0.", "Enter how many specimens each row stands for.", place=layout.column_name(column)
        )
    name = layout.column_name(column)
    is_plain = column in layout.vouched or vocabulary.COUNT.fullmatch(vocabulary.without_units(layout.headers[column]))
    (notes.assumed if is_plain else notes.doubts).append(
        f"The {name} was taken to count like specimens, which makes {sum(repeats):,} of {plural(len(entries), 'row')}."
    )
    if blank:
        notes.doubts.append(f"A blank in {name} was taken as one specimen: row {listed(blank)}.")
    return repeats
