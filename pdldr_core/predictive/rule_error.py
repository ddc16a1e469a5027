"""The rule's own error (docs/predictive-model.md, "The rule and its error").

A rule leaves the share β2 of the second life, and so counts D = 1 − β2 of it as damage. The truth is

    ln(n2/N2) = ln β2 + e·w·sqrt(D)

where e is normal with mean 0 and deviation τ. The error vanishes with the damage, at n1 = 0, and with the
separation w of the two loads.

e is the sum of three errors of equal variance, each shared by fewer parts than the last:

- The *order error* is common to all loadings of one order, high-low or low-high. It is the rule's misjudgement of the
  sequence effect in this material.
- The *pair error* is common to all parts under one pair of loads.
- The last is each part's own.
"""

import math
from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.monte_carlo.remaining_life import single_precision
from pdldr_core.rules.base import Rule, Values

# The standard deviation of each of the three errors, over τ.
EACH_ERROR = math.sqrt(1 / 3)
# Two-level tests cannot vouch for a rule under repeated loading, so there τ is at least its prior's root mean square.
LEAST_REPEATED_TAU = 1.0
# The square of the distance in ln N at which two loads have half the error: their lives are a factor of 2 apart.
_HALF_SEPARATED = 0.5
# Lives are taken to be at least as far apart as an S-N slope k of this gives.
_FLATTEST_SLOPE = 4
# A part that survives the first block has some life left, however little.
_LEAST_RATIO = 1e-7


def tau_prior(scores: Array) -> Array:
    """τ at a normal score: 0.05 + |N(0, 1)|, from an all but exact rule to one that misses by a factor of several."""
    return 0.05 - scipy.special.ndtri(scipy.special.ndtr(-scores) / 2)


def ratio_curve(rule: Rule, values: Values, high_low: bool) -> Callable[[Array], Array]:
    """The rule's β2 as a function of β1, both from 0 to 1, in single precision.

    `values` holds the rule's parameters, and as N1 and N2 the populations' median lives. So the curve belongs to the
    population, and each part runs along it with lives of its own. The values broadcast with β1.
    """
    values = rule.admissible(values, high_low)
    terms = [single_precision(term) for term in rule.precompute(values, high_low)]
    first, second = single_precision(values["N1"]), single_precision(values["N2"])

    def beta2_at(beta1: Array) -> Array:
        with np.errstate(over="ignore"):
            n2 = rule.n2_after(np.clip(beta1, 0, 1).astype(np.float32, copy=False) * first, *terms)
        return np.clip(n2 / second, _LEAST_RATIO, 1)

    return beta2_at


def ratio_with_model_error(beta2: Array, scaled_error: Array) -> Array:
    """n2/N2 = β2·exp(e·w·sqrt(1 − β2)), for the rule's β2 and the `scaled_error` e·w.

    As the damage grows, this falls from 1 for e ≤ 0. For e > 0 it rises above 1 and then falls for good. So without
    that strengthening, min(1, n2/N2), every part's remaining life falls with n1, whatever its error.
    """
    return beta2 * np.exp(scaled_error * np.sqrt(1 - beta2))


def separation(first: Numbers, second: Numbers, log_life_ratio: Numbers) -> Array:
    """w = Δ²/(Δ² + 0.5) for two loads and ln(N1/N2) at the medians: 0 for equal loads, and nearly 1 for distant ones.

    No rule can err between equal loads. Δ is the distance of the lives, which few tests may put too close together.
    """
    distance = np.maximum(np.abs(log_life_ratio), _FLATTEST_SLOPE * np.abs(np.log(np.divide(first, second))))
    return distance**2 / (distance**2 + _HALF_SEPARATED)
