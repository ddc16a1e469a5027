"""What a reader of two-level results must be told."""

from collections.abc import Iterator
from dataclasses import replace

import scipy

from pdldr_core.common.checks import Check, Place, Severity
from pdldr_core.common.formatting import count, listed, percent, rounded
from pdldr_core.common.limits import is_endless
from pdldr_core.fitting.curve_life import haibach_offer
from pdldr_core.monte_carlo.quantiles import REPORTED, band_ends
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.two_level.simulation import RuleResult, TwoLevelResults

_NOISY = 0.05
# Draws that make up less of a tail than this barely move its quantile.
_NEGLIGIBLE = 0.1


def two_level_checks(results: TwoLevelResults) -> list[Check]:
    """Those of the inputs, of the draws, and of the results at each n1 that was asked."""
    checks = [*results.inputs.checks(), *_checks_of_draws(results), *_checks_at_asked_n1(results)]
    checks += _contradicted_by_tests(results)
    checks += _if_it_survived(results)
    checks += _unlimited_after_damage(results)
    if results.strengthens:
        text = (
            "Two-level tests in this order of loads outlasted new parts. The band allows for such strengthening; the "
            "design life and the probabilities of failure take no credit for it."
        )
        checks.append(Check("strengthening", "note", text, "specimens"))
    if results.inputs.study.design.required_n2 and results.main.leading.design.largest_n1 is None:
        text = "Even at n1 = 0 the design life is below the required n2, so there is no largest n1."
        checks.append(Check("no-largest-n1", "note", text, "design"))
    return checks


def _if_it_survived(results: TwoLevelResults) -> Iterator[Check]:
    """The design life of the survivors alone, where first-block failures make a difference."""
    if survivors := results.longer_life_of_survivors:
        text = (
            "The design life is for parts that have the first block still ahead, so those that break in it count as "
            f"failures. For a part that is known to have come through it unbroken, it is {rounded(survivors)} cycles."
        )
        yield Check("if-it-survived", "note", text, "question.n1")


def _checks_of_draws(results: TwoLevelResults) -> Iterator[Check]:
    inputs, study = results.inputs, results.inputs.study
    first, second = (inputs.fitted[life].known.mean for life in ("N1", "N2"))
    if first == second or (first < second) != inputs.pair.high_low:
        text = "The higher load does not have the shorter mean life. Check the loads and the lives."
        yield Check("lives-out-of-order", "grave", text, "lives")
    tail = min(1 - study.design.reliability, band_ends(study.simulation.band)[0], REPORTED[0])
    if results.knee.p_outside >= _NEGLIGIBLE * tail:
        text = (
            f"The knee lies outside the unit square in {percent(results.knee.p_outside)} of the published method's "
            "draws. The equations are evaluated as they stand there, and no life is below 0."
        )
        yield Check("knee-outside-square", "caution", text, "parameters.alpha", published_only=True)
    for result in results.rules.values():
        if result.leading.share_undefined or result.published.share_undefined:
            severity: Severity = "caution" if result is results.main else "note"
            yield Check("draws-undefined", severity, _undefined(result), "parameters.Ne")


def _checks_at_asked_n1(results: TwoLevelResults) -> Iterator[Check]:
    """Those at the question's n1 are cautions, and those at the other n1 of the tables are notes."""
    main, band = results.main, results.inputs.study.simulation.band

    def check(kind: str, where: list[float], text: str, place: Place) -> Check:
        severity: Severity = "caution" if results.inputs.answer_n1 in where else "note"
        return Check(kind, severity, f"At n1 = {listed(list(map(count, where)))}, {text}", place)

    for forecast in filter(None, (main.predictive, main.published)):
        is_published = forecast is main.published
        if where := [n1 for n1 in results.asked if forecast.rows[n1].survivors is None]:
            text = "all or nearly all parts break in the first block, so a remaining life is not given. Lower n1."
            yield replace(check("no-survivors", where, text, "question.n1"), published_only=is_published)
        if where := [n1 for n1 in results.asked if _is_noisy(forecast.rows[n1])]:
            text = f"a quantile's Monte Carlo error may exceed {_NOISY:.0%}. Raise the samples."
            noisy = check("monte-carlo-error", where, text, "simulation")
            # A predictive answer has an error of its own, which is checked with the answer.
            yield replace(noisy, published_only=True) if is_published else replace(noisy, severity="note")
    if where := [n1 for n1 in results.asked if _reaches_lower(main.published.rows[n1], main.leading.rows[n1], band)]:
        text = "its band reaches lower than the answer's, since its distributions and its fit of the rule differ."
        yield replace(check("published-band-lower", where, text, "lives"), published_only=True)


def _contradicted_by_tests(results: TwoLevelResults) -> Iterator[Check]:
    """Groups of this pair of which more broke within the design life than chance allows (binomial test at 1%)."""
    inputs = results.inputs
    for group in inputs.pair.groups(inputs.lives):
        point = results.main.leading.design.points.get(group.n1)
        short = int((group.n2.failures < (point.cycles or 0)).sum()) if point else 0
        if short and scipy.special.bdtrc(short - 1, group.survivors, 1 - inputs.study.design.reliability) < 0.01:
            text = (
                f"At n1 = {count(group.n1)}, {short} of {group.survivors} tests broke within the design life. "
                "The model does not describe them: do not rely on it."
            )
            yield Check("tests-below-design-life", "grave", text, "question.rule")


def _unlimited_after_damage(results: TwoLevelResults) -> Iterator[Check]:
    """A design life that rests wholly on a fatigue limit which the first block may have removed."""
    inputs, curve = results.inputs, results.inputs.lives.curve
    cycles = results.main.leading.design.points[inputs.answer_n1].cycles
    if curve and inputs.pair.high_low and inputs.answer_n1 and is_endless(cycles or 0):
        text = (
            "The design life is unlimited only if the fatigue limit still holds after the first block. Cracks begun "
            "at a higher load often grow on below it. Use Haibach's slope there, unless tests show otherwise."
        )
        yield Check("limit-after-damage", "grave", text, "sn_curve", offer=haibach_offer(curve))


def _undefined(result: RuleResult) -> str:
    share = f"{percent(result.published.share_undefined)} of the draws"
    if result.predictive and not result.published.share_undefined:
        share = f"{percent(result.predictive.share_undefined)} of the predictive draws"
    elif result.predictive:
        share += f" ({percent(result.predictive.share_undefined)} of the predictive ones)"
    return f"{result.rule.label} leaves out {share}, which have {result.rule.undefined_because}."


def _is_noisy(row: RemainingLife) -> bool:
    if row.survivors is None or not row.survivors.has_scatter:
        return False
    relative = (error > _NOISY * row.survivors.quantile(share) for share, error in row.errors.items())
    return not row.errors or row.survivors.draws < 1000 or any(relative)


def _reaches_lower(published: RemainingLife, predictive: RemainingLife, band: float) -> bool:
    if published.survivors is None or predictive.survivors is None:
        return False
    return published.survivors.band(band)[0] < 0.9 * predictive.survivors.band(band)[0]
