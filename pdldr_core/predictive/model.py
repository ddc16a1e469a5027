"""The predictive model of one rule: what is unknown about the population, and what varies from part to part."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.pair import Pair
from pdldr_core.monte_carlo.remaining_life import single_precision
from pdldr_core.monte_carlo.sampling import correlated
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.rule_belief import believe_rule
from pdldr_core.predictive.rule_error import ERROR_VALUES, distinctness, revealed_at, standard_error
from pdldr_core.rules.base import Rule, Terms, Values


def unknown_and_own(scores: Array, unknown_size: int) -> tuple[Array, Array]:
    """For parts that each come from a population of their own. A part's own first score has the most even row."""
    return scores[1 : 1 + unknown_size], np.concatenate([scores[:1], scores[1 + unknown_size :]])


class Model:
    """`values` takes a row of scores per unknown and per thing that varies between parts; they broadcast."""

    def __init__(self, rule: Rule, beliefs: Beliefs, pair: Pair, monitor: Monitor) -> None:
        self.rule, self.beliefs, self.pair = rule, beliefs, pair
        self.belief = believe_rule(rule, beliefs, pair, monitor)
        self._first, self._second = beliefs[pair.first], beliefs[pair.second]
        self._correlation = beliefs.lives.study.sequence.correlation
        # The first Sobol' dimensions are the most even, so N2 has them.
        self._keys: list[Hashable] = list(dict.fromkeys([*self._second.keys, *self.belief.keys, *self._first.keys]))
        self.unknown_size, self.own_size = len(self._keys), 2 + self.belief.size

    def values(self, unknown: Array, own: Array) -> dict[str, Array]:
        unknowns = dict(zip(self._keys, unknown, strict=True))
        values = self.belief.values(unknowns, own[2:])
        values["N1"] = self._first.life(unknowns, correlated(own[0], own[1], self._correlation))
        values["N2"] = unrevised = self._second.life(unknowns, own[0])
        if self.belief.posterior.second:
            values["N2"] = self._second.life(self.belief.revised(unknowns, values["draw"]), own[0])
        values["revision"] = np.log(values["N2"] / unrevised)
        return dict(self.rule.admissible(values, self.pair.high_low))

    def new_parts(self, scores: Array) -> dict[str, Array]:
        """Each part from a population of its own: the predictive distribution."""
        return self.values(*unknown_and_own(scores, self.unknown_size))

    @cached_property
    def erring_rule(self) -> Rule:
        """The rule with its own error, which vanishes at n1 = 0. Its `after` takes one n1 at a time."""
        rule, posterior = self.rule, self.belief.posterior
        apart = float(distinctness(self.pair.first, self.pair.second))
        known_at = lru_cache(maxsize=128)(partial(revealed_at, posterior.revealed))

        def terms(values: Values, high_low: bool) -> Terms:
            scale = apart * values["tau"] / np.sqrt(values["N1"])
            return (
                scale,
                values["revision"],
                *(values[name] for name in ERROR_VALUES),
                *rule.precompute(values, high_low),
            )

        def after(n1: float, scale: Array, revision: Array, *rest: Array) -> Array:
            scores, plain = rest[: len(ERROR_VALUES)], rest[len(ERROR_VALUES) :]
            error = np.minimum(standard_error(known_at(float(n1)), *scores) * scale * math.sqrt(n1), 15)
            if unrevised := posterior.unrevised_share(float(n1)):
                error = error - unrevised * revision
            return rule.n2_after(n1, *plain) * np.exp(error)

        return replace(rule, precompute=terms, n2_after=after)

    def lifetimes(self, values: Values, n1_values: Sequence[float]) -> Iterator[Array]:
        """n2 at each n1: 0 after a failure in the first block, NaN where the rule is undefined."""
        rule = self.erring_rule
        terms = [single_precision(term) for term in rule.precompute(values, self.pair.high_low)]
        first = single_precision(values["N1"])
        undefined = None if rule.defined is None else ~rule.defined(values)
        for n1 in map(np.float32, n1_values):
            # What the rule makes of parts that are already broken is overwritten.
            with np.errstate(over="ignore", invalid="ignore"):
                cycles = np.where(first > n1, rule.n2_after(n1, *terms), 0)
            yield cycles if undefined is None else np.where(undefined, np.nan, cycles)
