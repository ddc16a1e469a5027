"""What a reader of the life under cycles with means must be told. Everything is weighed by its damage."""

import math
from collections.abc import Iterator

import numpy as np

from pdldr_core.common.checks import Check, Offer, Severity
from pdldr_core.common.formatting import percent, rounded
from pdldr_core.fitting.curve_life import haibach_offer
from pdldr_core.fitting.ratio_checks import NEAR_ANGLE, named_ratios, untested_ratio_check
from pdldr_core.fitting.sn_curve import BELOW_LIMIT
from pdldr_core.spectrum.inputs import SpectrumInputs
from pdldr_core.spectrum.results import SpectrumResults
from pdldr_core.spectrum.side_by_side import CorrectedLife

# A change of the life by less than this factor is small beside the scatter of fatigue lives.
_NOTICEABLE = 1.25
# From this factor on, a chosen correction may decide the verdict.
_LARGE = 2.0
# Cycles that together do less than this share of the damage get no more than a note.
_SLIGHT_SHARE = 0.2
# Within fewer repeats than this, the order of the cycles in one can move the life by a tenth.
_FEW_REPEATS = 10
# The smallest cycles that together do this share of the damage count for nothing but their number.
_IDLE_DAMAGE = 0.01


def spectrum_checks(results: SpectrumResults, design_life: float | None) -> Iterator[Check]:
    """Of the histories, of the mean-stress correction, and of how far the cycles lie from the tests.

    `design_life` is in cycles; None if it has no end.
    """
    yield from _history_checks(results)
    yield from _order_checks(results.inputs, design_life)
    yield from _small_cycle_checks(results)
    yield from _choice_checks(results)
    yield from _ratio_checks(results)
    yield from _curve_checks(results)
    # A preview, which has no corrections either, does not look for the scale.
    if results.corrections and results.inputs.study.design.required_life and results.scale is None:
        text = "No factor on the loads, from a thousandth to a thousand, changes the verdict, so none is given."
        yield Check("scale-not-found", "note", text, "program")


def _with_unit(inputs: SpectrumInputs, load: float) -> str:
    return f"{rounded(load)} {inputs.study.load.unit}".strip()


def _percent(share: float) -> str:
    """Without the rounding that a sum of shares has."""
    return percent(round(share, 12))


def _history_checks(results: SpectrumResults) -> Iterator[Check]:
    inputs, study = results.inputs, results.inputs.study
    for history in (history for history in study.program.histories if history.repeats):
        for finding in history.source.findings:
            yield Check(finding.kind, finding.severity, f"{history.label()}: {finding.text}", "program")
        units = history.source.unit, study.load.unit
        if all(units) and units[0].casefold() != units[1].casefold() and history.scale == 1:
            text = (
                f"{history.label()} is in {units[0]} and the S-N curve in {units[1]}, yet its scale is 1, so its "
                f"values are taken as {units[1]}. Enter the scale."
            )
            yield Check("history-unit-differs", "grave", text, "program")
        if not history.ordered and results.miner_sum / history.repeats * _FEW_REPEATS > 1:
            text = (
                f"A part lasts fewer than {_FEW_REPEATS} passes of {history.label()}, so the order of its cycles "
                "matters. That order is not known, and they are taken as evenly mixed. Import the signal instead."
            )
            yield Check("order-unknown", "caution", text, "program")
    strength = study.mean_stress.strength
    if strength and -inputs.spectrum.trough > strength:
        text = (
            f"The lowest load, {_with_unit(inputs, inputs.spectrum.trough)}, is larger than the ultimate strength. "
            "The part may yield, buckle or crush there, which no fatigue life allows for."
        )
        yield Check("compression-past-strength", "grave", text, "mean_stress")
    if study.lives:
        text = "Cycles with means take their lives from the S-N curve, so the lives set for single loads are not used."
        yield Check("lives-unused", "note", text, "lives")


def _order_checks(inputs: SpectrumInputs, design_life: float | None) -> Iterator[Check]:
    """Passes are often entered as the totals of a whole life, though in service the histories alternate."""
    running = [history for history in inputs.study.program.histories if history.repeats]
    if len(running) < 2 or design_life is None or inputs.service is None:
        return
    if (repeats := design_life / inputs.service.period) < _FEW_REPEATS:
        text = (
            f"The design life is only {rounded(repeats, 2)} repeats of the duty cycle, so it depends on the order of "
            f"the histories: all the passes of {running[0].label()} come first. If they alternate in service, divide "
            "the passes of every history by one large number, and multiply a requirement in repeats by it."
        )
        yield Check("order-of-histories", "grave" if repeats < 1 else "caution", text, "program")


def _small_cycle_checks(results: SpectrumResults) -> Iterator[Check]:
    """Noise adds cycles to a signal and no damage, so it can meet a requirement in cycles by itself."""
    study, spectrum = results.inputs.study, results.cycles
    has_signal = any(history.repeats and history.source.points for history in study.program.histories)
    if not (has_signal and study.design.required_life and study.design.required_unit == "cycles"):
        return
    rising = np.argsort(spectrum.amplitude)
    idle = rising[np.cumsum(results.damage.by_row[rising]) < _IDLE_DAMAGE]
    if results.miner_sum and (share := float(spectrum.count[idle].sum() / spectrum.count.sum())) > 0.5:
        text = (
            f"The requirement is in cycles, but {share:.0%} of the counted ones together do under {_IDLE_DAMAGE:.0%} "
            "of the damage, so the verdict depends on the noise and the gate. Require repeats, hours or km instead."
        )
        yield Check("requirement-in-cycles", "caution", text, "design.required_unit")


def _choice_checks(results: SpectrumResults) -> Iterator[Check]:
    """Whether another correction would give another life."""
    inputs = results.inputs
    converted = inputs.material.converted
    is_unchosen = inputs.study.mean_stress.correction == "auto" and converted.conversion.correction.key == "none"
    if converted.ratios.base is None:
        text = (
            "The load ratio of the specimens or the typed curve is not known, so the cycles' means are ignored. Where "
            "they are more tensile than in the tests, the life is too long. State the ratio (--ratio) and choose a "
            "correction (--mean-stress)."
        )
        yield Check("ratio-unknown", "grave" if is_unchosen else "note", text, "mean_stress")
        return
    in_use = next((row.cycles for row in results.corrections if row.is_in_use), None)
    # Ignoring the means is no rival to a correction, since the specimens then hold for no ratio or for another.
    rivals = [row for row in results.corrections if row.cycles and not row.is_in_use and row.correction.key != "none"]
    if not in_use or not rivals:
        return
    shortest, longest = (pick(rivals, key=lambda row: row.cycles or 0) for pick in (min, max))
    assert shortest.cycles is not None and longest.cycles is not None
    severity: Severity
    if in_use > _NOTICEABLE * shortest.cycles:
        other, severity = shortest, "grave" if is_unchosen else "note"
        if not is_unchosen and in_use > _LARGE * shortest.cycles:
            severity = "caution"
    elif longest.cycles > _NOTICEABLE * in_use:
        other, severity = longest, "note"
    else:
        return
    difference = _difference(other, in_use)
    if is_unchosen:
        text = f"No mean-stress correction is chosen, so the cycles' means are ignored, and they matter: {difference}"
        offer = Offer(f"Use {other.correction.label}", "mean_stress.correction", other.correction.key)
        yield Check("mean-stress-unchosen", severity, f"{text} Choose one.", "mean_stress", offer=offer)
    else:
        text = f"The choice of the mean-stress correction matters: {difference} See the lives side by side."
        yield Check("mean-stress-matters", severity, text, "mean_stress")


def _difference(other: CorrectedLife, in_use: float) -> str:
    assert other.cycles is not None
    if math.isinf(other.cycles):
        return f"{other.correction.label} finds no damage at all."
    if math.isinf(in_use):
        return f"{other.correction.label} gives a median life of {rounded(other.cycles)} cycles."
    return f"{other.correction.label} gives {rounded(other.cycles / in_use, 2)} times the life."


def _ratio_checks(results: SpectrumResults) -> Iterator[Check]:
    """Cycles at ratios outside the tested ones, by their damage with the correction and without."""
    inputs, spectrum, material = results.inputs, results.cycles, results.inputs.material
    angles = material.converted.untested_angle(spectrum.amplitude, spectrum.mean)
    # A correction that takes compressive cycles for harmless would hide just those.
    plain = inputs.weights * (spectrum.amplitude / spectrum.amplitude.max()) ** material.curve.slope
    for side, outside in (("tensile", angles > NEAR_ANGLE), ("compressive", angles < -NEAR_ANGLE)):
        share = max(float(results.damage.by_row[outside].sum()), float(plain[outside].sum() / (plain.sum() or 1)))
        if share >= _SLIGHT_SHARE:
            text = (
                f"Cycles that are more {side} than those behind the S-N curve "
                f"({named_ratios(material.converted.curve_ratios)}) do up to {_percent(share)} of the damage."
            )
            yield untested_ratio_check(text, material.lives)
    # No error of the correction can widen the band for cycles that it leaves out.
    if (share := float(plain[inputs.loads == 0].sum() / (plain.sum() or 1))) > 0.5:
        text = (
            f"{material.converted.conversion.correction.label} takes cycles that never reach tension as harmless. "
            f"Uncorrected, they would do {_percent(share)} of the damage, and notched or welded parts do crack under "
            "them. Check the offset and the sign of the scale, or choose Goodman, FKM or no correction."
        )
        yield Check("compression-left-out", "grave", text, "mean_stress")


def _curve_checks(results: SpectrumResults) -> Iterator[Check]:
    """Damage from loads outside those of the failures, and what becomes of the fatigue limit."""
    inputs, shares = results.inputs, results.damage.by_row
    material, curve, loads = inputs.material, inputs.material.curve, inputs.loads
    if (shortest := material.median_life(loads.max(keepdims=True))[0]) < 10:
        text = (
            f"The S-N curve gives the largest cycle a life of {rounded(shortest, 2)} cycles, which is a static failure "
            "rather than fatigue. Check the scale and the unit of the loads, and enter the ultimate strength."
        )
        yield Check("nearly-static", "grave", text, "program")
    if not curve.deviation:
        text = "The S-N curve has no scatter, so the bands are too narrow. Type a curve with its scatter."
        yield Check("no-scatter", "grave", text, "sn_curve")
    if curve.failed_range:
        low, high = curve.failed_range
        for side, outside, end in (("above", loads > 1.001 * high, high), ("below", loads < 0.999 * low, low)):
            if (share := float(shares[outside].sum())) >= _SLIGHT_SHARE:
                text = (
                    f"The S-N curve is extrapolated for {_percent(share)} of the damage, which comes from "
                    f"equivalent amplitudes {side} those of its failures, that is {side} {_with_unit(inputs, end)}."
                )
                yield Check("curve-extrapolated", "caution", text, "sn_curve")
    if (limit := curve.fatigue_limit) is None or not (is_below := (loads > 0) & (loads < limit)).any():
        return
    below = material.lives.below_limit if curve.fit.model.has_limit else curve.settings.below_limit
    text = f"Cycles below the fatigue limit, {_with_unit(inputs, limit)}, {BELOW_LIMIT[below]}"
    if below == "no-damage":
        text += ", as chosen. Among larger cycles they often do; Haibach's slope is the safer choice."
        yield Check("blocks-below-limit", "caution", text, "sn_curve", offer=haibach_offer(curve))
    elif curve.fit.model.has_limit:
        text += (
            f", since larger cycles remove the limit. They do {_percent(float(shares[is_below].sum()))} of the damage."
        )
        yield Check("limit-gives-way", "note", text, "sn_curve")
