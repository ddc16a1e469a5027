"""The predictive model of one rule: what is unknown about the population, and what varies from part to part."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pdldr_core.arrays import Array
from pdldr_core.distributions.base import Distribution
from pdldr_core.loading import Pair
from pdldr_core.parameters import given_parameters, usable_groups
from pdldr_core.predictive.beliefs import Beliefs, Unknowns
from pdldr_core.predictive.likelihood import GroupLikelihood
from pdldr_core.predictive.rule_error import common_score, distinctness, standard_error
from pdldr_core.predictive.rule_posterior import RulePosterior, calibrate
from pdldr_core.progress import Monitor
from pdldr_core.rules.base import Rule, Terms, Values
from pdldr_core.sampling import correlated, normal_correlation
from pdldr_core.simulation import single_precision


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
        values = self.posterior.at(unknowns) | {"common error": unknowns["common error"], "own error": own[0]}
        return values | {
            name: known.at_score(row) for (name, known), row in zip(self.typed.items(), own[1:], strict=True)
        }

    def common_score(self, pair: Pair, n1: float) -> tuple[Array, Array] | None:
        return common_score(self.posterior.revealed.get((pair.first, pair.second), []), n1)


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
        return dict(self.rule.admissible(lives | self.belief.values(unknowns, own[2:]), self.pair.high_low))

    def new_parts(self, scores: Array) -> dict[str, Array]:
        """Each part from a population of its own: the predictive distribution."""
        return self.values(
            scores[1 : 1 + self.unknown_size], np.concatenate([scores[:1], scores[1 + self.unknown_size :]])
        )

    @cached_property
    def erring_rule(self) -> Rule:
        """The rule with its own error, which vanishes at n1 = 0. Its `after` takes one n1 at a time."""
        rule, apart = self.rule, float(distinctness(self.pair.first, self.pair.second))
        known_at = lru_cache(maxsize=128)(lambda n1: self.belief.common_score(self.pair, n1))

        def terms(values: Values, high_low: bool) -> Terms:
            scale = apart * values["tau"] / np.sqrt(values["N1"])
            return scale, values["draw"], values["common error"], values["own error"], *rule.terms(values, high_low)

        def after(n1: float, scale: Array, draw: Array, common: Array, own: Array, *plain: Array) -> Array:
            error = standard_error(known_at(float(n1)), draw, common, own) * scale * math.sqrt(n1)
            return rule.after(n1, *plain) * np.exp(np.minimum(error, 15))

        return replace(rule, terms=terms, after=after)

    def lifetimes(self, values: Values, n1_values: Sequence[float]) -> Iterator[Array]:
        """n2 at each n1: 0 after a failure in the first block, NaN where the rule is undefined."""
        rule = self.erring_rule
        terms = [single_precision(term) for term in rule.terms(values, self.pair.high_low)]
        first = single_precision(values["N1"])
        undefined = None if rule.defined is None else ~rule.defined(values)
        for n1 in map(np.float32, n1_values):
            # What the rule makes of parts that are already broken is overwritten.
            with np.errstate(over="ignore", invalid="ignore"):
                cycles = np.where(first > n1, rule.after(n1, *terms), 0)
            yield cycles if undefined is None else np.where(undefined, np.nan, cycles)
