"""The blocks of a load program, and what makes one usable."""

from pdldr_core.study.description import Block, Study
from pdldr_core.study.specimens import cell_problem, signed_problem


def block_problems(block: Block) -> dict[str, str]:
    """The reason and cure for each unusable field; empty for a good or a blank row."""
    if block == Block():
        return {}
    problems = {"stress": cell_problem("stress", block.stress)}
    # Unlike a life, a block may be 0 cycles or any fraction of one.
    is_fraction = isinstance(block.cycles, float | int) and 0 <= block.cycles < 1
    if not is_fraction:
        problems["cycles"] = cell_problem("cycles", block.cycles)
    problems["mean"] = signed_problem(block.mean)
    return {field: problem for field, problem in problems.items() if problem}


def has_program(study: Study) -> bool:
    """Whether the study's load program has a history, or any block that is not blank."""
    return bool(study.program.histories) or any(block != Block() for block in study.program.blocks)


def has_means(study: Study) -> bool:
    """Whether the program's cycles state their own means: it has a history, or a block with a mean."""
    return bool(study.program.histories) or any(block.mean is not None for block in study.program.blocks)
