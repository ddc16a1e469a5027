"""What to point out about a table that was read."""

from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.model import Layout, Notes, Role, cell_text
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen


def odd_sizes(specimens: list[Specimen], load: Load) -> list[str]:
    """Signs of a factor that the file does not state."""
    lives = [test.cycles_1 for test in specimens if isinstance(test.cycles_1, float)]
    loads = [test.stress_1 for test in specimens if isinstance(test.stress_1, float)]
    doubts = []
    if any(life < 1000 and life % 0.5 for life in lives) or max(lives, default=100) < 20:
        doubts.append(
            "Some lives are very short or not whole. If they are thousands or millions of cycles, say so in the header."
        )
    if load.unit == "%" and max(loads, default=1) < 0.05:
        doubts.append(
            "The loads are tiny for percentages. A cell that shows 0.6% holds 0.006: if so, clear the unit “%”."
        )
    return doubts


def describe_columns(layout: Layout, notes: Notes) -> None:
    read = [
        f"{layout.column_name(c)} as {role.value.lower()}"
        for c, role in enumerate(layout.roles)
        if role is not Role.IGNORED
    ]
    notes.assumed.append(f"Read {listed(read, 10)}.")
    ignored = [c for c in layout.columns(Role.IGNORED) if any(not is_empty(row[c]) for row in layout.rows)]
    if ignored:
        notes.assumed.append(f"Ignored {listed([layout.column_name(column) for column in ignored], 10)}.")
    for column in ignored:
        values = sorted({cell_text(row[column]) for row in layout.rows})
        header = vocabulary.without_units(layout.headers[column])
        if vocabulary.CONDITION.search(header) and len(set(values) - {""}) > 1:
            notes.doubts.append(
                f"The specimens differ in {layout.column_name(column)} ({listed(values, 4)}), yet are read as one "
                "series."
            )
        elif len(values) == 2 and all(len(value) <= 1 for value in values):
            notes.doubts.append(
                f"Ignored {layout.column_name(column)}, which may mark run-outs. If so, name it “run-out”."
            )
