"""What to point out about a table that was read."""

import random

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import NOT_CALCULATED, is_broken, is_empty, looks_numeric, why_broken
from pdldr_core.io.reader.column_values import looks_like_counts, numbers_in, restates_levels
from pdldr_core.io.reader.long_lives import is_yes_or_no
from pdldr_core.io.reader.model import BESIDE_LOAD, COUNTS, LOADS, Layout, Notes, Role, Row, cell_text
from pdldr_core.io.reader.series import is_grouping, labels_in
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen

_MOST_ROWS = 5000
_WHERE = "in the import preview, or with --column."


def odd_sizes(specimens: list[Specimen], load: Load) -> list[str]:
    """Doubts about lives or loads whose size suggests a factor that the file does not state."""
    lives = [test.cycles_1 for test in specimens if isinstance(test.cycles_1, float)]
    loads = [test.stress_1 for test in specimens if isinstance(test.stress_1, float)]
    doubts = []
    # Half cycles are real: they come from counting reversals.
    has_fractions = any(life < 1000 and life % 0.5 for life in lives)
    all_short = bool(lives) and max(lives) < 20
    if has_fractions or all_short:
        doubts.append(
            "Some lives are very short or not whole. If they are thousands or millions of cycles, say so in the header."
        )
    if load.unit == "%" and max(loads, default=1) < 0.05:
        doubts.append(
            "The loads are tiny for percentages. A cell that shows 0.6% holds 0.006: if so, clear the unit “%”."
        )
    return doubts


def describe_columns(layout: Layout, notes: Notes) -> None:
    """Note which columns were read as what, and which were ignored."""
    read = [
        f"{layout.column_name(column)} as {role.value.lower()}"
        for column, role in enumerate(layout.roles)
        if role is not Role.IGNORED
    ]
    notes.assumed.append(f"Read {listed(read, 10)}.")
    ignored = [column for column in layout.columns(Role.IGNORED) if _holds_anything(layout, column)]
    if ignored:
        names = [layout.column_name(column) for column in ignored]
        notes.assumed.append(f"Ignored {listed(names, 10)}.")


def doubt_ignored_columns(layout: Layout, rows: list[Row], specimens: list[Specimen], notes: Notes) -> None:
    """Doubt each ignored column that holds flags, counts, conditions or groups. `rows` has each specimen's row."""
    if len(rows) > _MOST_ROWS:
        # Groups show in a sample. A flag may be rare, so the values come from all the rows.
        sample = sorted(random.Random(0).sample(range(len(rows)), _MOST_ROWS))
        rows, specimens = [rows[index] for index in sample], [specimens[index] for index in sample]
    for column in layout.columns(Role.IGNORED):
        if column in layout.vouched or not _holds_anything(layout, column):
            continue
        name = layout.column_name(column)
        values = sorted(map(cell_text, {row[column] for row in layout.rows}))
        header = vocabulary.without_units(layout.headers[column])
        if len(values) == 2 and is_yes_or_no(value.lower() for value in values):
            notes.doubts.append(
                f"Ignored {name}, which may mark run-outs or invalid tests. If so, give it the role “status” or "
                f"“excluded” {_WHERE}"
            )
        elif _may_count(layout, column):
            notes.doubts.append(
                f"Ignored {name}, which may count like specimens. If so, give it the role “count” {_WHERE}"
            )
        elif (
            vocabulary.CONDITION.search(header)
            and len(set(values) - {""}) > 1
            and not _follows_series(rows, column, specimens)
        ) or (len(values) <= max(2, len(rows) // 2) and _is_unexplained_grouping(layout, rows, column, specimens)):
            shown = listed([value[:30] or "blank" for value in values], 4)
            notes.doubts.append(
                f"The specimens differ in {name} ({shown}), which was ignored. If it parts them into series, give it "
                f"the role “series” {_WHERE}"
            )


def _may_count(layout: Layout, column: int) -> bool:
    header = vocabulary.without_units(layout.headers[column])
    is_named = vocabulary.COUNT.fullmatch(header) or vocabulary.PERHAPS_COUNT.fullmatch(header)
    # A frequency that does not look like a count is that of the rig.
    if is_named and not header.startswith("fre") and not vocabulary.unit_of(layout.headers[column]):
        values = numbers_in(layout, column)
        return len(set(values)) < len(values) and max(values) > 1 and not any(value % 1 for value in values)
    return looks_like_counts(layout, column, layout.roles)


def _follows_series(rows: list[Row], column: int, specimens: list[Specimen]) -> bool:
    pairs = {(test.series, row[column]) for row, test in zip(rows, specimens, strict=True)}
    return len(pairs) == len({series for series, _ in pairs})


def _is_unexplained_grouping(layout: Layout, rows: list[Row], column: int, specimens: list[Specimen]) -> bool:
    """Whether the column makes groups that are not the series, the levels, or readings of one size."""
    labels = labels_in(rows, column)
    if not is_grouping(layout.headers[column], labels, specimens) or _follows_series(rows, column, specimens):
        return False
    # Another measure of the load changes only with it.
    levels = {
        (test.series, test.stress_1, test.stress_2, test.ratio, label)
        for test, label in zip(specimens, labels, strict=True)
    }
    if all(map(looks_numeric, set(labels))):
        sizes = numbers_in(layout, column)
        is_per_level = len(levels) == len({level[:-1] for level in levels})
        is_constant = not sizes or max(sizes) - min(sizes) <= 0.1 * abs(max(sizes))
        return not (is_per_level or is_constant or restates_levels(layout, column, layout.roles))
    return True


def check_broken_cells(layout: Layout, notes: Notes) -> None:
    """Refuse an error or a formula without a result among flags and labels, where no cell of a study could keep it.

    Among remarks and ignored columns, which may have been meant to mark run-outs, it is a doubt.
    """
    for column, role in enumerate(layout.roles):
        if role in (*LOADS, *COUNTS, *BESIDE_LOAD, Role.NAME) or (role is Role.IGNORED and column in layout.vouched):
            continue
        broken = set(filter(is_broken, {row[column] for row in layout.rows}))
        if not broken:
            continue
        rows = [row for row in layout.rows if row[column] in broken]
        error = why_broken(rows[0][column])
        place = f"row {listed([str(row.number) for row in rows])}, {layout.column_name(column)}"
        if role not in (Role.IGNORED, Role.NOTE):
            raise InputError(error.problem, error.cure, place=place)
        if (
            role is Role.NOTE
            or NOT_CALCULATED in broken
            or vocabulary.SERIES.search(vocabulary.plain(layout.headers[column]))
        ):
            notes.doubts.append(f"Nothing could be read in {place}. {error}")


def _holds_anything(layout: Layout, column: int) -> bool:
    return any(not is_empty(row[column]) for row in layout.rows)


def mixed_ratios(specimens: list[Specimen]) -> list[str]:
    """A remark if the specimens were tested at several load ratios. Every run says what it does about them."""
    ratios = sorted({round(ratio, 2) for ratio in {test.ratio for test in specimens} if isinstance(ratio, float)})
    if len(ratios) < 2:
        return []
    shown = listed([f"{ratio:g}" for ratio in ratios], 4)
    return [f"The specimens differ in their load ratio ({shown})."]
