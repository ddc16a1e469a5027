"""Which question a study asks."""

from pdldr_core.study.blocks import has_program
from pdldr_core.study.description import Study


def asks_about_a_program(study: Study) -> bool:
    """Whether the answer is the life under the program, and not the life that remains after n1 cycles."""
    if study.question.kind in ("program", "two-level"):
        return study.question.kind == "program"
    sequence = study.sequence
    names_two_levels = bool(sequence.n1) or (sequence.first, sequence.second, study.question.n1) != (None, None, None)
    return has_program(study) and not names_two_levels


def runs_a_program(study: Study) -> bool:
    """Whether a run includes the program, as its answer or beside it."""
    return asks_about_a_program(study) or (has_program(study) and study.question.kind != "two-level")
