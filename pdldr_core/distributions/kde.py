"""A Gaussian kernel density of ln N, which can put no mass on lives of 0 or less."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.base import Tabulated, integrate_density
from pdldr_core.distributions.sample import LifeSample

# A kernel is cut off so many bandwidths from its centre.
_REACH = 7
_BINS_PER_BANDWIDTH = 32
# The bandwidth is at least the range of ln N over this, which bounds the size of the grid.
_MOST_BANDWIDTHS = 4000
_POINTS_PER_RUNOUT = 16


class KernelDensity(Tabulated):
    """The density of a life in cycles, as one Gaussian kernel in ln N per specimen (docs/method.md, "Inputs")."""

    name = "KDE"

    def __init__(self, sample: LifeSample) -> None:
        logs, weights = _weighted_logs(sample)
        _, deviation = sample.log_fit
        width = _silverman_bandwidth(logs, weights, deviation, sample.failures.size)
        self.bandwidth = width
        # Each kernel is a lognormal, so the moments of N have a closed form.
        self.mean = float(np.average(np.exp(logs), weights=weights)) * math.exp(width**2 / 2)
        mean_square = float(np.average(np.exp(2 * logs), weights=weights)) * math.exp(2 * width**2)
        self.std = math.sqrt(max(mean_square - self.mean**2, 0))

        # Binning first keeps the cost linear in the number of specimens. Each is shared between two bins.
        step = width / _BINS_PER_BANDWIDTH
        start = logs.min() - _REACH * width
        size = int((np.ptp(logs) + 2 * _REACH * width) / step) + 2
        index, fraction = np.divmod((logs - start) / step, 1)
        bins = index.astype(np.intp)
        mass = np.bincount(bins, weights * (1 - fraction), size) + np.bincount(bins + 1, weights * fraction, size)
        density = scipy.ndimage.gaussian_filter1d(mass, _BINS_PER_BANDWIDTH, mode="constant", truncate=_REACH)
        log_grid = start + step * np.arange(size)
        self.grid = np.exp(log_grid)
        self.cumulative = integrate_density(log_grid, density)
        self._density = density / (weights.sum() * step * self.grid)

    def pdf(self, x: Array) -> Array:
        """The density per cycle: that of ln N, divided by N."""
        return np.interp(x, self.grid, self._density, left=0, right=0)

    def details(self) -> dict[str, float]:
        """The bandwidth, which is the deviation of each kernel in ln N."""
        return {"bandwidth in ln N (Silverman)": self.bandwidth}


def _weighted_logs(sample: LifeSample) -> tuple[Array, Array]:
    """The kernels' centres in ln N, and their weights.

    A failure is one kernel of weight 1. A run-out shares that weight among equally probable points of the fitted
    lognormal's tail beyond it.
    """
    centre, deviation = sample.log_fit
    stops, counts = np.unique(sample.censored, return_counts=True)
    log_survival = scipy.special.log_ndtr((centre - np.log(stops)) / deviation)
    log_shares = np.log((np.arange(_POINTS_PER_RUNOUT) + 0.5) / _POINTS_PER_RUNOUT)
    spread = centre - deviation * scipy.special.ndtri_exp(log_survival[:, None] + log_shares)
    logs = np.concatenate([np.log(sample.failures), spread.ravel()])
    weights = np.repeat(counts / _POINTS_PER_RUNOUT, _POINTS_PER_RUNOUT)
    return logs, np.concatenate([np.ones(sample.failures.size), weights])


def _silverman_bandwidth(logs: Array, weights: Array, deviation: float, failures: int) -> float:
    """Silverman's rule in ln N: 0.9·min(deviation, interquartile range / 1.34)·n^(−1/5), for n failures."""
    lower, upper = np.quantile(logs, [0.25, 0.75], weights=weights, method="inverted_cdf")
    # Ties can close the quartiles up entirely.
    spread = min(deviation, (upper - lower) / 1.34) or deviation
    return float(max(0.9 * spread * failures**-0.2, np.ptp(logs) / _MOST_BANDWIDTHS))
