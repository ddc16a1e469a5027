"""The steps of the window, and whether each is ready, stale or blocked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from pdldr_core.common.formatting import plural, rounded
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.fitting.pair import is_only_a_program
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import design_label
from pdldr_core.wording.warnings import ranked_warnings
from pdldr_gui.model.computation import Computation

State = Literal["ready", "stale", "blocked", "optional"]
# The state, and its reason: what stands before a line break fits the list, and the rest is for the tooltip.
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


def _only_a_program(computation: Computation) -> bool:
    return (fit := computation.fit) is not None and is_only_a_program(fit.study, fit.lives)


def _inputs(computation: Computation) -> Status:
    if (fit := computation.fit) is None:
        return _WORKING
    if _only_a_program(computation):
        return "optional", "Optional\nOnly the load program runs. It takes α and B from here."
    if fit.table.faulty_rows:
        return "blocked", f"See Specimens\n{fit.problem}"
    if fit.inputs is None:
        return "blocked", f"Needs two levels\n{fit.problem}"
    if fit.problem:
        return "blocked", f"Needs {SYMBOLS[fit.inputs.blocking[0]]}\n{fit.problem}"
    return "ready", f"{fit.inputs.pair.first:g} then {fit.inputs.pair.second:g} {fit.study.load.unit}"


def _blocked(computation: Computation, problem: str) -> Status:
    fit = computation.fit
    where = (
        "Specimens" if fit and fit.table.faulty_rows else "Load program" if fit and fit.program_problem else "Inputs"
    )
    return "blocked", f"See {where}\n{problem}"


def _run(computation: Computation) -> Status:
    if computation.problem:
        return _blocked(computation, computation.problem)
    if (results := computation.current) is None:
        return "stale", "Running…" if computation.busy else "Stale: press Run" if computation.results else "Press Run"
    warnings = ranked_warnings(results)
    return "ready", plural(len(warnings), "warning") if warnings else "Up to date"


def _curve(computation: Computation) -> Status:
    if (fit := computation.fit) is None:
        return _WORKING
    curve = fit.lives.curve if fit.lives else None
    return (
        ("ready", f"{'Fitted' if curve.tests else 'Typed'}, k = {rounded(curve.slope)}")
        if curve
        else ("optional", "None")
    )


def _two_levels(computation: Computation, done: Callable[[TwoLevelResults], Status] | None = None) -> Status:
    results, fit = computation.current, computation.fit
    if results and results.two_level:
        return done(results.two_level) if done else _run(computation)
    if _only_a_program(computation):
        return "optional", "Needs two loads\nOnly the load program runs. Choose two loads to get these results too."
    return _blocked(computation, fit.problem) if fit and fit.problem else _run(computation)


def _design(computation: Computation) -> Status:
    return _two_levels(
        computation, lambda results: ("ready", design_label(results.inputs.study.design, results.is_predictive))
    )


def _evidence(computation: Computation) -> Status:
    weighed = computation.current is not None and computation.current.evidence is not None
    return _two_levels(computation, lambda _: ("ready", "Up to date") if weighed else ("optional", "Open to compute"))


def _program(computation: Computation) -> Status:
    if (fit := computation.fit) is None:
        return _WORKING
    if fit.program_problem:
        return "blocked", f"{'Needs a life' if fit.schedule else 'A block to correct'}\n{fit.program_problem}"
    if fit.schedule is None:
        return "optional", "None"
    return ("ready", plural(fit.schedule.rows.size, "block")) if computation.current else _run(computation)


def _report(computation: Computation) -> Status:
    return ("ready", "PDF, figures, CSV") if computation.current else _run(computation)


STEPS = (
    Step("specimens", "Specimens", _specimens),
    Step("curve", "S-N curve", _curve),
    Step("inputs", "Inputs", _inputs),
    Step("results", "Results", _two_levels),
    Step("design", "Design life", _design),
    Step("evidence", "Evidence", _evidence),
    Step("program", "Load program", _program),
    Step("report", "Report", _report),
)
