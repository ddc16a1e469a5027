"""Where the specimens contradict a life that does not come from them alone."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check, Offer
from pdldr_core.common.formatting import exact, listed, plural, rounded
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.sn_curve import Curve, is_static, regressors
from pdldr_core.fitting.sn_models.base import TINY
from pdldr_core.fitting.sn_models.choice import choose_model
from pdldr_core.study.notations import deviation_of, ratio_of
from pdldr_core.study.specs import Fitted

_UNLIKELY = 0.001
_RARE_SCORE = 3.0
# This deviation of ln N makes N90/N10 47. Handbooks give ratios from about 2 to 15.
_LARGEST_USUAL_SCATTER = 1.5
# Differences in log-likelihood.
_CLEAR_GAIN, _DECISIVE_GAIN = 2.0, 5.0


def _contradiction(log_survivals: Array, failures: int) -> str | None:
    """The one-sample log-rank test, which holds with run-outs: failures seen against those expected by then."""
    expected = -float(log_survivals.sum())
    if failures and scipy.special.pdtrc(failures - 1, expected) < _UNLIKELY and failures > 1.5 * expected:
        return "broke much sooner"
    return (
        "lasted much longer"
        if scipy.special.pdtr(failures, expected) < _UNLIKELY and 1.5 * failures < expected
        else None
    )


def _level_check(lives: Lives, level: float) -> Check | None:
    """A typed life, or one from the curve, that the level's own specimens contradict."""
    sample, known = lives.tests.sample(level, first_blocks=True), lives[level].known
    own_fit = isinstance(lives.spec(level), Fitted) and not lives.is_from_curve(level)
    if own_fit or not (cycles := np.concatenate([sample.failures, sample.censored])).size:
        return None
    found = _contradiction(np.log(np.maximum(1 - known.cdf(cycles), 1e-12)), sample.failures.size)
    where = lives.study.load.at(level)
    text = f"The specimens at {where} {found} than the life in use there allows. Check it against them."
    return Check("life-contradicted", "grave", text, "lives", level) if found else None


def _out_of_order(lives: Lives, level: float) -> Check | None:
    """A life from the curve that is longer than at the tested level below, or shorter than at the one above."""
    load = lives.study.load
    tested = [other for other in lives.own_levels.tolist() if lives[other].distribution]
    below = max((other for other in tested if other < level), default=None)
    above = min((other for other in tested if other > level), default=None)
    median = float(lives[level].known.at_score(0.0))
    for other in filter(None, (below, above)):
        there = float(lives[other].known.at_score(0.0))
        if (median - there) * (level - other) > 0:
            text = (
                f"The S-N curve gives {rounded(median)} cycles at {load.at(level)}, out of order with the "
                f"{rounded(there)} at {load.at(other)}. Type the life, or take both from the curve."
            )
            return Check("curve-out-of-order", "grave", text, "lives", level)
    return None


def curve_checks(lives: Lives, curve: Curve, monitor: Monitor = SILENT) -> list[Check]:
    """Where the specimens contradict the curve, and what it leaves out."""
    found = (
        _static_tests(lives, curve),
        _failures_below_limit(lives, curve),
        _scatter_as_ratio(curve),
        _typed_curve_contradicted(lives, curve),
        _better_model(curve, monitor),
        _bend(curve),
    )
    return [check for check in found if check]


def _static_tests(lives: Lives, curve: Curve) -> Check | None:
    tests = lives.tests.select(lives.tests.single)
    if curve.tests is None or not (static := tests.select(is_static(tests))).row.size:
        return None
    named = [
        f"row {row + 1} ({lives.study.load.at(stress)})"
        for row, stress in zip(static.row, static.measured, strict=True)
    ]
    text = (
        f"Set aside from the S-N curve as static tests, since they broke within about one cycle: {listed(named)}. "
        "The static strength does not lie on the curve, and would bend its slope."
    )
    return Check("static-tests", "caution", text, "specimens")


def _failures_below_limit(lives: Lives, curve: Curve) -> Check | None:
    tests, settings = lives.tests, curve.settings
    # A limit with scatter lets the weaker parts fail a little below its median.
    lowest = (settings.endurance_limit or 0) * np.exp(-_RARE_SCORE * settings.limit_scatter)
    broke_below = tests.measured[tests.failed_at_first & (tests.measured < lowest)]
    if not broke_below.size or settings.below_limit == "extend":
        return None
    text = (
        f"{plural(broke_below.size, 'specimen')} broke below the endurance limit, down to "
        f"{lives.study.load.at(broke_below.min())}, so the limit is too high. The curve leaves them out. "
        "Lower the limit."
    )
    return Check("failures-below-limit", "grave", text, "sn_curve")


def _scatter_as_ratio(curve: Curve) -> Check | None:
    if (known := curve.settings.known) is None or known.scatter <= _LARGEST_USUAL_SCATTER:
        return None
    meant = float(f"{deviation_of(known.scatter):.4g}")
    text = (
        f"The typed scatter, {exact(known.scatter)}, is taken as the standard deviation of ln N, which makes N90/N10 "
        f"{rounded(float(ratio_of(known.scatter)))}. If {exact(known.scatter)} is that ratio, TN, type {meant}."
    )
    offer = Offer(f"Take {exact(known.scatter)} as N90/N10", "sn_curve.known.scatter", meant)
    return Check("scatter-as-ratio", "grave", text, "sn_curve", offer=offer)


def _typed_curve_contradicted(lives: Lives, curve: Curve) -> Check | None:
    if curve.tests is not None:
        return None
    held = lives.tests.select((lives.tests.measured >= (curve.settings.endurance_limit or 0)) & ~is_static(lives.tests))
    surviving = curve.model.shares(curve.parameters, curve.x(held.measured), np.log(held.n1))[1]
    found = _contradiction(np.log(np.maximum(surviving, TINY)), int(held.failed_at_first.sum()))
    text = f"The specimens {found} than the typed S-N curve allows. Check it, or fit it to them."
    return Check("curve-contradicted", "grave", text, "sn_curve") if found else None


def _better_model(curve: Curve, monitor: Monitor) -> Check | None:
    """A model that was named, as the line is in a project of format 1, where the automatic choice fits better."""
    if curve.series is None or curve.settings.model == "auto" or curve.settings.endurance_limit is not None:
        return None
    best = choose_model("auto", curve.series, monitor)[0]
    if (gain := best.log_likelihood - curve.fit.log_likelihood) < _CLEAR_GAIN:
        return None
    slopes = f", with the slope k = {rounded(float(best.parameters.slope))} for {rounded(curve.slope)}"
    text = (
        f"The {best.model.label} fits the specimens better than the {curve.fit.model.label} in use: its log-likelihood "
        f"is higher by {gain:.1f}{slopes}. Lives from the curve may be off. Let the model be chosen automatically."
    )
    offer = Offer(f"Use the {best.model.label}", "sn_curve.model", "auto")
    is_grave = gain >= _DECISIVE_GAIN and not curve.fit.model.has_limit
    return Check("better-curve-model", "grave" if is_grave else "caution", text, "sn_curve", offer=offer)


def _bend(curve: Curve) -> Check | None:
    """An F test at 1% of a quadratic term in the line; approximate with run-outs."""
    if (tests := curve.tests) is None or curve.fit.model.has_limit:
        return None
    failed = ~tests.runout
    if np.unique(tests.first[failed]).size < 3 or failed.sum() < 5 or not curve.deviation:
        return None
    line = regressors(tests, curve.reference)
    bent = fit_censored(np.column_stack([line, line[:, 1] ** 2]), np.log(tests.n1), tests.runout).deviation
    ratio = (curve.deviation / max(bent, 1e-9)) ** 2 - 1
    if ratio <= 0.05 or scipy.special.fdtrc(1, failed.sum() - 3, ratio * (failed.sum() - 3)) >= 0.01:
        return None
    text = (
        "The specimens bend away from the straight S-N curve, so lives from it are off at some loads. Compare them "
        "on the S-N diagram, and leave out tests far from the loads in use, or try the random fatigue limit model."
    )
    return Check("curve-bends", "caution", text, "sn_curve")


def consistency_checks(lives: Lives, in_use: set[float]) -> list[Check]:
    """Where the specimens contradict the lives at the levels `in_use`."""
    with_life = [level for level in sorted(in_use, reverse=True) if lives[level].distribution]
    checks = [check for level in with_life if (check := _level_check(lives, level))]
    from_curve = [level for level in with_life if lives.is_from_curve(level)]
    # A program may have hundreds of loads, and two make the point.
    checks += [check for level in from_curve if (check := _out_of_order(lives, level))][:2]
    if lives.curve and any(map(lives.is_from_curve, in_use)):
        checks += curve_checks(lives, lives.curve)
    return checks
