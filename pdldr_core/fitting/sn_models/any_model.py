"""All the models at once, for bounds that also allow for not knowing which of them holds (docs/sn-curves.md)."""

from collections.abc import Callable

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.knee import KNEE, Knee
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.fitting.sn_models.series import Series


class LineAsKnee(Knee):
    """The straight line under the prior of the models with a limit, so that the evidence for them all compares."""

    draws = 2**12

    def curves(self, points: Array, series: Series) -> CurveParameters:
        """The limit lies at a load of 0, whatever the point says."""
        return super().curves(points, series)._replace(limit=np.full(len(points), -np.inf))


class AnyModel(Knee):
    """Draws of several models in one array: those with an `exponent` are bent, and the others knees or lines."""

    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """By each draw's own model."""
        return _by_model(lambda model: model.log_density, curve, x, y)

    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """By each draw's own model."""
        failed, survived = _by_model(lambda model: model.shares, curve, x, y)
        return failed, survived

    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """By each draw's own model."""
        return _by_model(lambda model: model.log_life, curve, x, score)

    def log_life_past_limit(self, curve: CurveParameters, x: Numbers, score: Numbers, slope: Numbers) -> Array:
        """By each draw's own model."""
        return _by_model(lambda model: model.log_life_past_limit, curve, x, score, slope)

    def finite_log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """By each draw's own model."""
        return _by_model(lambda model: model.finite_log_life, curve, x, score)

    def part_log_life(self, curve: CurveParameters, x: Numbers, life_score: Array, limit_score: Array) -> Array:
        """By each draw's own model."""
        return _by_model(lambda model: model.part_log_life, curve, x, life_score, limit_score)


def _by_model(method: Callable[[SNModel], Callable[..., object]], curve: CurveParameters, *values: Numbers) -> Array:
    """The knee model's results, with the random limit's in place where the draw is bent. A pair comes stacked."""
    results = np.array(method(KNEE)(curve, *values))
    if np.any(curve.exponent):
        arrays = np.broadcast_arrays(*curve, *values)
        is_bent = CurveParameters(*arrays[: len(curve)]).exponent > 0
        chosen = [array[is_bent] for array in arrays]
        results[..., is_bent] = method(RANDOM_LIMIT)(CurveParameters(*chosen[: len(curve)]), *chosen[len(curve) :])
    return results


LINE_AS_KNEE, ANY_MODEL = LineAsKnee(), AnyModel()
