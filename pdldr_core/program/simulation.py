"""Runs each rule that can serve a load program, and says why the others cannot."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.checks import Check
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import Announce, DesignPoint
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.checks import input_checks, outcome_checks
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.predictive import predictive_life
from pdldr_core.program.published import simulate_in_phases, simulate_stepwise
from pdldr_core.program.results import ProgramLife, ProgramResults, ProgramRule
from pdldr_core.program.schedule import NEVER
from pdldr_core.rules import MAIN_RULE, RULES


def simulate_program(
    inputs: ProgramInputs,
    posteriors: LifePosteriors,
    monitor: Monitor,
    rough: bool = False,
    stepwise: bool = True,
    announce: Announce | None = None,
) -> ProgramResults:
    """Without `stepwise`, only the rules whose damage adds in phases run.

    `rough` is for a preview: only those rules, and the published method alone. `announce` is told the chosen rule's
    predictive design point before anything else is worked out.
    """
    levels, checks = inputs.loading.levels, list(input_checks(inputs))
    linear = [rule for rule in RULES.values() if rule.phases]
    if not levels:
        never = _never()
        text = "The program never fails: every block lies below the endurance limit."
        checks.append(Check("never-fails", "note", text, "sn_curve"))
        return ProgramResults(inputs, {rule.key: ProgramRule(rule, never) for rule in linear}, tuple(checks))
    predicted = {}
    if not rough and any(map(inputs.lives.is_from_specimens, levels)):
        chosen = inputs.lives.study.question.rule
        for index, rule in enumerate(sorted(linear, key=lambda rule: rule.key != chosen)):
            predicted[rule.key] = predictive_life(
                rule, inputs, posteriors, monitor.part(0, 0.7).share(index, len(linear))
            )
            if announce and rule.key == chosen:
                announce(predicted[rule.key].design)
    rules = {
        rule.key: simulate_in_phases(rule, inputs, monitor.part(0.7, 0.9).share(index, len(linear)))
        for index, rule in enumerate(linear)
    }
    for rule in (rule for rule in RULES.values() if not rule.phases and stepwise and not rough):
        if rule.exponents is None:
            text = f"{rule.label} did not run on the program: its parameters hold for one pair of loads only."
            checks.append(Check("rule-did-not-run", "note", text, "question.rule"))
            continue
        outcome = simulate_stepwise(
            rule, inputs, rules[MAIN_RULE.key].published.distribution.quantile(0.99), monitor.part(0.9, 1)
        )
        if isinstance(outcome, str):
            checks.append(Check("rule-did-not-run", "note", outcome, "question.rule"))
        else:
            rules[rule.key] = outcome
    rules |= {key: replace(rules[key], predictive=life) for key, life in predicted.items()}
    return ProgramResults(inputs, rules, (*checks, *outcome_checks(rules[MAIN_RULE.key])))


def _never() -> ProgramLife:
    return ProgramLife(LifeDistribution(np.array([0.0, 1.0]), np.full(2, NEVER), 0), {}, 1.0, DesignPoint(None))
