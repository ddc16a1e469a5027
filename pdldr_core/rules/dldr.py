"""The double linear damage rule (Eq. 3-8), in both load orders."""

import numpy as np

from pdldr_core.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values

MANSON_ALPHA = 0.25
MANSON_B = 0.65


def knee_sum(values: Values, high_low: bool) -> Array:
    """s: the life at the higher stress over that at the lower, to the power α."""
    ratio = values["N1"] / values["N2"]
    return np.exp(np.clip(values["alpha"] * np.log(ratio if high_low else 1 / ratio), -30, 30))


def knee(values: Values, high_low: bool) -> tuple[Array, Array]:
    """(β1, β2) at the knee. The order of the stresses decides, not that of one draw's lives."""
    s, b = knee_sum(values, high_low), values["B"]
    return ((1 - b) * s, b * s) if high_low else (1 - b * s, 1 - (1 - b) * s)


def _terms(values: Values, high_low: bool) -> Terms:
    first, second = values["N1"], values["N2"]
    beta1, beta2 = knee(values, high_low)
    # A knee outside the unit square leaves one line unused; its slope must still be finite.
    before = second / first * (beta2 - 1) / np.where(beta1 > 0, beta1, 1)
    beyond = second / first * beta2 / np.where(beta1 < 1, 1 - beta1, 1)
    return first, second, np.maximum(beta1, 0) * first, before, beyond


def _after(n1: Numbers, first: Array, second: Array, at_knee: Array, before: Array, beyond: Array) -> Array:
    return np.maximum(np.where(n1 <= at_knee, second + before * n1, beyond * (first - n1)), 0)


RULE = Rule("dldr", "DLDR", "#0072B2", ("alpha", "B"), _terms, _after)
