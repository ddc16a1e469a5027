"""What a column's values say it holds, where its header says nothing or misleads."""

from collections import defaultdict

import numpy as np

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, looks_numeric, rough_value, split
from pdldr_core.io.reader.model import Layout, RawCell, Role, cell_text

# A column is judged by so many rows.
_SAMPLE = 1000
_NOT_CYCLES = vocabulary.words(rf"{vocabulary.TIME.pattern}|time|\w*zeit|temps|tiempo|tempo|km|repeats|passes|distance")


def _size(cell: RawCell) -> float | None:
    if not looks_numeric(cell):
        return None
    return rough_value(split(cell)[0] if isinstance(cell, str) else cell)


def numbers_in(layout: Layout, column: int) -> list[float]:
    """The rough values of the numbers in the column's first rows."""
    return [size for row in layout.rows[:_SAMPLE] if (size := _size(row[column])) is not None]


def trend(layout: Layout, first: int, second: int) -> float:
    """The correlation of two columns' logarithms, near -1 for a load and its lives; 0 where it cannot be told."""
    sizes = [(_size(row[first]), _size(row[second])) for row in layout.rows[:_SAMPLE]]
    pairs = np.array([(one, other) for one, other in sizes if one and other and min(one, other) > 0])
    if len(pairs) < 3 or not np.isfinite(pairs).all() or not np.ptp(pairs, axis=0).all():
        return 0.0
    return float(np.corrcoef(np.log(pairs).T)[0, 1])


def is_index(layout: Layout, column: int) -> bool:
    """Whether the column numbers the levels 1, 2, 3 or 0, 1, 2, and has no unit."""
    values = sorted(set(numbers_in(layout, column)))
    if len(values) < 2 or values[0] > 1 or vocabulary.unit_of(layout.headers[column]):
        return False
    return values == [values[0] + step for step in range(len(values))] and values[0] in (0, 1)


def looks_like_counts(layout: Layout, column: int, roles: list[Role]) -> bool:
    """Whether the column holds whole numbers, a third of them 1, that neither follow the load nor number its tests."""
    values = numbers_in(layout, column)
    if len(set(values)) < 2 or 3 * values.count(1) < len(values) or any(value < 1 or value % 1 for value in values):
        return False
    follows_load = all(len(set(group)) == 1 for group in _by_load(layout, column, roles))
    return not follows_load and not restates_levels(layout, column, roles)


def restates_levels(layout: Layout, column: int, roles: list[Role]) -> bool:
    """Whether, at every load, the column numbers the rows 1, 2, 3 or says how many they are; or numbers all rows."""
    if (values := numbers_in(layout, column)) == list(range(1, len(values) + 1)):
        return len(values) > 2
    groups = _by_load(layout, column, roles)
    numbers_them = all(group == list(range(1, len(group) + 1)) for group in groups)
    return len(set(values) - {1}) > 0 and (numbers_them or all(set(group) == {len(group)} for group in groups))


def _by_load(layout: Layout, column: int, roles: list[Role]) -> list[list[float | None]]:
    by_load: dict[RawCell, list[float | None]] = defaultdict(list)
    load = roles.index(Role.STRESS_1) if Role.STRESS_1 in roles else None
    for row in layout.rows[:_SAMPLE]:
        by_load["" if load is None else row[load]].append(_size(row[column]))
    return list(by_load.values())


def count_column(layout: Layout, roles: list[Role]) -> int | None:
    """The column that says how many specimens each row stands for.

    A header such as "frequency" or "n" may mean something else, so its values must look like counts too.
    """
    for column, header in enumerate(layout.headers):
        if roles[column] not in (Role.IGNORED, Role.NAME) or vocabulary.unit_of(header):
            continue
        text = vocabulary.without_units(header)
        if vocabulary.COUNT.fullmatch(text):
            if numbers_in(layout, column) and not restates_levels(layout, column, roles):
                return column
        elif vocabulary.PERHAPS_COUNT.fullmatch(text) and looks_like_counts(layout, column, roles):
            return column
    return None


def load_and_cycles(layout: Layout, roles: list[Role]) -> dict[Role, int]:
    """The load, the cycles or both that no header names, where just one pair of columns falls as an S-N curve does."""
    unknown = [
        column
        for column, header in enumerate(layout.headers)
        if roles[column] is Role.IGNORED and header and _is_all_numbers(layout, column)
    ]
    loads = [column for column, role in enumerate(roles) if role is Role.STRESS_1]
    counts = [column for column, role in enumerate(roles) if role is Role.CYCLES_1]
    pairs = [
        (load, count)
        for load in loads or [column for column in unknown if _could_be_load(layout, column)]
        for count in counts or [column for column in unknown if _could_be_cycles(layout, column)]
        if load != count and trend(layout, load, count) < -0.6
    ]
    if len(pairs) != 1:
        return {}
    found = dict(zip((Role.STRESS_1, Role.CYCLES_1), pairs[0], strict=True))
    return {role: column for role, column in found.items() if role not in roles}


def _is_all_numbers(layout: Layout, column: int) -> bool:
    cells = [row[column] for row in layout.rows[:_SAMPLE] if not is_empty(row[column])]
    return len(cells) >= 5 and all(map(looks_numeric, cells))


def _could_be_load(layout: Layout, column: int) -> bool:
    header, values = layout.headers[column], numbers_in(layout, column)
    others = (vocabulary.NOT_THE_LOAD, vocabulary.SERIES, vocabulary.CYCLES, vocabulary.AFTERMATH, _NOT_CYCLES)
    if any(pattern.search(vocabulary.without_units(header)) for pattern in others) or is_index(layout, column):
        return False
    unit = vocabulary.unit_of(header)
    return (not unit or unit == "N" or bool(vocabulary.UNIT.search(vocabulary.plain(header)))) and (
        0 < max(values) < 20 * min(values)
    )


def _could_be_cycles(layout: Layout, column: int) -> bool:
    header, values = layout.headers[column], numbers_in(layout, column)
    others = (_NOT_CYCLES, vocabulary.NOT_THE_LIFE, vocabulary.AFTERMATH, vocabulary.UNBROKEN)
    if vocabulary.unit_of(header) or any(pattern.search(vocabulary.plain(header)) for pattern in others):
        return False
    return max(values) >= 10_000 and all(value % 1 == 0 for value in values)


def is_about_outcomes(layout: Layout, column: int) -> bool:
    """False for a column such as "State" that holds "annealed" and "peened": words, and none for an outcome."""
    texts = {cell_text(row[column]) for row in layout.rows[: 5 * _SAMPLE] if not is_empty(row[column])}
    if not texts or not vocabulary.STATE.search(vocabulary.plain(layout.headers[column])):
        return True
    return any(
        len(text) <= 4 or vocabulary.outcome_of(text) is not None or vocabulary.EXCLUDED.search(vocabulary.plain(text))
        for text in texts
    )
