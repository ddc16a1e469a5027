"""Where each part of a study is edited, so that a check or a blocker can lead there."""

from dataclasses import dataclass

from pdldr_core.common.checks import Offer
from pdldr_core.study.description import Study
from pdldr_gui.model.document import Document
from pdldr_gui.model.history_edits import lacking_for_requirement
from pdldr_gui.model.question import asked

# These stand for a step where the place is a field of the question bar, or the choice of the question or series.
IN_THE_BAR, IN_THE_QUESTION, IN_THE_SERIES = "the bar", "the question", "the series"


@dataclass(frozen=True)
class Cure:
    """The key of the step that edits a place, and the text of a button that goes there."""

    step: str
    label: str


_CURES = {
    "specimens": Cure("specimens", "Show the specimens"),
    "import_notes": Cure("specimens", "Show the specimens"),
    "load": Cure("specimens", "Show the load's unit"),
    "series": Cure(IN_THE_SERIES, "Choose the series"),
    "level_groups": Cure("specimens", "Group the loads…"),
    "sn_curve": Cure("curve", "Show the S-N curve"),
    "sn_curve.at_loads": Cure(IN_THE_BAR, "Change the load"),
    "sn_curve.at_lives": Cure(IN_THE_BAR, "Change the life"),
    "mean_stress": Cure("mean-stress", "Show the mean-stress correction"),
    "load.ratio": Cure("mean-stress", "State the load ratio"),
    "load.measure": Cure("mean-stress", "Say what the loads are"),
    "lives": Cure("inputs", "Show the life"),
    "parameters": Cure("inputs", "Show the parameter"),
    "program": Cure("program", "Show the blocks"),
    "program.duration": Cure(IN_THE_BAR, "Enter the duration"),
    "program.distance": Cure(IN_THE_BAR, "Enter the distance"),
    "design.required_unit": Cure(IN_THE_BAR, "Change the requirement's unit"),
    "sequence": Cure(IN_THE_BAR, "Choose the loads"),
    "question.n1": Cure(IN_THE_BAR, "Change n1"),
    "question.rule": Cure(IN_THE_BAR, "Choose the rule"),
    "design": Cure(IN_THE_BAR, "Change the reliability"),
    "simulation": Cure(IN_THE_BAR, "Change the samples"),
}
_IN_THE_REPORT = Cure("report", "Add a note to the report")


def cure_at(place: str, study: Study, level: float | None = None) -> Cure:
    """The way to a key of the project file. What no edit cures can at least be explained in the report."""
    if place == "lives" and level is not None and asked(study) == "sn-curve":
        return Cure("one-load", "Show the fits")
    if place.startswith("lives") and asked(study) == "sn-curve":
        return Cure(IN_THE_QUESTION, "Change the question")
    if place == "lives" and _is_a_life_of_the_program(study, level):
        return Cure("program", "Show the life")
    if place == "design.required_unit" and (lacking := lacking_for_requirement(study)):
        return Cure("histories", f"Enter the {lacking[1]}")
    if place.startswith("program") and study.program.histories and place != "program.correlation":
        return Cure("histories", "Show the histories")
    if place.startswith(("sequence", "question.n1")) and asked(study) != "two-level":
        return Cure(IN_THE_QUESTION, "Change the question")
    return _CURES.get(place) or _CURES.get(place.partition(".")[0], _IN_THE_REPORT)


def _is_a_life_of_the_program(study: Study, level: float | None) -> bool:
    if asked(study) == "program":
        return True
    runs_beside = not study.question.kind and level not in (None, study.sequence.first, study.sequence.second)
    return runs_beside and any(block.stress == level for block in study.program.blocks)


def accept(offer: Offer, document: Document) -> None:
    """Make the edit that is offered, as one step that can be undone."""
    document.set(offer.path, offer.value, offer.label)


def button_text(label: str) -> str:
    """A label may hold the user's unit, and a button would take an & in it for a shortcut."""
    return label.replace("&", "&&")
