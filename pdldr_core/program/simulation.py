"""Monte Carlo for a load program: as published, and predictive."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from pdldr_core.arrays import Array
from pdldr_core.design import DesignPoint
from pdldr_core.formatting import percent
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.model import believe_rule
from pdldr_core.predictive.rule_error import standard_error
from pdldr_core.predictive.tolerance import Nested
from pdldr_core.program.damage import extremes
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.schedule import NEVER, is_never
from pdldr_core.progress import Monitor
from pdldr_core.quantiles import LifeDistribution
from pdldr_core.rules import MAIN_RULE, RULES, miner
from pdldr_core.rules.base import Rule, Values
from pdldr_core.sampling import REPLICATES, Stream, in_parallel, power_of_two, score_blocks
from pdldr_core.simulation import LIFE_RANGE, standard_errors
from pdldr_core.study import Study

# Array elements per block of draws, and in all for a rule that must be stepped through every block.
_ELEMENTS, _STEP_BUDGET = 2**18, 2 * 10**8


@dataclass(frozen=True, eq=False)
class ProgramLife:
    """Total cycles to failure; a quantile that `is_never` lies among the parts that never fail."""

    distribution: LifeDistribution
    errors: dict[float, float]
    p_never: float
    design: DesignPoint

    def quantile(self, share: float) -> float | None:
        return finite(self.distribution.quantile(share))


@dataclass(frozen=True, eq=False)
class ProgramRule:
    """`shares` is each block's mean share of the damage; `share_held` the draws whose knee left the unit square."""

    rule: Rule
    published: ProgramLife
    predictive: ProgramLife | None = None
    shares: Array | None = None
    share_held: float = 0.0

    @property
    def leading(self) -> ProgramLife:
        return self.predictive or self.published


@dataclass(frozen=True, eq=False)
class ProgramResults:
    inputs: ProgramInputs
    rules: dict[str, ProgramRule]
    warnings: tuple[str, ...]

    @property
    def main(self) -> ProgramRule:
        return self.rules[MAIN_RULE.key]


def finite(cycles: float | None) -> float | None:
    return None if cycles is None or is_never(cycles) else cycles


def _replicates(
    work: Callable[[Array], tuple[Array, ...]], inputs: ProgramInputs, stream: Stream, dimensions: int, monitor: Monitor
) -> list[list[tuple[Array, ...]]]:
    block = power_of_two(_ELEMENTS / max(inputs.loading.schedule.cycles.size, 4))

    def replicate(index: int) -> Iterator[tuple[Array, ...]]:
        for scores in score_blocks(inputs.lives.study.simulation, stream, index, dimensions, block):
            monitor.check()
            yield work(scores)

    return in_parallel(lambda index: list(replicate(index)), range(REPLICATES), monitor)


def _life(replicates: list[list[tuple[Array, ...]]], study: Study) -> ProgramLife:
    parts = [np.concatenate([outcome[0] for outcome in replicate]) for replicate in replicates]
    lives = np.concatenate(parts)
    distribution = LifeDistribution.of(lives, study.simulation.band)
    assert distribution is not None
    errors = {share: error for share, error in standard_errors(parts).items() if not is_never(error)}
    design = DesignPoint(finite(distribution.quantile(1 - study.design.reliability)))
    return ProgramLife(distribution, errors, float(np.mean(lives >= NEVER)), design)


def _published_draws(inputs: ProgramInputs, scores: Array) -> tuple[Array, Values]:
    parameters = {
        name: fit.known.at_score(row)
        for (name, fit), row in zip(inputs.parameters.items(), scores[inputs.score_count :], strict=True)
    }
    lives = [
        inputs.lives[level].known.at_score(row)
        for level, row in zip(inputs.loading.levels, inputs.level_scores(scores), strict=True)
    ]
    bounded = np.clip(lives, *LIFE_RANGE)
    return bounded, extremes(bounded, parameters)


def _run_published(
    work: Callable[[Array], tuple[Array, ...]], inputs: ProgramInputs, monitor: Monitor
) -> list[list[tuple[Array, ...]]]:
    return _replicates(work, inputs, Stream.PROGRAM, inputs.score_count + len(inputs.parameters), monitor)


def _in_phases(rule: Rule, inputs: ProgramInputs, monitor: Monitor) -> ProgramRule:
    def work(scores: Array) -> tuple[Array, ...]:
        assert rule.phases is not None
        phases, held = rule.phases(*_published_draws(inputs, scores))
        ends = inputs.loading.phase_ends(phases)
        return ends[-1], inputs.loading.damage_shares(phases, ends), held.sum()

    replicates = _run_published(work, inputs, monitor)
    damage, held = (
        np.sum([outcome[part] for replicate in replicates for outcome in replicate], axis=0) for part in (1, 2)
    )
    life = _life(replicates, inputs.lives.study)
    return ProgramRule(
        rule, life, None, damage / damage.sum() if damage.any() else None, float(held) / life.distribution.draws
    )


def _stepwise(rule: Rule, inputs: ProgramInputs, longest: float, monitor: Monitor) -> ProgramRule | str:
    """The result, or why there is none. `longest` is about how long the parts may last."""
    schedule, study = inputs.loading.schedule, inputs.lives.study
    most_steps = min(max(_STEP_BUDGET // study.simulation.samples, 1000), 4000)
    refusal = (
        f"{rule.label} did not run on the program: it must be stepped through every block of every repeat, "
        f"and that would take more than {most_steps:,} steps."
    )
    if schedule.repeat and longest / schedule.period * schedule.cycles.size > most_steps:
        return refusal

    def work(scores: Array) -> tuple[Array, ...]:
        assert rule.exponents is not None
        lives, _ = _published_draws(inputs, scores)
        life = inputs.loading.stepwise_life(rule.exponents(lives), lives, most_steps, monitor)
        # The few still whole lie beyond the reported quantiles, and count as failing at the last step.
        return np.nan_to_num(life, nan=most_steps / schedule.cycles.size * schedule.period), np.isnan(life).sum()

    replicates = _run_published(work, inputs, monitor)
    unfinished = sum(outcome[1] for replicate in replicates for outcome in replicate)
    return refusal if unfinished > 0.0004 * study.simulation.samples else ProgramRule(rule, _life(replicates, study))


def program_draws(results: ProgramResults, monitor: Monitor) -> Iterator[dict[str, Array]]:
    """The published method's draws again from the seed, by column; a life is NaN where the part never fails."""
    inputs = results.inputs
    loading, dimensions = inputs.loading, inputs.score_count + len(inputs.parameters)
    for replicate in range(REPLICATES if loading.levels else 0):
        for scores in score_blocks(inputs.lives.study.simulation, Stream.PROGRAM, replicate, dimensions, 4096):
            monitor.advance(replicate / REPLICATES)
            lives, values = _published_draws(inputs, scores)
            columns = {f"N_at_{level:.12g}": row for level, row in zip(loading.levels, lives, strict=True)}
            columns |= {name: values[name] for name in inputs.parameters}
            for key, result in results.rules.items():
                if result.rule.phases:
                    life = loading.phase_ends(result.rule.phases(lives, values)[0])[-1]
                    columns[f"life_{key}"] = np.where(life < NEVER, life, np.nan)
            yield columns


def _predictive(rule: Rule, inputs: ProgramInputs, beliefs: Beliefs, monitor: Monitor) -> ProgramLife:
    study, loading = inputs.lives.study, inputs.loading
    belief, of_levels = believe_rule(rule, beliefs, None, monitor), [beliefs[level] for level in loading.levels]
    keys = list(dict.fromkeys([*belief.keys, *(key for of_level in of_levels for key in of_level.keys)]))
    own_size = inputs.score_count + belief.size
    known = belief.common_score(*stages) if (stages := inputs.as_two_levels()) else None

    def lifetimes(unknown: Array, own: Array) -> Array:
        assert rule.phases is not None
        unknowns = dict(zip(keys, unknown, strict=True))
        shape = np.broadcast_shapes(unknown.shape[1:], own.shape[1:])
        drawn = (
            of_level.life(unknowns, score) for of_level, score in zip(of_levels, inputs.level_scores(own), strict=True)
        )
        lives = np.stack([np.broadcast_to(life, shape).ravel() for life in drawn])
        parameters = belief.values(unknowns, own[inputs.score_count :])
        values = extremes(lives, {name: np.broadcast_to(value, shape).ravel() for name, value in parameters.items()})
        error = values["tau"] * standard_error(known, values["draw"], values["common error"], values["own error"])
        return loading.life_with_error(rule.phases(lives, rule.admissible(values, True))[0], lives, error).reshape(
            shape
        )

    def new_parts(scores: Array) -> tuple[Array, ...]:
        return (lifetimes(scores[1 : 1 + len(keys)], np.concatenate([scores[:1], scores[1 + len(keys) :]])),)

    life = _life(
        _replicates(new_parts, inputs, Stream.PROGRAM_PREDICTIVE, len(keys) + own_size, monitor.part(0, 0.3)), study
    )
    # By changes of load, so that splitting a block leaves the draws as they are.
    stresses = loading.schedule.stresses
    weight = power_of_two(max(np.count_nonzero(np.diff(stresses)) / 2, stresses.size / 32))
    (design,) = Nested(lambda *scores: [lifetimes(*scores)], len(keys), own_size, study, weight).design_lives(
        monitor.part(0.3, 1)
    )
    return replace(life, design=design if finite(design.cycles) is not None else DesignPoint(None))


def simulate_program(inputs: ProgramInputs, monitor: Monitor, predictive: bool = True) -> ProgramResults:
    """Without `predictive`, only what is quick: the rules whose damage adds in phases."""
    levels, warnings = inputs.loading.levels, inputs.warnings()
    linear = [rule for rule in RULES.values() if rule.phases]
    if not levels:
        never = _never()
        warnings.append("The program never fails: every block lies below the endurance limit.")
        return ProgramResults(inputs, {rule.key: ProgramRule(rule, never) for rule in linear}, tuple(warnings))
    rules = {
        rule.key: _in_phases(rule, inputs, monitor.part(0, 0.2).share(index, len(linear)))
        for index, rule in enumerate(linear)
    }
    for rule in (rule for rule in RULES.values() if not rule.phases and predictive):
        if rule.exponents is None:
            warnings.append(f"{rule.label} did not run on the program: its parameters hold for one pair of loads only.")
            continue
        outcome = _stepwise(
            rule, inputs, rules[MAIN_RULE.key].published.distribution.quantile(0.99), monitor.part(0.2, 0.3)
        )
        if isinstance(outcome, str):
            warnings.append(outcome)
        else:
            rules[rule.key] = outcome
    if predictive and any(map(inputs.lives.is_from_specimens, levels)):
        beliefs = Beliefs(inputs.lives)
        for index, rule in enumerate(linear):
            life = _predictive(rule, inputs, beliefs, monitor.part(0.3, 1).share(index, len(linear)))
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
