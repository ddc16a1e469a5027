"""From a study to the answers of its S-N question."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event

from pdldr_core.common.checks import Check, gravest_first, without_repeats
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_core.common.progress import Monitor
from pdldr_core.curve.answers import Answers, default_lives, default_loads, runout_life
from pdldr_core.curve.bounds import Populations, estimate_of, own_draws, populations_of
from pdldr_core.curve.checks import answer_checks
from pdldr_core.curve.diagram import diagram, residuals
from pdldr_core.curve.level_fit import LevelFit
from pdldr_core.curve.one_load import answering_life, fit_levels, level_checks, no_curve_checks, without_a_curve
from pdldr_core.curve.parameters import compared_models, fatigue_limit, not_fixed, parameter_sets
from pdldr_core.curve.results import CurveResults, OneLoadResults, SNResults
from pdldr_core.fitting.consistency_checks import curve_checks
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import SortedSpecimens
from pdldr_core.fitting.ratio_checks import ratio_checks
from pdldr_core.fitting.sn_curve import Curve, make_curve
from pdldr_core.fitting.staircase import find_staircase
from pdldr_core.fitting.table_checks import exclusion_checks, specimen_checks
from pdldr_core.predictive.mean_stress_posterior import changes_the_curve, draws_with_uncertain_correction
from pdldr_core.series.overview import compare_series
from pdldr_core.study.description import SNCurve, Study
from pdldr_core.study.normalising import SETTINGS, normalised
from pdldr_core.study.validation import check_design, check_simulation


def run_curve(
    study: Study, *, progress: Callable[[float], None] | None = None, cancel: Event | None = None
) -> SNResults:
    """Fit the S-N curve, and give the life at each of `sn_curve.at_loads` and the strength at `sn_curve.at_lives`.

    Read the results with `to_dict` and `summary`. `progress` and `cancel` are as for `run`.
    Tests at a single load give the life at that load. A study that gives neither raises `InputError`.
    """
    monitor = Monitor(progress, cancel)
    return with_series_compared(analyse_curve(normalised(study, SETTINGS), monitor, with_diagram=False), monitor)


def with_series_compared(results: SNResults, monitor: Monitor) -> SNResults:
    """The results with the comparison of the study's series, which takes a fit of each."""
    return replace(results, series=compare_series(results.study, monitor))


def analyse_curve(
    study: Study, monitor: Monitor, table: SortedSpecimens | None = None, *, with_diagram: bool = True
) -> SNResults:
    """An InputError says why there is no answer. `table` saves sorting the specimens again."""
    check_simulation(study.simulation)
    check_design(study.design)
    lives = study_lives(study, table, monitor)
    levels = fit_levels(lives, monitor)
    results: SNResults
    try:
        curve = make_curve(study.sn_curve, lives.tests, monitor)
    except InputError as error:
        # Where a named model or a typed limit is all that stands in the way, the user must hear of that.
        if not levels or _has_a_curve_left_to_itself(lives, monitor):
            raise
        results = _one_load_results(lives, levels, error.problem)
    else:
        results = _curve_results(lives, curve, levels, monitor, with_diagram)
    checks = [*results.checks, *level_checks(results), *ratio_checks(lives)]
    if study.design.required_life and not study.design.required_cycles:
        text = f"A life in {study.design.required_unit} is required, which concerns the program and not one load."
        checks.append(Check("setting-unused", "note", text, "design"))
    monitor.advance(1)
    return replace(results, converted=lives.converted, checks=without_repeats(gravest_first(checks)))


def _has_a_curve_left_to_itself(lives: Lives, monitor: Monitor) -> bool:
    try:
        return make_curve(SNCurve(), lives.tests, monitor).model.gives_lives
    except InputError:
        return False


def _one_load_results(lives: Lives, levels: tuple[LevelFit, ...], why_no_curve: str) -> OneLoadResults:
    study, results = lives.study, without_a_curve(lives.study, levels)
    checks = [Check("import-assumption", "caution", text, "import_notes") for text in study.import_notes]
    checks += [*specimen_checks(study, lives.tests), *no_curve_checks(results, lives.tests, why_no_curve)]
    return replace(results, checks=(*checks, *exclusion_checks(study)))


def _curve_results(
    lives: Lives, curve: Curve, levels: tuple[LevelFit, ...], monitor: Monitor, with_diagram: bool
) -> CurveResults:
    study, design = lives.study, lives.study.design
    populations = populations_of(curve, study.simulation.seed, monitor.part(0.2, 0.6))
    draws = own_draws(curve, study.simulation.seed, monitor)
    if lives.converted and changes_the_curve(lives.converted, curve):
        draws, of_all_models = (
            draws_with_uncertain_correction(each, curve, lives.converted) for each in (draws, populations.draws)
        )
        populations = Populations(curve.model_of_draws, of_all_models, monitor.quiet())
    answers = Answers(curve, estimate_of(curve, monitor), populations, design)
    loads, stopped = study.sn_curve.at_loads or default_loads(curve), runout_life(curve)
    staircase = find_staircase(curve.tests.measured, ~curve.tests.runout) if curve.tests and stopped else None
    results = CurveResults(
        study=study,
        curve=curve,
        models=compared_models(curve, populations.draws.model_weights, monitor),
        notations=parameter_sets(curve, draws, design.confidence),
        limit=fatigue_limit(curve, draws, populations.draws, design),
        not_fixed=not_fixed(curve, draws),
        lives=tuple(answering_life(study, levels, answers.life_at(stress)) for stress in loads),
        strengths=tuple(map(answers.strength_at, study.sn_curve.at_lives or default_lives(curve))),
        runout_life=stopped,
        staircase=staircase,
        at_runout_life=answers.strength_at(stopped) if staircase and stopped else None,
        residuals=residuals(curve, lives.tests),
        diagram=diagram(answers, study.simulation.band, lives.tests) if with_diagram else None,
        levels=levels,
    )
    return replace(results, checks=(*_input_checks(lives, curve, monitor), *answer_checks(results, populations.draws)))


def _input_checks(lives: Lives, curve: Curve, monitor: Monitor) -> list[Check]:
    study, tests = lives.study, lives.tests
    checks = [Check("import-assumption", "caution", text, "import_notes") for text in study.import_notes]
    # The curve takes each specimen's own load, so it has no need of levels.
    checks += [check for check in specimen_checks(study, tests) if check.place != "level_groups"]
    checks += curve_checks(lives, curve, monitor) + exclusion_checks(study)
    if curve.tests and (two_level := int((~tests.single).sum())):
        text = (
            f"The S-N curve is fitted to the single-level tests alone, without {plural(two_level, 'two-level test')}."
        )
        checks.append(Check("two-level-tests-unused", "note", text, "specimens"))
    return checks
