"""The iso-damage rule of Rege and Pavlou (Dias et al., Eq. 2).

Lines of equal damage meet the S-N curve at the life Ne, so lives enter as their distance from it, ln(Ne/N).
"""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.near_zero import expm1, log1p
from pdldr_core.rules.base import Rule, Terms, Values

# Keeps the arithmetic finite in the draws that `_defined` rejects.
_SMALLEST_GAP = 1e-12


def _defined(values: Values) -> Array:
    """Whether both lives of each draw are short of Ne."""
    return (values["N1"] < values["Ne"]) & (values["N2"] < values["Ne"])


def _precompute(values: Values, high_low: bool) -> Terms:
    """N1, N2, the gaps ln(Ne/N1) and ln(Ne/N2), and the exponent q, for each draw."""
    first_gap = np.maximum(np.log(values["Ne"] / values["N1"]), _SMALLEST_GAP)
    second_gap = np.maximum(np.log(values["Ne"] / values["N2"]), _SMALLEST_GAP)
    return values["N1"], values["N2"], first_gap, second_gap, values["q_ratio"]


def _n2_after(
    n1: Numbers, first_life: Array, second_life: Array, first_gap: Array, second_gap: Array, q: Array
) -> Array:
    """n2 in cycles, by Eq. 2 rearranged so that nothing cancels as n1 nears N1.

    With g = [ln(Ne/n1) / ln(Ne/N1)]^q − 1, it is n2 = N2·(1 − exp(−g·ln(Ne/N2))). At n1 = 0, g is infinite and n2 = N2.
    """
    with np.errstate(divide="ignore", over="ignore"):
        growth = expm1(q * log1p(np.log(first_life / n1) / first_gap))
        return -second_life * expm1(-second_gap * growth)


def _q_prior(score: Array) -> Array:
    """Lognormal with median 1: wide enough for the paper's 0.63 to 2.00, and alike for both load orders."""
    return np.exp(0.6 * score)


def _for_other_order(values: Values) -> Values:
    """q is the ratio of the two levels' exponents, so swapping the levels inverts it."""
    return {**values, "q_ratio": 1 / values["q_ratio"]}


RULE = Rule(
    key="iso-damage",
    label="Iso-damage",
    colour="#009E73",
    needs=("q_ratio", "Ne"),
    precompute=_precompute,
    n2_after=_n2_after,
    defined=_defined,
    undefined_because="a life at or beyond Ne, where the rule is undefined. Raise Ne above the longest life",
    priors={"q_ratio": _q_prior},
    reversed=_for_other_order,
)
