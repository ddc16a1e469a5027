"""The mean and the variance of ln n2 that a rule expects of a group of two-level tests.

They are all that the likelihood of those tests uses (docs/predictive-model.md, "What two-level tests add").
"""

from dataclasses import dataclass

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
_SHARES = scipy.special.ndtr(_NODES)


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


def group_moments(
    group: TwoLevelGroup,
    rule: Rule,
    parameters: Values,
    first: LogLifeQuantiles,
    second: LogLifeQuantiles,
    correlation: float,
) -> GroupMoments:
    """The moments of ln n2 = ln N2 + ln β2(n1/N1) + e·w·sqrt(D), given N1 > n1.

    `parameters` holds "tau" and the rule's parameters, each of shape (draws, 1). The lives at the two loads have
    one row, or one per draw. `correlation` is that of their normal scores.
    """
    first_scores, beta1 = _survivors(first, group.n1)
    values = {**parameters, "N1": np.exp(first.median), "N2": np.exp(second.median)}
    beta2 = ratio_curve(rule, values, group.first > group.second)(beta1).astype(float)
    error_gain = separation(group.first, group.second, first.median - second.median) * np.sqrt(1 - beta2)

    # Both arrays are for parts with the first life of each node, of shape (draws, nodes).
    second_mean, second_deviation = second.moments
    means = second_mean + correlation * second_deviation * first_scores + np.log(beta2)
    variances = (1 - correlation**2) * second_deviation**2 + (EACH_ERROR * parameters["tau"] * error_gain) ** 2

    mean = means @ _WEIGHTS
    variance = (variances + (means - mean[:, None]) ** 2) @ _WEIGHTS
    return GroupMoments(mean, np.maximum(variance, 1e-8), error_gain @ _WEIGHTS)


def _survivors(first: LogLifeQuantiles, n1: float) -> tuple[Array, Array]:
    """The normal score of N1, and β1 = n1/N1, at each node among the parts that outlast n1."""
    failed = first.share_up_to(np.log(n1) + 1e-6)
    scores = scipy.special.ndtri(np.clip(failed + (1 - failed) * _SHARES, 1e-9, 1 - 1e-6))
    # Specimens did survive, even where this population says that none can.
    log_lives = np.maximum(first.at(scores), np.log(n1) + 0.02 * _SHARES)
    return scores, n1 / np.exp(log_lives)
