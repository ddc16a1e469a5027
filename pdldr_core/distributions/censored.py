"""Maximum likelihood for a normal linear model with right-censored observations."""

from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError

_NO_SCATTER = 1e-9
_MOST_NEWTON_STEPS = 200
# The fit ends once a step promises to raise the log-likelihood by about this much for each observation.
_TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class CensoredFit:
    """A coefficient for each column of the design matrix, and the deviation of the values about that fit."""

    coefficients: Array
    deviation: float


def hazard(score: Array) -> Array:
    """The standard normal hazard φ(z) / (1 − Φ(z)) at each score z, without overflow in either tail."""
    return np.sqrt(2 / np.pi) / scipy.special.erfcx(np.maximum(score, -35) / np.sqrt(2))


def fit_censored(design: Array, values: Array, censored: Array) -> CensoredFit:
    """Fit values = design·coefficients + deviation·ε, with ε standard normal (docs/method.md, "Inputs").

    `design` has the shape (observations, coefficients). `values`, usually ln N, and `censored` have one entry per
    observation. A failure adds its log density to the log-likelihood, and a run-out the log probability of a larger
    value. The failures alone must determine the coefficients.
    """
    start = np.linalg.lstsq(design[~censored], values[~censored])[0]
    residuals = values - design @ start
    # A run-out that stopped short of the line is no sign of scatter.
    known_misfit = np.where(censored, np.maximum(residuals, 0), residuals)
    scale = float(np.sqrt(np.mean(known_misfit**2)))
    if scale < _NO_SCATTER:
        return CensoredFit(coefficients=start, deviation=0.0)

    # The unknown `point` is (coefficients − start, scale) / deviation, so that the scores are rows @ point.
    # In these coordinates the log-likelihood is concave, and damped Newton steps converge.
    rows = np.column_stack([-design, residuals / scale])
    failures = int((~censored).sum())

    def log_likelihood(point: Array) -> float:
        if point[-1] <= 0:
            return -np.inf
        scores = rows @ point
        survival = scipy.special.log_ndtr(-scores[censored]).sum()
        return failures * np.log(point[-1]) - (scores[~censored] ** 2).sum() / 2 + survival

    point = np.append(np.zeros(design.shape[1]), 1.0)
    for _ in range(_MOST_NEWTON_STEPS):
        gradient, curvature = _derivatives(rows, censored, point)
        step = np.linalg.solve(curvature, gradient)
        if gradient @ step < _TOLERANCE * values.size:
            point += step
            return CensoredFit(coefficients=start + scale * point[:-1] / point[-1], deviation=float(scale / point[-1]))
        current = log_likelihood(point)
        while log_likelihood(point + step) < current:
            step /= 2
        point += step
    raise InputError("The fit with run-outs did not converge. Add failures, or type the distribution.")


def _derivatives(rows: Array, censored: Array, point: Array) -> tuple[Array, Array]:
    """The gradient of the log-likelihood at `point`, and its Hessian with the sign turned."""
    failures = int((~censored).sum())
    scores = rows @ point
    # The first and second derivatives, by its score, of each observation's negative log-likelihood.
    first = np.where(censored, hazard(scores), scores)
    second = np.where(censored, first * (first - scores), 1)
    gradient = -rows.T @ first
    gradient[-1] += failures / point[-1]
    curvature = rows.T @ (rows * second[:, None])
    curvature[-1, -1] += failures / point[-1] ** 2
    return gradient, curvature
