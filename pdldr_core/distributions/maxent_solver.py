"""The multipliers of exp(−a·z − b·z²) on an interval that reproduce given moments.

Everything is in standardised coordinates, where the mean is 0 and the deviation 1, so that a spike on a
wide support is as well conditioned as any other case.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError

# How closely the first two moments must be reproduced.
TOLERANCE = 1e-8
# How far the exponent falls before the density no longer counts.
_DEPTH = 45.0
_MOST_NEWTON_STEPS = 60
_MOST_HALVINGS = 40
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


@dataclass(frozen=True)
class Exponent:
    """The logarithm −a·z − b·z² of a density that is not yet normalised, for z from `low` to `high`."""

    a: float
    b: float
    low: float
    high: float

    def __call__(self, z: Array) -> Array:
        """The exponent's value at each z."""
        return -(self.a + self.b * z) * z

    def pieces(self) -> list[tuple[float, float]]:
        """The monotone stretches, each cut where it has fallen far below its own peak."""
        vertex = -self.a / (2 * self.b) if self.b else math.inf
        edges = [self.low, vertex, self.high] if self.low < vertex < self.high else [self.low, self.high]
        pieces = []
        for left, right in pairwise(edges):
            falling = self.a + self.b * (left + right) > 0
            slope = abs(self.a + 2 * self.b * (left if falling else right))
            # How far from the peak the exponent has fallen by _DEPTH: the root of b·r² + slope·r = _DEPTH.
            discriminant = slope**2 + 4 * self.b * _DEPTH
            reach = 2 * _DEPTH / (slope + math.sqrt(discriminant)) if discriminant > 0 else math.inf
            if falling:
                pieces.append((left, min(right, left + reach)))
            else:
                pieces.append((max(left, right - reach), right))
        return pieces

    @cached_property
    def quadrature(self) -> tuple[Array, Array, float]:
        """Gauss-Legendre nodes on each piece, their probabilities, and the logarithm of the normalising integral."""
        left, right = np.array(self.pieces()).T
        half = (right - left)[:, None] / 2
        nodes = (left[:, None] + half * (_NODES + 1)).ravel()
        exponent = self(nodes)
        peak = exponent.max()
        mass = (half * _WEIGHTS).ravel() * np.exp(exponent - peak)
        total = mass.sum()
        return nodes, mass / total, float(peak + np.log(total))

    def moments(self) -> tuple[float, float]:
        """The means of z and of z² under the normalised density."""
        nodes, probability, _ = self.quadrature
        return float(probability @ nodes), float(probability @ nodes**2)


def solve_mean(low: float, high: float, b: float = 0.0) -> Exponent:
    """The exponent with this `b` whose density has mean 0. The mean falls as `a` grows, so one root is bracketed."""

    def mean(a: float) -> float:
        return Exponent(a, b, low, high).moments()[0]

    reach = 1.0
    while mean(-reach) < 0 or mean(reach) > 0:
        reach *= 4
    a = scipy.optimize.brentq(mean, -reach, reach, xtol=1e-16, maxiter=500)
    return Exponent(a, b, low, high)


def solve_mean_and_deviation(low: float, high: float) -> Exponent:
    """The exponent whose density has mean 0 and deviation 1 (Eq. 11-13), or `InputError` if none is found."""
    for method in (_newton, _bracketing):
        exponent = method(low, high)
        mean, second = exponent.moments()
        if max(abs(mean), abs(second - 1)) < TOLERANCE:
            return exponent
    raise InputError("These moments are too near the limit of what the support allows. Lower the COV.")


def _newton(low: float, high: float) -> Exponent:
    """Damped Newton steps on the convex dual, ln ∫exp(−a·z − b·z²) dz + b.

    Its gradient is the shortfall of the two moments, and its Hessian the covariance of z and z².
    """
    # The standard normal, which is the answer on an unbounded support.
    current = Exponent(a=0.0, b=0.5, low=low, high=high)
    nodes, probability, log_total = current.quadrature
    for _ in range(_MOST_NEWTON_STEPS):
        powers = np.stack([nodes, nodes**2])
        moments = powers @ probability
        excess = moments - (0, 1)
        if np.abs(excess).max() < 1e-12:
            break
        centred = powers - moments[:, None]
        covariance = (centred * probability) @ centred.T
        step = np.linalg.lstsq(covariance, excess)[0]
        dual = log_total + current.b
        for _ in range(_MOST_HALVINGS):
            trial = Exponent(current.a + float(step[0]), current.b + float(step[1]), low, high)
            nodes, probability, log_total = trial.quadrature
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
    b = scipy.optimize.brentq(excess, lowest, 1.0, xtol=1e-18, maxiter=500)
    return solve_mean(low, high, b)
