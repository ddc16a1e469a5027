"""The uncertainty of a fitted Walker's γ, added to lives that take γ as known (docs/method.md, "Mean stress").

For a line without run-outs, the result is the exact posterior of the regression with three coefficients.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.ratios import Converted
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.loading.measures import amplitude_and_mean, peak_excess
from pdldr_core.predictive.curve_draws import CurveDraws
from pdldr_core.predictive.life_posterior import LifePosterior, Unknowns

_KEY = "Walker's gamma"
# From how far γ lies below its estimate to the change in ln N, both of shape (populations, 1).
Shift = Callable[[Array], Array]


def shift_at(lives: Lives, stress: float) -> Shift:
    """For cycles at the ratio to which the specimens were converted, against the curve or the level's own specimens."""
    converted, curve = lives.converted, lives.curve
    assert converted is not None and converted.walker is not None and curve is not None
    own = converted.excess[converted.tests.first == stress]
    if lives.is_from_curve(stress) or not own.size:
        leverage = float(converted.walker.leverage(stress, _target_excess(converted)))
    else:
        leverage = _target_excess(converted) - float(own.mean())

    def log_median(load: Numbers) -> Array:
        return curve.finite_log_life(load, 0.0, below=lives.below_limit)

    return lambda fall: log_median(stress * np.exp(leverage * fall)) - log_median(stress)


def with_uncertain_gamma(posterior: LifePosterior, lives: Lives, stress: float, shift: Shift) -> LifePosterior:
    """The life at this load with one more unknown, γ."""
    assert lives.converted is not None and lives.converted.walker is not None and lives.curve is not None
    fit, is_from_curve = lives.converted.walker, lives.is_from_curve(stress)
    estimate = float(lives.curve.finite_log_life(stress, 0.0, below=lives.below_limit))

    def log_life(given_gamma: LifePosterior, unknowns: Unknowns, own: Numbers) -> Array:
        fall, logs = fit.fall(unknowns[_KEY]), given_gamma.log_life(unknowns, own)
        if is_from_curve:
            logs = estimate + fit.widening(fall) * (logs - estimate)
        return logs + shift(fall)

    finite = posterior.finite_log_life and partial(log_life, posterior.of_failing_parts)
    return LifePosterior((*posterior.keys, _KEY), partial(log_life, posterior), finite)


def draws_with_uncertain_gamma(draws: CurveDraws, curve: Curve, converted: Converted) -> CurveDraws:
    """Draws of the curve at the ratio to which the specimens were converted, each with a γ of its own."""
    fit, curves, best = converted.walker, draws.curves, curve.fit.parameters
    assert fit is not None
    # Multiples of an irrational number. Sobol' points would move in step with those behind the draws.
    fall = fit.fall(scipy.special.ndtri(np.arange(1, draws.weights.size + 1) * (np.sqrt(7) - 2) % 1))
    if not curve.model_of_draws.has_limit:
        wider = fit.widening(fall)
        curves = curves._replace(
            centre=best.centre + wider * (curves.centre - best.centre),
            slope=best.slope + wider * (curves.slope - best.slope),
            scatter=wider * curves.scatter,
        )
    rise = fall * fit.leverage(curve.origin, _target_excess(converted))
    is_typed_limit = curve.settings.endurance_limit is not None
    moved = curves._replace(
        centre=curves.centre - best.slope * rise,
        slope=curves.slope - best.slope * fall * fit.tested_excess[1],
        limit=curves.limit if is_typed_limit else curves.limit - rise,
        intercept=curves.intercept - curves.exponent * rise,
    )
    return replace(draws, curves=moved)


def _target_excess(converted: Converted) -> float:
    """u of the cycles to which the specimens were converted."""
    return float(peak_excess(*amplitude_and_mean(1.0, converted.conversion.ratio, "amplitude")))
