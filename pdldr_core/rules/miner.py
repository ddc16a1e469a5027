"""Miner's linear rule (Dias et al., Eq. 1): β2 = 1 − β1."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values


def _precompute(values: Values, high_low: bool) -> Terms:
    """N1, and N2/N1: how many cycles at the second load do the damage of one at the first."""
    return values["N1"], values["N2"] / values["N1"]


def _n2_after(n1: Numbers, first_life: Array, life_ratio: Array) -> Array:
    """n2 = (N1 − n1)·N2/N1 in cycles, for each draw."""
    return (first_life - n1) * life_ratio


def _phases(lives: Array, values: Values) -> tuple[list[Array], Array]:
    """The whole life is one phase, so no draw's split is held to a limit. `lives` has the shape (levels, draws)."""
    return [lives], np.zeros(lives.shape[1], bool)


RULE = Rule(
    key="miner",
    label="Miner",
    colour="#D55E00",
    needs=(),
    precompute=_precompute,
    n2_after=_n2_after,
    phases=_phases,
)
