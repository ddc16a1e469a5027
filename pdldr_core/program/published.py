"""A program's life with the input distributions taken as exact."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.remaining_life import LIFE_RANGE
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, score_blocks
from pdldr_core.program.damage import block_shares, phase_ends, stepwise_life
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.replicates import run_replicates, summarise_life
from pdldr_core.program.results import ProgramResults, ProgramRule
from pdldr_core.program.schedule import NEVER
from pdldr_core.rules.base import Rule, Values

# Draws times blocks, in each batch, from which the blocks' mean shares of the damage are taken.
_SHARE_BUDGET = 2**14
# Draws times steps, for a rule that must be stepped through every block.
_STEP_BUDGET = 2 * 10**8
_FEWEST_STEPS = 1000
_MOST_STEPS = 4000
# The share of such a rule's draws that may still be whole after the last step.
_MOST_UNFINISHED = 0.0004


class _PhaseOutcome(NamedTuple):
    """A batch of draws: their lives, each block's summed share of the damage, and how many knees were held."""

    lives: Array
    damage: Array
    held: Array


class _StepwiseOutcome(NamedTuple):
    """A batch of draws: their lives, and how many were still whole after the last step."""

    lives: Array
    unfinished: Array


def _published_draws(inputs: ProgramInputs, scores: Array) -> tuple[Array, Values]:
    """From normal scores, the lives in cycles, of shape (drawn levels, draws), and the rules' parameters.

    The first rows of `scores` are for the lives, and each row after those is for one parameter.
    """
    parameters = {
        name: fit.known.at_score(row)
        for (name, fit), row in zip(inputs.parameters.items(), scores[inputs.score_count :], strict=True)
    }
    lives = [
        inputs.lives[level].known.at_score(row)
        for level, row in zip(inputs.loading.drawn_levels, inputs.level_scores(scores), strict=True)
    ]
    return np.clip(lives, *LIFE_RANGE), parameters


def _phases(rule: Rule, inputs: ProgramInputs, lives: Array, values: Values) -> tuple[list[Array], Array]:
    """The rule's phases. Where a part never fails they are infinite, and the level's median stands in as an anchor."""
    assert rule.phases is not None
    endless = is_endless(lives)
    finite = np.where(endless, inputs.loading.drawn_medians[:, None], lives)
    phases, held = rule.phases(finite, {**values, **inputs.loading.anchors(finite)})
    return [np.where(endless, np.inf, phase) for phase in phases], held


def simulate_in_phases(rule: Rule, inputs: ProgramInputs, monitor: Monitor) -> ProgramRule:
    """The life by a rule whose damage adds linearly within phases, and each block's share of that damage."""

    def work(scores: Array) -> _PhaseOutcome:
        phases, held = _phases(rule, inputs, *_published_draws(inputs, scores))
        ends = phase_ends(inputs.loading, phases)
        some = slice(max(_SHARE_BUDGET // inputs.loading.schedule.cycles.size, 16))
        damage = block_shares(inputs.loading, [phase[:, some] for phase in phases], [end[some] for end in ends])
        return _PhaseOutcome(lives=ends[-1], damage=damage, held=held.sum())

    replicates = run_replicates(work, inputs, len(inputs.loading.drawn_levels), monitor)
    outcomes = [outcome for replicate in replicates for outcome in replicate]
    damage = np.sum([outcome.damage for outcome in outcomes], axis=0)
    held = np.sum([outcome.held for outcome in outcomes])
    life = summarise_life(replicates, inputs.lives.study)
    return ProgramRule(
        rule=rule,
        published=life,
        shares=damage / damage.sum() if damage.any() else None,
        share_held=float(held) / life.distribution.draws,
    )


def simulate_stepwise(rule: Rule, inputs: ProgramInputs, longest: float, monitor: Monitor) -> ProgramRule | str:
    """The life by a rule that must be stepped through every block, or a sentence on why that would take too long.

    `longest` is about how many cycles the parts may last.
    """
    schedule, study = inputs.loading.schedule, inputs.lives.study
    most_steps = min(max(_STEP_BUDGET // study.simulation.samples, _FEWEST_STEPS), _MOST_STEPS)
    refusal = (
        f"{rule.label} did not run on the program: it must be stepped through every block of every repeat, "
        f"and that would take more than {most_steps:,} steps."
    )
    if any(inputs.lives[level].known.p_never * study.simulation.samples > 0.1 for level in inputs.loading.levels):
        return f"{rule.label} did not run on the program: it has no value for a part that never fails at some load."
    if schedule.repeat and longest / schedule.period * schedule.cycles.size > most_steps:
        return refusal

    def work(scores: Array) -> _StepwiseOutcome:
        assert rule.exponents is not None
        lives, _ = _published_draws(inputs, scores)
        by_block = 1 / np.maximum(inputs.loading.weights @ (1 / lives), 1 / LIFE_RANGE[1])
        # The exponents are relative to the first row, which must be a life of ordinary size.
        exponents = rule.exponents(np.concatenate([lives[:1], by_block]))[1:]
        life = stepwise_life(inputs.loading, exponents, by_block, most_steps, monitor)
        # The few still whole lie beyond the reported quantiles, and count as failing at the last step.
        at_last_step = most_steps / schedule.cycles.size * schedule.period
        return _StepwiseOutcome(lives=np.nan_to_num(life, nan=at_last_step), unfinished=np.isnan(life).sum())

    replicates = run_replicates(work, inputs, schedule.cycles.size // 8, monitor)
    unfinished = sum(outcome.unfinished for replicate in replicates for outcome in replicate)
    if unfinished > _MOST_UNFINISHED * study.simulation.samples:
        return refusal
    return ProgramRule(rule=rule, published=summarise_life(replicates, study))


def program_draws(results: ProgramResults, monitor: Monitor) -> Iterator[dict[str, Array]]:
    """The published method's draws again from the seed, by column; a life is NaN where the part never fails."""
    inputs = results.inputs
    loading, dimensions = inputs.loading, inputs.published_dimensions
    for replicate in range(REPLICATES if loading.levels else 0):
        for scores in score_blocks(inputs.lives.study.simulation, Stream.PROGRAM, replicate, dimensions, block=4096):
            monitor.advance(replicate / REPLICATES)
            lives, values = _published_draws(inputs, scores)
            shown = np.where(is_endless(lives), np.nan, lives)
            columns = {f"N_at_{level:.12g}": row for level, row in zip(loading.drawn_levels, shown, strict=True)}
            columns |= {name: values[name] for name in inputs.parameters}
            for key, result in results.rules.items():
                if result.rule.phases:
                    phases, _ = _phases(result.rule, inputs, lives, values)
                    life = phase_ends(loading, phases)[-1]
                    columns[f"life_{key}"] = np.where(life < NEVER, life, np.nan)
            yield columns
