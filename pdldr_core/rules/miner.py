"""Miner's linear rule (Eq. 1): β2 = 1 − β1."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.rules.base import Rule, Terms, Values


def _precompute(values: Values, high_low: bool) -> Terms:
    return values["N1"], values["N2"] / values["N1"]


def _n2_after(n1: Numbers, life: Array, exchange: Array) -> Array:
    return (life - n1) * exchange


def _phases(lives: Array, values: Values) -> tuple[list[Array], Array]:
    return [lives], np.zeros(lives.shape[1], bool)


RULE = Rule("miner", "Miner", "#D55E00", (), _precompute, _n2_after, phases=_phases)
