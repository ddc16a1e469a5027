"""One rule with all that is known of its parameters and its error."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import given_parameters
from pdldr_core.predictive.beliefs import Beliefs, Unknowns
from pdldr_core.predictive.rule_posterior import RulePosterior, calibrate
from pdldr_core.rules.base import Rule


@dataclass(frozen=True, eq=False)
class RuleBelief:
    """Each part needs `size` normal scores of its own. A load program may have no `pair`."""

    rule: Rule
    beliefs: Beliefs
    pair: Pair | None
    typed: dict[str, Distribution]
    posterior: RulePosterior

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return "common error", *self.posterior.keys

    @property
    def size(self) -> int:
        return 1 + len(self.typed)

    def values(self, unknowns: Unknowns, own: Array) -> dict[str, Array]:
        values = self.posterior.at(unknowns) | {"common error": unknowns["common error"], "own error": own[0]}
        first_error = self.beliefs.median_score(self.pair.first, unknowns) if self.pair else 0.0
        values["first error"] = np.broadcast_to(first_error, values["draw"].shape)
        return values | {
            name: known.at_score(row) for (name, known), row in zip(self.typed.items(), own[1:], strict=True)
        }

    def revised(self, unknowns: Unknowns, draw: Array) -> Unknowns:
        """For the life at the pair's second load, as the two-level tests show it."""
        return {**unknowns, **{key: column[draw] for key, column in self.posterior.second.items()}}


def believe_rule(rule: Rule, beliefs: Beliefs, pair: Pair | None, monitor: Monitor) -> RuleBelief:
    typed = given_parameters(beliefs.lives, rule.needs)
    return RuleBelief(rule, beliefs, pair, typed, calibrate(rule, typed, beliefs, pair, monitor))
