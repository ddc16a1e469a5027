"""What the S-N diagram, the residual plot and the probability plot draw."""

import math
from collections.abc import Callable

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.curve.answers import Answers, two_sided
from pdldr_core.curve.bounds import ExactCurve, Populations
from pdldr_core.curve.results import Diagram, LimitShares, Residuals, Trace
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.sn_curve import Curve, on_the_line
from pdldr_core.fitting.sn_models.choice import fit_all
from pdldr_core.predictive.curve_draws import CurveDraws

_POINTS, _POINTS_OF_ESTIMATE = 16, 64
# Residuals are worked out this many at a time.
_BATCH = 2**13
_FARTHEST_SCORE = 8.0


def diagram(answers: Answers, band: float, tests: Observations) -> Diagram:
    """The lines run from just above the highest load to three times the longest life, tested or asked for."""
    curve, design, populations = answers.curve, answers.design, answers.populations
    loads, lives = list(curve.settings.at_loads), list(curve.settings.at_lives)
    if curve.tests is None:
        loads += [0.6 * curve.reference, 1.6 * max(curve.reference, curve.fatigue_limit or 0)]
        loads += [tests.measured.min(), tests.measured.max()] if tests.row.size else []
        lives.append(max(1e7, math.exp(curve.centre)))
    else:
        loads += [curve.tests.measured.min(), curve.tests.measured.max()]
        lives.append(curve.tests.n1.max())
    top, bottom = float(curve.x(max(loads) * (1.05 if curve.has_slope else 1))), float(curve.x(0.5 * min(loads)))
    end = math.log(3 * max(lives))

    def trace(log_life: Callable[[float], float], last_x: float | None, points: int) -> Trace:
        if not curve.model.gives_lives:
            level = [] if last_x is None else [last_x, last_x]
            return Trace(np.exp([end - math.log(30), end])[: len(level)], curve.origin * np.exp(level))
        reaches_end = last_x is not None and bottom <= last_x
        start = last_x if last_x is not None and reaches_end else bottom
        # Closer together toward the long lives, where a curve turns to its limit.
        x = start + max(top - start, 0.05) * np.linspace(1, 0, points) ** 2.5
        y = np.array([*map(log_life, x[:-1]), end if reaches_end else log_life(start)])
        shown = (y >= 0) & (y <= end)
        return Trace(np.exp(y[shown]), curve.origin * np.exp(x[shown]))

    def bound(source: Populations, share: float, level: float, points: int = _POINTS) -> Trace:
        return trace(lambda x: source.log_lives(x, share, [level]).item(), source.strength(end, share, level), points)

    def predicted(share: float) -> Trace:
        last_x = populations.predicted_strength(end, share)
        return trace(lambda x: populations.predicted_log_lives(x, [share]).item(), last_x, _POINTS)

    monitor = populations.monitor
    compared = fit_all(curve.series, monitor) if curve.series and curve.settings.endurance_limit is None else []
    estimates = {
        fit.model.key: ExactCurve(fit.model, CurveDraws(fit.parameters, np.ones(1)), monitor) for fit in compared
    }
    low, high = two_sided(design.confidence)
    return Diagram(
        {share: bound(answers.estimate, share, 0.5, _POINTS_OF_ESTIMATE) for share in (0.1, 0.5, 0.9)},
        bound(populations, 1 - design.reliability, 1 - design.confidence),
        (bound(populations, 0.5, low), bound(populations, 0.5, high)) if curve.tests else None,
        (predicted((1 - band) / 2), predicted((1 + band) / 2)),
        tests,
        {key: bound(estimate, 0.5, 0.5, _POINTS_OF_ESTIMATE) for key, estimate in estimates.items()},
        _limit_shares(answers),
    )


def _limit_shares(answers: Answers) -> LimitShares | None:
    """Over four deviations of the limit either way, or more where the best fit has next to no scatter."""
    curve = answers.curve
    if not curve.model.has_limit or curve.fatigue_limit is None:
        return None
    reach = min(max(4 * (curve.limit_scatter or 0), 0.15), 0.7)
    loads = curve.fatigue_limit * np.exp(np.linspace(-reach, reach, _POINTS_OF_ESTIMATE))

    def failing(source: Populations, level: float) -> Array:
        return np.array([1 - source.never_failing(x, level) for x in curve.x(loads)])

    ends = two_sided(answers.design.confidence)[::-1]
    band = np.array([failing(answers.populations, level) for level in ends]) if curve.tests else None
    return LimitShares(loads, failing(answers.estimate, 0.5), band)


def residuals(curve: Curve, all_tests: Observations) -> Residuals | None:
    """Of the fitted specimens; or, under a typed curve, of those that it should hold."""
    tests = curve.tests or on_the_line(curve.settings, all_tests.select(all_tests.single))
    if not tests.row.size or not curve.model.gives_lives:
        return None
    x, y, scores = curve.x(tests.measured), np.log(tests.n1), np.empty(tests.row.size)
    for start in range(0, scores.size, _BATCH):
        rows = slice(start, start + _BATCH)
        failed, survived = curve.model.shares(curve.parameters, x[rows], y[rows])
        scores[rows] = np.where(failed < 0.5, scipy.special.ndtri(failed), -scipy.special.ndtri(survived))
    order = np.lexsort((tests.runout, scores))
    tests, scores = tests.select(order), np.clip(scores[order], -_FARTHEST_SCORE, _FARTHEST_SCORE)
    # Each failure is plotted halfway down its step of the Kaplan-Meier estimate.
    surviving = np.cumprod(1 - ~tests.runout / np.arange(scores.size, 0, -1))
    expected = -scipy.special.ndtri((surviving + np.append(1, surviving[:-1])) / 2)
    return Residuals(
        tests.row, tests.measured, tests.n1, tests.runout, scores, np.where(tests.runout, np.nan, expected)
    )
