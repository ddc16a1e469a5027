"""The columns of a load program's table."""

from pdldr_core.common.limits import MAX_BLOCKS
from pdldr_core.study.blocks import block_problems
from pdldr_core.study.description import Block
from pdldr_gui.tables.columns import Column, Schema

BLOCKS = Schema(
    "program.blocks",
    "block",
    (
        Column("stress", "{name}{unit}", "load", "The block's load, in the same measure as the specimens'.", 7),
        Column(
            "cycles", "Cycles", "cycles", "The cycles at this load. Run once, the last block lasts until failure.", 10
        ),
        Column("mean", "Mean{unit}", "load", "The mean load. Left empty, the block has the specimens' ratio.", 7),
    ),
    Block(),
    block_problems,
    MAX_BLOCKS,
)
