"""What the two-level tests say of a rule's parameters, the size τ of its error, and the life at their second load."""

import math
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.distributions.base import Distribution
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import usable_groups
from pdldr_core.monte_carlo.sampling import fixed_scores, normal_correlation
from pdldr_core.predictive.beliefs import Beliefs, Unknowns
from pdldr_core.predictive.importance import TABLE_SIZE, adaptive_sample, tabulated
from pdldr_core.predictive.likelihood import GroupLikelihood
from pdldr_core.predictive.rule_error import Revealed
from pdldr_core.rules.base import Rule


def tau_prior(scores: Array) -> Array:
    """0.05 + |N(0, 1)|: from an all but exact rule to one that misses by a factor of several."""
    return 0.05 - scipy.special.ndtri(scipy.special.ndtr(-scores) / 2)


@dataclass(frozen=True, eq=False)
class RulePosterior:
    """Equally probable draws of the `second` life's unknowns, and of "tau" and the calibrated parameters.

    The draws form a table of this `shape`, each of them rising along its axis. Evenly spread scores then give evenly
    spread draws, and a revised unknown keeps the rank of the score it replaces.
    `revealed` is of the pair's own groups. `onset` is the least n1 that tests ending at the second load vouch for.
    """

    second: dict[Hashable, Array]
    draws: dict[str, Array]
    shape: tuple[int, ...]
    revealed: list[Revealed]
    onset: float

    @property
    def keys(self) -> tuple[Hashable, ...]:
        return *self.second, *self.draws

    def at(self, scores: Unknowns) -> dict[str, Array]:
        """From a normal score under each key. "draw" is the number of the draw."""
        cells = [
            np.minimum(scipy.special.ndtr(scores[key]) * size, size - 1).astype(np.intp)
            for key, size in zip(self.keys, self.shape, strict=True)
        ]
        index = np.ravel_multi_index(cells, self.shape)
        return {name: column[index] for name, column in self.draws.items()} | {"draw": np.asarray(index)}

    def unrevised_share(self, n1: float) -> float:
        """The revision of the second life fades out toward n1 = 0, where a wrong rule must not spoil the answer."""
        return max(1 - n1 / self.onset, 0)

    def tau(self, share: float) -> float:
        return float(np.quantile(self.draws["tau"], share))


def calibrate(
    rule: Rule, typed: dict[str, Distribution], beliefs: Beliefs, pair: Pair | None, monitor: Monitor
) -> RulePosterior:
    """`typed` parameters are held. A rule whose parameters belong to one `pair` learns from its tests alone."""
    own = {pair.first, pair.second} if pair else set()
    groups = [
        group
        for group in usable_groups(beliefs.lives)[0]
        if rule.reversed is None or {group.first, group.second} == own
    ]
    correlation = normal_correlation(beliefs.lives.study.sequence.correlation)
    likelihoods = [GroupLikelihood(group, correlation) for group in groups]
    priors = {"tau": tau_prior} | {name: prior for name, prior in rule.priors.items() if name not in typed}
    onset = _onset(groups, beliefs, pair) if pair else math.inf
    keys = tuple(dict.fromkeys(beliefs[pair.second].keys)) if pair and onset < math.inf else ()
    stages = []

    def split(scores: Array) -> tuple[dict[Hashable, Array], dict[str, Array]]:
        parameters = {name: prior(row) for (name, prior), row in zip(priors.items(), scores[len(keys) :], strict=True)}
        return dict(zip(keys, scores[: len(keys)], strict=True)), parameters

    def log_likelihood(scores: Array) -> Array:
        unknowns, forwards = split(scores[..., None])
        forwards |= {name: np.array(known.mean) for name, known in typed.items()}
        backwards = rule.reversed(forwards) if rule.reversed else forwards
        seconds = {level: beliefs.outline_given(level, unknowns) for level in {group.second for group in groups}}
        per_group = []
        for group, likelihood in zip(groups, likelihoods, strict=True):
            monitor.check()
            values = backwards if pair and group.first != pair.first else forwards
            per_group.append(likelihood(rule, values, beliefs.outline(group.first), seconds[group.second]))
        stages.append(np.array(per_group))
        return stages[-1][:, 0].sum(axis=0)

    if groups:
        scores, log_weights = adaptive_sample(log_likelihood, len(keys) + len(priors))
    else:
        scores, log_weights = fixed_scores(TABLE_SIZE, len(priors)), np.zeros(TABLE_SIZE)
    chosen, shape = tabulated(scores, log_weights, leading=len(keys) or 1)
    revealed = [
        Revealed(group.n1, *np.concatenate([stage[index, 1:] for stage in stages], axis=1)[:, chosen])
        for index, group in enumerate(groups)
        if pair and (group.first, group.second) == (pair.first, pair.second)
    ]
    return RulePosterior(*split(scores[:, chosen]), shape, revealed, onset)


def _onset(groups: list[TwoLevelGroup], beliefs: Beliefs, pair: Pair) -> float:
    """A group that starts at another load counts at the n1 that has its cycle ratio."""
    return min(
        (
            group.n1 * math.exp((beliefs.outline(pair.first).centre - beliefs.outline(group.first).centre).item())
            for group in groups
            if group.second == pair.second
        ),
        default=math.inf,
    )
