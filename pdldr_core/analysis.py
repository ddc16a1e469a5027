"""Study in, results out: the one function behind the window, the command and scripts."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event

import msgspec

from pdldr_core.checks import check_simulation
from pdldr_core.inputs import runnable_inputs
from pdldr_core.progress import Monitor
from pdldr_core.results import Results
from pdldr_core.study import Study
from pdldr_core.two_level import simulate_two_level, two_level_warnings

PREVIEW_SAMPLES = 4096


def run(study: Study, *, progress: Callable[[float], None] | None = None, cancel: Event | None = None) -> Results:
    """Fit the inputs and simulate.

    `progress` is called with the share done, 0 to 1. Setting `cancel` from any thread raises `Cancelled`.
    A study that cannot run raises `InputError`.
    """
    return analyse(study, Monitor(progress, cancel))


def analyse(study: Study, monitor: Monitor) -> Results:
    check_simulation(study.simulation)
    two_level = simulate_two_level(runnable_inputs(study), monitor)
    warnings = [*study.import_notes, *two_level_warnings(two_level)]
    monitor.advance(1)
    return Results(study, tuple(warnings), two_level)


def preview(study: Study, monitor: Monitor) -> Results:
    """A rough result from few draws, to show while the full run works."""
    check_simulation(study.simulation)
    rough = msgspec.structs.replace(
        study, simulation=msgspec.structs.replace(study.simulation, samples=PREVIEW_SAMPLES)
    )
    return replace(analyse(rough, monitor), study=study, is_preview=True)
