"""Dixon and Mood's evaluation of a staircase (up-and-down) test, for comparison with the fitted fatigue limit."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array

_FEWEST_SPECIMENS = 6
# Loads this close in ln S are one step of the staircase, and steps may differ by this share of their mean.
_SAME_LEVEL, _UNEVEN = 0.002, 0.15
# Their formula for the deviation holds only above this variance of the levels, counted in steps.
_LEAST_VARIANCE = 0.3


@dataclass(frozen=True)
class Staircase:
    """Dixon and Mood's figures.

    Attributes:
        levels: The loads of the steps, rising.
        specimens: How many tests lie on them.
        mean: The load at which half of the parts fail.
        scatter: The strength's standard deviation as a share of the mean; None where their formula does not hold.
        is_logarithmic: Whether the steps are even in ln S, and not in S.
    """

    levels: tuple[float, ...]
    specimens: int
    mean: float
    scatter: float | None
    is_logarithmic: bool


def find_staircase(loads: Array, failed: Array) -> Staircase | None:
    """None unless the tests around the limit could have been run up and down, in whatever order they are listed.

    Each step up follows a run-out and each step down a failure, so the run-outs at one level and the failures at the
    next differ by at most one. Tests at higher loads, for the slope, are ignored.
    """
    if failed.all() or not failed.any():
        return None
    order = np.argsort(loads)
    loads, failed = loads[order], failed[order]
    level = np.concatenate([[0], np.cumsum(np.diff(np.log(loads)) > _SAME_LEVEL)])
    failures, runouts = np.bincount(level, failed), np.bincount(level, ~failed)
    first, last = np.flatnonzero(failures)[0], np.flatnonzero(runouts)[-1]
    # The levels of the way in, where all ran out or all failed, are left out. So is a neighbour off the steps' grid.
    for low, high in ((first - 1, last + 1), (first, last + 1), (first - 1, last), (first, last)):
        if not 0 <= low < high < failures.size:
            continue
        steps = slice(low, high + 1)
        levels = (np.bincount(level, loads) / (failures + runouts))[steps]
        imbalance = np.append(failures[steps], 0) - np.append(0, runouts[steps])
        is_enough = failures[steps].sum() + runouts[steps].sum() >= _FEWEST_SPECIMENS
        if is_enough and np.abs(imbalance).max() <= 1 and min(map(_unevenness, (levels, np.log(levels)))) <= _UNEVEN:
            return _dixon_mood(levels, failures[steps], runouts[steps])
    return None


def _unevenness(levels: Array) -> float:
    steps = np.diff(levels)
    return float(np.abs(steps / steps.mean() - 1).max())


def _dixon_mood(levels: Array, failures: Array, runouts: Array) -> Staircase:
    """From the rarer outcome's levels i: mean = S0 + d·(mean of i ∓ ½), deviation = 1.62·d·(variance of i + 0.029)."""
    is_logarithmic = _unevenness(np.log(levels)) < _unevenness(levels) - 1e-6
    scale = np.log(levels) if is_logarithmic else levels
    step, index = np.diff(scale).mean(), np.arange(levels.size)
    counts, shift = (failures, -0.5) if failures.sum() <= runouts.sum() else (runouts, 0.5)
    middle = np.average(index, weights=counts)
    variance = np.average((index - middle) ** 2, weights=counts)
    mean, deviation = float(scale[0] + step * (middle + shift)), float(1.62 * step * (variance + 0.029))
    mean, scatter = (math.exp(mean), deviation) if is_logarithmic else (mean, deviation / mean)
    specimens = int(failures.sum() + runouts.sum())
    return Staircase(
        tuple(levels.tolist()), specimens, mean, scatter if variance >= _LEAST_VARIANCE else None, is_logarithmic
    )
