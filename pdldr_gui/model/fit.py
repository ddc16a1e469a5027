"""Everything that the pages show of a study before any simulation. Made off the window's thread."""

from dataclasses import dataclass

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs, fit_pair, study_lives
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import SortedSpecimens, tabulate
from pdldr_core.fitting.pair import choose_pair
from pdldr_core.fitting.table_checks import specimen_checks
from pdldr_core.program.inputs import fit_program
from pdldr_core.program.schedule import Schedule, make_schedule
from pdldr_core.study.blocks import has_program
from pdldr_core.study.description import Study
from pdldr_core.wording.levels import level_table
from pdldr_core.wording.parts import TextTable


@dataclass(eq=False)
class Fit:
    """Filled as far as the study allows. `problem` is why two levels cannot run."""

    study: Study
    table: SortedSpecimens
    levels: TextTable
    hints: list[str]
    lives: Lives | None = None
    inputs: Inputs | None = None
    problem: str | None = None
    schedule: Schedule | None = None
    program_problem: str | None = None


def fit_study(study: Study, earlier: Fit | None, monitor: Monitor) -> Fit:
    """Most edits leave the specimens alone, and then the `earlier` fit's table serves again."""
    if earlier and earlier.study.specimens == study.specimens and earlier.study.level_groups == study.level_groups:
        table = earlier.table
    else:
        table = tabulate(study, monitor)
    fit = Fit(
        study,
        table,
        level_table(table.usable, study.load.unit),
        [check.text for check in specimen_checks(study, table.usable)],
    )
    try:
        fit.lives = study_lives(study, table)
        _ = fit.lives.curve
        fit.inputs = fit_pair(fit.lives, choose_pair(fit.lives), monitor)
        fit.problem = fit.inputs.blocker()
    except InputError as error:
        fit.problem = str(error)
    try:
        if has_program(study):
            fit.schedule = make_schedule(study)
            fit_program(fit.lives or study_lives(study, table))
    except InputError as error:
        fit.program_problem = str(error)
    return fit
