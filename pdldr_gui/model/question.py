"""The question that the window is asking of a study, and how far the study has come."""

from pdldr_core.results import Results
from pdldr_core.study.description import QuestionKind, Study
from pdldr_core.study.question import asks_about_a_program, asks_only_about_the_curve
from pdldr_core.study.specimens import is_blank


def asked(study: Study) -> QuestionKind:
    """The study's question; for a study that names none, the one that a run answers.

    That takes a pass over the specimens, so the document and the fit each keep theirs as `question`.
    """
    if study.question.kind:
        return study.question.kind
    if asks_only_about_the_curve(study) and not has_no_lives(study):
        return "sn-curve"
    return _of_loading(study)


def answered(results: Results) -> QuestionKind:
    """The question of the study that the window's results are of."""
    return "sn-curve" if results.curve else _of_loading(results.study)


def _of_loading(study: Study) -> QuestionKind:
    return "program" if asks_about_a_program(study) else "two-level"


def has_no_lives(study: Study) -> bool:
    """Whether nothing has been entered yet that a life could come from."""
    return not study.lives and study.sn_curve.known is None and all(map(is_blank, study.specimens))
