"""The parts of a study that only describe it, so that editing them needs no new run."""

from msgspec.structs import replace

from pdldr_core.study.description import Study

_LABELS = ("title", "notice", "notes", "report")


def with_labels_of(study: Study, other: Study) -> Study:
    """The study with the title, the notice, the notes and the report's fields of the `other`."""
    return replace(study, **{name: getattr(other, name) for name in _LABELS})


def gives_same_results(study: Study, other: Study) -> bool:
    """Whether the two differ in their labels at most."""
    return with_labels_of(study, other) == other
