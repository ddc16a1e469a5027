"""The knee model without its line, for staircase tests that say whether a part fails but not when."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.sn_models.base import CurveParameters
from pdldr_core.fitting.sn_models.limit_model import LimitModel
from pdldr_core.fitting.sn_models.series import SAME_LOAD, Series


class LimitOnly(LimitModel):
    """Probit analysis: the share Φ(u) of parts fails, and lives are ignored."""

    key, label, size = "knee", "fatigue limit alone", 2
    gives_lives = False

    def lacks(self, series: Series) -> str:
        """Both outcomes must occur, with the failures at the higher loads on average."""
        if (
            series.has_long_runouts
            and series.x[series.failed].mean() - series.x[~series.failed].mean() > SAME_LOAD / 10
        ):
            return ""
        return "It needs failures, and run-outs at lower loads."

    def curves(self, points: Array, series: Series) -> CurveParameters:
        """The line's parameters are NaN."""
        unknown = np.full(len(points), np.nan)
        return CurveParameters(unknown, unknown, unknown, points[:, 0], np.exp(points[:, 1]))

    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """ln Φ(u): a probability, so its likelihood does not compare with the other models'."""
        return scipy.special.log_ndtr(curve.limit_score(x))

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """Φ(u) and Φ(−u), which hold for lives as long as the run-outs'."""
        score = curve.limit_score(x)
        return scipy.special.ndtr(score), scipy.special.ndtr(-score)

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """NaN for a part that fails, since its life is not known."""
        return np.where(score < curve.limit_score(x), np.nan, np.inf)


LIMIT_ONLY = LimitOnly()
