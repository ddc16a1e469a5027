"""What the list of steps says of each step: whether it is done, still to do, or in trouble, and why."""

from dataclasses import dataclass
from typing import Literal

from pdldr_core.common.formatting import plural, rounded
from pdldr_core.curve.results import CurveResults, OneLoadResults
from pdldr_core.study.blocks import has_means
from pdldr_core.study.description import MeanStress
from pdldr_core.wording import card_of
from pdldr_gui.model.blocker import Blocker
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.history_edits import lacking_for_requirement
from pdldr_gui.model.question import answered, has_no_lives

# Each state is also the name of its icon.
State = Literal["done", "to-do", "waiting", "working", "failed", "grave"]


@dataclass(frozen=True)
class Status:
    """A step's state, a few words that fit the list, and the whole reason for its tooltip."""

    state: State
    words: str
    reason: str = ""


_MODEL_WORDS = {"line": "Line", "knee": "Knee", "random-limit": "Bent"}
_WORKING = Status("working", "Working…")


def _blocked(blocker: Blocker, if_missing: str, if_wrong: str) -> Status:
    """What has not been entered yet is the next thing to do, and no failure."""
    return Status("to-do", if_missing, blocker.text) if blocker.is_missing else Status("failed", if_wrong, blocker.text)


def of_specimens(computation: Computation) -> Status:
    """How many tests there are, or how many rows cannot be used."""
    if (fit := computation.fit) is None:
        return _WORKING
    if fit.table.faulty_rows:
        return Status("failed", f"{plural(len(fit.table.faulty_rows), 'row')} to correct", fit.why_no_lives)
    tests, blocker = fit.table.usable, fit.blocker_of(fit.question)
    if not tests.row.size and fit.study.series.chosen:
        return Status("failed", "None in this series", fit.why_no_lives)
    if not tests.row.size:
        return Status("to-do", "Add your tests") if has_no_lives(fit.study) else Status("waiting", "None entered")
    if blocker and blocker.place == "specimens":
        return _blocked(blocker, "More tests needed", "To be corrected")
    return Status("done", f"{plural(tests.row.size, 'test')} at {plural(len(tests.levels), 'load')}")


def has_several_series(computation: Computation) -> bool:
    """Whether there are series to compare."""
    return computation.fit is not None and len(computation.fit.series_names) > 1


def of_series(computation: Computation) -> Status:
    """How many series there are, and whether one is chosen."""
    if (fit := computation.fit) is None:
        return _WORKING
    series, number = fit.study.series, len(fit.series_names)
    if series.chosen:
        return Status("done", f"{number:,} to compare")
    if series.pooled:
        return Status("done", f"{number:,} pooled")
    return Status("grave", f"{number:,} pooled", "All series are analysed as one. Choose one in the list above.")


def of_curve(computation: Computation) -> Status:
    """Where the S-N curve comes from, and its slope."""
    if (fit := computation.fit) is None:
        return _WORKING
    if fit.lives and (curve := fit.lives.curve):
        source = _MODEL_WORDS.get(curve.fit.model.key, "Fitted") if curve.tests else "Typed"
        return Status("done", f"{source}, k = {rounded(curve.slope)}" if curve.has_slope else source, curve.reason)
    why = fit.lives.why_no_curve if fit.lives else fit.why_no_lives
    if fit.question != "sn-curve":
        return Status("waiting", "Optional", why)
    if isinstance(computation.curve, CurveResults) and not computation.blocker:
        return Status("done", "Fatigue limit alone", why)
    return Status(
        "waiting", "Needs more loads" if isinstance(computation.curve, OneLoadResults) else "Needs tests", why
    )


def of_one_load(computation: Computation) -> Status:
    """How many loads have fits of their own."""
    if status := _until_run(computation):
        return status
    if not (levels := computation.curve.levels if computation.curve else ()):
        return Status("waiting", "No repeated load", "A load needs two failures for a fit of its own.")
    return Status("done", f"Fits at {plural(len(levels), 'load')}")


def of_inputs(computation: Computation) -> Status:
    """Whether the lives and the rules' parameters are all known."""
    if (fit := computation.fit) is None:
        return _WORKING
    is_program = fit.question == "program"
    blocker = fit.blocker_of(fit.question)
    if blocker and blocker.place.startswith("parameters"):
        return _blocked(blocker, "Enter a parameter", "Correct a parameter")
    if blocker and blocker.place == "lives" and not is_program:
        return _blocked(blocker, "Enter a life", "Correct a life")
    if fit.inputs is None:
        return Status("waiting", "Lives and parameters", blocker.text if blocker else "")
    return Status("done", "Knee parameters" if is_program else "Lives and parameters")


def _until_run(computation: Computation) -> Status | None:
    """The status of any step that needs a full run, as long as there is none."""
    if blocker := computation.blocker:
        return Status("waiting", "No answer yet", blocker.text)
    if computation.current:
        return None
    return _WORKING if computation.busy else Status("to-do", "Press Run")


def of_answer(computation: Computation) -> Status:
    """The verdict, or the answer itself where nothing is required."""
    if status := _until_run(computation):
        return status
    assert computation.current is not None
    card = card_of(computation.current)
    reason = " ".join(f"{part}." for part in (f"{card.meaning}: {card.number}", card.verdict) if part)
    if card.is_met is None:
        has_no_life = not computation.current.curve and computation.current.answer.point.cycles == 0
        return Status("failed" if has_no_life else "done", card.number, reason)
    return Status("done", "Met", reason) if card.is_met else Status("failed", "Not met", reason)


def of_remaining_life(computation: Computation) -> Status:
    """The verdict, or the design life where nothing is required."""
    return of_answer(computation) if computation.question == "two-level" else of_comparison(computation)


def of_histories(computation: Computation) -> Status:
    """How many there are. Blocks may take their place."""
    if (blocker := computation.blocker) and blocker.place.startswith("program.histories"):
        return Status("failed", "To be corrected", blocker.text)
    if lacking := lacking_for_requirement(computation.study):
        return Status("to-do", f"Enter a {lacking[1]}", blocker.text if blocker else "")
    if number := len(computation.study.program.histories):
        return Status("done", "1 history" if number == 1 else f"{number} histories")
    return Status("waiting", "In place of blocks", "A measured history can take the place of the program's blocks.")


def is_about_mean_stress(place: str) -> bool:
    """Whether the step "Mean stress" edits this key of the project file."""
    return place.startswith("mean_stress") or place in ("load.ratio", "load.measure")


def has_mean_stress(computation: Computation) -> bool:
    """Whether any cycles or specimens state a mean or a ratio, or anything is set or wrong about them."""
    study, fit, blocker = computation.study, computation.fit, computation.blocker
    is_set = study.mean_stress != MeanStress() or study.load.ratio is not None
    is_wrong = blocker is not None and is_about_mean_stress(blocker.place)
    return has_means(study) or is_set or is_wrong or bool(fit and fit.has_ratios)


def of_mean_stress(computation: Computation) -> Status:
    """The correction in use, or what it lacks."""
    if (fit := computation.fit) is None:
        return _WORKING
    if (blocker := computation.blocker) and is_about_mean_stress(blocker.place):
        return Status("to-do", "Needs an entry", blocker.text)
    if fit.converted is None:
        return Status("waiting", "Not in use")
    return Status("done", fit.converted.conversion.correction.label)


def of_program(computation: Computation) -> Status:
    """What the program lacks, or else its answer."""
    if (fit := computation.fit) is None:
        return _WORKING
    blocker = fit.blocker_of("program")
    if blocker and blocker.place == "program" and not fit.study.program.histories:
        return _blocked(blocker, "Add the loads", "Correct a block")
    if blocker and blocker.place == "lives":
        return _blocked(blocker, "Needs a life", "Correct a life")
    return of_answer(computation) if fit.question == "program" else of_comparison(computation)


def of_comparison(computation: Computation) -> Status:
    """For results that stand beside the answer."""
    return _until_run(computation) or Status("done", "For comparison")


def of_published(computation: Computation) -> Status:
    """With typed lives the published method is no comparison, but the source of the answer."""
    results = computation.current
    if results and answered(results) == "two-level" and not results.answer.is_predictive:
        return Status("done", "Gives the answer")
    return of_comparison(computation)


def of_evidence(computation: Computation) -> Status:
    """Whether there are results to weigh."""
    return _until_run(computation) or Status("done", "Rules and inputs")


def of_report(computation: Computation) -> Status:
    """Whether there is an answer to report."""
    return _until_run(computation) or Status("done", "Ready to export")


def with_grave_checks(status: Status, texts: list[str]) -> Status:
    """The status of a step at which these grave checks are cured. A verdict stays beside their count."""
    if not texts:
        return status
    reason = " ".join([status.reason, *texts]).strip()
    if status.state == "failed":
        return Status("failed", f"{status.words}, {len(texts)} grave", reason)
    return Status("grave", plural(len(texts), "grave check"), reason)
