"""One rule's predictive band and design life along n1."""

from collections.abc import Sequence

import scipy

from pdldr_core.common.limits import MAX_CYCLES, is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignCurve, DesignPoint, Forecast, example_n1
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.monte_carlo.sampling import in_parallel
from pdldr_core.predictive.model import PredictiveModel

# The relative accuracy of the largest n1, which is well below its Monte Carlo error.
_TOLERANCE = 5e-4
_STEPS_TO_LIMIT = 10


def predictive_forecast(
    model: PredictiveModel, n1_values: Sequence[float], asked: Sequence[float], is_drawn: bool, monitor: Monitor
) -> Forecast:
    """At each of the `n1_values`, in cycles, which include 0. Those that were `asked` get Monte Carlo errors too."""

    def at(n1: float) -> tuple[RemainingLife, DesignPoint]:
        return model.at(n1, with_errors=n1 in asked)

    rows, points = zip(*in_parallel(at, n1_values, monitor, model.weights.size), strict=True)
    by_n1, n1_limit = dict(zip(n1_values, points, strict=True)), model.first_design_life()
    finer = [example_n1(n1_limit)] if n1_limit and any(by_n1[n1].cycles == 0 for n1 in asked) else []
    if is_drawn and n1_limit and n1_limit < max(n1_values):
        # The design curve may end within the first few n1 of the band, so it gets points of its own.
        steps = [n1_limit * step / _STEPS_TO_LIMIT for step in range(1, _STEPS_TO_LIMIT + 1)]
        finer += steps if sum(n1 < n1_limit for n1 in n1_values) < _STEPS_TO_LIMIT else steps[-1:]
    more = in_parallel(model.design_point, finer, monitor.quiet(), model.weights.size)
    by_n1 = dict(sorted((by_n1 | dict(zip(finer, more, strict=True))).items()))
    curve = DesignCurve(by_n1, _largest_n1(model, by_n1[0].cycles, n1_limit, monitor), n1_limit)
    return Forecast(dict(zip(n1_values, rows, strict=True)), curve, model.share_undefined)


def _largest_n1(
    model: PredictiveModel, new_life: float | None, n1_limit: float | None, monitor: Monitor
) -> float | None:
    """Where the design life, which falls from `new_life` at n1 = 0 to nothing at `n1_limit`, meets the requirement."""
    required = model.lives.posteriors.lives.study.design.required_n2
    if required is None or new_life is None or n1_limit is None or new_life < required:
        return None
    known = {0.0: new_life, n1_limit: 0.0}
    if is_endless(n1_limit) and (model.design_point(MAX_CYCLES).cycles or 0) >= required:
        return n1_limit

    def margin(n1: float) -> float:
        monitor.check()
        if n1 not in known:
            known[n1] = model.design_point(n1).cycles or 0.0
        return known[n1] - required

    scipy.optimize.brentq(margin, 0, n1_limit, xtol=min(1e-9 * n1_limit, 1), rtol=_TOLERANCE, maxiter=200)
    # Of the two ends of the last bracket, the one that meets the requirement.
    return max(n1 for n1, cycles in known.items() if cycles >= required)
