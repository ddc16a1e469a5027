"""The answer to the S-N question, as a card and as the summary that `pdldr curve` prints."""

import math

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import UNDEFINED, count, percent, plural, rounded
from pdldr_core.curve.one_load import fit_at
from pdldr_core.curve.results import CurveResults, LifeAtLoad, SNResults, StrengthAtLife
from pdldr_core.fitting.lives import describe_sample
from pdldr_core.study.series import stamp
from pdldr_core.version import VERSION
from pdldr_core.wording.card import AnswerCard
from pdldr_core.wording.curve import basis, describe_limit, load_text, model_name, sections
from pdldr_core.wording.one_load import describe_comparison
from pdldr_core.wording.parts import aligned, at_ratio, describe_check, design_label
from pdldr_core.wording.requirement import shown_life, shown_margin
from pdldr_core.wording.series import series_sections

_FEW_FAILURES = 8


def curve_card(results: SNResults) -> AnswerCard:
    """The life at the first load asked for; else the strength at the first life asked for, or at the longest tested."""
    if row := results.asked_life:
        return _life_card(results, row)
    assert isinstance(results, CurveResults)
    return _strength_card(results, results.asked_strength)


def _trust(results: SNResults) -> tuple[str, bool]:
    """A few words, and whether they are a warning."""
    kinds = {check.kind for check in results.checks}
    if grave := [check for check in results.checks if check.severity == "grave"]:
        return f"In doubt: see the {'grave check' if len(grave) == 1 else f'{len(grave)} grave checks'}", True
    if results.asked_life and (level := results.asked_life.own_fit):
        if (failures := level.sample.failures.size) < _FEW_FAILURES:
            return f"Weak evidence: {plural(failures, 'failure')}", True
        return f"From {describe_sample(level.sample)}", False
    if not isinstance(results, CurveResults):
        return "No tests at this load", True
    if (series := results.curve.series) is None:
        return "Typed curve, taken as exact", False
    if ("curve-extrapolated" if results.study.sn_curve.at_loads else "strength-extrapolated") in kinds:
        return "Extrapolated beyond the tests", True
    if series.failures < _FEW_FAILURES:
        return f"Weak evidence: {plural(series.failures, 'failure')}", True
    return f"From {plural(series.failures, 'failure')} and {plural(int((~series.failed).sum()), 'run-out')}", False


def _why_unknown(checks: tuple[Check, ...]) -> str:
    kinds = ("curve-no-slope", "strength-unbounded", "load-untested")
    return next((check.text for check in checks if check.kind in kinds), "")


def _life_meaning(results: SNResults, row: LifeAtLoad) -> str:
    if row.own_fit:
        return f"Design life at {design_label(results.study.design, True)}, by the {row.own_fit.in_use.name} fit"
    return f"Design life at {basis(results)}"


def _about_the_other_fit(results: SNResults, row: LifeAtLoad) -> list[str]:
    """Where the curve and the load's own specimens could each give the life, which of them does."""
    if row.own_fit is None:
        has_own = fit_at(results.study, results.levels, row.stress)
        return ["The answer is the curve's; the fits to this load alone are for comparison."] if has_own else []
    if isinstance(results, CurveResults) and row.own_fit.chosen:
        return ["By your choice, the answer comes from this load's own specimens, and not from the curve."]
    return [describe_comparison(row.own_fit)]


def _life_card(results: SNResults, row: LifeAtLoad) -> AnswerCard:
    required, is_met = results.study.design.required_cycles, results.is_met
    verdict = {True: "Met", False: "Not met", None: ""}[is_met]
    if required and row.design is not None and row.design < math.inf:
        verdict += f", margin {shown_margin(row.design, required)}"
    details = []
    if isinstance(results, CurveResults) and not row.own_fit:
        is_weighted = any(model.weight for model in results.models if not model.is_chosen)
        others = ", and its bounds allow for the other models too" if is_weighted else ""
        details.append(f"The curve follows {model_name(results)}{others}.")
    if (median := row.quantiles[0.5]) is not None:
        is_endless = median == math.inf
        details.append("Most parts outlast any test." if is_endless else f"The median is {rounded(median)} cycles.")
    if row.own_fit:
        details.append(f"The B10 life is {rounded(row.quantiles[0.1])} cycles.")
    if row.predictive and (low := row.predictive[0.01]) and low < math.inf and (high := row.predictive[0.99]):
        reach = f"Allowing for uncertainty, 99% of new parts last {rounded(low)} cycles or more."
        span = f"Allowing for uncertainty, 98% of new parts last from {rounded(low)} to {rounded(high)}."
        details.append(reach if high == math.inf else span)
    if row.p_never >= 0.001:
        details.append(f"{percent(row.p_never)} of parts never fail at this load.")
    advice = _why_unknown(results.checks) if row.design is None else ""
    if is_met is False:
        would_do = required and row.estimate and row.estimate >= required
        advice = (
            "The best estimate meets the requirement, so testing more specimens may help."
            if would_do
            else "Lower the load."
        )
    return AnswerCard(
        f"How long does a part last at {results.study.load.at(row.stress)}{at_ratio(results.converted)}?",
        UNDEFINED
        if row.design is None
        else "Unlimited"
        if row.design == math.inf
        else f"{shown_life(row.design, required)} cycles",
        _life_meaning(results, row),
        verdict,
        is_met,
        *_trust(results),
        details=(*details, *_about_the_other_fit(results, row)),
        advice=advice,
    )


def _strength_card(results: CurveResults, row: StrengthAtLife) -> AnswerCard:
    load = results.study.load
    details = [f"The strength is for {count(row.cycles)} cycles, by {model_name(results)}."]
    details += [f"Its median is {load_text(load, row.quantiles[0.5])}."] if row.quantiles[0.5] else []
    if results.curve.has_slope:
        details.append(f"The slope is k = {rounded(results.curve.slope)}.")
    if results.limit:
        details.append(f"The median fatigue limit is {load_text(load, results.limit.median.value)}.")
    return AnswerCard(
        f"What load does a part bear for {count(row.cycles)} cycles{at_ratio(results.converted)}?",
        load_text(load, row.design),
        f"Design strength at {basis(results)}",
        "",
        None,
        *_trust(results),
        details=tuple(details),
        advice=_why_unknown(results.checks) if row.design is None else "",
    )


def curve_summary(results: SNResults, *, tables: bool = True) -> str:
    """Without `tables`, only the answer, the curve in a sentence, and the warnings."""
    study, card = results.study, curve_card(results)
    parts = ["\n".join(filter(None, [study.title, stamp(study), f"PDLDR {VERSION}, seed {study.simulation.seed}"]))]
    first, *rest = card.paragraphs
    parts += [f"{'S-N curve' if isinstance(results, CurveResults) else 'Life at one load'}. {first}", *rest]
    if results.checks:
        parts.append("\n".join(["Checks:", *(f"- {describe_check(check)}" for check in results.checks)]))
    if not tables and isinstance(results, CurveResults):
        parts.append(f"{results.curve.reason} {describe_limit(results)}")
    for section in [*sections(results), *series_sections(results.series)] if tables else []:
        table = [aligned(section.table)] if section.table else []
        parts.append("\n".join([f"{section.title}. {section.text}", *table]))
    return "\n\n".join(parts)
