"""Maximum likelihood for a normal linear model with right-censored observations."""

from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError

_NO_SCATTER = 1e-9


@dataclass(frozen=True, eq=False)
class CensoredFit:
    coefficients: Array
    deviation: float


def hazard(score: Array) -> Array:
    """φ(z) / (1 − Φ(z)), without overflow in either tail."""
    return np.sqrt(2 / np.pi) / scipy.special.erfcx(np.maximum(score, -35) / np.sqrt(2))


def fit_censored(design: Array, values: Array, censored: Array) -> CensoredFit:
    """Fit values = design·coefficients + deviation·ε. The failures alone must determine the coefficients."""
    start = np.linalg.lstsq(design[~censored], values[~censored])[0]
    residuals = values - design @ start
    scale = float(np.sqrt(np.mean(np.where(censored, np.maximum(residuals, 0), residuals) ** 2)))
    if scale < _NO_SCATTER:
        return CensoredFit(start, 0.0)
    # In (coefficients, 1)/deviation the log-likelihood is concave, so damped Newton steps converge.
    rows = np.column_stack([-design, residuals / scale])
    failures = int((~censored).sum())

    def log_likelihood(point: Array) -> float:
        if point[-1] <= 0:
            return -np.inf
        scores = rows @ point
        survival = scipy.special.log_ndtr(-scores[censored]).sum()
        return failures * np.log(point[-1]) - (scores[~censored] ** 2).sum() / 2 + survival

    point = np.append(np.zeros(design.shape[1]), 1.0)
    for _ in range(200):
        scores = rows @ point
        slope = np.where(censored, hazard(scores), scores)
        gradient = -rows.T @ slope
        gradient[-1] += failures / point[-1]
        curvature = rows.T @ (rows * np.where(censored, slope * (slope - scores), 1)[:, None])
        curvature[-1, -1] += failures / point[-1] ** 2
        step = np.linalg.solve(curvature, gradient)
        if gradient @ step < 1e-11 * values.size:
            point += step
            return CensoredFit(start + scale * point[:-1] / point[-1], float(scale / point[-1]))
        current = log_likelihood(point)
        while log_likelihood(point + step) < current:
            step /= 2
        point += step
    raise InputError("The fit with run-outs did not converge. Add failures, or type the distribution.")
