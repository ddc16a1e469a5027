"""The steps of the window, and whether each is ready, stale or blocked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from pdldr_core.formatting import plural
from pdldr_gui.computation import Computation

State = Literal["ready", "stale", "blocked", "optional"]
Status = tuple[State, str]
_WORKING: Status = ("stale", "Working…")


@dataclass(frozen=True)
class Step:
    """`key` also names its help page."""

    key: str
    title: str
    status: Callable[[Computation], Status]


def _specimens(computation: Computation) -> Status:
    if (fit := computation.fit) is None:
        return _WORKING
    if fit.table.faulty_rows:
        return "blocked", f"{plural(len(fit.table.faulty_rows), 'row')} to correct"
    tests = fit.table.usable
    if not tests.row.size:
        return "optional", "None yet"
    return "ready", f"{plural(tests.row.size, 'test')} at {plural(len(tests.levels), 'level')}"


def _inputs(computation: Computation) -> Status:
    if (fit := computation.fit) is None:
        return _WORKING
    if fit.problem or fit.inputs is None:
        return "blocked", fit.problem or ""
    return "ready", f"{fit.inputs.pair.first:g} then {fit.inputs.pair.second:g} {fit.study.load.unit}"


def _run(computation: Computation) -> Status:
    if computation.problem:
        return "blocked", computation.problem
    if (results := computation.current) is None:
        return "stale", "Running…" if computation.busy else "Stale: press Run" if computation.results else "Press Run"
    return "ready", plural(len(results.warnings), "warning") if results.warnings else "Up to date"


def _results(computation: Computation) -> Status:
    status = _inputs(computation)
    return status if status[0] == "blocked" else _run(computation)


def _report(computation: Computation) -> Status:
    return ("ready", "PDF, figures, CSV") if computation.current else _run(computation)


STEPS = (
    Step("specimens", "Specimens", _specimens),
    Step("inputs", "Inputs", _inputs),
    Step("results", "Results", _results),
    Step("report", "Report", _report),
)
