"""α, B and q from two-level tests (§3.2): least squares in β2, at the mean lives, through the group means."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.rules import dldr, iso_damage

# Inside the supports by enough that MaxEnt at a COV of 0.10 keeps a single peak.
ALPHA_RANGE = (-0.9, 0.9)
B_RANGE = (0.1, 0.9)
Q_RANGE = (0.02, 50.0)
# The weight of the distance from Manson's constants. It decides between equally good fits, and is too weak to move a
# determined one.
_PULL_TO_MANSON = 1e-5
# A pull that weakens by these steps slides along a flat valley to its point nearest Manson's.
_WEAKENING_PULLS = (3e-2, 1e-3, _PULL_TO_MANSON)
# The weight of a knee outside the unit square.
_OUTSIDE_PENALTY = 100.0
_MANSON = np.array([dldr.MANSON_ALPHA, dldr.MANSON_B])
# The starting grid has steps of 0.02 in both α and B.
_ALPHA_POINTS = 91
_B_POINTS = 41
_Q_POINTS = 101
_MOST_VALLEYS = 5
# For forward differences: about the square root of double precision.
_STEP = 1.5e-8
_MOST_KEPT_FITS = 16


class GroupMean(NamedTuple):
    """A group of two-level tests, in cycles: the mean lives at its two loads, its n1, and its mean n2."""

    N1: float
    N2: float
    n1: float
    n2: float
    high_low: bool


@dataclass(frozen=True)
class KneeFit:
    """The best α and B, and the root mean square `residual` in β2 by which they miss the groups.

    `determined` is false where other values would fit as well. `on_the_edge` says that the edge of the unit square
    stopped the knee.
    """

    alpha: float
    B: float
    residual: float
    determined: bool
    on_the_edge: bool


# The search is slow, and most edits of a study leave its arguments as they were.
_kept_fits: Memo[KneeFit] = Memo(_MOST_KEPT_FITS)


def fit_knee(
    means: tuple[GroupMean, ...], alpha: float | None = None, b: float | None = None, monitor: Monitor = SILENT
) -> KneeFit:
    """Fit α, B or both to the groups by least squares in β2 (docs/method.md, "Inputs"). A value given is held."""
    return _kept_fits.get((means, alpha, b), lambda: _KneeSearch(means, alpha, b, monitor).run())


def _knee_residuals(groups: Array, alpha: Numbers, b: Numbers) -> Array:
    """Predicted less observed β2, with groups along the last axis. `groups` has a row for each `GroupMean`."""
    first_life, second_life, n1, n2, high_low = groups.T
    values = {"N1": first_life, "N2": second_life, "alpha": np.asarray(alpha), "B": np.asarray(b)}
    beta1, beta2 = dldr.knee(values, high_low == 1)
    predicted_n2 = np.clip(dldr.RULE.n2_after(n1, *dldr.lines(values, beta1, beta2)), 0, np.inf)
    return (predicted_n2 - n2) / second_life


def _overshoot(groups: Array, alpha: Numbers, b: Numbers) -> Array:
    """How far the farthest knee lies outside the unit square, as ln(max(B, 1 − B)·s); negative inside it.

    Left free, the fit would follow tests that outlast the virgin life with a curve on which damage heals.
    """
    first_life, second_life, _, _, high_low = groups.T
    life_ratio = np.where(high_low, first_life / second_life, second_life / first_life)
    log_ratio = np.minimum(np.log(life_ratio), 0)
    return np.maximum(alpha * log_ratio.min(), alpha * log_ratio.max()) + np.log(np.maximum(b, 1 - np.asarray(b)))


def _outside_penalty(groups: Array, alpha: Numbers, b: Numbers) -> Array:
    return _OUTSIDE_PENALTY * np.maximum(_overshoot(groups, alpha, b), 0)


class _KneeSearch:
    """A global search for α and B. The sum of squares has kinks, so it starts from the deepest valleys of a grid.

    A `point` holds only the parameters that are free: (α, B), (α,) or (B,).
    """

    def __init__(self, means: tuple[GroupMean, ...], alpha: float | None, b: float | None, monitor: Monitor) -> None:
        self._groups = np.array(means, dtype=float)
        self._monitor = monitor
        self._free = np.array([alpha is None, b is None])
        self._alpha_grid = np.linspace(*ALPHA_RANGE, _ALPHA_POINTS) if alpha is None else np.array([alpha])
        self._b_grid = np.linspace(*B_RANGE, _B_POINTS) if b is None else np.array([b])
        self._lower, self._upper = np.array([ALPHA_RANGE, B_RANGE])[self._free].T

    def run(self) -> KneeFit:
        """Descend from each valley, then along flat ones toward Manson's constants, and polish the best."""
        found = [self._descend(start, pulls=(_PULL_TO_MANSON,)) for start in self._valleys()]
        starts = _MANSON[self._free], min(found, key=self._cost)
        found += [self._descend(start, pulls=_WEAKENING_PULLS) for start in starts]
        # The best fit often has a group exactly at the knee, where gradients stall.
        best = scipy.optimize.minimize(
            self._cost,
            min(found, key=self._cost),
            method="Nelder-Mead",
            bounds=list(zip(self._lower, self._upper, strict=True)),
            options={"xatol": 1e-7, "fatol": 1e-14},
        ).x
        alpha, b = self._alpha_and_b(best)
        return KneeFit(
            alpha=alpha.item(),
            B=b.item(),
            residual=float(np.sqrt(np.mean(self._misses(best) ** 2))),
            determined=self._is_determined(best),
            on_the_edge=_overshoot(self._groups, alpha, b).item() > -1e-4,
        )

    def _alpha_and_b(self, point: Array) -> tuple[Array, Array]:
        """Each with a last axis of length 1, along which it broadcasts against the groups."""
        alpha_is_free, b_is_free = self._free
        alpha = point[..., :1] if alpha_is_free else self._alpha_grid
        return alpha, point[..., -1:] if b_is_free else self._b_grid

    def _misses(self, point: Array) -> Array:
        self._monitor.check()
        return _knee_residuals(self._groups, *self._alpha_and_b(point))

    def _residuals(self, point: Array, pull: float) -> Array:
        """All that is squared and summed: each group's miss, the penalty, and the pull on each free parameter.

        Several points may be given as rows.
        """
        penalty = _outside_penalty(self._groups, *self._alpha_and_b(point))
        return np.concatenate([self._misses(point), penalty, pull * (point - _MANSON[self._free])], axis=-1)

    def _jacobian(self, point: Array, pull: float) -> Array:
        """By forward differences. One call for them all halves the time of a descent."""
        here, *moved = self._residuals(np.vstack([point, point + _STEP * np.eye(point.size)]), pull)
        return (np.array(moved) - here).T / _STEP

    def _cost(self, point: Array) -> float:
        return float((self._residuals(point, _PULL_TO_MANSON) ** 2).sum())

    def _valleys(self) -> list[Array]:
        """The points of the grid's deepest local minima."""
        alpha, b = self._alpha_grid[:, None], self._b_grid
        squares = (_knee_residuals(self._groups, alpha[..., None], b[:, None]) ** 2).sum(axis=2)
        surface = squares + _outside_penalty(self._groups, alpha, b) ** 2
        minima = np.argwhere(surface == scipy.ndimage.minimum_filter(surface, size=5, mode="nearest"))
        deepest = sorted(minima, key=lambda cell: surface[tuple(cell)])[:_MOST_VALLEYS]
        return [np.array([self._alpha_grid[row], self._b_grid[column]])[self._free] for row, column in deepest]

    def _descend(self, point: Array, pulls: tuple[float, ...]) -> Array:
        bounds = self._lower, self._upper
        for pull in pulls:
            point = scipy.optimize.least_squares(
                self._residuals, point, self._jacobian, bounds, args=(pull,), gtol=1e-14, max_nfev=25
            ).x
        return point

    def _is_determined(self, point: Array) -> bool:
        """Whether every change of the parameters changes the misses, on both sides of a kink."""
        for step in (1e-7, -1e-7):
            jacobian = scipy.optimize.approx_fprime(point, self._misses, step).reshape(-1, point.size)
            if np.linalg.matrix_rank(jacobian, tol=1e-4) < point.size:
                return False
        return True


def fit_q(means: tuple[GroupMean, ...], high_low: bool, endurance: float) -> float:
    """The iso-damage exponent q(σ1)/q(σ2) of one pair of levels, by least squares in β2 (Eq. 2).

    `high_low` is the order that it is for; groups run in the other order have its reciprocal. `endurance` is Ne in
    cycles. The best point of a grid in ln q is refined between its neighbours.
    """
    first_life, second_life, n1, n2, order = np.array(means, dtype=float).T
    sign = np.where(order == high_low, 1, -1)

    def cost(log_q: Numbers) -> Array:
        """For one ln q, or a column of them."""
        values = {"N1": first_life, "N2": second_life, "Ne": np.array(endurance), "q_ratio": np.exp(sign * log_q)}
        misses = (iso_damage.RULE.remaining(n1, values, high_low) - n2) / second_life
        return (misses**2).sum(axis=-1)

    grid = np.log(np.geomspace(*Q_RANGE, _Q_POINTS))
    best = int(cost(grid[:, None]).argmin())
    bracket = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    refined = scipy.optimize.minimize_scalar(cost, bounds=bracket, options={"xatol": 1e-9})
    return float(np.exp(refined.x))
