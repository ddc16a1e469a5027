"""The columns of the specimen table."""

from pdldr_core.common.limits import MAX_ROWS
from pdldr_core.study.specimens import Specimen, specimen_problems
from pdldr_gui.tables.columns import Column, Schema

SPECIMENS = Schema(
    "specimens",
    "specimen",
    (
        Column("stress_1", "{name}{unit}", "load", "The load, or the first load of a two-level test.", 7),
        Column("cycles_1", "Cycles", "cycles", "The life, or n1 of a two-level test. Type >1e7 for a run-out.", 10),
        Column("stress_2", "Then at{unit}", "load", "The second load. Leave it empty for a single-level test.", 7),
        Column("cycles_2", "Further\ncycles", "cycles", "n2, the cycles at the second load; 0 if it broke before.", 10),
        Column("runout", "Run-\nout", "flag", "The test was stopped with the specimen unbroken.", 5),
        Column("excluded", "Leave\nout", "flag", "Exclude the specimen from every fit, but keep its row.", 5),
        Column("name", "Name", "text", "The specimen's name.", 7),
        Column("note", "Note", "text", "Any remark.", 7),
        Column("series", "Series", "text", "Its material, batch or condition, if the table holds several.", 9),
        Column("ratio", "Ratio\nR", "load", "R = minimum/maximum of its load, if the specimens differ in that.", 6),
    ),
    Specimen(),
    specimen_problems,
    MAX_ROWS,
)
