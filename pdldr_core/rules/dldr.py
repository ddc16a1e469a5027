"""The double linear damage rule (Eq. 3-8), in both load orders."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values

MANSON_ALPHA = 0.25
MANSON_B = 0.65


def knee_sum(values: Values, high_low: bool | Array) -> Array:
    """s: the life at the higher stress over that at the lower, to the power α."""
    log_ratio = np.log(values["N1"] / values["N2"]) * (2 * high_low - 1)
    return np.exp(np.minimum(np.maximum(values["alpha"] * log_ratio, -30), 30))


def knee(values: Values, high_low: bool | Array) -> tuple[Array, Array]:
    """(β1, β2) at the knee. The order of the stresses decides, not that of one draw's lives."""
    s, b = knee_sum(values, high_low), values["B"]
    early, late = (1 - b) * s, b * s
    return np.where(high_low, early, 1 - late), np.where(high_low, late, 1 - early)


def _precompute(values: Values, high_low: bool) -> Terms:
    return lines(values, *knee(values, high_low))


def lines(values: Values, beta1: Array, beta2: Array) -> Terms:
    """The curve is the upper of its two lines where the knee is below Miner's line, else the lower.

    With `side` as ±1 both are a maximum, which is several times faster than choosing a line for each draw.
    """
    first, second = values["N1"], values["N2"]
    side = np.where((beta1 + beta2 < 1) | (beta1 >= 1), 1.0, -1.0)
    # With the knee left of the unit square, the first line holds at n1 = 0 alone; right of it, the second never does.
    before = np.where(beta1 > 0, side * (beta2 - 1) / np.maximum(beta1, 1e-15), -1e15)
    beyond = np.where(beta1 < 1, side * beta2 / np.maximum(1 - beta1, 1e-15), 0)
    return first, side, side * second, before * second / first, beyond * second / first


def _n2_after(n1: Numbers, first: Array, side: Array, start: Array, before: Array, beyond: Array) -> Array:
    return np.maximum(side * np.maximum(start + before * n1, beyond * (first - n1)), 0)


def _phases(lives: Array, values: Values) -> tuple[list[Array], Array]:
    """Manson and Halford's interpolation of Phase I's share between the highest load (p) and the lowest (P)."""
    beta1, beta2 = knee(values, True)
    ends = np.stack([beta1, 1 - beta2])
    log_p, log_big_p = np.log(np.clip(ends, 1e-9, 1 - 1e-9))
    span = np.log(values["N2"] / values["N1"])
    # As the two lives meet, p meets P, and the power no longer matters.
    power = np.log(log_big_p / log_p) / np.where(np.abs(span) > 1e-9, span, np.inf)
    log_share = log_p * np.exp(np.clip(power * np.log(lives / values["N1"]), -30, 30))
    share = np.clip(np.exp(log_share), 1e-9, 1 - 1e-9)
    return [lives * share, lives * (1 - share)], (ends.min(axis=0) <= 0) | (ends.max(axis=0) >= 1)


def _inside_unit_square(values: Values, high_low: bool) -> Values:
    """α, held to where the knee stays inside the square: outside it damage heals, or no life is left at all."""
    log_ratio = np.log(values["N1"] / values["N2"]) * (1 if high_low else -1)
    limit = np.log(0.99 / np.clip(np.maximum(values["B"], 1 - values["B"]), 0.5, 0.99))
    exponent = values["alpha"] * log_ratio
    return {**values, "alpha": values["alpha"] * np.where(exponent > limit, limit / np.maximum(exponent, 1e-12), 1)}


# Wide enough for Manson's constants and for the paper's three materials.
_PRIORS = {
    "alpha": lambda score: 0.2 + 0.2 * score,
    "B": lambda score: scipy.special.betaincinv(3, 2, scipy.special.ndtr(score)),
}

RULE = Rule(
    "dldr",
    "DLDR",
    "#0072B2",
    ("alpha", "B"),
    _precompute,
    _n2_after,
    priors=_PRIORS,
    admissible=_inside_unit_square,
    phases=_phases,
)
