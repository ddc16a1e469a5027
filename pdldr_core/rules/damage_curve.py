"""The damage curve of Manson and Halford: β2 = 1 − β1^((N1/N2)^0.4) (docs/method.md, "Damage rules")."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.near_zero import expm1
from pdldr_core.rules.base import Rule, Terms, Values

EXPONENT = 0.4


def _precompute(values: Values, high_low: bool) -> Terms:
    """N1, N2 and the power (N1/N2)^0.4, for each draw."""
    return values["N1"], values["N2"], (values["N1"] / values["N2"]) ** EXPONENT


def _n2_after(n1: Numbers, first_life: Array, second_life: Array, power: Array) -> Array:
    """n2 = N2·(1 − (n1/N1)^power) in cycles, through `expm1` so that no digits are lost as n1 nears N1."""
    with np.errstate(divide="ignore"):
        return -second_life * expm1(power * np.log(n1 / first_life))


def _exponents(lives: Array) -> Array:
    """Each level's power in D = (n/N)^power, relative to the first level. Both arrays are (levels, draws)."""
    return (lives / lives[0]) ** EXPONENT


RULE = Rule(
    key="damage-curve",
    label="Damage curve",
    colour="#CC79A7",
    needs=(),
    precompute=_precompute,
    n2_after=_n2_after,
    exponents=_exponents,
)
