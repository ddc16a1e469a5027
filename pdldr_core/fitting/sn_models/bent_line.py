"""The line with a typed fatigue limit, below which it goes on with Haibach's slope. It is never fitted as such."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.sn_models.base import CurveParameters, haibach_slope
from pdldr_core.fitting.sn_models.line import Line


class BentLine(Line):
    """Every part fails in the end. Its limit, where its line bends, has the same rank as its life."""

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """The life is the longer of those on the two branches, so its score is the lower of theirs."""
        extra = haibach_slope(curve.slope) - curve.slope
        above = curve.line_score(x, y)
        lower_branch = curve._replace(
            centre=curve.centre + extra * (curve.limit - x), scatter=curve.scatter + extra * curve.limit_scatter
        )
        score = np.minimum(above, lower_branch.line_score(x, y))
        return scipy.special.ndtr(score), scipy.special.ndtr(-score)

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """As the knee model's under a program."""
        return self.log_life_past_limit(curve, x, score, haibach_slope(curve.slope))

    def finite_log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """No life is endless."""
        return self.log_life(curve, x, score)

    def part_log_life(self, curve: CurveParameters, x: Numbers, life_score: Array, limit_score: Array) -> Array:
        """One score settles both."""
        return self.log_life(curve, x, life_score)


BENT_LINE = BentLine()
