"""Which question a study asks."""

from pdldr_core.study.blocks import has_means, has_program
from pdldr_core.study.description import Study
from pdldr_core.study.series import is_analysed
from pdldr_core.study.specs import Fitted


def asks_about_a_program(study: Study) -> bool:
    """Whether the answer is the life under the program, and not the life that remains after n1 cycles."""
    if study.question.kind in ("program", "two-level"):
        return study.question.kind == "program"
    sequence = study.sequence
    names_two_levels = bool(sequence.n1) or (sequence.first, sequence.second, study.question.n1) != (None, None, None)
    return has_program(study) and not names_two_levels


def runs_a_program(study: Study) -> bool:
    """Whether a run includes the program, as its answer or beside it. Cycles with means run only as the answer."""
    runs_beside = has_program(study) and study.question.kind != "two-level" and not has_means(study)
    return asks_about_a_program(study) or runs_beside


def asks_about_a_spectrum(study: Study) -> bool:
    """Whether the answer is the life under a history, or under blocks with means."""
    return has_means(study) and asks_about_a_program(study)


def asks_only_about_the_curve(study: Study) -> bool:
    """Whether it asks the S-N question, or is a plain series: single-level tests, and nothing said of other loading."""
    if study.question.kind:
        return study.question.kind == "sn-curve"
    blank = Study()
    asks_more = (study.question, study.sequence, study.parameters) != (blank.question, blank.sequence, blank.parameters)
    has_typed_lives = any(not isinstance(life.distribution, Fitted) for life in study.lives)
    if asks_more or has_typed_lives or study.design.required_n2 or has_program(study):
        return False
    two_level_rows = [row for row in study.specimens if row.stress_2 is not None]
    return all(row.excluded or not is_analysed(row, study) for row in two_level_rows)
