"""What two-level tests say of a rule's parameters and of its error (docs/predictive-model.md).

It is learnt in two steps. All pairs of loads inform the parameters, the size τ of the error, and the two order errors.
Then each population takes the pair error from the tests of the pair in question, given the population's own lives.

The lives themselves are not revised. A wrong rule can pass for a longer life, and must not raise that of a new part.
"""

import math
from collections.abc import Callable, Hashable
from functools import partial
from itertools import groupby

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import given_parameters, usable_groups
from pdldr_core.monte_carlo.sampling import fixed_scores, normal_correlation
from pdldr_core.predictive.importance import adaptive_sample, evenly_tabulated
from pdldr_core.predictive.life_posterior import Unknowns
from pdldr_core.predictive.life_summary import INTERVAL_TAIL
from pdldr_core.predictive.pair_tests import PairTests
from pdldr_core.predictive.rule_error import EACH_ERROR, LEAST_REPEATED_TAU, tau_prior
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules.base import Rule, Values

_DRAWS = 4096
# The shape of the table of draws, by the number of parameters that it is sorted by.
_TABLE_SHAPES = {1: (4096,), 2: (64, 64), 3: (16, 16, 16), 4: (8, 8, 8, 8)}
# The unknowns of a population that concern the rule: its place along each axis of that table, and its common error.
_TABLE_KEYS = tuple(("rule parameter", axis) for axis in range(max(_TABLE_SHAPES)))
RULE_KEYS: tuple[Hashable, ...] = ("common error", *_TABLE_KEYS)
# The name of each order error's normal score among the parameters, by whether the higher load comes first.
_ORDER_SCORE = {True: "high-low error", False: "low-high error"}


class RulePosterior:
    """One rule, given a study's two-level tests. A load program may have no `pair`.

    Attributes:
        typed: The distribution of each parameter that the user gave. As in the paper, it varies from part to part.
        draws: Equally probable draws of "tau", the other parameters and the order errors' scores. Each is a
            table of one of the `_TABLE_SHAPES`, with an axis for each of the first four of them.
    """

    def __init__(self, rule: Rule, posteriors: LifePosteriors, pair: Pair | None, monitor: Monitor) -> None:
        lives = posteriors.lives
        self.rule, self._posteriors, self._pair = rule, posteriors, pair
        self.typed = given_parameters(lives, rule.needs)
        self._typed_means = {name: np.array(known.mean) for name, known in self.typed.items()}
        self._priors: dict[str, Callable[[Array], Array]] = {"tau": tau_prior}
        self._priors |= {name: prior for name, prior in rule.priors.items() if name not in self.typed}
        self._correlation = normal_correlation(lives.study.sequence.correlation)
        self._tests_of = _tests_by_pair(rule, usable_groups(lives)[0], pair)
        # The order in question comes first, since only the first few parameters are sorted into the table.
        orders = sorted({tested.high_low for tested in self._tests_of}, reverse=pair is None or pair.high_low)
        self._priors |= {_ORDER_SCORE[high_low]: np.asarray for high_low in orders}
        if self._tests_of:
            log_likelihood = partial(self._log_likelihood, self._at_typical_lives(), monitor)
            scores, log_weights = adaptive_sample(log_likelihood, len(self._priors))
        else:
            scores, log_weights = fixed_scores(_DRAWS, len(self._priors)), np.zeros(_DRAWS)
        self._shape = _TABLE_SHAPES[min(len(scores), max(_TABLE_SHAPES))]
        self.draws = self._parameters_at(scores[:, evenly_tabulated(scores, log_weights, self._shape)])

    @property
    def own_size(self) -> int:
        """How many normal scores each part needs: one for its own error, and one per typed parameter."""
        return 1 + len(self.typed)

    @property
    def group_count(self) -> int:
        """How many groups of two-level tests it has learnt from."""
        return sum(map(len, self._tests_of.values()))

    def tau(self, share: float) -> float:
        """A quantile of τ, the standard deviation of the rule's error."""
        return float(np.quantile(self.draws["tau"], share))

    def intervals(self) -> dict[str, Array]:
        """The low end, the median and the high end of "tau" and of each of the rule's parameters that is not typed."""
        ends = [INTERVAL_TAIL, 0.5, 1 - INTERVAL_TAIL]
        return {name: np.quantile(self.draws[name], ends) for name in self.draws if name not in _ORDER_SCORE.values()}

    def values(self, unknowns: Unknowns, own: Array) -> dict[str, Array]:
        """The rule's parameters, and as "error" each part's e; all broadcast to (populations, parts).

        `unknowns` holds the `RULE_KEYS`, and the keys of the pair's lives. `own` has `own_size` rows of scores.
        """
        cell = tuple(
            np.minimum(scipy.special.ndtr(unknowns[key]) * size, size - 1).astype(np.intp)
            for key, size in zip(_TABLE_KEYS, self._shape, strict=False)
        )
        values = {name: table[cell] for name, table in self.draws.items()}
        error = self._common_error(values, unknowns) + EACH_ERROR * values["tau"] * own[0]
        return self._completed(values, error, own)

    def values_when_repeated(self, unknowns: Unknowns, own: Array) -> dict[str, Array]:
        """The same as `values`, for a loading that alternates between its loads again and again.

        There a wrong parameter and the rule's error do the same, which is to scale the whole life. So the parameters
        stand at their medians, and one error covers both. It is the mean of those of the two load orders.
        """
        values = {name: np.array(np.median(table)) for name, table in self.draws.items()}
        deviation = EACH_ERROR * max(self.tau(0.5), LEAST_REPEATED_TAU) / math.sqrt(2)
        return self._completed(values, deviation * (math.sqrt(2) * unknowns["common error"] + own[0]), own)

    def _completed(self, values: dict[str, Array], error: Array, own: Array) -> dict[str, Array]:
        """With each part's typed parameters, and its error."""
        for (name, known), scores in zip(self.typed.items(), own[1:], strict=True):
            values[name] = known.at_score(scores) if known.std else np.array(known.mean)
        # A factor of e^15 is beyond all reason, and a larger one could overflow.
        return values | {"error": np.clip(error, -15, 15)}

    def _parameters_at(self, scores: Array) -> dict[str, Array]:
        return {name: prior(row) for (name, prior), row in zip(self._priors.items(), scores, strict=True)}

    def _at_typical_lives(self) -> dict[Pair, PairTests]:
        lives = self._posteriors
        return {
            pair: PairTests(groups, lives[pair.first].typical, lives[pair.second].typical, self._correlation)
            for pair, groups in self._tests_of.items()
        }

    def _log_likelihood(self, tests_of: dict[Pair, PairTests], monitor: Monitor, scores: Array) -> Array:
        """Of all two-level tests, for scores of the parameters of shape (parameters, draws)."""
        parameters = self._parameters_at(scores) | self._typed_means
        total = np.zeros(scores.shape[1])
        for pair, tests in tests_of.items():
            monitor.check()
            is_reversed = self._pair is not None and pair.first != self._pair.first
            of_pair = self.rule.reversed(parameters) if self.rule.reversed and is_reversed else parameters
            total += tests.observe(self.rule, of_pair, parameters[_ORDER_SCORE[pair.high_low]]).log_likelihood
        return total

    def _common_error(self, parameters: Values, unknowns: Unknowns) -> Array:
        """Each population's order error plus its pair error, of shape (populations, 1)."""
        pair = self._pair and Pair(self._pair.first, self._pair.second)
        deviation = EACH_ERROR * parameters["tau"]
        if pair is None or _ORDER_SCORE[pair.high_low] not in parameters:
            # Tests say nothing of either.
            return math.sqrt(2) * deviation * unknowns["common error"]
        order_error = deviation * parameters[_ORDER_SCORE[pair.high_low]]
        if pair not in self._tests_of:
            return order_error + deviation * unknowns["common error"]
        first, second = (
            self._posteriors[level].of_failing_parts.quantiles(unknowns) for level in (pair.first, pair.second)
        )
        tests = PairTests(self._tests_of[pair], first, second, self._correlation)
        by_population = {name: column[:, 0] for name, column in parameters.items()} | self._typed_means
        errors = tests.observe(self.rule, by_population, by_population[_ORDER_SCORE[pair.high_low]])
        pair_error, deviation_left = errors.mean[0], np.sqrt(np.maximum(errors.covariance[0, 0], 0))
        return order_error + pair_error[:, None] + deviation_left[:, None] * unknowns["common error"]


def _tests_by_pair(rule: Rule, groups: list[TwoLevelGroup], pair: Pair | None) -> dict[Pair, list[TwoLevelGroup]]:
    """A rule whose parameters belong to one pair of levels learns from that pair's tests alone, in either order."""
    if rule.reversed is not None:
        groups = [group for group in groups if pair and {group.first, group.second} == {pair.first, pair.second}]
    in_order = sorted(groups, key=lambda group: (group.first, group.second, group.n1))
    return {loads: list(tests) for loads, tests in groupby(in_order, lambda group: Pair(group.first, group.second))}
