"""Smoothed densities of simulated points: a curve for one coordinate, and contours for two.

Both count the draws into a histogram and blur it with a Gaussian, which is a kernel density at a fraction of the cost.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import contourpy
import numpy as np
import scipy

from pdldr_core.common.arrays import Array

_CURVE_BINS = 400
# The contours' grid has so many cells a side, and reaches past the draws by this share of their range.
_CELLS = 160
_MARGIN = 0.15
# So many draws are enough to find the level of a contour.
_LEVEL_DRAWS = 2**17


def smooth_density(draws: Array) -> tuple[Array, Array] | None:
    """Values of one coordinate, and its kernel density at each; None where the draws do not scatter."""
    low, lower_quartile, upper_quartile, high = np.quantile(draws.astype(float), [0.0005, 0.25, 0.75, 0.9995])
    if upper_quartile - lower_quartile < 1e-6:
        return None
    # Silverman's rule, from the interquartile range.
    bandwidth = 0.67 * (upper_quartile - lower_quartile) * draws.size**-0.2
    # Never past the draws themselves, which may end at a hard edge.
    span = max(low - 3 * bandwidth, float(draws.min())), min(high + 3 * bandwidth, float(draws.max()))
    counts, edges = np.histogram(draws.astype(float), _CURVE_BINS, span)
    step = edges[1] - edges[0]
    density = scipy.ndimage.gaussian_filter1d(counts / (draws.size * step), bandwidth / step, mode="reflect")
    return edges[:-1] + step / 2, density


def density_contours(points: Array, shares: Sequence[float]) -> dict[float, list[Array]]:
    """For each share, the closed lines of equal density that enclose it (docs/method.md, "Monte Carlo").

    `points` has the shape (2, draws), and each line (vertices, 2). There are none if the points lie on a line.
    """
    variances, axes = _principal_axes(points)
    if variances[0] <= max(1e-9 * variances[1], 1e-14):
        return {}
    # On its own principal axes even a thin, tilted cloud fills the grid.
    histogram = _histogram(axes.T @ points)
    # Scott's rule for two dimensions, in cells, and no less than one.
    bandwidths = np.maximum(np.sqrt(variances) * points.shape[1] ** (-1 / 6) / histogram.steps, 1)
    lowest, highest = points.min(axis=1), points.max(axis=1)
    contours = {}
    for share in shares:
        turned_back = [line @ axes.T for line in _enclosing_lines(histogram, bandwidths, share)]
        # Smoothing spills over a hard edge, such as β1 = 0, where no point can be.
        contours[share] = [np.clip(line, lowest, highest) for line in turned_back]
    return contours


@dataclass(frozen=True, eq=False)
class _Histogram:
    """Draws counted on a square grid.

    `counts` has the shape (cells, cells) and `centres` (2, cells). `steps` is the size of a cell along each axis, and
    `positions`, of shape (2, draws), is where each draw lies, measured in cells.
    """

    counts: Array
    centres: Array
    steps: Array
    positions: Array


def _principal_axes(points: Array) -> tuple[Array, Array]:
    """The rising variances along the cloud's principal axes, and those axes as columns. Stray points are ignored."""
    low, high = np.quantile(points, [0.0005, 0.9995], axis=1)
    in_core = ((low <= points.T) & (high >= points.T)).all(axis=1)
    variances, axes = np.linalg.eigh(np.cov(points[:, in_core]))
    return variances, axes


def _histogram(points: Array) -> _Histogram:
    low, high = np.quantile(points, [0.0002, 0.9998], axis=1)
    margin = _MARGIN * (high - low)
    edges = np.linspace(low - margin, high + margin, _CELLS + 1).T
    steps = edges[:, 1] - edges[:, 0]
    positions = (points - edges[:, :1]) / steps[:, None]
    on_grid = ((positions >= 0) & (positions < _CELLS)).all(axis=0)
    rows, columns = positions[:, on_grid].astype(np.intp)
    counts = np.bincount(rows * _CELLS + columns, minlength=_CELLS**2).reshape(_CELLS, _CELLS)
    return _Histogram(counts=counts, centres=edges[:, :-1] + steps[:, None] / 2, steps=steps, positions=positions)


def _enclosing_lines(histogram: _Histogram, bandwidths: Array, share: float) -> list[Array]:
    """The contour at the density that this share of the draws exceeds, in the histogram's coordinates."""
    # Outer contours run through few draws, and need more smoothing.
    widths = bandwidths * (1 - share) ** -0.15
    density = scipy.ndimage.gaussian_filter(histogram.counts.astype(float), widths, mode="constant")
    # An empty border closes every line.
    density[[0, -1], :] = density[:, [0, -1]] = 0
    at_draws = scipy.ndimage.map_coordinates(density, histogram.positions[:, :_LEVEL_DRAWS] - 0.5, order=1)
    level = np.quantile(at_draws, 1 - share)
    tracer = contourpy.contour_generator(histogram.centres[0], histogram.centres[1], density.T, line_type="Separate")
    return [np.asarray(line) for line in tracer.lines(level)]
