"""What is not known about a mean-stress correction, added to lives that take it as exact (docs/method.md).

Two things are unknown, and each is the same for all the parts of a population:

- A fitted Walker's γ. For a line without run-outs, this gives the exact posterior of the three coefficients.
- The correction's own error at ratios outside the tested ones. It multiplies the equivalent load by exp(ε·d), where
  d is the angle in the Haigh diagram by which a cycle lies outside them.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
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

# The standard deviation of ε. Near R = −1 every correction raises ln S by M·d, and the sensitivity M of metals lies
# between about 0.1 and 0.6. This is the deviation of a value that may be anywhere in that range.
CORRECTION_ERROR = 0.15
_GAMMA, _ERROR = "Walker's gamma", "correction's error"
# From the unknown's normal score to the change in ln N, both of shape (populations, 1).
Shift = Callable[[Array], Array]


@dataclass(frozen=True)
class Shifts:
    """How a life changes with γ and with the correction's error; None where it does not."""

    by_gamma: Shift | None = None
    by_error: Shift | None = None


def shifts_at(lives: Lives, stress: float) -> Shifts:
    """For cycles at the ratio to which the specimens were converted, against the curve or the level's own specimens."""
    converted, curve = lives.converted, lives.curve
    if converted is None or curve is None:
        return Shifts()

    def by_rise(rise: Array) -> Array:
        return _log_median(lives, stress * np.exp(rise)) - _log_median(lives, stress)

    angle = converted.untested_angle_of_target
    by_error = (lambda score: by_rise(CORRECTION_ERROR * angle * score)) if angle else None
    if (fit := converted.walker) is None:
        return Shifts(by_error=by_error)
    own = converted.excess[converted.tests.first == stress]
    if lives.is_from_curve(stress) or not own.size:
        leverage = float(fit.leverage(stress, _target_excess(converted)))
    else:
        leverage = _target_excess(converted) - float(own.mean())
    return Shifts(lambda score: by_rise(leverage * fit.fall(score)), by_error)


def with_uncertain_correction(posterior: LifePosterior, lives: Lives, stress: float, shifts: Shifts) -> LifePosterior:
    """The life at this load, with one more unknown for each of the `shifts`."""
    by_key = {key: shift for key, shift in ((_GAMMA, shifts.by_gamma), (_ERROR, shifts.by_error)) if shift}
    if not by_key or not posterior.keys:
        return posterior
    fit = lives.converted.walker if lives.converted and shifts.by_gamma and lives.is_from_curve(stress) else None
    estimate = float(_log_median(lives, stress))

    def log_life(if_exact: LifePosterior, unknowns: Unknowns, own: Numbers) -> Array:
        logs = if_exact.log_life(unknowns, own)
        if fit:
            logs = estimate + fit.widening(fit.fall(unknowns[_GAMMA])) * (logs - estimate)
        return logs + sum(shift(unknowns[key]) for key, shift in by_key.items())

    finite = posterior.finite_log_life and partial(log_life, posterior.of_failing_parts)
    return LifePosterior((*posterior.keys, *by_key), partial(log_life, posterior), finite)


def changes_the_curve(converted: Converted | None, curve: Curve) -> bool:
    """Whether a fitted curve at the ratio to which the specimens were converted is less certain than its draws say."""
    return bool(converted and curve.tests and (converted.walker or converted.untested_angle_of_target))


def draws_with_uncertain_correction(draws: CurveDraws, curve: Curve, converted: Converted) -> CurveDraws:
    """Draws of that curve, each with a γ and an error of its own."""
    fit, curves, best = converted.walker, draws.curves, curve.fit.parameters
    # Multiples of irrational numbers. Sobol' points would move in step with those behind the draws.
    for_gamma, for_error = scipy.special.ndtri(np.outer(np.sqrt([7, 11]), np.arange(1, draws.weights.size + 1)) % 1)
    rise = CORRECTION_ERROR * converted.untested_angle_of_target * for_error
    if fit:
        fall = fit.fall(for_gamma)
        rise = rise + fall * fit.leverage(curve.origin, _target_excess(converted))
        wider = 1 if curve.model_of_draws.has_limit else fit.widening(fall)
        curves = curves._replace(
            centre=best.centre + wider * (curves.centre - best.centre),
            slope=best.slope + wider * (curves.slope - best.slope) - best.slope * fall * fit.tested_excess[1],
            scatter=wider * curves.scatter,
        )
    is_typed_limit = curve.settings.endurance_limit is not None
    moved = curves._replace(
        centre=curves.centre - best.slope * rise,
        limit=curves.limit if is_typed_limit else curves.limit - rise,
        intercept=curves.intercept - curves.exponent * rise,
    )
    return replace(draws, curves=moved)


def _log_median(lives: Lives, load: Numbers) -> Array:
    assert lives.curve is not None
    return lives.curve.finite_log_life(load, 0.0, below=lives.below_limit)


def _target_excess(converted: Converted) -> float:
    """u of the cycles to which the specimens were converted."""
    return float(peak_excess(*amplitude_and_mean(1.0, converted.conversion.ratio, "amplitude")))
