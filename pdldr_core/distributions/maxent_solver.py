"""The multipliers of exp(−a·z − b·z²) on an interval that reproduce given moments.

Everything is in standardised coordinates, where the mean is 0 and the deviation 1, so that a spike on a
wide support is as well conditioned as any other case.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError

TOLERANCE = 1e-8
# How far the exponent falls before the density no longer counts.
_DEPTH = 45.0
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True)
class Exponent:
    a: float
    b: float
    low: float
    high: float

    def __call__(self, z: Array) -> Array:
        return -(self.a + self.b * z) * z

    def pieces(self) -> list[tuple[float, float]]:
        """The monotone stretches, each cut where it has fallen far below its own peak."""
        vertex = -self.a / (2 * self.b) if self.b else math.inf
        edges = [self.low, vertex, self.high] if self.low < vertex < self.high else [self.low, self.high]
        pieces = []
        for left, right in pairwise(edges):
            falling = self.a + self.b * (left + right) > 0
            slope = abs(self.a + 2 * self.b * (left if falling else right))
            discriminant = slope**2 + 4 * self.b * _DEPTH
            reach = 2 * _DEPTH / (slope + math.sqrt(discriminant)) if discriminant > 0 else math.inf
            pieces.append((left, min(right, left + reach)) if falling else (max(left, right - reach), right))
        return pieces

    def quadrature(self) -> tuple[Array, Array, float]:
        """Nodes, their probabilities, and the logarithm of the normalising integral."""
        left, right = np.array(self.pieces()).T
        half = (right - left)[:, None] / 2
        nodes = (left[:, None] + half * (_NODES + 1)).ravel()
        exponent = self(nodes)
        peak = exponent.max()
        mass = (half * _WEIGHTS).ravel() * np.exp(exponent - peak)
        total = mass.sum()
        return nodes, mass / total, float(peak + np.log(total))

    def moments(self) -> tuple[float, float]:
        nodes, probability, _ = self.quadrature()
        return float(probability @ nodes), float(probability @ nodes**2)


def solve_mean(low: float, high: float, b: float = 0.0) -> Exponent:
    """The `a` that gives mean 0. The mean falls as `a` grows."""

    def mean(a: float) -> float:
        return Exponent(a, b, low, high).moments()[0]

    reach = 1.0
    while mean(-reach) < 0 or mean(reach) > 0:
        reach *= 4
    return Exponent(scipy.optimize.brentq(mean, -reach, reach, xtol=1e-16, maxiter=500), b, low, high)


def solve_mean_and_deviation(low: float, high: float) -> Exponent:
    for method in (_newton, _bracketing):
        exponent = method(low, high)
        mean, second = exponent.moments()
        if max(abs(mean), abs(second - 1)) < TOLERANCE:
            return exponent
    raise InputError("These moments are too near the limit of what the support allows. Lower the COV.")


def _newton(low: float, high: float) -> Exponent:
    """Damped Newton steps on the convex dual."""
    current = Exponent(0.0, 0.5, low, high)
    nodes, probability, log_total = current.quadrature()
    for _ in range(60):
        powers = np.stack([nodes, nodes**2])
        moments = powers @ probability
        excess = moments - (0, 1)
        if np.abs(excess).max() < 1e-12:
            break
        centred = powers - moments[:, None]
        step = np.linalg.lstsq((centred * probability) @ centred.T, excess)[0]
        dual = log_total + current.b
        for _ in range(40):
            trial = Exponent(current.a + float(step[0]), current.b + float(step[1]), low, high)
            nodes, probability, log_total = trial.quadrature()
            if log_total + trial.b <= dual + 1e-14:
                break
            step /= 2
        current = trial
    return current


def _bracketing(low: float, high: float) -> Exponent:
    """Slow but sure, for densities with a distant second peak: at mean 0, the variance falls as `b` grows."""

    def excess(b: float) -> float:
        return solve_mean(low, high, b).moments()[1] - 1

    lowest = -1e-6
    while excess(lowest) < 0 and lowest > -1e12:
        lowest *= 4
    if excess(lowest) < 0:
        return solve_mean(low, high, lowest)
    return solve_mean(low, high, scipy.optimize.brentq(excess, lowest, 1.0, xtol=1e-18, maxiter=500))
