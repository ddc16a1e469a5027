"""A Gaussian kernel density of ln N, which can put no mass on lives of 0 or less."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.base import Tabulated, integrate_density
from pdldr_core.distributions.sample import LifeSample

_REACH = 7
_POINTS_PER_RUNOUT = 16


class KernelDensity(Tabulated):
    name = "KDE"

    def __init__(self, sample: LifeSample) -> None:
        logs, weights = _weighted_logs(sample)
        self.bandwidth = width = _silverman(logs, weights, sample.log_fit[1], sample.failures.size)
        self.mean = float(np.average(np.exp(logs), weights=weights)) * math.exp(width**2 / 2)
        second = float(np.average(np.exp(2 * logs), weights=weights)) * math.exp(2 * width**2)
        self.std = math.sqrt(max(second - self.mean**2, 0))

        # Binning first keeps the cost linear in the number of specimens.
        step = width / 32
        start = logs.min() - _REACH * width
        size = int((np.ptp(logs) + 2 * _REACH * width) / step) + 2
        index, fraction = np.divmod((logs - start) / step, 1)
        bins = index.astype(np.intp)
        mass = np.bincount(bins, weights * (1 - fraction), size) + np.bincount(bins + 1, weights * fraction, size)
        density = scipy.ndimage.gaussian_filter1d(mass, 32, mode="constant", truncate=_REACH)
        log_grid = start + step * np.arange(size)
        self.grid = np.exp(log_grid)
        self.cumulative = integrate_density(log_grid, density)
        self._density = density / (weights.sum() * step * self.grid)

    def pdf(self, x: Array) -> Array:
        return np.interp(x, self.grid, self._density, left=0, right=0)

    def details(self) -> dict[str, float]:
        return {"bandwidth in ln N (Silverman)": self.bandwidth}


def _weighted_logs(sample: LifeSample) -> tuple[Array, Array]:
    """Each run-out is spread over the fitted lognormal's tail beyond it."""
    centre, deviation = sample.log_fit
    stops, counts = np.unique(sample.censored, return_counts=True)
    beyond = scipy.special.log_ndtr((centre - np.log(stops)) / deviation)
    shares = np.log((np.arange(_POINTS_PER_RUNOUT) + 0.5) / _POINTS_PER_RUNOUT)
    spread = centre - deviation * scipy.special.ndtri_exp(beyond[:, None] + shares)
    logs = np.concatenate([np.log(sample.failures), spread.ravel()])
    weights = np.repeat(counts / _POINTS_PER_RUNOUT, _POINTS_PER_RUNOUT)
    return logs, np.concatenate([np.ones(sample.failures.size), weights])


def _silverman(logs: Array, weights: Array, deviation: float, failures: int) -> float:
    lower, upper = np.quantile(logs, [0.25, 0.75], weights=weights, method="inverted_cdf")
    # Ties can close the quartiles up entirely.
    spread = min(deviation, (upper - lower) / 1.34) or deviation
    return float(max(0.9 * spread * failures**-0.2, np.ptp(logs) / 4000))
