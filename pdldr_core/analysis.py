"""Study in, results out: the one function behind the window, the command and scripts."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event

import msgspec

from pdldr_core.answer import answer_checks
from pdldr_core.common.checks import Check, gravest_first, without_repeats
from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import Monitor
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.curve.analysis import analyse_curve
from pdldr_core.curve.results import CurveResults
from pdldr_core.evidence import gather_evidence
from pdldr_core.evidence.comparison import Comparison, compare_rules, comparison_checks
from pdldr_core.evidence.family import family_checks
from pdldr_core.evidence.reach import untested_checks
from pdldr_core.fitting.inputs import Inputs, fit_pair, study_lives
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import SortedSpecimens
from pdldr_core.fitting.pair import choose_pair, is_only_a_program
from pdldr_core.monte_carlo.design import Announce
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.inputs import fit_program
from pdldr_core.program.schedule import service_of_blocks
from pdldr_core.program.simulation import simulate_program
from pdldr_core.results import Results
from pdldr_core.rules import RULES, rule_named
from pdldr_core.rules.base import Rule
from pdldr_core.spectrum.analysis import simulate_spectrum
from pdldr_core.spectrum.inputs import SpectrumPosteriors, fit_spectrum
from pdldr_core.study.blocks import has_means
from pdldr_core.study.description import Study
from pdldr_core.study.normalising import SETTINGS, normalised
from pdldr_core.study.question import (
    asks_about_a_program,
    asks_about_a_spectrum,
    asks_only_about_the_curve,
    runs_a_program,
)
from pdldr_core.study.service import with_required_cycles
from pdldr_core.study.validation import check_design, check_question, check_simulation
from pdldr_core.two_level.checks import two_level_checks
from pdldr_core.two_level.simulation import Bands, simulate_two_level, with_every_band

PREVIEW_SAMPLES = 2048


def run(
    study: Study,
    *,
    evidence: bool = False,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> Results:
    """Fit the study's inputs, simulate, and check the outcome.

    Args:
        study: What to run, as from `open_study`.
        evidence: Whether to add the published method's scores, the sensitivity indices and advice on the next test.
        progress: Called now and then with the share done, from 0 to 1.
        cancel: Stops the run when it is set, from any thread.

    Returns:
        The results, to be read with `to_dict`, `summary` and `knee_probability`.

    Raises:
        InputError: The study cannot run. The message names the place and the cure.
        Cancelled: `cancel` was set.
    """
    study, monitor = normalised(study, SETTINGS), Monitor(progress, cancel)
    if not evidence:
        return with_the_curve_first(study, monitor) if asks_only_about_the_curve(study) else analyse(study, monitor)
    return with_evidence(analyse(study, monitor.part(0, 0.5)), monitor.part(0.5, 1))


def run_for_export(study: Study, monitor: Monitor) -> Results:
    """The same as `run` and then `for_export`, without drawing anything twice."""
    study, running = normalised(study, SETTINGS), monitor.part(0, 0.8)
    if asks_only_about_the_curve(study):
        return for_export(with_the_curve_first(study, running), monitor.part(0.8, 1))
    return for_export(analyse(study, running, bands="every rule"), monitor.part(0.8, 1))


def with_the_curve_first(study: Study, monitor: Monitor) -> Results:
    """The answers to the S-N question. Two levels still run where they can, for the programs that read their keys."""
    try:
        curve = analyse_curve(study, monitor.part(0, 0.3), with_diagram=False)
    except InputError:
        if study.question.kind == "sn-curve":
            raise
        return analyse(study, monitor.part(0.3, 1))
    try:
        results = analyse(study, monitor.part(0.3, 1))
    except InputError as error:
        # At a single load, nobody can have expected them to.
        has_two_loads = isinstance(curve, CurveResults)
        unanswered = Check("two-levels-did-not-run", "note", f"Two levels did not run. {error}", "sequence")
        results = Results(
            study, LifePosteriors(study_lives(study)), Comparison([]), checks=(unanswered,) * has_two_loads
        )
        monitor.advance(1)
    return replace(results, curve=curve, checks=without_repeats(gravest_first([*curve.checks, *results.checks])))


def analyse_curve_alone(study: Study, monitor: Monitor, table: SortedSpecimens | None = None) -> Results:
    """The answers to the S-N question with its diagram, and nothing beside them."""
    curve = analyse_curve(study, monitor, table)
    return Results(study, LifePosteriors(study_lives(study, table)), Comparison([]), checks=curve.checks, curve=curve)


def analyse(
    study: Study,
    monitor: Monitor,
    rough: bool = False,
    table: SortedSpecimens | None = None,
    announce: Announce | None = None,
    bands: Bands = "none",
) -> Results:
    """The results and their checks. `rough` is for a preview, and `table` saves sorting the specimens again.

    `announce` is for a window. It is told a predictive answer's design point as soon as that is known.
    `bands` says whose bands along n1 will be drawn; `for_export` adds any that are lacking.
    """
    check_simulation(study.simulation)
    check_design(study.design)
    check_question(study.question)
    with located("question.rule"):
        rule = rule_named(study.question.rule)
    if asks_about_a_spectrum(study):
        results = _under_spectrum(study, rule, monitor, rough, table, announce)
    else:
        results = _at_levels(study, rule, monitor, rough, table, announce, bands)
    checks = _graded(_checks(results, monitor.quiet()), results.answer.is_predictive)
    monitor.advance(1)
    return replace(results, checks=checks)


def _under_spectrum(
    study: Study, rule: Rule, monitor: Monitor, rough: bool, table: SortedSpecimens | None, announce: Announce | None
) -> Results:
    """The life under cycles with means. Its loads are equivalent amplitudes, so two levels cannot run beside it."""
    _check_that_rule_answers(rule, study, None)
    inputs = fit_spectrum(study, table, monitor.quiet())
    posteriors = SpectrumPosteriors(inputs)
    if not rough:
        posteriors.prepare(inputs.program.loading.levels, monitor)
    program, spectrum = simulate_spectrum(inputs, posteriors, monitor.part(0, 0.9), rough, announce)
    comparison = Comparison([]) if rough else compare_rules(posteriors, None, monitor.part(0.9, 1))
    return Results(study, posteriors, comparison, program=program, spectrum=spectrum, is_preview=rough)


def _at_levels(
    study: Study,
    rule: Rule,
    monitor: Monitor,
    rough: bool,
    table: SortedSpecimens | None,
    announce: Announce | None,
    bands: Bands,
) -> Results:
    """Two levels, a program of blocks, or both."""
    service = service_of_blocks(study) if runs_a_program(study) else None
    lives = study_lives(with_required_cycles(study, service) if runs_a_program(study) else study, table, monitor)
    for_program = fit_program(lives) if runs_a_program(study) else None
    for_pair = None if is_only_a_program(study, lives) else _two_level_inputs(lives)
    _check_that_rule_answers(rule, study, for_pair)

    posteriors, simulating = LifePosteriors(lives), monitor.part(0, 0.7)
    if not rough:
        posteriors.prepare(for_program.loading.levels if for_program else [], monitor)
        posteriors.prepare([for_pair.pair.first, for_pair.pair.second] if for_pair else [], monitor)
    split = 0.5 if for_pair and for_program else 1.0 if for_pair else 0.0
    # Where both run, only one of them gives the answer.
    program_answers = for_program is not None and (for_pair is None or asks_about_a_program(study))
    two_level = program = None
    if for_pair:
        told = None if program_answers else announce
        two_level = simulate_two_level(for_pair, posteriors, simulating.part(0, split), rough, told, bands)
    if for_program:
        told = announce if program_answers else None
        program = simulate_program(for_program, posteriors, simulating.part(split, 1), rough, announce=told)
    pair = for_pair.pair if for_pair else None
    comparison = Comparison([]) if rough else compare_rules(posteriors, pair, monitor.part(0.7, 1))
    program = program and replace(program, service=service)
    return Results(study, posteriors, comparison, two_level, program, is_preview=rough)


def _checks(results: Results, monitor: Monitor) -> list[Check]:
    study, two_level, program, answer = results.study, results.two_level, results.program, results.answer
    checks = [Check("import-assumption", "caution", text, "import_notes") for text in study.import_notes]
    checks += two_level_checks(two_level) if two_level else []
    checks += program.checks if program else []
    checks += results.spectrum.checks if results.spectrum else []
    if two_level and answer.n1 is not None:
        able_to_answer = list(two_level.rules)
    else:
        able_to_answer = [key for key, rule in RULES.items() if rule.phases]
    checks += comparison_checks(results.comparison, answer.rule, able_to_answer)
    checks += answer_checks(answer)
    if answer.is_predictive and two_level:
        checks += family_checks(results.posteriors, two_level.inputs.pair, answer, monitor)
    if answer.is_predictive:
        checks += results.posteriors.checks(results.answer_levels)
        checks += untested_checks(results.comparison, answer.rule, two_level if answer.n1 is not None else None)
    if not two_level and not study.question.kind and (study.design.required_n2 or study.sequence.correlation):
        text = "The required n2 and the sequence's correlation concern two levels, and none are named."
        checks.append(Check("setting-unused", "caution", text, "sequence"))
    if not program and not study.question.kind and has_means(study):
        text = "The study names two levels, so its history or its blocks with means did not run. Ask about the program."
        checks.append(Check("setting-unused", "caution", text, "program"))
    elif not program and not study.question.kind and study.design.required_life:
        text = "The required life concerns a load program, and there is none. For two loads, give the required n2."
        checks.append(Check("setting-unused", "caution", text, "design"))
    return checks


def _graded(checks: list[Check], answer_is_predictive: bool) -> tuple[Check, ...]:
    """Gravest first. What concerns only the published method is a mere note, unless that gives the answer."""
    if answer_is_predictive:
        aside = [
            replace(check, severity="note", text=f"For the comparison with Dias et al. only. {check.text}")
            for check in checks
            if check.published_only
        ]
        checks = [check for check in checks if not check.published_only] + aside
    return without_repeats(gravest_first(checks))


def _check_that_rule_answers(rule: Rule, study: Study, for_pair: Inputs | None) -> None:
    if asks_about_a_program(study):
        if rule.phases is None:
            others = " or ".join(other.label for other in RULES.values() if other.phases)
            raise InputError(
                f"{rule.label} gives no design life under a program.", f"Choose {others}.", place="question.rule"
            )
    elif for_pair and (missing := [name for name in rule.needs if name not in for_pair.distributions]):
        raise InputError(
            f"{rule.label} cannot give the answer, for lack of {SYMBOLS[missing[-1]]}.",
            f"{for_pair.fitted[missing[-1]].reason} Or choose another rule.",
            place="question.rule",
        )


def _two_level_inputs(lives: Lives) -> Inputs:
    inputs = fit_pair(lives, choose_pair(lives))
    if blocker := inputs.blocker():
        raise InputError(blocker)
    return inputs


def preview(study: Study, monitor: Monitor, table: SortedSpecimens | None = None) -> Results:
    """A rough result by the published method, to show while the full run works."""
    check_simulation(study.simulation)
    settings = msgspec.structs.replace(study.simulation, samples=PREVIEW_SAMPLES)
    results = analyse(msgspec.structs.replace(study, simulation=settings), monitor, rough=True, table=table)
    return replace(results, study=study)


def with_evidence(results: Results, monitor: Monitor) -> Results:
    """The results with their evidence, if they are for two levels. It adds no check."""
    if results.two_level and not results.evidence:
        evidence = gather_evidence(results.two_level, results.comparison, monitor)
        results = replace(results, evidence=evidence)
    monitor.advance(1)
    return results


def for_export(results: Results, monitor: Monitor) -> Results:
    """The results with every rule's band along n1, and the S-N diagram. No number that they already hold changes."""
    if isinstance(results.curve, CurveResults) and results.curve.diagram is None:
        results = replace(results, curve=analyse_curve(results.study, monitor.quiet()))
    elif not (results.curve or results.curve_beside or results.spectrum) and results.curve_in_use:
        curve = analyse_curve(results.study, monitor.quiet())
        results = replace(results, curve_beside=curve if isinstance(curve, CurveResults) else None)
    if results.two_level is None:
        return results
    return replace(results, two_level=with_every_band(results.two_level, results.posteriors, monitor))
