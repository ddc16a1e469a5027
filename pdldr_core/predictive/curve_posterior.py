"""The life at any load according to the S-N curve, with the uncertainty of the curve's parameters."""

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.sn_curve import Curve, on_the_line, regressors
from pdldr_core.predictive.life_posterior import LifePosterior, Unknowns
from pdldr_core.predictive.regression import Posterior

_KEYS = ("curve spread", "curve centre", "curve slope")


class CurvePosterior:
    """A typed curve is exact. A fitted one also counts the first blocks of the two-level `tests`."""

    def __init__(self, curve: Curve, tests: Observations) -> None:
        self._curve = curve
        self._line: Posterior | None = None
        if curve.tests is not None:
            tests = on_the_line(curve.settings, tests)
            self._line = Posterior(regressors(tests, curve.reference), np.log(tests.n1), ~tests.failed_at_first)

    def at(self, stress: float) -> LifePosterior:
        """The life at one load. All loads share the curve's unknowns."""
        curve, line = self._curve, self._line

        def log_life(unknowns: Unknowns, own: Numbers) -> Array:
            if line is None:
                return curve.log_median(stress) + curve.deviation * own
            coefficients, deviation = line.at(*(unknowns[key] for key in _KEYS))
            return curve.log_median(stress, coefficients[..., 0], coefficients[..., 1]) + deviation * own

        return LifePosterior(_KEYS if line else (), log_life)
