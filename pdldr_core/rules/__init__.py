"""Damage rules. A new one is a module here and an entry in `RULES`."""

import math

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.rules import damage_curve, dldr, iso_damage, miner
from pdldr_core.rules.base import Rule

RULES: dict[str, Rule] = {rule.key: rule for rule in (dldr.RULE, miner.RULE, iso_damage.RULE, damage_curve.RULE)}
MAIN_RULE = dldr.RULE


def remaining_cycles(
    rule: str,
    *,
    n1: float,
    N1: float,
    N2: float,
    high_low: bool,
    alpha: float = dldr.MANSON_ALPHA,
    B: float = dldr.MANSON_B,
    q_ratio: float | None = None,
    Ne: float | None = None,
) -> float:
    """The cycles n2 that remain at a second load after n1 at a first, by one rule and with no scatter.

    The rules' equations are in docs/method.md, "Damage rules".

    Args:
        rule: "dldr", "miner", "iso-damage" or "damage-curve".
        n1: The cycles already run at the first load, 0 or more.
        N1: The life in cycles at the first load alone.
        N2: The life in cycles at the second load alone.
        high_low: True if the first load is the higher. Only the DLDR uses it.
        alpha: The DLDR's knee exponent α; Manson's 0.25 by default.
        B: The DLDR's knee coefficient; Manson's 0.65 by default.
        q_ratio: The exponent q of the iso-damage rule, which needs it.
        Ne: The life in cycles at which the lines of equal damage meet. The iso-damage rule needs it.

    Returns:
        n2 in cycles; 0 if the part breaks in the first block (N1 ≤ n1).

    Raises:
        InputError: If the rule is unknown, a parameter that it needs is missing, a number is out of range or not
            finite, or the iso-damage rule meets a life at or beyond Ne.
    """
    chosen = rule_named(rule)
    given = {"N1": N1, "N2": N2, "alpha": alpha, "B": B, "q_ratio": q_ratio, "Ne": Ne}
    values = {name: np.array(float(value)) for name, value in given.items() if value is not None}
    values |= {name: prior(np.array(0.0)) for name, prior in chosen.priors.items() if name not in given}
    missing = [name for name in chosen.needs if name not in values]
    if missing:
        raise InputError(f"The rule “{rule}” needs {' and '.join(missing)}.")
    must_be_positive = [value for value in (N1, N2, q_ratio, Ne) if value is not None]
    if not (n1 >= 0 and min(must_be_positive) > 0 and np.isfinite(list(values.values())).all()):
        raise InputError("n1 must be 0 or more; N1, N2, q_ratio and Ne above 0; and all of them finite.")
    cycles = float(chosen.remaining(n1, values, high_low))
    if math.isnan(cycles):
        raise InputError(f"There is {chosen.undefined_because}.")
    return cycles


def rule_named(key: str) -> Rule:
    """The rule with this key; an InputError lists the keys if there is none."""
    if key not in RULES:
        raise InputError(f"There is no rule “{key}”.", f"Choose from {', '.join(RULES)}.")
    return RULES[key]
