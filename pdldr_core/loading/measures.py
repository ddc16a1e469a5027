"""One cycle, told by a load in some measure and the ratio R = minimum/maximum, or by its amplitude and mean."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.study.description import Measure

REVERSED = -1.0


def amplitude_and_mean(load: Numbers, ratio: Numbers, measure: Measure) -> tuple[Array, Array]:
    """Of cycles with this `load` in a known measure, at a `ratio` other than 1.

    For R > 1 the whole cycle is compressive, and a "maximum" is the size of its compressive peak.
    """
    load, ratio = np.broadcast_arrays(np.asarray(load, float), np.asarray(ratio, float))
    if measure == "maximum":
        amplitude = load * np.abs(1 - ratio) / (2 * np.maximum(ratio, 1))
    else:
        amplitude = load / 2 if measure == "range" else load
    return amplitude, amplitude * (1 + ratio) / (1 - ratio)


def amplitude_about(load: Numbers, mean: Numbers, measure: Measure) -> Array:
    """The amplitude of cycles with this `load` in a known measure, and this mean."""
    if measure == "maximum":
        return np.subtract(load, mean)
    return np.divide(load, 2 if measure == "range" else 1)


def ratio_of_cycles(amplitude: Array, mean: Array) -> Array:
    """R; −∞ for a cycle whose maximum is 0."""
    with np.errstate(divide="ignore"):
        return (mean - amplitude) / (mean + amplitude)


def haigh_angle(amplitude: Array, mean: Array) -> Array:
    """The angle from R = −1 in the diagram of amplitude against mean, in radians.

    Unlike R, it runs evenly from compression to tension: −π/4 is R = −∞, and π/4 is R = 0.
    """
    return np.arctan2(mean, amplitude)


def peak_excess(amplitude: Array, mean: Array) -> Array:
    """u = ln(maximum/amplitude), so that Walker's amplitude is a·exp((1 − γ)·u); 0 where the maximum is not above 0."""
    return np.log(np.where(mean + amplitude > 0, 1 + mean / amplitude, 1))
