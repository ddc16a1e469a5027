"""A program's life allowing for few specimens and for the rule's own error."""

from dataclasses import replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.sampling import Stream, power_of_two
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.model import unknown_and_own
from pdldr_core.predictive.rule_belief import believe_rule
from pdldr_core.predictive.rule_error import ERROR_VALUES, revealed_at, standard_error
from pdldr_core.predictive.tolerance import Nested
from pdldr_core.program.damage import extremes
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.replicates import run_replicates, summarise_life
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.rules.base import Rule


def predictive_life(rule: Rule, inputs: ProgramInputs, beliefs: Beliefs, monitor: Monitor) -> ProgramLife:
    study, loading = inputs.lives.study, inputs.loading
    pair, n1 = inputs.as_two_levels() or (None, 0.0)
    belief, of_levels = believe_rule(rule, beliefs, pair, monitor), [beliefs[level] for level in loading.levels]
    keys = list(dict.fromkeys([*belief.keys, *(key for of_level in of_levels for key in of_level.keys)]))
    own_size = inputs.score_count + belief.size
    known, revised_share = revealed_at(belief.posterior.revealed, n1), 1 - belief.posterior.unrevised_share(n1)

    def lifetimes(unknown: Array, own: Array) -> Array:
        assert rule.phases is not None
        unknowns = dict(zip(keys, unknown, strict=True))
        shape = np.broadcast_shapes(unknown.shape[1:], own.shape[1:])
        parameters, drawn = belief.values(unknowns, own[inputs.score_count :]), []
        for level, of_level, score in zip(loading.levels, of_levels, inputs.level_scores(own), strict=True):
            life = of_level.life(unknowns, score)
            # Its load may differ a little from the tested one.
            if pair and abs(level - pair.second) < abs(level - pair.first):
                revised = of_level.life(belief.revised(unknowns, parameters["draw"]), score)
                life = life * (revised / life) ** revised_share
            drawn.append(np.broadcast_to(life, shape).ravel())
        lives = np.stack(drawn)
        values = extremes(lives, {name: np.broadcast_to(value, shape).ravel() for name, value in parameters.items()})
        error = values["tau"] * standard_error(known, *(values[name] for name in ERROR_VALUES))
        phases = rule.phases(lives, rule.admissible(values, True))[0]
        return loading.life_with_error(phases, lives, error).reshape(shape)

    def new_parts(scores: Array) -> tuple[Array, ...]:
        return (lifetimes(*unknown_and_own(scores, len(keys))),)

    life = summarise_life(
        run_replicates(new_parts, inputs, Stream.PROGRAM_PREDICTIVE, len(keys) + own_size, monitor.part(0, 0.3)), study
    )
    # By changes of load, so that splitting a block leaves the draws as they are.
    stresses = loading.schedule.stresses
    weight = power_of_two(max(np.count_nonzero(np.diff(stresses)) / 2, stresses.size / 32))
    (design,) = Nested(lambda *scores: [lifetimes(*scores)], len(keys), own_size, study, weight).design_lives(
        monitor.part(0.3, 1)
    )
    return replace(life, design=design if finite(design.cycles) is not None else DesignPoint(None))
