"""Mean-stress corrections (docs/method.md, "Mean stress"). A new one is a function here and an entry in `CORRECTIONS`.

Each turns cycles of amplitude a > 0 and mean m, arrays in one unit of load, into the amplitude at R = −1 that does
the same damage. Its third argument is the material's constant.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pdldr_core.common.arrays import Array, Numbers


def uncorrected(amplitude: Array, mean: Array, _: Numbers) -> Array:
    """a, whatever the mean."""
    return amplitude


def goodman(amplitude: Array, mean: Array, strength: Numbers) -> Array:
    """a/(1 − m/Su) for m < Su, with no credit for compression."""
    return amplitude / (1 - np.maximum(mean, 0) / strength)


def gerber(amplitude: Array, mean: Array, strength: Numbers) -> Array:
    """a/(1 − (m/Su)²) for m < Su, with no credit for compression."""
    return amplitude / (1 - (np.maximum(mean, 0) / strength) ** 2)


def walker(amplitude: Array, mean: Array, gamma: Numbers) -> Array:
    """max^(1 − γ)·a^γ. For γ < 1, a cycle that never reaches tension does no damage."""
    return np.maximum(mean + amplitude, 0) ** (1 - gamma) * amplitude**gamma


def smith_watson_topper(amplitude: Array, mean: Array, _: Numbers) -> Array:
    """sqrt(max·a), which is Walker's with γ = 0.5."""
    return walker(amplitude, mean, 0.5)


def fkm(amplitude: Array, mean: Array, sensitivity: Numbers) -> Array:
    """The Haigh diagram is level for cycles wholly in compression, has the slope M up to R = 0, and M/3 beyond."""
    up_to_pulsating = amplitude + sensitivity * np.maximum(mean, -amplitude)
    beyond = (amplitude + sensitivity / 3 * mean) * (1 + sensitivity) / (1 + sensitivity / 3)
    return np.where(mean <= amplitude, up_to_pulsating, beyond)


@dataclass(frozen=True)
class Correction:
    """A way to allow for a cycle's mean.

    Attributes:
        key: Its name in project files, flags and JSON.
        label: Its name in a table.
        equivalent: The amplitude at R = −1, from the amplitude, the mean and the constant.
        needs: The field of the study's `mean_stress` that holds its constant, if it has one.
    """

    key: str
    label: str
    equivalent: Callable[[Array, Array, Numbers], Array]
    needs: Literal["strength", "walker", "sensitivity"] | None = None


CORRECTIONS = {
    correction.key: correction
    for correction in (
        Correction("none", "No correction", uncorrected),
        Correction("goodman", "Goodman", goodman, "strength"),
        Correction("gerber", "Gerber", gerber, "strength"),
        Correction("swt", "Smith-Watson-Topper", smith_watson_topper),
        Correction("walker", "Walker", walker, "walker"),
        Correction("fkm", "FKM", fkm, "sensitivity"),
    )
}
# Each constant in words. Its flag is its key.
CONSTANTS = {
    "strength": "the ultimate strength Su",
    "walker": "the exponent γ",
    "sensitivity": "the mean-stress sensitivity M",
}
