"""α, B and q from two-level tests (§3.2): least squares in β2, at the mean lives, through the group means."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.rules import dldr, iso_damage

# Inside the supports by enough that MaxEnt at a COV of 0.10 keeps a single peak.
ALPHA_RANGE = (-0.9, 0.9)
B_RANGE = (0.1, 0.9)
Q_RANGE = (0.02, 50.0)
# Decides between equally good fits, and is too weak to move a determined one.
_PULL_TO_MANSON = 1e-5
_WALL = 100.0
_MANSON = np.array([dldr.MANSON_ALPHA, dldr.MANSON_B])


class GroupMean(NamedTuple):
    N1: float
    N2: float
    n1: float
    n2: float
    high_low: bool


@dataclass(frozen=True)
class KneeFit:
    alpha: float
    B: float
    residual: float
    determined: bool
    on_the_edge: bool


def _knee_residuals(groups: Array, alpha: Numbers, b: Numbers) -> Array:
    """Predicted less observed β2, with groups along the last axis."""
    first, second, n1, n2, high_low = groups.T
    values = {"N1": first, "N2": second, "alpha": np.asarray(alpha), "B": np.asarray(b)}
    return (dldr.RULE.n2_after(n1, *dldr.lines(values, *dldr.knee(values, high_low == 1))) - n2) / second


def _overshoot(groups: Array, alpha: Numbers, b: Numbers) -> Array:
    """How far, as a logarithm, the farthest knee lies outside the unit square; negative inside it.

    Left free, the fit would follow tests that outlast the virgin life with a curve on which damage heals.
    """
    first, second, _, _, high_low = groups.T
    log_ratio = np.minimum(np.log(np.where(high_low, first / second, second / first)), 0)
    return (alpha * log_ratio).max() + np.log(np.maximum(b, 1 - np.asarray(b)))


@lru_cache(maxsize=16)
def _remembered(*question: object) -> list[KneeFit]:
    """A place for the answer, so that the cache does not go by the monitor."""
    return []


def fit_knee(
    means: tuple[GroupMean, ...], alpha: float | None = None, b: float | None = None, monitor: Monitor = SILENT
) -> KneeFit:
    """Fit α, B or both; a value given is held."""
    if not (answer := _remembered(means, alpha, b)):
        answer.append(_search_knee(means, alpha, b, monitor))
    return answer[0]


def _search_knee(means: tuple[GroupMean, ...], alpha: float | None, b: float | None, monitor: Monitor) -> KneeFit:
    """The surface has kinks, so every valley of a grid is searched."""
    groups = np.array(means, dtype=float)
    free = np.array([alpha is None, b is None])
    alphas = np.linspace(*ALPHA_RANGE, 91) if alpha is None else np.array([alpha])
    bs = np.linspace(*B_RANGE, 41) if b is None else np.array([b])
    lower, upper = np.array([ALPHA_RANGE, B_RANGE])[free].T

    def whole(part: Array) -> Array:
        point = np.array([alphas[0], bs[0]])
        point[free] = part
        return point

    def misses(part: Array) -> Array:
        monitor.check()
        return _knee_residuals(groups, *whole(part))

    def residuals(part: Array, pull: float) -> Array:
        outside = _WALL * np.maximum(_overshoot(groups, *whole(part)), 0)
        return np.concatenate([misses(part), [outside], pull * (part - _MANSON[free])])

    def cost(part: Array) -> float:
        return float((residuals(part, _PULL_TO_MANSON) ** 2).sum())

    def descend(part: Array, pulls: tuple[float, ...]) -> Array:
        for pull in pulls:
            part = scipy.optimize.least_squares(
                residuals, part, bounds=(lower, upper), args=(pull,), gtol=1e-14, max_nfev=25
            ).x
        return part

    surface = np.stack([(_knee_residuals(groups, value, bs[:, None]) ** 2).sum(axis=1) for value in alphas])
    surface += np.stack([_WALL * np.maximum(_overshoot(groups, value, bs), 0) for value in alphas]) ** 2
    valleys = np.argwhere(surface == scipy.ndimage.minimum_filter(surface, 5, mode="nearest"))
    deepest = sorted(valleys, key=lambda cell: surface[tuple(cell)])[:5]
    found = [descend(np.array([alphas[i], bs[j]])[free], (_PULL_TO_MANSON,)) for i, j in deepest]
    # A pull that weakens by steps slides along a flat valley to its point nearest Manson's.
    found += [descend(start, (3e-2, 1e-3, _PULL_TO_MANSON)) for start in (_MANSON[free], min(found, key=cost))]
    # The best fit often has a group exactly at the knee, where gradients stall.
    best = scipy.optimize.minimize(
        cost,
        min(found, key=cost),
        method="Nelder-Mead",
        bounds=list(zip(lower, upper, strict=True)),
        options={"xatol": 1e-7, "fatol": 1e-14},
    ).x
    slopes = [scipy.optimize.approx_fprime(best, misses, step).reshape(-1, best.size) for step in (1e-7, -1e-7)]
    determined = all(np.linalg.matrix_rank(slope, tol=1e-4) == best.size for slope in slopes)
    point = whole(best)
    on_the_edge = bool(_overshoot(groups, *point) > -1e-4)
    return KneeFit(
        float(point[0]), float(point[1]), float(np.sqrt(np.mean(misses(best) ** 2))), determined, on_the_edge
    )


def fit_q(means: tuple[GroupMean, ...], high_low: bool, endurance: float) -> float:
    """q(σ1)/q(σ2) for one pair of levels. Groups run in the other order have its reciprocal."""
    first, second, n1, n2, order = np.array(means, dtype=float).T
    sign = np.where(order == high_low, 1, -1)

    def cost(log_q: float) -> float:
        values = {"N1": first, "N2": second, "Ne": np.array(endurance), "q_ratio": np.exp(sign * log_q)}
        return float((((iso_damage.RULE.remaining(n1, values, high_low) - n2) / second) ** 2).sum())

    grid = np.log(np.geomspace(*Q_RANGE, 101))
    best = int(np.argmin([cost(log_q) for log_q in grid]))
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    return float(np.exp(scipy.optimize.minimize_scalar(cost, bounds=bracket, options={"xatol": 1e-9}).x))
