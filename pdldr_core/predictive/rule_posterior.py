"""A rule's parameters and the size τ of its error, given the two-level tests."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.arrays import Array
from pdldr_core.distributions.base import Distribution
from pdldr_core.predictive.likelihood import GroupLikelihood
from pdldr_core.predictive.rule_error import Revealed
from pdldr_core.progress import Monitor
from pdldr_core.rules.base import Rule
from pdldr_core.sampling import fixed_scores, resampled

_TABLE = 4096
_MOST_STAGES = 6
_ENOUGH = 0.35


def tau_prior(scores: Array) -> Array:
    """0.05 + |N(0, 1)|: from an all but exact rule to one that misses by a factor of several."""
    return 0.05 - scipy.special.ndtri(scipy.special.ndtr(-scores) / 2)


@dataclass(frozen=True, eq=False)
class RulePosterior:
    """Equally probable draws of "tau" and the calibrated parameters, and what each reveals of the common error.

    The draws form a table of this `shape`, each parameter rising along its axis, so that evenly spread scores
    give evenly spread draws.
    """

    draws: dict[str, Array]
    shape: tuple[int, ...]
    revealed: dict[tuple[float, float], list[Revealed]]

    def at(self, scores: Mapping[Hashable, Array]) -> dict[str, Array]:
        """From a normal score under each parameter's name. "draw" is the number of the draw."""
        cells = [
            np.minimum(scipy.special.ndtr(scores[name]) * size, size - 1).astype(np.intp)
            for name, size in zip(self.draws, self.shape, strict=True)
        ]
        index = np.ravel_multi_index(cells, self.shape)
        return {name: column[index] for name, column in self.draws.items()} | {"draw": np.asarray(index)}

    def tau(self, share: float) -> float:
        return float(np.quantile(self.draws["tau"], share))


def calibrate(
    rule: Rule, typed: dict[str, Distribution], groups: list[tuple[GroupLikelihood, bool]], monitor: Monitor
) -> RulePosterior:
    """`typed` parameters are held. Each group comes with whether it runs the study's pair backwards."""
    priors = {"tau": tau_prior} | {name: prior for name, prior in rule.priors.items() if name not in typed}
    stages = []

    def parameters(scores: Array) -> dict[str, Array]:
        return {name: prior(row) for (name, prior), row in zip(priors.items(), scores, strict=True)}

    def log_likelihood(scores: Array) -> Array:
        values = {name: column[:, None] for name, column in parameters(scores).items()}
        values |= {name: np.array(known.mean) for name, known in typed.items()}
        per_group = []
        for likelihood, backwards in groups:
            monitor.check()
            per_group.append(
                likelihood(rule, rule.reversed(values) if rule.reversed and backwards else values, values["tau"])
            )
        stages.append(np.array(per_group))
        return stages[-1][:, 0].sum(axis=0)

    if groups:
        scores, log_weights = _adaptive_sample(log_likelihood, len(priors))
    else:
        scores, log_weights = fixed_scores(_TABLE, len(priors)), np.zeros(_TABLE)
    chosen, shape = _tabulated(scores, log_weights)
    revealed: dict[tuple[float, float], list[Revealed]] = {}
    for index, (likelihood, _) in enumerate(groups):
        group, (_, mean, variance) = (
            likelihood.group,
            np.concatenate([stage[index] for stage in stages], axis=1)[:, chosen],
        )
        revealed.setdefault((group.first, group.second), []).append(Revealed(group.n1, mean, variance))
    return RulePosterior(parameters(scores[:, chosen]), shape, revealed)


def _tabulated(scores: Array, log_weights: Array) -> tuple[Array, tuple[int, ...]]:
    """Indices of equally probable draws, sorted by each row of the scores in turn, and their table's shape."""
    others = len(scores) - 1
    side = round(64 ** (1 / others)) if others else 1
    shape = (_TABLE // side**others, *[side] * others)
    order = np.argsort(scores[0])
    chosen = order[resampled(log_weights[order], _TABLE)]
    for axis in range(1, len(scores)):
        rows = chosen.reshape(math.prod(shape[:axis]), -1)
        chosen = np.take_along_axis(rows, np.argsort(scores[axis][rows], axis=1, kind="stable"), axis=1).ravel()
    return chosen, shape


def _effective_size(log_weights: Array) -> float:
    return float(1 / (scipy.special.softmax(log_weights) ** 2).sum())


def _adaptive_sample(log_likelihood: Callable[[Array], Array], dimensions: int) -> tuple[Array, Array]:
    """Importance sampling under a standard normal prior. Each stage aims at what the earlier ones found."""
    size = 64 << (2 * dimensions - 1) if dimensions < 3 else 1024
    prior = scipy.stats.multivariate_normal(np.zeros(dimensions))
    proposals, points, targets = [prior], np.empty((0, dimensions)), np.empty(0)
    for stage in range(_MOST_STAGES):
        latest = proposals[-1]
        fresh = latest.mean + fixed_scores(size, dimensions, stage).T @ np.linalg.cholesky(latest.cov).T
        fresh = np.clip(fresh, -7, 7)
        points = np.concatenate([points, fresh])
        targets = np.concatenate([targets, prior.logpdf(fresh) + log_likelihood(fresh.T)])
        log_weights = targets - scipy.special.logsumexp([proposal.logpdf(points) for proposal in proposals], axis=0)
        if _effective_size(log_weights) >= _ENOUGH * 2 * size:
            break
        # While few draws carry the weight, a flatter target keeps the next stage from collapsing on them.
        power = next((p for p in 0.7 ** np.arange(40) if _effective_size(p * log_weights) >= 8 * dimensions), 0.0)
        weights = scipy.special.softmax(power * log_weights)
        spread = np.atleast_2d(np.cov(points.T, aweights=weights, ddof=0))
        proposals.append(scipy.stats.multivariate_normal(weights @ points, 1.5 * spread + 1e-5 * np.eye(dimensions)))
    return points.T, log_weights
