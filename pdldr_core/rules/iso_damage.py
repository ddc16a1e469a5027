"""The iso-damage rule of Rege and Pavlou (Eq. 2)."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values


def _defined(values: Values) -> Array:
    return (values["N1"] < values["Ne"]) & (values["N2"] < values["Ne"])


def _precompute(values: Values, high_low: bool) -> Terms:
    first_gap, second_gap = (np.maximum(np.log(values["Ne"] / values[life]), 1e-12) for life in ("N1", "N2"))
    return values["N1"], values["N2"], first_gap, second_gap, values["q_ratio"]


def _n2_after(n1: Numbers, first: Array, second: Array, first_gap: Array, second_gap: Array, q: Array) -> Array:
    # Eq. 2 rearranged so that nothing cancels as n1 nears N1; n1 = 0 passes through infinity to N2.
    with np.errstate(divide="ignore", over="ignore"):
        growth = np.expm1(q * np.log1p(np.log(first / n1) / first_gap))
        return -second * np.expm1(-second_gap * growth)


RULE = Rule(
    "iso-damage",
    "Iso-damage",
    "#009E73",
    ("q_ratio", "Ne"),
    _precompute,
    _n2_after,
    _defined,
    "a life at or beyond Ne, where the rule is undefined. Raise Ne above the longest life",
    # Wide enough for the paper's 0.63 to 2.00, and alike for both load orders.
    priors={"q_ratio": lambda score: np.exp(0.6 * score)},
    reversed=lambda values: {**values, "q_ratio": 1 / values["q_ratio"]},
)
