"""The lives observed at one level."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.memo import Memo
from pdldr_core.distributions.censored import fit_censored

# Keeps the moments of an absurdly scattered sample finite.
_LARGEST_LOG_VARIANCE = 200
_censored_fits: Memo[tuple[float, float]] = Memo(32)


@dataclass(frozen=True, eq=False)
class LifeSample:
    """Lives in cycles at one level: those that ended in failure, and the counts at which the others were stopped."""

    failures: Array
    censored: Array

    @cached_property
    def log_fit(self) -> tuple[float, float]:
        """Mean and deviation of ln N: the sample's own, or by censored maximum likelihood."""
        if not self.censored.size:
            logs = np.log(self.failures)
            deviation = float(logs.std(ddof=1)) if np.ptp(logs) else 0.0
            return float(logs.mean()), deviation
        return _censored_fits.get(self.key, self._fit_censored)

    @property
    def key(self) -> tuple[bytes, bytes]:
        """Equal for equal samples. A run meets the same one often: with each group of tests that it hides, for one."""
        return self.failures.astype(float).tobytes(), self.censored.astype(float).tobytes()

    def _fit_censored(self) -> tuple[float, float]:
        lives = np.concatenate([self.failures, self.censored])
        is_censored = np.arange(lives.size) >= self.failures.size
        fit = fit_censored(np.ones((lives.size, 1)), np.log(lives), is_censored)
        return float(fit.coefficients[0]), fit.deviation

    @property
    def moments(self) -> tuple[float, float]:
        """Mean and COV of N: the sample's own or, with run-outs, those of the censored lognormal fit."""
        if not self.censored.size:
            mean = float(self.failures.mean())
            return mean, float(self.failures.std(ddof=1)) / mean
        centre, deviation = self.log_fit
        variance = min(deviation**2, _LARGEST_LOG_VARIANCE)
        return float(np.exp(centre + variance / 2)), float(np.sqrt(np.expm1(variance)))

    def kaplan_meier(self) -> tuple[Array, Array]:
        """The empirical CDF, allowing for run-outs: each failure's life, and the CDF just after it."""
        lives = np.sort(self.failures)
        still_running = self.censored.size - np.searchsorted(np.sort(self.censored), lives, side="left")
        at_risk = np.arange(lives.size, 0, -1) + still_running
        return lives, 1 - np.cumprod(1 - 1 / at_risk)
