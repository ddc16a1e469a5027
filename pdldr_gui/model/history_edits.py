"""Edits of a study's histories, and what the window says of one."""

from typing import Any

from msgspec.structs import replace

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import count, plural, rounded
from pdldr_core.io.reader import vocabulary
from pdldr_core.study import units
from pdldr_core.study.description import Load, Study
from pdldr_core.study.histories import History, cycle_loads, history_problems


def with_histories(study: Study, histories: list[History]) -> Study:
    """The study with these histories in place of its own."""
    return replace(study, program=replace(study.program, histories=tuple(histories)))


def changed(history: History, **fields: Any) -> History:
    """The history with these settings. One that cannot be used is an `InputError`."""
    history = replace(history, **fields)
    if problem := next((text for field, text in history_problems(history).items() if field in fields), None):
        raise InputError(problem)
    return history


def check_room(study: Study) -> None:
    """Raise an `InputError` if the study can take no further history."""
    if len(study.program.histories) >= limits.MAX_HISTORIES:
        raise InputError(f"A study holds at most {limits.MAX_HISTORIES} histories.", "Remove one first.")


def lacking_for_requirement(study: Study) -> tuple[int, str] | None:
    """The index of the first history that lacks what a required life in hours or km needs, and that field."""
    field = {"hours": "duration", "km": "distance"}.get(study.design.required_unit)
    if field and study.design.required_life:
        for index, history in enumerate(study.program.histories):
            if history.repeats and getattr(history, field) is None:
                return index, field
    return None


def load_with(study: Study, history: History) -> Load:
    """A study without a unit or any loads takes the unit of a history that is not scaled."""
    if study.load.unit or units.loads_in(study) or history.scale != 1 or not history.source.unit:
        return study.load
    return units.with_unit(study.load, _known_unit(history.source.unit))


def with_imported_history(study: Study, history: History, index: int | None) -> Study:
    """The study asking about its program, with the history added or in place of the one at `index`. Blocks give way."""
    histories = list(study.program.histories)
    histories[slice(len(histories), None) if index is None else slice(index, index + 1)] = [history]
    design = study.design
    if not study.program.histories and design.required_life is None and design.required_unit == "cycles":
        # The answer will be in repeats, so a requirement that is typed beside it must be too.
        design = replace(design, required_unit="repeats")
    return replace(
        study,
        design=design,
        title=study.title or ("" if study.specimens else history.label()),
        load=load_with(study, history),
        question=replace(study.question, kind="program"),
        program=replace(study.program, blocks=(), repeat=True, duration=None, distance=None, histories=(*histories,)),
    )


def _known_unit(unit: str) -> str:
    """In the study's spelling. Only a whole match counts, lest kNm pass for kN."""
    is_known = unit not in units.UNITS and vocabulary.UNIT.fullmatch(vocabulary.plain(unit))
    return vocabulary.unit_of(unit) if is_known else unit


def proposed_scale(file_unit: str, load: Load) -> float | None:
    """The factor from a channel's unit to the study's: 1 if either is unknown, and None if only the user can say."""
    theirs, ours = _known_unit(file_unit), units.unit_of(load)
    if not file_unit or not ours or theirs == ours:
        return 1.0
    if units.why_not_convertible(theirs, ours):
        return None
    return float(f"{units.UNITS[theirs].size / units.UNITS[ours].size:.9g}")


def describe_cycles(history: History, load: Load) -> str:
    """How many cycles a pass has, and between which loads."""
    if not history.cycles:
        return "It has no cycles."
    ranges, means, counts, _ = cycle_loads(history)
    low, high = (rounded(float(end), 4) for end in ((means - ranges / 2).min(), (means + ranges / 2).max()))
    total = round(float(counts.sum()), 2)
    loads = f"{low} to {high} {load.unit}".strip().replace("-", "−")
    return f"{count(total)} cycle{'s' * (total != 1)} in a pass, with loads from {loads}."


def describe_source(history: History) -> str:
    """The file, and what was counted of it."""
    source = history.source
    facts = [
        source.file,
        f"a {source.kind} of cycles" if source.kind != "signal" else "",
        source.channel and f"“{source.channel}”{f' in {source.unit}' if source.unit else ''}",
        plural(source.points, "point") if source.points else "",
        f"cropped from {source.crop[0]:.10g} to {source.crop[1]:.10g} {source.crop_unit}" if source.crop else "",
        f"gate {source.gate:g}" if source.gate else "",
        f"condensed to {len(history.cycles):,} rows" if history.condensed else "",
    ]
    return f"From {', '.join(filter(None, facts))}." if source.file else ""
