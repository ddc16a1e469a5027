"""The knee model: the straight line for a part whose own fatigue limit lies below the load. The others never fail."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.sn_models.base import CurveParameters
from pdldr_core.fitting.sn_models.limit_model import LimitModel
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.fitting.sn_models.series import Series


class Knee(LimitModel):
    """P(failed by y) = Φ(u)·Φ(z), with u the load's score among the limits and z the life's score on the line."""

    key, label = "knee", "knee model"
    # Akaike's criterion: 1 for each parameter more than the line has.
    handicap = 2.0

    def lacks(self, series: Series) -> str:
        """Without run-outs the tests say only that the limit lies somewhere below them."""
        return LINE.lacks(series) or ("It needs run-outs, to place the fatigue limit." if series.failed.all() else "")

    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """ln(Φ(u)·φ(z)/σ)."""
        return scipy.special.log_ndtr(curve.limit_score(x)) + LINE.log_density(curve, x, y)

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """A survivor either lies below its limit or has a longer life."""
        score = curve.limit_score(x)
        can_fail, never = scipy.special.ndtr(score), scipy.special.ndtr(-score)
        failed, not_yet = LINE.shares(curve, x, y)
        return can_fail * failed, never + can_fail * not_yet

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """The line at the share Φ(score)/Φ(u), which is the part's rank among those that can fail."""
        fails, rank = rank_among_failing(curve, x, score)
        return np.where(fails, LINE.log_life(curve, x, rank), np.inf)


def rank_among_failing(curve: CurveParameters, x: Numbers, score: Numbers) -> tuple[Array, Array]:
    """Whether the part of this normal score fails at x at all, and if so its normal score among those that do."""
    log_share = scipy.special.log_ndtr(score) - scipy.special.log_ndtr(curve.limit_score(x))
    fails = log_share < 0
    return fails, scipy.special.ndtri_exp(np.where(fails, log_share, -1.0))


KNEE = Knee()
