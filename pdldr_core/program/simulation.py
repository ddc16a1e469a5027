"""Runs each rule that can serve a load program, and says why the others cannot."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.formatting import percent
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.predictive import predictive_life
from pdldr_core.program.published import simulate_in_phases, simulate_stepwise
from pdldr_core.program.results import ProgramLife, ProgramResults, ProgramRule
from pdldr_core.program.schedule import NEVER
from pdldr_core.rules import MAIN_RULE, RULES, miner


def simulate_program(inputs: ProgramInputs, monitor: Monitor, rough: bool = False) -> ProgramResults:
    """`rough` is for a preview: the published method alone, and only the rules whose damage adds in phases."""
    levels, warnings = inputs.loading.levels, inputs.warnings()
    linear = [rule for rule in RULES.values() if rule.phases]
    if not levels:
        never = _never()
        warnings.append("The program never fails: every block lies below the endurance limit.")
        return ProgramResults(inputs, {rule.key: ProgramRule(rule, never) for rule in linear}, tuple(warnings))
    rules = {
        rule.key: simulate_in_phases(rule, inputs, monitor.part(0, 0.2).share(index, len(linear)))
        for index, rule in enumerate(linear)
    }
    for rule in (rule for rule in RULES.values() if not rule.phases and not rough):
        if rule.exponents is None:
            warnings.append(f"{rule.label} did not run on the program: its parameters hold for one pair of loads only.")
            continue
        outcome = simulate_stepwise(
            rule, inputs, rules[MAIN_RULE.key].published.distribution.quantile(0.99), monitor.part(0.2, 0.3)
        )
        if isinstance(outcome, str):
            warnings.append(outcome)
        else:
            rules[rule.key] = outcome
    if not rough and any(map(inputs.lives.is_from_specimens, levels)):
        beliefs = Beliefs(inputs.lives)
        for index, rule in enumerate(linear):
            life = predictive_life(rule, inputs, beliefs, monitor.part(0.3, 1).share(index, len(linear)))
            rules[rule.key] = replace(rules[rule.key], predictive=life)
        warnings += beliefs.notes(levels)
    return ProgramResults(
        inputs,
        rules,
        (*warnings, *_idle_extremes(inputs, rules[miner.RULE.key]), *_outcome_warnings(rules[MAIN_RULE.key])),
    )


def _never() -> ProgramLife:
    return ProgramLife(LifeDistribution(np.array([0.0, 1.0]), np.full(2, NEVER), 0), {}, 1.0, DesignPoint(None))


def _idle_extremes(inputs: ProgramInputs, by_miner: ProgramRule) -> list[str]:
    levels, stresses = inputs.loading.levels, inputs.loading.schedule.stresses
    if by_miner.shares is None or len(levels) < 3:
        return []
    return [
        f"The {which} load, {inputs.lives.study.load.at(level)}, does next to no damage, yet the DLDR sets the "
        "phases of all "
        "loads by it. Compare with a run without it."
        for which, level in (("highest", levels[0]), ("lowest", levels[-1]))
        if by_miner.shares[stresses == level].sum() < 0.1 / len(levels) ** 2
    ]


def _outcome_warnings(main: ProgramRule) -> list[str]:
    warnings = []
    if main.share_held:
        warnings.append(
            f"In {percent(main.share_held)} of the program's draws, Phase I's share of a life leaves the range from "
            "0 to 1. It is held at that end."
        )
    if main.leading.p_never or main.published.p_never:
        warnings.append(
            f"{percent(main.leading.p_never)} of parts never fail: they survive to the last block, which lies "
            "below the "
            "endurance limit. Quantiles among them are not given."
        )
    return warnings
