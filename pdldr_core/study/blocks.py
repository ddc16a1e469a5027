"""The blocks of a load program, and what makes one usable."""

from pdldr_core.study.description import Block, Study
from pdldr_core.study.specimens import cell_problem


def block_problems(block: Block) -> dict[str, str]:
    """The reason and cure for each unusable field; empty for a good or a blank row."""
    if block == Block():
        return {}
    cycles = (
        None
        if isinstance(block.cycles, float | int) and 0 <= block.cycles < 1
        else cell_problem("cycles", block.cycles)
    )
    return {name: text for name, text in (("stress", cell_problem("stress", block.stress)), ("cycles", cycles)) if text}


def has_program(study: Study) -> bool:
    return any(block != Block() for block in study.program.blocks)
