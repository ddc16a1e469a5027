"""Each damage rule against its formula as published."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pdldr_core import InputError, remaining_cycles
from pdldr_core.rules import RULES

lives = st.floats(1e2, 1e6)
ratios = st.floats(0, 0.999)
alphas = st.floats(0, 1)
bs = st.floats(0.01, 0.99)
ISO = {"q_ratio": 1.7, "Ne": 1e7}


@given(lives, lives, ratios)
def test_miner_and_damage_curve_match_their_formulas(first, second, beta1):
    case = {"n1": beta1 * first, "N1": first, "N2": second, "high_low": True}
    assert remaining_cycles("miner", **case) == pytest.approx(second * (1 - beta1))
    expected = second * (1 - (case["n1"] / first) ** (first / second) ** 0.4)
    assert remaining_cycles("damage-curve", **case) == pytest.approx(expected)


@given(lives, lives, st.floats(0.001, 0.999), st.floats(0.3, 3))
def test_iso_damage_is_equation_2(first, second, beta1, q):
    n1, limit = beta1 * first, 1e7
    used = math.exp(math.log(limit) - math.log(limit / second) / (math.log(limit / first) / math.log(limit / n1)) ** q)
    found = remaining_cycles("iso-damage", n1=n1, N1=first, N2=second, high_low=True, q_ratio=q, Ne=limit)
    assert found == pytest.approx(second - used)


@given(lives, st.floats(1, 1e3), ratios, alphas, bs)
def test_high_low_is_two_lines_through_the_knee(first, factor, beta1, alpha, b):
    s = factor**-alpha
    beta2 = np.interp(beta1, [0, (1 - b) * s, 1], [1, b * s, 0])
    found = remaining_cycles("dldr", n1=beta1 * first, N1=first, N2=first * factor, high_low=True, alpha=alpha, B=b)
    assert found == pytest.approx(beta2 * first * factor)


@given(lives, st.floats(1, 1e3), ratios, alphas, bs)
def test_low_high_spends_the_same_two_phases_in_the_other_order(short, factor, beta1, alpha, b):
    long, s = short * factor, factor**-alpha
    phase_short, phase_long, n1 = (1 - b) * s * short, (1 - b * s) * long, beta1 * long
    if n1 <= phase_long:
        expected = (1 - n1 / phase_long) * phase_short + short - phase_short
    else:
        expected = (long - n1) / (long - phase_long) * (short - phase_short)
    found = remaining_cycles("dldr", n1=n1, N1=long, N2=short, high_low=False, alpha=alpha, B=b)
    assert found == pytest.approx(expected)


def test_mansons_constants_are_the_default():
    knee = 0.35 * 0.01**0.25
    assert remaining_cycles("dldr", n1=knee * 1e3, N1=1e3, N2=1e5, high_low=True) == pytest.approx(20554.8, abs=0.1)


def test_the_stresses_order_decides_and_not_the_lives():
    case = {"n1": 100, "N1": 1200, "N2": 1000}
    s = 1.2**0.25
    expected = 1000 * (1 + (0.65 * s - 1) / (0.35 * s) / 12)
    assert remaining_cycles("dldr", **case, high_low=True) == pytest.approx(expected)


@pytest.mark.parametrize("rule", RULES)
@given(lives, lives, st.floats(0, 2), st.floats(-1, 1), st.floats(0, 1), st.booleans())
def test_any_knee_gives_a_finite_life_with_the_right_ends(rule, first, second, beta1, alpha, b, high_low):
    case = {"N1": first, "N2": second, "high_low": high_low, "alpha": alpha, "B": b, **ISO}
    assert 0 <= remaining_cycles(rule, n1=beta1 * first, **case) < math.inf
    assert remaining_cycles(rule, n1=0, **case) == pytest.approx(second)
    assert remaining_cycles(rule, n1=first, **case) == 0


@pytest.mark.parametrize(
    ("rule", "change", "cure"),
    [
        ("iso-damage", {"q_ratio": 2, "Ne": 5e4}, "Raise Ne"),
        ("iso-damage", {}, "needs q_ratio and Ne"),
        ("linear", {}, "Choose from dldr"),
        ("miner", {"n1": -1}, "0 or more"),
    ],
)
def test_bad_arguments_say_what_to_change(rule, change, cure):
    with pytest.raises(InputError, match=cure):
        remaining_cycles(rule, **{"n1": 10, "N1": 1e3, "N2": 1e5, "high_low": True} | change)
