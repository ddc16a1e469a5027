"""The joint and conditional distributions of the knee point (Eq. 9-10, Fig. 11)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.remaining_life import Draws
from pdldr_core.rules import dldr

CONTOUR_PROBABILITIES = (0.5, 0.9, 0.99)
MIN_CONDITIONAL_DRAWS = 50
_KEPT_DRAWS = 2**20
_LEVEL_DRAWS = 2**17
_CELLS = 160
_Z95 = 1.959964

Region = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class Probability:
    """An estimate with its 95% Wilson interval; all three are None where too few draws fall."""

    value: float | None
    low: float | None
    high: float | None
    draws: int


@dataclass(frozen=True, eq=False)
class Knee:
    """Draws of the knee's coordinates (about the first million), and what follows from them."""

    beta1: Array
    beta2: Array
    in_high_low: Array
    p_high_low: float
    p_outside: float

    @cached_property
    def median(self) -> tuple[float, float]:
        return float(np.median(self.beta1)), float(np.median(self.beta2))

    @cached_property
    def marginals(self) -> list[tuple[Array, Array] | None]:
        return [smooth_density(self.beta1), smooth_density(self.beta2)]

    def probability(self, region: Region | None = None, *, given_beta1: float | None = None) -> Probability:
        """The probability of `region(beta1, beta2)`, by default the high-low area, given β1,knee or not."""
        chosen = slice(None) if given_beta1 is None else self._near(given_beta1)
        beta1 = self.beta1[chosen]
        if beta1.size < MIN_CONDITIONAL_DRAWS:
            return Probability(None, None, None, beta1.size)
        if region is None:
            hits = self.in_high_low[chosen]
        else:
            hits = region(beta1 if given_beta1 is None else np.full(beta1.size, given_beta1), self.beta2[chosen])
        return _wilson(float(np.mean(hits)), beta1.size)

    def beta2_given(self, beta1: float) -> Array:
        """Draws of β2,knee whose β1,knee is close to `beta1` (Eq. 9)."""
        return self.beta2[self._near(beta1)]

    @cached_property
    def window(self) -> float:
        """How close is close: it narrows as the draws grow in number."""
        lower, upper = np.quantile(self.beta1, [0.25, 0.75])
        return max(0.25 * float(upper - lower) * self.beta1.size**-0.2, 1e-6)

    def _near(self, beta1: float) -> Array:
        return np.abs(self.beta1 - beta1) <= self.window

    @cached_property
    def contours(self) -> dict[float, list[Array]]:
        """Closed lines of equal density that enclose each probability; none if the knees lie on a line."""
        points = np.stack([self.beta1, self.beta2]).astype(float)
        low, high = np.quantile(points, [0.0005, 0.9995], axis=1)
        core = points[:, ((low <= points.T) & (high >= points.T)).all(axis=1)]
        variances, axes = np.linalg.eigh(np.cov(core))
        if variances[0] <= max(1e-9 * variances[1], 1e-14):
            return {}
        # On its own principal axes even a thin, tilted cloud fills the grid.
        turned = axes.T @ points
        low, high = np.quantile(turned, [0.0002, 0.9998], axis=1)
        edges = np.linspace(low - 0.15 * (high - low), high + 0.15 * (high - low), _CELLS + 1).T
        steps = edges[:, 1] - edges[:, 0]
        cells = (turned - edges[:, :1]) / steps[:, None]
        on_grid = cells[:, ((cells >= 0) & (cells < _CELLS)).all(axis=0)].astype(np.intp)
        counts = np.bincount(on_grid[0] * _CELLS + on_grid[1], minlength=_CELLS**2).reshape(_CELLS, _CELLS)
        widths = np.maximum(np.sqrt(variances) * points.shape[1] ** (-1 / 6) / steps, 1)
        centres = edges[:, :-1] + steps[:, None] / 2

        def lines(share: float) -> list[Array]:
            # Outer contours run through few draws, and need more smoothing.
            density = scipy.ndimage.gaussian_filter(
                counts.astype(float), widths * (1 - share) ** -0.15, mode="constant"
            )
            density[[0, -1], :] = density[:, [0, -1]] = 0
            level = np.quantile(
                scipy.ndimage.map_coordinates(density, cells[:, :_LEVEL_DRAWS] - 0.5, order=1), 1 - share
            )
            tracer = contourpy.contour_generator(centres[0], centres[1], density.T, line_type="Separate")
            # Smoothing spills over a hard edge, such as β1 = 0, where no knee can be.
            ends = points.min(axis=1), points.max(axis=1)
            return [np.clip(np.asarray(line) @ axes.T, *ends) for line in tracer.lines(level)]

        return {share: lines(share) for share in CONTOUR_PROBABILITIES}


def _wilson(share: float, draws: int) -> Probability:
    pull = _Z95**2 / draws
    centre = (share + pull / 2) / (1 + pull)
    reach = _Z95 * math.sqrt(share * (1 - share) / draws + pull / (4 * draws)) / (1 + pull)
    return Probability(share, max(0.0, min(share, centre - reach)), min(1.0, max(share, centre + reach)), draws)


def simulate_knee(blocks: list[Draws], high_low: bool, monitor: Monitor) -> Knee:
    kept: list[tuple[Array, Array, Array]] = []
    total = in_area = outside = 0
    for block in blocks:
        monitor.check()
        values = block.doubles()
        beta1, beta2 = dldr.knee(values, high_low)
        # The coordinates add up to s or to 2 − s; s decides without their rounding.
        s = dldr.knee_sum(values, high_low)
        below_miner = s <= 1 if high_low else s >= 1
        if total < _KEPT_DRAWS:
            kept.append((beta1.astype(np.float32), beta2.astype(np.float32), below_miner))
        total += s.size
        in_area += int(below_miner.sum())
        outside += int(((np.minimum(beta1, beta2) < 0) | (np.maximum(beta1, beta2) > 1)).sum())
    beta1, beta2, below_miner = (np.concatenate(column) for column in zip(*kept, strict=True))
    return Knee(beta1, beta2, below_miner, in_area / total, outside / total)


def smooth_density(draws: Array) -> tuple[Array, Array] | None:
    """A kernel density of one coordinate; None where it does not scatter."""
    low, lower, upper, high = np.quantile(draws.astype(float), [0.0005, 0.25, 0.75, 0.9995])
    if upper - lower < 1e-6:
        return None
    width = 0.67 * (upper - lower) * draws.size**-0.2
    # Never past the draws themselves, which may end at a hard edge.
    span = max(low - 3 * width, float(draws.min())), min(high + 3 * width, float(draws.max()))
    counts, edges = np.histogram(draws.astype(float), 400, span)
    step = edges[1] - edges[0]
    density = scipy.ndimage.gaussian_filter1d(counts / (draws.size * step), width / step, mode="reflect")
    return edges[:-1] + step / 2, density
