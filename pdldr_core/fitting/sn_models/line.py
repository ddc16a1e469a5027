"""Basquin's straight line: ln N = c − k·ln S + σ·z."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import Monitor
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.series import Series

FEWEST_FAILURES = 3


class Line(SNModel):
    """Every part fails in the end, and the scatter of ln N is the same at every load."""

    key, label, size = "line", "straight line", 3

    draws = 2**14

    def lacks(self, series: Series) -> str:
        """A slope and a scatter take three failures at two loads."""
        if series.failures < FEWEST_FAILURES or series.failure_loads < 2:
            return f"It needs {FEWEST_FAILURES} single-level failures, at loads at least 1% apart."
        return "It needs failures whose lives differ." if np.ptp(series.y[series.failed]) < 0.01 else ""

    def fit(self, series: Series, monitor: Monitor) -> CurveParameters:
        """The likelihood has one maximum, so no search is needed. Each row must be one test."""
        fit = fit_censored(np.column_stack([np.ones(series.x.size), -series.x]), series.y, ~series.failed)
        centre, slope = fit.coefficients.tolist()
        return CurveParameters(centre, slope, fit.deviation)

    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """ln(φ(z)/σ)."""
        return -(curve.line_score(x, y) ** 2) / 2 - np.log(math.sqrt(2 * math.pi) * np.maximum(curve.scatter, 1e-9))

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """Φ(z) and Φ(−z)."""
        score = curve.line_score(x, y)
        return scipy.special.ndtr(score), scipy.special.ndtr(-score)

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """c − k·x + σ·score."""
        return np.asarray(curve.centre - curve.slope * x + curve.scatter * score)


LINE = Line()
