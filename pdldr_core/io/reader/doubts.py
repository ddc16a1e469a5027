"""What to point out about a table that was read."""

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.model import Layout, Notes, Role, cell_text
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen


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
    """Note which columns were read as what, and doubt any ignored one that could change the results."""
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
    for column in ignored:
        name = layout.column_name(column)
        values = sorted({cell_text(row[column]) for row in layout.rows})
        header = vocabulary.without_units(layout.headers[column])
        if vocabulary.CONDITION.search(header) and len(set(values) - {""}) > 1:
            notes.doubts.append(f"The specimens differ in {name} ({listed(values, 4)}), yet are read as one series.")
        elif len(values) == 2 and all(len(value) <= 1 for value in values):
            notes.doubts.append(f"Ignored {name}, which may mark run-outs. If so, name it “run-out”.")


def _holds_anything(layout: Layout, column: int) -> bool:
    return any(not is_empty(row[column]) for row in layout.rows)


def mixed_ratios(specimens: list[Specimen]) -> list[str]:
    """A doubt if the specimens were tested at several load ratios."""
    ratios = sorted({round(test.ratio, 2) for test in specimens if isinstance(test.ratio, float)})
    if len(ratios) < 2:
        return []
    shown = listed([f"{ratio:g}" for ratio in ratios], 4)
    return [
        f"The specimens differ in their load ratio ({shown}). Without a mean-stress correction they share one curve."
    ]
