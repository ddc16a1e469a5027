"""What the tests of one pair of loads say of the errors that they have in common.

All tests of a pair share the rule's pair error and the errors of the two median lives. So fifty tests at one n1 are
not fifty independent confirmations of the rule. The errors are normal and enter ln n2 linearly, so a Kalman filter
learns them, and gives the likelihood of the tests with them integrated out.
"""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.censored import hazard
from pdldr_core.distributions.sample import LifeSample

# More run-outs than this in one group add next to nothing.
_MOST_RUNOUTS = 32


class CommonErrorPosterior:
    """A normal posterior of the common errors, for each draw of the rule's parameters.

    Attributes:
        mean: Of shape (errors, draws).
        covariance: Of shape (errors, errors, draws).
        log_likelihood: Of the tests observed so far, less a constant; of shape (draws,).
    """

    def __init__(self, deviations: Array) -> None:
        """Before any test, the errors are independent, with mean 0 and these deviations of shape (errors, draws)."""
        self.mean = np.zeros(deviations.shape)
        self.covariance = deviations**2 * np.eye(len(deviations))[:, :, None]
        self.log_likelihood = np.zeros(deviations.shape[1])

    def observe(self, n2: LifeSample, expected: Array, variance: Array, gains: Array) -> None:
        """Take in a group whose ln n2 is normal, with the mean `expected` + `gains`·errors and this `variance`.

        `expected` and `variance` have the shape (draws,), and `gains` (errors, draws).
        """
        if n2.failures.size:
            self._observe_failures(np.log(n2.failures), expected, variance, gains)
        if not n2.censored.size:
            return
        stops = np.log(np.sort(n2.censored))
        for stop in stops[np.linspace(0, stops.size - 1, min(stops.size, _MOST_RUNOUTS)).astype(np.intp)]:
            self._observe_runout(stop, expected, variance, gains)

    def _observe_failures(self, logs: Array, expected: Array, variance: Array, gains: Array) -> None:
        """Their mean measures the common errors; their spread about it tests the variance alone."""
        predicted, deviation, direction = self._predict(expected, variance / logs.size, gains)
        surprise = (logs.mean() - predicted) / deviation
        self._update(direction, surprise, np.ones_like(surprise))
        self.log_likelihood -= surprise**2 / 2 + np.log(deviation)
        self.log_likelihood -= (logs.size - 1) / 2 * np.log(variance) + logs.size * logs.var() / (2 * variance)

    def _observe_runout(self, stop: float, expected: Array, variance: Array, gains: Array) -> None:
        """ln n2 > stop. The posterior is replaced by the normal with the same mean and covariance."""
        predicted, deviation, direction = self._predict(expected, variance, gains)
        score = (stop - predicted) / deviation
        # A standard normal beyond `score` has the mean h, its hazard there, and the variance 1 − h·(h − score).
        surprise = hazard(score)
        self._update(direction, surprise, np.clip(surprise * (surprise - score), 0, 1))
        self.log_likelihood += scipy.special.log_ndtr(-score)

    def _predict(self, expected: Array, noise: Array, gains: Array) -> tuple[Array, Array, Array]:
        """The mean and the deviation of an observation, and how far each error moves per deviation of surprise."""
        covariance_with_errors = (self.covariance * gains).sum(axis=1)
        deviation = np.sqrt(noise + (gains * covariance_with_errors).sum(axis=0))
        return expected + (gains * self.mean).sum(axis=0), deviation, covariance_with_errors / deviation

    def _update(self, direction: Array, surprise: Array, explained: Array) -> None:
        self.mean += direction * surprise
        self.covariance -= explained * direction * direction[:, None]
