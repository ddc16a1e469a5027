"""Everything that the pages show of a study before any simulation. Made off the window's thread."""

from dataclasses import dataclass, field, replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs, fit_pair, study_lives
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import SortedSpecimens, table_sources, tabulate
from pdldr_core.fitting.pair import Pair, choose_pair
from pdldr_core.fitting.ratios import Converted
from pdldr_core.fitting.table_checks import specimen_checks
from pdldr_core.predictive.life_summary import LifeSummary, summarise_life
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.inputs import fit_program
from pdldr_core.program.schedule import Schedule, make_schedule
from pdldr_core.spectrum.inputs import fit_spectrum
from pdldr_core.study.blocks import has_means, has_program
from pdldr_core.study.description import QuestionKind, Study
from pdldr_core.study.question import asks_about_a_spectrum
from pdldr_core.study.series import series_sizes
from pdldr_core.study.specs import Fitted
from pdldr_core.wording.levels import level_table
from pdldr_core.wording.parts import TextTable
from pdldr_gui.model.blocker import Blocker, blocker_from
from pdldr_gui.model.question import asked, has_no_lives

_NO_LIVES = Blocker(
    "There are no fatigue tests yet. Import, paste or type them under Specimens.", "specimens", is_missing=True
)
_NO_BLOCKS = Blocker("The program has no blocks yet. Type, paste or import them.", "program", is_missing=True)


@dataclass(eq=False)
class Fit:
    """Filled as far as the study allows. Each blocker says why that kind of run cannot start."""

    study: Study
    question: QuestionKind
    table: SortedSpecimens
    levels: TextTable
    hints: list[str]
    lives: Lives | None = None
    why_no_lives: str = ""
    inputs: Inputs | None = None
    life_summaries: dict[float, LifeSummary | None] = field(default_factory=dict)
    two_level_blocker: Blocker | None = None
    schedule: Schedule | None = None
    program_blocker: Blocker | None = None
    series_names: list[str] = field(default_factory=list)
    # Whether the specimens state several load ratios, and the mean-stress correction that the question uses, if any.
    has_ratios: bool = False
    converted: Converted | None = None
    # The equivalent amplitudes that do damage under a history, or under blocks with means.
    spectrum_loads: list[float] = field(default_factory=list)

    def blocker_of(self, kind: QuestionKind) -> Blocker | None:
        """What keeps this question from being answered."""
        if kind == "program":
            return self.program_blocker if has_program(self.study) else _NO_BLOCKS
        if kind == "sn-curve" and self.lives:
            return _NO_LIVES if has_no_lives(self.study) else None
        # Without lives, what blocks two levels blocks the curve too.
        return self.two_level_blocker


def fit_study(study: Study, earlier: Fit | None, monitor: Monitor) -> Fit:
    """Most edits leave the specimens alone, and then the `earlier` fit's table serves again."""
    if earlier and table_sources(earlier.study) == table_sources(study):
        table = earlier.table
    else:
        table = tabulate(study, monitor)
    fit = Fit(
        study,
        asked(study),
        table,
        level_table(table.usable, study.load.unit),
        [check.text for check in specimen_checks(study, table.usable) if check.place != "series"],
        series_names=list(series_sizes(study)),
        has_ratios=len({specimen.ratio for specimen in study.specimens} - {None}) > 1,
    )
    if asks_about_a_spectrum(study):
        _fit_spectrum(fit, monitor)
    try:
        fit.schedule = make_schedule(study) if has_program(study) and not has_means(study) else None
    except InputError as error:
        fit.program_blocker = blocker_from(error, "program")
    try:
        lives = study_lives(study, table, monitor)
        # Fitted when first asked for, which must not be on the window's thread.
        _ = lives.curve
    except InputError as error:
        fit.two_level_blocker = blocker = blocker_from(error, "specimens")
        fit.why_no_lives = blocker.text
        fit.program_blocker = fit.program_blocker or (blocker if fit.schedule else None)
        return fit
    fit.lives, fit.converted = lives, fit.converted or lives.converted
    if fit.question == "sn-curve":
        return fit
    _fit_two_levels(fit, lives, monitor)
    if fit.schedule:
        fit.program_blocker = _program_blocker(lives, fit.schedule)
    return fit


def _fit_spectrum(fit: Fit, monitor: Monitor) -> None:
    if has_no_lives(fit.study):
        fit.program_blocker = _NO_LIVES
        return
    try:
        inputs = fit_spectrum(fit.study, fit.table, monitor)
        fit.converted = inputs.material.converted
        fit.spectrum_loads = [float(f"{load:.3g}") for load in inputs.program.loading.levels]
    except InputError as error:
        blocker = blocker_from(error, "specimens" if fit.table.faulty_rows else "program")
        fit.program_blocker = replace(blocker, is_missing=blocker.place in ("load.measure", "load.ratio"))


def _fit_two_levels(fit: Fit, lives: Lives, monitor: Monitor) -> None:
    try:
        fit.inputs = fit_pair(lives, _pair_to_show(fit, lives), monitor)
    except InputError as error:
        blocker = replace(blocker_from(error, "specimens"), is_missing=not error.place)
        fit.two_level_blocker = _NO_LIVES if has_no_lives(fit.study) else blocker
        return
    posteriors = LifePosteriors(lives)
    for stress in (fit.inputs.pair.first, fit.inputs.pair.second):
        if lives[stress].distribution is not None:
            fit.life_summaries[stress] = summarise_life(posteriors, stress)
    if fit.inputs.blocking:
        name = fit.inputs.blocking[0]
        text = f"{fit.inputs.title(name)}: {fit.inputs.fitted[name].reason}{fit.inputs.other_levels(name)}"
        if (level := fit.inputs.stress(name)) is None:
            fit.two_level_blocker = Blocker(text, f"parameters.{name}")
        else:
            fit.two_level_blocker = Blocker(text, "lives", level, _is_untyped(fit.study, level))


def _pair_to_show(fit: Fit, lives: Lives) -> Pair:
    """The study's two loads. A program needs none, but its knee is shown for a pair: its extreme loads will do."""
    try:
        return choose_pair(lives)
    except InputError:
        loads = set(fit.schedule.stresses.tolist() if fit.schedule else fit.spectrum_loads)
        if fit.question == "program" and len(loads) > 1:
            return Pair(max(loads), min(loads))
        raise


def _program_blocker(lives: Lives, schedule: Schedule) -> Blocker | None:
    try:
        fit_program(lives)
    except InputError as error:
        for level in sorted(set(schedule.stresses.tolist()), reverse=True):
            if not lives.is_harmless(level) and lives[level].distribution is None:
                return Blocker(error.message, "lives", level, _is_untyped(lives.study, level))
        return blocker_from(error, "program")
    return None


def _is_untyped(study: Study, level: float) -> bool:
    return all(life.stress != level or isinstance(life.distribution, Fitted) for life in study.lives)
