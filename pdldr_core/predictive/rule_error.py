"""The rule's own error in ln n2: τ·sqrt(β1) times a standard normal, half of whose variance is common to all
parts under the same loading.

Tests of that loading reveal the common half. Between values of n1 it is an Ornstein-Uhlenbeck process in ln n1,
so what they reveal fades as n1 moves away from theirs.
"""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.lives import NEARBY

COMMON_SHARE = 0.5
# Tests at half or twice the n1 count for little: the correlation is a quarter.
_FADING = 2
# The number of the posterior's draw; then scores of the median N1's error, the rule's common error and a part's own.
ERROR_VALUES = ("draw", "first error", "common error", "own error")


@dataclass(frozen=True, eq=False)
class Revealed:
    """The common error's standard score at an n1, for each draw of the parameters.

    Tests cannot tell it from an error in the median N1, so its mean moves by `slope` for each standard error of that.
    """

    n1: float
    mean: Array
    slope: Array
    variance: Array


def revealed_at(tested: list[Revealed], n1: float) -> Revealed | None:
    """At any n1, from the tested n1 on either side; None where tests tell nothing."""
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
    mean, slope, variance = np.sum(
        [(weight * group.mean, weight * group.slope, weight**2 * group.variance) for group, weight in weighted], axis=0
    )
    variance += (1 - left**2) * (1 - right**2) / across
    return Revealed(n1, mean.astype(np.float32), slope.astype(np.float32), variance.astype(np.float32))


def standard_error(known: Revealed | None, draw: Array, first: Array, common: Array, own: Array) -> Array:
    """The standard normal of the error, from the values named in `ERROR_VALUES`."""
    if known is not None:
        index = draw.astype(np.intp)
        common = known.mean[index] + known.slope[index] * first + np.sqrt(known.variance[index]) * common
    return math.sqrt(COMMON_SHARE) * common + math.sqrt(1 - COMMON_SHARE) * own


def distinctness(first: Numbers, second: Numbers) -> Array:
    """0 for equal loads, between which no rule can err, rising to 1 once they are no longer nearby."""
    return np.minimum(np.abs(np.log(np.divide(first, second))) / NEARBY, 1)
