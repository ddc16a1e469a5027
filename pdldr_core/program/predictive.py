"""A program's life, allowing for few specimens and for the rule's own error (docs/predictive-model.md, "Programs")."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.sampling import in_parallel, power_of_two
from pdldr_core.predictive.populations import Scores, design_point, draw_scores, pooled
from pdldr_core.predictive.rule_posterior import RULE_KEYS, RulePosterior
from pdldr_core.predictive.strengthening import shows_strengthening
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.damage import life_with_error
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.program.schedule import is_never
from pdldr_core.rules.base import Rule

# Array elements, levels times parts, that are worked on at a time.
_ELEMENTS = 2**18


def predictive_life(rule: Rule, inputs: ProgramInputs, posteriors: LifePosteriors, monitor: Monitor) -> ProgramLife:
    """The band and the design life in total cycles, from one table of populations and parts."""
    study, loading = inputs.lives.study, inputs.loading
    pair = inputs.as_two_levels()
    posterior = RulePosterior(rule, posteriors, pair, monitor)
    strengthens = pair is not None and shows_strengthening(posteriors, pair)
    # The most damaging load has the first and most even dimensions, so a harmless one cannot move the draws.
    share_of = dict(zip(loading.levels, loading.damage_shares.tolist(), strict=True))
    main, *others = sorted(loading.drawn_levels, key=share_of.__getitem__, reverse=True)
    keys = [*posteriors[main].keys, *RULE_KEYS, *(key for level in others for key in posteriors[level].keys)]
    scores = draw_scores(keys, own_size=inputs.score_count + posterior.own_size, dense_tails=1, study=study)

    populations, parts = scores.weights.shape
    rows = len(loading.drawn_levels) if loading.schedule.repeat else loading.schedule.cycles.size
    step = power_of_two(_ELEMENTS / max(rows, 4) / parts)
    batches = [scores.rows(slice(start, start + step)) for start in range(0, populations, step)]
    outcomes = in_parallel(
        lambda batch: _total_lives(inputs, posteriors, posterior, batch, strengthens), batches, monitor
    )
    for_design, for_band = np.concatenate(outcomes, axis=1, dtype=np.float32)

    distribution, errors = pooled(for_band, scores.weights, study.simulation.band, with_errors=True)
    assert distribution is not None
    point = design_point(for_design, scores.weights, study.design, study.design.required_life)
    return ProgramLife(
        distribution,
        {share: error for share, error in errors.items() if not is_never(error)},
        p_never=float(np.average(is_never(for_band), weights=scores.weights)),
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

    own, middle = scores.own.astype(float), np.zeros((shape[0], 1))
    at_levels = [posteriors[level] for level in loading.drawn_levels]
    level_scores = inputs.level_scores(own)
    # Both have the shape (drawn levels, populations, parts), with a single part for the medians.
    lives = np.stack([life.life(scores.unknowns, score) for life, score in zip(at_levels, level_scores, strict=True)])
    medians = np.stack([life.of_failing_parts.life(scores.unknowns, middle) for life in at_levels])
    lives[is_endless(lives)] = np.inf
    values_for = posterior.values_when_repeated if loading.schedule.repeat else posterior.values
    values = values_for(scores.unknowns, own[inputs.score_count :])

    # As under two loads, the population's median lives decide each phase's share of a life.
    phases_at_medians, _ = rule.phases(medians, rule.admissible(values | loading.anchors(medians), True))
    phases = [(lives * (phase / medians)).reshape(len(lives), -1) for phase in phases_at_medians]

    def total_life(may_strengthen: bool) -> Array:
        by_level, error = lives.reshape(len(lives), -1), values["error"].ravel()
        return life_with_error(loading, phases, by_level, error, may_strengthen).reshape(shape)

    for_design = total_life(may_strengthen=False)
    return np.stack([for_design, total_life(may_strengthen=True) if strengthens else for_design])
