"""The predictive model of one rule: what is unknown about the population, and what varies from part to part."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np

from pdldr_core.arrays import Array
from pdldr_core.distributions.base import Distribution
from pdldr_core.loading import Pair
from pdldr_core.parameters import given_parameters, usable_groups
from pdldr_core.predictive.beliefs import Beliefs, Unknowns
from pdldr_core.predictive.likelihood import COMMON_SHARE, GroupLikelihood
from pdldr_core.predictive.rule_posterior import RulePosterior, calibrate
from pdldr_core.progress import Monitor
from pdldr_core.rules.base import Rule
from pdldr_core.sampling import correlated, normal_correlation


@dataclass(frozen=True, eq=False)
class RuleBelief:
    """A rule's parameters and error. Each part needs `size` normal scores of its own for them."""

    rule: Rule
    typed: dict[str, Distribution]
    posterior: RulePosterior

    @property
    def keys(self) -> tuple[str, ...]:
        return "common error", *self.posterior.draws

    @property
    def size(self) -> int:
        return 1 + len(self.typed)

    def values(self, unknowns: Unknowns, own: Array) -> dict[str, Array]:
        values = self.posterior.at(unknowns)
        standard = math.sqrt(COMMON_SHARE) * unknowns["common error"] + math.sqrt(1 - COMMON_SHARE) * own[0]
        values["error"] = values.pop("tau") * standard
        return values | {
            name: known.at_score(row) for (name, known), row in zip(self.typed.items(), own[1:], strict=True)
        }


def believe_rule(rule: Rule, beliefs: Beliefs, pair: Pair | None, monitor: Monitor) -> RuleBelief:
    """A rule whose parameters belong to one `pair` of levels learns from that pair's tests alone."""
    lives = beliefs.lives
    typed = given_parameters(lives, rule.needs)
    correlation = normal_correlation(lives.study.sequence.correlation)
    own = {pair.first, pair.second} if pair else set()
    groups = [
        (
            GroupLikelihood(group, beliefs.outline(group.first), beliefs.outline(group.second), correlation),
            pair is not None and group.first != pair.first,
        )
        for group in usable_groups(lives)[0]
        if rule.reversed is None or {group.first, group.second} == own
    ]
    return RuleBelief(rule, typed, calibrate(rule, typed, groups, monitor))


class Model:
    """`values` takes a row of scores per unknown and per thing that varies between parts; they broadcast."""

    def __init__(self, belief: RuleBelief, beliefs: Beliefs, pair: Pair) -> None:
        self.belief, self.rule, self.pair = belief, belief.rule, pair
        self._first, self._second = beliefs[pair.first], beliefs[pair.second]
        self._correlation = beliefs.lives.study.sequence.correlation
        # The first Sobol' dimensions are the most even, so N2 has them.
        self._keys: list[Hashable] = list(dict.fromkeys([*self._second.keys, *belief.keys, *self._first.keys]))
        self.unknown_size, self.own_size = len(self._keys), 2 + belief.size

    def values(self, unknown: Array, own: Array) -> dict[str, Array]:
        unknowns = dict(zip(self._keys, unknown, strict=True))
        lives = {
            "N1": self._first.life(unknowns, correlated(own[0], own[1], self._correlation)),
            "N2": self._second.life(unknowns, own[0]),
        }
        values = self.rule.admissible(lives | self.belief.values(unknowns, own[2:]), self.pair.high_low)
        return dict(zip(values, np.broadcast_arrays(*values.values()), strict=True))

    def new_parts(self, scores: Array) -> dict[str, Array]:
        """Each part from a population of its own: the predictive distribution."""
        return self.values(
            scores[1 : 1 + self.unknown_size], np.concatenate([scores[:1], scores[1 + self.unknown_size :]])
        )


def with_error(rule: Rule) -> Rule:
    """The rule with ln n2 shifted by `error`·sqrt(β1), which vanishes at n1 = 0."""

    def after(n1: float, scale: Array, *terms: Array) -> Array:
        return rule.after(n1, *terms) * np.exp(np.minimum(scale * np.sqrt(n1), 15))

    return replace(
        rule,
        terms=lambda values, high_low: (values["error"] / np.sqrt(values["N1"]), *rule.terms(values, high_low)),
        after=after,
    )
