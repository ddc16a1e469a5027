"""The question that the window is asking of a study, and how far the study has come."""

from pdldr_core.study.description import QuestionKind, Study
from pdldr_core.study.question import asks_about_a_program
from pdldr_core.study.specimens import is_blank


def asked(study: Study) -> QuestionKind:
    """The study's question; for a study that names none, the one that a run answers."""
    return study.question.kind or ("program" if asks_about_a_program(study) else "two-level")


def needs_a_run(study: Study) -> bool:
    """Whether the question takes a simulation. The S-N curve comes from the fit alone."""
    return asked(study) != "sn-curve"


def has_no_lives(study: Study) -> bool:
    """Whether nothing has been entered yet that a life could come from."""
    return not study.lives and study.sn_curve.known is None and all(map(is_blank, study.specimens))
