"""The question that the window is asking of a study, and how far the study has come."""

from pdldr_core.study.description import QuestionKind, Study
from pdldr_core.study.question import asks_about_a_program, asks_only_about_the_curve
from pdldr_core.study.specimens import is_blank

# The study that was last looked at, and its question. Finding that takes a pass over the specimens.
_last: list[tuple[Study, QuestionKind]] = [(Study(), "two-level")]


def asked(study: Study) -> QuestionKind:
    """The study's question; for a study that names none, the one that a run answers."""
    seen, kind = _last[0]
    if seen is not study:
        kind = study.question.kind or _implied(study)
        _last[0] = study, kind
    return kind


def _implied(study: Study) -> QuestionKind:
    if asks_only_about_the_curve(study) and not has_no_lives(study):
        return "sn-curve"
    return "program" if asks_about_a_program(study) else "two-level"


def has_no_lives(study: Study) -> bool:
    """Whether nothing has been entered yet that a life could come from."""
    return not study.lives and study.sn_curve.known is None and all(map(is_blank, study.specimens))
