"""What must be said of the answers to the S-N question."""

import math
from collections.abc import Iterator

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import count, listed, rounded
from pdldr_core.curve.results import CurveResults
from pdldr_core.predictive.adaptive_sampling import effective_size
from pdldr_core.predictive.curve_draws import CurveDraws

_FEWEST_EFFECTIVE_DRAWS = 200
# As a deviation of ln N. No real material comes near.
_NO_SCATTER = 0.005


def answer_checks(results: CurveResults, draws: CurveDraws) -> Iterator[Check]:
    """Where the answers rest on more than the tests show."""
    curve = results.curve
    if curve.model.gives_lives and (curve.series.failures_line[2] if curve.series else curve.deviation) < _NO_SCATTER:
        cure = "Check that the lives are measured ones." if curve.tests else "Type the curve's scatter."
        text = f"The lives do not scatter about the line, so the design values are next to the median ones. {cure}"
        yield Check("no-scatter", "grave", text, "specimens" if curve.tests else "sn_curve")
    if curve.tests is None:
        return
    yield from _fit_checks(results, draws)
    yield from _life_checks(results)
    yield from _strength_checks(results)


def _fit_checks(results: CurveResults, draws: CurveDraws) -> Iterator[Check]:
    curve = results.curve
    if not curve.has_slope:
        text = (
            "The failures do not show how life falls with load, so no life is given outside their loads, and no "
            "strength for a short life. For those, test specimens at two loads well above the fatigue limit."
            if curve.model.gives_lives
            else "The failures do not show how life falls with load, so only the fatigue limit is given. For lives, "
            "test specimens at two loads well above it."
        )
        yield Check("curve-no-slope", "caution", text, "specimens")
    if results.not_fixed:
        *first, last = results.not_fixed
        names = f"{', '.join(first)} or {last}" if first else last
        prior = " They rest partly on what is usual for materials." if curve.fit.model.has_limit else ""
        text = f"The tests do not fix {names}. Go by the bounds, which allow for that, and not by the best fit."
        text += prior
        yield Check("curve-not-fixed", "caution", text, "specimens")
    if (size := effective_size(draws.weights)) < _FEWEST_EFFECTIVE_DRAWS:
        text = f"The bounds rest on only {size:.0f} effective draws. Try another seed, or another model, to compare."
        yield Check("curve-few-draws", "caution", text, "sn_curve")


def _life_checks(results: CurveResults) -> Iterator[Check]:
    curve, load = results.curve, results.study.load
    assert curve.failed_range is not None
    by_curve = [row for row in results.lives if row.own_fit is None]
    outside = [row.stress for row in by_curve if curve.is_extrapolated(row.stress) and row.design is not None]
    if outside:
        low, high = map(load.at, curve.failed_range)
        text = (
            f"The life at {listed([load.at(stress) for stress in outside])} is extrapolated: the failures lie from "
            f"{low} to {high}. The bounds assume that the model holds beyond them."
        )
        yield Check("curve-extrapolated", "caution", text, "sn_curve")
    endless = [load.at(row.stress) for row in results.lives if row.design == math.inf]
    if endless and curve.model.has_limit:
        text = (
            f"At {listed(endless)} enough parts never fail, so the design life has no end. That holds at constant "
            "load only: larger cycles, corrosion or very long lives can remove a fatigue limit."
        )
        yield Check("never-fails", "note", text, "sn_curve")


def _strength_checks(results: CurveResults) -> Iterator[Check]:
    curve, tests = results.curve, results.curve.tests
    assert tests is not None
    given = [row.cycles for row in results.strengths if row.design is not None]
    shortest, longest = tests.n1[~tests.runout].min(), tests.n1.max()
    if outside := [count(cycles) for cycles in given if not 0.99 * shortest <= cycles <= 1.01 * longest]:
        text = (
            f"The strength at {listed(outside)} cycles is extrapolated: the tests lasted from {rounded(shortest)} to "
            f"{rounded(longest)} cycles. The bounds assume that the model holds beyond them."
        )
        yield Check("strength-extrapolated", "caution", text, "sn_curve")
    if missing := [count(row.cycles) for row in results.strengths if row.design is None and curve.has_slope]:
        text = f"The tests fix the curve too little to bound the strength at {listed(missing)} cycles. Add specimens."
        yield Check("strength-unbounded", "caution", text, "specimens")
    if curve.fit.model.has_limit and "the fatigue limit" in results.not_fixed:
        text = (
            "The tests do not clearly show a fatigue limit, so its bound and the strength at long lives may be less "
            "safe than their confidence says. Run more specimens out at lower loads, or choose the straight line."
        )
        yield Check("limit-not-shown", "caution", text, "sn_curve")
    elif curve.fatigue_limit is None and any(cycles > 1.01 * longest for cycles in given):
        text = (
            "The tests show no fatigue limit, so the strength beyond their lives follows the straight line down. If "
            "the material has a limit, run-outs at lower loads would show it."
        )
        yield Check("limit-not-shown", "caution", text, "sn_curve")
