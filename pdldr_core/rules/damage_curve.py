"""The damage curve of Manson and Halford: β2 = 1 − β1^((N1/N2)^0.4)."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values

EXPONENT = 0.4


def _precompute(values: Values, high_low: bool) -> Terms:
    return values["N1"], values["N2"], (values["N1"] / values["N2"]) ** EXPONENT


def _n2_after(n1: Numbers, first: Array, second: Array, power: Array) -> Array:
    with np.errstate(divide="ignore"):
        return -second * np.expm1(power * np.log(n1 / first))


RULE = Rule(
    "damage-curve",
    "Damage curve",
    "#CC79A7",
    (),
    _precompute,
    _n2_after,
    exponents=lambda lives: (lives / lives[0]) ** EXPONENT,
)
