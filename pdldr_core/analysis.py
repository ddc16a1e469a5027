"""Study in, results out: the one function behind the window, the command and scripts."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event

import msgspec

from pdldr_core.common.checks import Check, gravest_first, without_repeats
from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import Monitor
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.evidence import gather_evidence
from pdldr_core.fitting.inputs import Inputs, fit_pair, study_lives
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import SortedSpecimens
from pdldr_core.fitting.pair import choose_pair, is_only_a_program
from pdldr_core.program.inputs import fit_program
from pdldr_core.program.simulation import simulate_program
from pdldr_core.results import Results
from pdldr_core.rules import RULES, rule_named
from pdldr_core.rules.base import Rule
from pdldr_core.study.description import Study
from pdldr_core.study.normalising import SETTINGS, normalised
from pdldr_core.study.question import asks_about_a_program, runs_a_program
from pdldr_core.study.validation import check_design, check_question, check_simulation
from pdldr_core.two_level.checks import two_level_checks
from pdldr_core.two_level.simulation import simulate_two_level

PREVIEW_SAMPLES = 2048


def run(
    study: Study,
    *,
    evidence: bool = False,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> Results:
    """Fit the inputs and simulate.

    `evidence` adds the comparison of the rules, the sensitivity indices and advice on the next test.
    `progress` is called with the share done, 0 to 1. Setting `cancel` from any thread raises `Cancelled`.
    A study that cannot run raises `InputError`.
    """
    study, monitor = normalised(study, SETTINGS), Monitor(progress, cancel)
    if not evidence:
        return analyse(study, monitor)
    return with_evidence(analyse(study, monitor.part(0, 0.3)), monitor.part(0.3, 1))


def analyse(study: Study, monitor: Monitor, rough: bool = False, table: SortedSpecimens | None = None) -> Results:
    check_simulation(study.simulation)
    check_design(study.design)
    check_question(study.question)
    with located("question.rule"):
        rule = rule_named(study.question.rule)
    lives = study_lives(study, table)
    for_program = fit_program(lives) if runs_a_program(study) else None
    for_pair = None if is_only_a_program(study, lives) else _two_level_inputs(lives)
    _check_that_rule_answers(rule, study, for_pair)
    split = 0.5 if for_pair and for_program else 1.0 if for_pair else 0.0
    two_level = simulate_two_level(for_pair, monitor.part(0, split), rough) if for_pair else None
    program = simulate_program(for_program, monitor.part(split, 1), rough) if for_program else None
    checks = [
        *(Check("import-assumption", "caution", text, "import_notes") for text in study.import_notes),
        *(two_level_checks(two_level) if two_level else []),
        *(program.checks if program else []),
    ]
    if not two_level and (study.design.required_n2 or study.sequence.correlation):
        text = "The required n2 and the sequence's correlation concern two levels, and none are named."
        checks.append(Check("setting-unused", "caution", text, "sequence"))
    monitor.advance(1)
    results = Results(study, (), lives, two_level, program)
    return replace(results, checks=_graded(checks, results.answer.is_predictive))


def _graded(checks: list[Check], answer_is_predictive: bool) -> tuple[Check, ...]:
    """Gravest first. What concerns only the published method is a mere note, unless that gives the answer."""
    if answer_is_predictive:
        checks = [
            replace(check, severity="note", text=f"For the comparison with Dias et al. only. {check.text}")
            if check.published_only
            else check
            for check in checks
        ]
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
    return replace(results, study=study, is_preview=True)


def with_evidence(results: Results, monitor: Monitor) -> Results:
    if results.two_level and not results.evidence:
        results = replace(results, evidence=gather_evidence(results.two_level, monitor))
    monitor.advance(1)
    return results
