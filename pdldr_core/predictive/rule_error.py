"""The rule's own error in ln n2: τ·sqrt(β1) times a standard normal, half of whose variance is common to all
parts under the same loading.

Tests of that loading reveal the common half. Between values of n1 it is an Ornstein-Uhlenbeck process in ln n1,
so what they reveal fades as n1 moves away from theirs.
"""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.arrays import Array, Numbers
from pdldr_core.lives import NEARBY

COMMON_SHARE = 0.5
# Tests at half or twice the n1 count for little: the correlation is a quarter.
_FADING = 2


@dataclass(frozen=True, eq=False)
class Revealed:
    """The common error's standard score at a tested n1: its mean and variance for each draw of the parameters."""

    n1: float
    mean: Array
    variance: Array


def common_score(tested: list[Revealed], n1: float) -> tuple[Array, Array] | None:
    """Its mean and deviation at any n1, from the tested n1 on either side; None where tests tell nothing."""
    if not tested or n1 <= 0:
        return None
    below = max((group for group in tested if group.n1 <= n1), key=lambda group: group.n1, default=None)
    above = min((group for group in tested if group.n1 > n1), key=lambda group: group.n1, default=None)
    left, right = (below.n1 / n1) ** _FADING if below else 0.0, (n1 / above.n1) ** _FADING if above else 0.0
    across = 1 - (left * right) ** 2
    weighted = [
        (group, near * (1 - far**2) / across)
        for group, near, far in ((below, left, right), (above, right, left))
        if group
    ]
    mean = np.sum([weight * group.mean for group, weight in weighted], axis=0)
    variance = np.sum([weight**2 * group.variance for group, weight in weighted], axis=0)
    return mean.astype(np.float32), np.sqrt(variance + (1 - left**2) * (1 - right**2) / across).astype(np.float32)


def standard_error(known: tuple[Array, Array] | None, draw: Array, common: Array, own: Array) -> Array:
    """The standard normal of the error, from a population's `common` score and a part's `own`."""
    if known is not None:
        index = draw.astype(np.intp)
        common = known[0][index] + known[1][index] * common
    return math.sqrt(COMMON_SHARE) * common + math.sqrt(1 - COMMON_SHARE) * own


def distinctness(first: Numbers, second: Numbers) -> Array:
    """0 for equal loads, between which no rule can err, rising to 1 once they are no longer nearby."""
    return np.minimum(np.abs(np.log(np.divide(first, second))) / NEARBY, 1)
