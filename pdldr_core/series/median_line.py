"""One series' median life against load, as a straight line or at a single load, and how well its tests fix it."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import Monitor
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.sn_curve import is_static
from pdldr_core.fitting.sn_models.base import CurveParameters
from pdldr_core.fitting.sn_models.knee import KNEE
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.fitting.sn_models.series import SAME_LOAD, Series, make_series

# Lives that scatter less than this in ln N were copied or calculated, and say nothing of the uncertainty.
_LEAST_SCATTER = 1e-3
# A limit is believed where it raises the log-likelihood by this much: χ² with 2 degrees of freedom, at 1%. The
# automatic S-N model asks for less, but setting run-outs aside for a chance bend would narrow the intervals.
_CLEAR_GAIN = 4.6
# A table may hold a hundred series, and most edits change at most one of them.
_KNEES: Memo[CurveParameters] = Memo(256)


@dataclass(frozen=True, eq=False)
class Estimate:
    """The first coefficient of ln N = design·coefficients + σ·z, by censored maximum likelihood.

    Attributes:
        design: Shape (tests, coefficients).
        log_lives: ln N of each test, with N in cycles.
        runout: Marks the censored ones.
        value: The coefficient.
        deviation: σ.
    """

    design: Array
    log_lives: Array
    runout: Array
    value: float
    deviation: float

    @property
    def freedom(self) -> int:
        """The failures, less the coefficients."""
        return int((~self.runout).sum()) - self.design.shape[1]

    @property
    def standard_error(self) -> float:
        """That of least squares through the failures, with the censored fit's σ. It is exact without run-outs."""
        failed = self.design[~self.runout]
        return self.deviation * math.sqrt(np.linalg.inv(failed.T @ failed)[0, 0] * len(failed) / self.freedom)

    def reach(self, t: float, side: int, monitor: Monitor) -> float:
        """How far above (`side` 1) or below (−1) the estimate the coefficient lies when Student's statistic is `t`.

        There the profile log-likelihood has fallen by (r/2)·ln(1 + t²/ν), with r failures and ν degrees of freedom.
        Without run-outs that is exactly `t` standard errors away.
        """
        far = t * self.standard_error
        if not self.runout.any():
            return far
        floor = self._profile(self.value) - (~self.runout).sum() / 2 * math.log1p(t**2 / self.freedom)

        def height(distance: float) -> float:
            monitor.check()
            return self._profile(self.value + side * distance) - floor

        while height(far) > 0:
            far *= 2
        return scipy.optimize.brentq(height, 0, far, rtol=1e-7)

    def _profile(self, value: float) -> float:
        """The greatest log-likelihood with the first coefficient held at `value`, up to a constant."""
        rest, others = self.log_lives - value * self.design[:, 0], self.design[:, 1:]
        fit = fit_censored(others, rest, self.runout)
        scores = (rest - others @ fit.coefficients) / fit.deviation
        densities = -(scores[~self.runout] ** 2) / 2 - math.log(fit.deviation)
        return float(densities.sum() + scipy.special.log_ndtr(-scores[self.runout]).sum())


@dataclass(frozen=True, eq=False)
class MedianLine:
    """The single-level tests that stand for a series' finite lives.

    Attributes:
        tests: Those tests.
        has_slope: False if all failures are at one load, where alone the life is then known.
        fatigue_limit: The knee model's median limit, where a straight line cannot explain the run-outs.
        set_aside: How many run-outs lie below their own limit by that model, and so are no long lives.
    """

    tests: Observations
    has_slope: bool
    fatigue_limit: float | None = None
    set_aside: int = 0

    @property
    def content(self) -> bytes:
        """Equal for lines whose tests are, to find earlier work by."""
        return np.array([self.tests.measured, self.tests.n1, self.tests.runout]).tobytes()

    @property
    def failed_range(self) -> tuple[float, float]:
        """The lowest and the highest load of the failures."""
        loads = self.tests.measured[~self.tests.runout]
        return float(loads.min()), float(loads.max())

    def log_median(self, stress: float) -> Estimate:
        """ln of the median life at this load; without a slope, at the series' own load."""
        ones = np.ones(self.tests.row.size)
        return self._estimate([ones, -np.log(self.tests.measured / stress)] if self.has_slope else [ones])

    def slope(self) -> Estimate:
        """k, for a line that has one."""
        return self._estimate([-np.log(self.tests.measured / self.failed_range[0]), np.ones(self.tests.row.size)])

    def _estimate(self, columns: list[Array]) -> Estimate:
        design, log_lives = np.column_stack(columns), np.log(self.tests.n1)
        fit = fit_censored(design, log_lives, self.tests.runout)
        return Estimate(design, log_lives, self.tests.runout, float(fit.coefficients[0]), fit.deviation)


def median_line(tests: Observations, monitor: Monitor) -> MedianLine:
    """The line of one series' tests. An InputError says what they lack, in words that follow the series' name."""
    tests = tests.select(tests.single & ~is_static(tests))
    failure_loads = tests.measured[~tests.runout]
    if failure_loads.size < 2:
        raise InputError("has fewer than 2 single-level failures")
    origin = math.exp(np.log(np.sort(failure_loads)).mean())
    series = make_series(tests.measured, tests.n1, ~tests.runout, origin)
    if series.failure_loads == 1:
        line = MedianLine(tests.select(np.abs(np.log(tests.measured / origin)) < SAME_LOAD), has_slope=False)
    elif failure_loads.size == 2:
        raise InputError("has only 2 failures, at different loads")
    elif knee := _knee(series, monitor):
        x, y = np.log(tests.measured / origin), np.log(tests.n1)
        # Of the parts that outlast the test, more than half never fail.
        endless = tests.runout & (2 * scipy.special.ndtr(-knee.limit_score(x)) > KNEE.shares(knee, x, y)[1])
        line = MedianLine(tests.select(~endless), True, origin * math.exp(knee.limit), int(endless.sum()))
    else:
        line = MedianLine(tests, has_slope=True)
    if line.log_median(origin).deviation < _LEAST_SCATTER:
        raise InputError("has lives without any scatter")
    return line


def _knee(series: Series, monitor: Monitor) -> CurveParameters | None:
    """The knee model, if it clearly beats the line."""
    if KNEE.lacks(series) or not series.has_long_runouts:
        return None
    knee = _KNEES.get(series, lambda: KNEE.fit(series, monitor))
    gain = KNEE.log_likelihood(knee, series) - LINE.log_likelihood(LINE.fit(series, monitor), series)
    return knee if gain.item() > _CLEAR_GAIN else None
