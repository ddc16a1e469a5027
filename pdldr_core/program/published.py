"""A program's life with the input distributions taken as exact."""

from collections.abc import Callable, Iterator

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.remaining_life import LIFE_RANGE
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, score_blocks
from pdldr_core.program.damage import extremes
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.replicates import run_replicates, summarise_life
from pdldr_core.program.results import ProgramResults, ProgramRule
from pdldr_core.program.schedule import NEVER
from pdldr_core.rules.base import Rule, Values

# Draws times steps, for a rule that must be stepped through every block.
_STEP_BUDGET = 2 * 10**8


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
    return run_replicates(work, inputs, Stream.PROGRAM, inputs.published_dimensions, monitor)


def simulate_in_phases(rule: Rule, inputs: ProgramInputs, monitor: Monitor) -> ProgramRule:
    def work(scores: Array) -> tuple[Array, ...]:
        assert rule.phases is not None
        phases, held = rule.phases(*_published_draws(inputs, scores))
        ends = inputs.loading.phase_ends(phases)
        return ends[-1], inputs.loading.damage_shares(phases, ends), held.sum()

    replicates = _run_published(work, inputs, monitor)
    damage, held = (
        np.sum([outcome[part] for replicate in replicates for outcome in replicate], axis=0) for part in (1, 2)
    )
    life = summarise_life(replicates, inputs.lives.study)
    return ProgramRule(
        rule, life, None, damage / damage.sum() if damage.any() else None, float(held) / life.distribution.draws
    )


def simulate_stepwise(rule: Rule, inputs: ProgramInputs, longest: float, monitor: Monitor) -> ProgramRule | str:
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
    return (
        refusal
        if unfinished > 0.0004 * study.simulation.samples
        else ProgramRule(rule, summarise_life(replicates, study))
    )


def program_draws(results: ProgramResults, monitor: Monitor) -> Iterator[dict[str, Array]]:
    """The published method's draws again from the seed, by column; a life is NaN where the part never fails."""
    inputs = results.inputs
    loading, dimensions = inputs.loading, inputs.published_dimensions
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
