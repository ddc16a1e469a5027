"""The double linear damage rule (Dias et al., Eq. 3-8), in both load orders.

In the plane of the cycle ratios β1 = n1/N1 and β2 = n2/N2, the rule runs straight from (0, 1) to a knee, and straight
on to (1, 0). Throughout, `values` holds N1 and N2 in cycles, alpha and B, usually with one entry per draw.
"""

from functools import cache

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values

MANSON_ALPHA = 0.25
MANSON_B = 0.65

# Arguments of exp are held to this size, so that extreme draws do not overflow.
_LARGEST_EXPONENT = 30
# Stand-ins for a line of no width and its vertical slope.
_SMALLEST_WIDTH = 1e-15
_VERTICAL = 1e15
# Phase I's share of a life stays this far from 0 and 1, where its logarithms fail.
_SHARE_MARGIN = 1e-9
# Two lives count as equal when their logarithms differ by no more.
_EQUAL_LOG_LIVES = 1e-9
# How far toward an edge of the unit square the predictive model lets the knee go.
_KNEE_LIMIT = 0.99


def knee_sum(values: Values, high_low: bool | Array) -> Array:
    """s = (life at the higher load / life at the lower)^α, the sum β1 + β2 at a high-low knee (Eq. 3-4)."""
    order_sign = 2 * high_low - 1
    log_ratio = np.log(values["N1"] / values["N2"]) * order_sign
    return np.exp(np.minimum(np.maximum(values["alpha"] * log_ratio, -_LARGEST_EXPONENT), _LARGEST_EXPONENT))


def knee(values: Values, high_low: bool | Array) -> tuple[Array, Array]:
    """The knee point (β1, β2) of each draw (Eq. 3-4; docs/method.md, "Damage rules").

    It is ((1 − B)s, Bs) for high-low loading, and (1 − Bs, 1 − (1 − B)s) for low-high. The order of the loads
    decides, not that of one draw's lives.
    """
    s = knee_sum(values, high_low)
    phase_one_at_high_load = (1 - values["B"]) * s
    phase_two_at_low_load = values["B"] * s
    beta1 = np.where(high_low, phase_one_at_high_load, 1 - phase_two_at_low_load)
    beta2 = np.where(high_low, phase_two_at_low_load, 1 - phase_one_at_high_load)
    return beta1, beta2


def _precompute(values: Values, high_low: bool) -> Terms:
    beta1, beta2 = knee(values, high_low)
    return lines(values, beta1, beta2)


def lines(values: Values, beta1: Array, beta2: Array) -> Terms:
    """The two straight lines through the knee (β1, β2), in cycles, as the terms of `RULE.n2_after` (Eq. 5-8).

    The rule is the upper of its two lines where the knee is below Miner's line, and else the lower. With both lines
    multiplied by `side`, 1 or −1, either case is a maximum: several times faster than choosing a line for each draw.
    """
    first_life, second_life = values["N1"], values["N2"]
    side = np.where((beta1 + beta2 < 1) | (beta1 >= 1), 1.0, -1.0)
    # With the knee left of the unit square, the first line holds at n1 = 0 alone; right of it, the second never does.
    slope_before = np.where(beta1 > 0, side * (beta2 - 1) / np.maximum(beta1, _SMALLEST_WIDTH), -_VERTICAL)
    slope_beyond = np.where(beta1 < 1, side * beta2 / np.maximum(1 - beta1, _SMALLEST_WIDTH), 0)
    return (
        first_life,
        side,
        side * second_life,
        slope_before * second_life / first_life,
        slope_beyond * second_life / first_life,
    )


def _n2_after(
    n1: Numbers, first_life: Array, side: Array, intercept: Array, slope_before: Array, slope_beyond: Array
) -> Array:
    """n2 in cycles from the terms of `lines`. It may be negative if the knee lies below the unit square."""
    # In place, which keeps more of the draws in the processor's cache.
    n2 = np.asarray(slope_before * n1)
    n2 += intercept
    np.maximum(n2, slope_beyond * (first_life - n1), out=n2)
    n2 *= side
    return n2


def _phases(lives: Array, values: Values) -> tuple[list[Array], Array]:
    """Split each life into Phase I and Phase II (docs/programs.md).

    `lives` and both phases are in cycles, with the shape (levels, draws). Here N1 and N2 are the anchors Nmin and
    Nmax. Phase I's shares there, p and P, are interpolated after Manson and Halford, and hold beyond them. The second
    result marks the draws in which p or P left (0, 1) and was held at that end.
    """
    beta1, beta2 = knee(values, high_low=True)
    end_shares = np.stack([beta1, 1 - beta2])
    held = (end_shares.min(axis=0) <= 0) | (end_shares.max(axis=0) >= 1)
    log_share_highest, log_share_lowest = np.log(np.clip(end_shares, _SHARE_MARGIN, 1 - _SHARE_MARGIN))

    log_span = np.log(values["N2"] / values["N1"])
    # As the two anchors meet, p meets P, and the position between them does not matter.
    position = np.log(lives / values["N1"]) / np.where(np.abs(log_span) > _EQUAL_LOG_LIVES, log_span, np.inf)
    # This is ln p·(N/Nmin)^φ.
    log_share = log_share_highest * (log_share_lowest / log_share_highest) ** np.clip(position, 0, 1)
    share = np.clip(np.exp(log_share), _SHARE_MARGIN, 1 - _SHARE_MARGIN)
    return [lives * share, lives * (1 - share)], held


def _inside_unit_square(values: Values, high_low: bool) -> Values:
    """The values with α held to where the knee stays inside the unit square: max(B, 1 − B)·s ≤ 0.99.

    Outside the square damage heals, or no life is left at all.
    """
    log_ratio = np.log(values["N1"] / values["N2"]) * (1 if high_low else -1)
    larger_factor = np.clip(np.maximum(values["B"], 1 - values["B"]), 0.5, _KNEE_LIMIT)
    largest_log_s = np.log(_KNEE_LIMIT / larger_factor)
    log_s = values["alpha"] * log_ratio
    shrinkage = np.where(log_s > largest_log_s, largest_log_s / np.maximum(log_s, 1e-12), 1)
    return {**values, "alpha": values["alpha"] * shrinkage}


# Both priors are wide enough for Manson's constants and for the paper's three materials.
def _alpha_prior(score: Array) -> Array:
    """Normal, with mean 0.2 and deviation 0.2."""
    return 0.2 + 0.2 * score


def _b_prior(score: Array) -> Array:
    """Beta(3, 2), by inverse transform. A table is accurate to 1e-5, and far quicker than the exact inverse."""
    return np.interp(score, *_b_table())


@cache
def _b_table() -> tuple[Array, Array]:
    scores = np.linspace(-7, 7, 701)
    return scores, scipy.special.betaincinv(3, 2, scipy.special.ndtr(scores))


RULE = Rule(
    key="dldr",
    label="DLDR",
    colour="#0072B2",
    needs=("alpha", "B"),
    precompute=_precompute,
    n2_after=_n2_after,
    priors={"alpha": _alpha_prior, "B": _b_prior},
    admissible=_inside_unit_square,
    phases=_phases,
)
