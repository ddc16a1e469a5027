"""Where the specimens contradict a life that does not come from them alone."""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import plural, rounded
from pdldr_core.distributions.censored import fit_censored
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.sn_curve import Curve, regressors
from pdldr_core.study.specs import Fitted

_UNLIKELY = 0.001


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


def curve_checks(lives: Lives, curve: Curve) -> list[Check]:
    """Where the specimens contradict the endurance limit, a typed curve, or a straight line."""
    tests, limit, checks = lives.tests, curve.settings.endurance_limit or 0, []
    broke_below = tests.measured[tests.failed_at_first & (tests.measured < limit)]
    if broke_below.size and curve.settings.below_limit != "extend":
        text = (
            f"{plural(broke_below.size, 'specimen')} broke below the endurance limit, down to "
            f"{lives.study.load.at(broke_below.min())}, so the limit is too high. The curve leaves them out. "
            "Lower the limit."
        )
        checks.append(Check("failures-below-limit", "grave", text, "sn_curve"))
    if curve.tests is None:
        held = tests.select(tests.measured >= limit)
        scores = (np.log(held.n1) - curve.log_median(held.measured)) / max(curve.deviation, 1e-6)
        if found := _contradiction(scipy.special.log_ndtr(-scores), int(held.failed_at_first.sum())):
            text = f"The specimens {found} than the typed S-N curve allows. Check it, or fit it to them."
            checks.append(Check("curve-contradicted", "grave", text, "sn_curve"))
    elif _bends(curve):
        text = (
            "The specimens bend away from the straight S-N curve, so lives from it are off at some loads. Compare them "
            "on the S-N diagram, and leave out tests far from the loads in use."
        )
        checks.append(Check("curve-bends", "caution", text, "sn_curve"))
    return checks


def _bends(curve: Curve) -> bool:
    """An F test at 1% of a quadratic term; approximate with run-outs."""
    assert curve.tests is not None
    tests, failed = curve.tests, ~curve.tests.runout
    if np.unique(tests.first[failed]).size < 3 or failed.sum() < 5 or not curve.deviation:
        return False
    line = regressors(tests, curve.reference)
    bent = fit_censored(np.column_stack([line, line[:, 1] ** 2]), np.log(tests.n1), tests.runout).deviation
    ratio = (curve.deviation / max(bent, 1e-9)) ** 2 - 1
    return bool(ratio > 0.05 and scipy.special.fdtrc(1, failed.sum() - 3, ratio * (failed.sum() - 3)) < 0.01)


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
