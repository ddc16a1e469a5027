"""The mean and the variance of ln n2 that a rule expects of a group of two-level tests.

They are all that the likelihood of those tests uses (docs/predictive-model.md, "What two-level tests add").
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.predictive.life_posterior import LogLifeQuantiles
from pdldr_core.predictive.rule_error import EACH_ERROR, ratio_curve, separation
from pdldr_core.rules.base import Rule, Values

# Gauss-Hermite quadrature over the survivors of the first block, from the weakest to the strongest.
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(11)
_WEIGHTS /= _WEIGHTS.sum()
_SHARES = np.array([NormalDist().cdf(node) for node in _NODES])


@dataclass(frozen=True, eq=False)
class GroupMoments:
    """ln n2 among the survivors of the first block. Each array has one entry per draw of the parameters.

    Attributes:
        mean: Its mean without the rule's error.
        variance: Its variance from part to part, each part's own error included.
        error_gain: The rise of the mean per unit of an error that all parts share: the mean of w·sqrt(D).
    """

    mean: Array
    variance: Array
    error_gain: Array


class GroupSurvivors:
    """The parts of a group that outlast its n1, as a few nodes. What no parameter changes is worked out once.

    Nodes run along the first axis and draws along the last, where NumPy is quickest.
    """

    def __init__(
        self, group: TwoLevelGroup, first: LogLifeQuantiles, second: LogLifeQuantiles, correlation: float
    ) -> None:
        """The lives at the two loads have one row, or one per draw. `correlation` is that of their normal scores."""
        first_scores, beta1 = _survivors(first, group.n1)
        self._high_low = group.first > group.second
        self._beta1 = np.ascontiguousarray(beta1.T, np.float32)
        self._medians = {"N1": np.exp(first.median[:, 0]), "N2": np.exp(second.median[:, 0])}
        self._separation = separation(group.first, group.second, (first.median - second.median)[:, 0])
        # ln N2 among the parts that have the first life of each node.
        mean, deviation = second.moments
        self._second_mean = np.ascontiguousarray((mean + correlation * deviation * first_scores).T)
        self._second_variance = (1 - correlation**2) * deviation[:, 0] ** 2

    def moments(self, rule: Rule, parameters: Values) -> GroupMoments:
        """The moments of ln n2 = ln N2 + ln β2(n1/N1) + e·w·sqrt(D), given N1 > n1.

        `parameters` holds "tau" and the rule's parameters, each of shape (draws,).
        """
        beta2 = ratio_curve(rule, {**parameters, **self._medians}, self._high_low)(self._beta1)
        damage = 1 - beta2
        means = self._second_mean + np.log(beta2)
        mean = _WEIGHTS @ means
        between_nodes = _WEIGHTS @ (means - mean) ** 2
        own_error = (EACH_ERROR * parameters["tau"] * self._separation) ** 2 * (_WEIGHTS @ damage)
        variance = np.maximum(self._second_variance + between_nodes + own_error, 1e-8)
        return GroupMoments(mean, variance, self._separation * (_WEIGHTS @ np.sqrt(damage)))


def _survivors(first: LogLifeQuantiles, n1: float) -> tuple[Array, Array]:
    """The normal score of N1, and β1 = n1/N1, among the parts that outlast n1; both of shape (rows, nodes)."""
    failed = first.share_up_to(np.log(n1) + 1e-6)
    scores = scipy.special.ndtri(np.clip(failed + (1 - failed) * _SHARES, 1e-9, 1 - 1e-6))
    # Specimens did survive, even where this population says that none can.
    log_lives = np.maximum(first.at(scores), np.log(n1) + 0.02 * _SHARES)
    return scores, n1 / np.exp(log_lives)
