"""A program's life, allowing for few specimens and for the rule's own error (docs/predictive-model.md, "Programs")."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.sampling import in_parallel, power_of_two
from pdldr_core.predictive.populations import PopulationLives, Scores, draw_scores, pooled
from pdldr_core.predictive.rule_posterior import RULE_KEYS, RulePosterior
from pdldr_core.predictive.strengthening import shows_strengthening
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.damage import extremes
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.program.schedule import NEVER, is_never
from pdldr_core.rules.base import Rule

# Array elements, blocks times parts, that are worked on at a time.
_ELEMENTS = 2**18


def predictive_life(rule: Rule, inputs: ProgramInputs, posteriors: LifePosteriors, monitor: Monitor) -> ProgramLife:
    """The band and the design life in total cycles, from one table of populations and parts."""
    study, loading = inputs.lives.study, inputs.loading
    pair = inputs.as_two_levels()
    posterior = RulePosterior(rule, posteriors, pair, monitor)
    strengthens = pair is not None and shows_strengthening(posteriors, pair)
    keys = [key for level in loading.levels for key in posteriors[level].keys]
    # By changes of load, so that splitting a block leaves the draws as they are.
    thinning = 1 if np.count_nonzero(np.diff(loading.schedule.stresses)) < 8 else 4
    scores = draw_scores([*keys, *RULE_KEYS], inputs.score_count + posterior.own_size, 1, study, thinning)

    populations, parts = scores.weights.shape
    step = power_of_two(_ELEMENTS / max(loading.schedule.cycles.size, 4) / parts)
    batches = [scores.rows(slice(start, start + step)) for start in range(0, populations, step)]
    outcomes = in_parallel(
        lambda batch: _total_lives(inputs, posteriors, posterior, batch, strengthens), batches, monitor
    )
    for_design, for_band = np.concatenate(outcomes, axis=1)

    distribution, errors = pooled(for_band, scores.weights, study.simulation.band, with_errors=True)
    assert distribution is not None
    point = PopulationLives(for_design, scores.weights).design_point(study.design, study.design.required_life)
    return ProgramLife(
        distribution,
        {share: error for share, error in errors.items() if not is_never(error)},
        p_never=float(np.average(for_band >= NEVER, weights=scores.weights)),
        design=replace(
            point,
            cycles=finite(point.cycles),
            estimate=finite(point.estimate),
            error=finite(point.error),
            fails_first=None,
        ),
    )


def _total_lives(
    inputs: ProgramInputs, posteriors: LifePosteriors, posterior: RulePosterior, scores: Scores, strengthens: bool
) -> Array:
    """The cycles to failure without any strengthening, and with what tests show: shape (2, populations, parts)."""
    loading, rule, shape = inputs.loading, posterior.rule, scores.weights.shape
    assert rule.phases is not None

    def flat(table: Array) -> Array:
        return np.broadcast_to(table, shape).ravel()

    own = scores.own.astype(float)
    level_scores = zip(loading.levels, inputs.level_scores(own), strict=True)
    lives = np.stack([flat(posteriors[level].life(scores.unknowns, score)) for level, score in level_scores])
    lives[is_endless(lives)] = np.inf
    failing = [posteriors[level].of_failing_parts for level in loading.levels]
    medians = np.stack([flat(life.life(scores.unknowns, np.zeros((1, 1)))) for life in failing])
    values = {name: flat(value) for name, value in posterior.values(scores.unknowns, own[inputs.score_count :]).items()}

    # As under two loads, the population's median lives decide each phase's share of a life.
    phases_at_medians, _ = rule.phases(medians, rule.admissible(extremes(medians, values), True))
    phases = [lives * phase / medians for phase in phases_at_medians]
    for_design = loading.life_with_error(phases, lives, values["error"], with_strengthening=False)
    for_band = loading.life_with_error(phases, lives, values["error"], True) if strengthens else for_design
    return np.stack([for_design, for_band]).reshape(2, *shape)
