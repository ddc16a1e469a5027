"""A program's life allowing for few specimens and for the rule's own error."""

from dataclasses import replace

import numpy as np

from pdldr_core.arrays import Array
from pdldr_core.design import DesignPoint
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.model import believe_rule
from pdldr_core.predictive.rule_error import standard_error
from pdldr_core.predictive.tolerance import Nested
from pdldr_core.program.damage import extremes
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.replicates import run_replicates, summarise_life
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.progress import Monitor
from pdldr_core.rules.base import Rule
from pdldr_core.sampling import Stream, power_of_two


def predictive_life(rule: Rule, inputs: ProgramInputs, beliefs: Beliefs, monitor: Monitor) -> ProgramLife:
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
