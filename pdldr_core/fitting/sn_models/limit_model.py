"""What the models with a fatigue limit share: their coordinates, their prior and the search for the maximum.

A point holds (c, ln k, ln σ, limit, ln limit scatter), or as many of the last of these as the model fits.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.fitting.sn_models.series import Series

# The prior is normal in each coordinate. Nine in ten of its curves have k from 1.1 to 58, σ from 0.06 to 4.3, a limit
# within a factor of 2.3 of the lowest load that broke a specimen, and a scatter of the limit from 1.3% to 49%.
TYPICAL_SLOPE, TYPICAL_SCATTER, TYPICAL_LIMIT_SCATTER = 8.0, 0.5, 0.08
PRIOR_DEVIATIONS = np.array([10.0, 1.2, 1.3, 0.5, 1.1])
# Where the likelihood is flat, as between a load at which all fail and one at which none do, this trace of the
# prior picks the point. It costs the log-likelihood less than 0.001.
_TIE_BREAK = 1e-4
_STARTING_LIMIT_SCATTERS = (0.006, 0.025, 0.1, 0.5)
_STEP = 1e-5


class LimitModel(SNModel):
    """A model in which each part has a fatigue limit of its own, lognormal among the parts."""

    size, has_limit = 5, True
    least_slope, most_limit_scatter = 0.01, 2.0

    def curves(self, points: Array, series: Series) -> CurveParameters:
        """The parameters at `points`, of shape (curves, size)."""
        centre, log_slope, log_scatter, limit, log_limit_scatter = points.T
        return CurveParameters(centre, np.exp(log_slope), np.exp(log_scatter), limit, np.exp(log_limit_scatter))

    def bounds(self, series: Series) -> Array:
        """The lowest and the highest point, of shape (2, size). They lie far outside what materials do."""
        lowest = [-50, math.log(self.least_slope), math.log(0.01), series.x.min() - 8, math.log(0.001)]
        highest = [80, math.log(500), math.log(20), series.x.max() + 1, math.log(self.most_limit_scatter)]
        return np.array([lowest, highest])[:, -self.size :]

    def log_prior(self, points: Array, series: Series) -> Array:
        """Up to a constant; one value per row of `points`."""
        typical = [
            series.failures_line[0],
            math.log(TYPICAL_SLOPE),
            math.log(TYPICAL_SCATTER),
            series.x[series.failed].min(),
            math.log(TYPICAL_LIMIT_SCATTER),
        ]
        scores = (points - typical[-self.size :]) / PRIOR_DEVIATIONS[-self.size :]
        return -(scores**2).sum(axis=-1) / 2

    def log_posterior(self, points: Array, series: Series, monitor: Monitor, prior_weight: float = 1.0) -> Array:
        """The log-likelihood plus `prior_weight` times the log-prior, at each row of `points`."""
        likelihood = self.log_likelihood(self.curves(points, series), series, monitor)
        return likelihood + prior_weight * self.log_prior(points, series)

    def fit(self, series: Series, monitor: Monitor) -> CurveParameters:
        """The highest of the peaks."""
        best = self.peaks(series, monitor, _TIE_BREAK)[:1]
        return CurveParameters(*(np.ravel(field)[0].item() for field in self.curves(best, series.compact)))

    def peaks(self, series: Series, monitor: Monitor, prior_weight: float) -> Array:
        """Local maxima of `log_posterior`, highest first, of shape (peaks, size).

        There are often several: a run-out may lie below its limit or be a long life, and the limit may be sharp or
        wide. So a climb starts from the best point of a grid for each of four scatters of the limit.
        """
        lines, bounds, tests = self._starting_lines(series), self.bounds(series), series.compact
        loads = np.unique(np.quantile(tests.x, np.linspace(0, 1, 13), method="nearest"))
        limits = [*(loads[0] - np.array([3, 0.6, 0.25, 0.1, 0.03])), *loads, *((loads[1:] + loads[:-1]) / 2)]

        def height(points: Array) -> Array:
            return self.log_posterior(points, tests, monitor, prior_weight)

        found = []
        for limit_scatter in _STARTING_LIMIT_SCATTERS:
            grid = np.array([[*line, limit, math.log(limit_scatter)] for line, limit in product(lines, limits)])
            grid = np.clip(grid[:, -self.size :], *bounds)
            found.append(_climb(height, grid[height(grid).argmax()], bounds, tests))
        return np.array(found)[np.argsort(-height(np.array(found)), kind="stable")]

    def _starting_lines(self, series: Series) -> list[tuple[float, float, float]]:
        """(c, ln k, ln σ) through the failures alone, with all and half of their scatter, and through all tests."""
        centre, slope, scatter = series.failures_line
        lines = [(centre, slope, scatter), (centre, slope, scatter / 2)]
        if not LINE.lacks(series):
            line = LINE.fit(series, Monitor())
            lines.append((float(line.centre), float(line.slope), float(line.scatter)))
        return [(centre, math.log(max(slope, 1)), math.log(max(scatter, 0.02))) for centre, slope, scatter in lines]


def _climb(height: Callable[[Array], Array], start: Array, bounds: Array, series: Series) -> Array:
    """The local maximum above `start`, by L-BFGS-B with central differences taken in one call."""
    # In these units a step of 1 is about a standard error in every direction, which speeds the climb.
    scale = np.array([0.5, 0.5, 0.7, 0.1, 2.0])[-start.size :] / math.sqrt(series.count.sum())
    offsets = _STEP * np.vstack([np.zeros(start.size), np.eye(start.size), -np.eye(start.size)])

    def descent(scaled: Array) -> tuple[float, Array]:
        values = -height((scaled + offsets) * scale)
        return values[0], (values[1 : start.size + 1] - values[start.size + 1 :]) / (2 * _STEP)

    options = {"ftol": 1e-11, "gtol": 1e-6, "maxiter": 150, "maxcor": 20}
    box = (bounds / scale).T
    return scale * scipy.optimize.minimize(descent, start / scale, jac=True, bounds=box, options=options).x
