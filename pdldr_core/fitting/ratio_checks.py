"""What must be said where specimens were brought to one load ratio, or where a stated ratio had no use."""

from collections.abc import Iterator

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed, plural, rounded
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.ratios import Converted, ratios_of
from pdldr_core.fitting.walker import WalkerFit

# γ is stated with the interval that holds it with this probability, and is loose if that is wider than this.
GAMMA_INTERVAL = 0.9
_LOOSE_GAMMA = 0.4
# Within this angle of the Haigh diagram from a tested ratio, no check is given: R from −0.74 to −1.36 for −1.
NEAR_ANGLE = 0.15


def named_ratios(ratios: Array) -> str:
    """For a sentence: "R = -1, 0.1, 0.5"."""
    distinct = np.unique(np.round(ratios, 2) + 0.0).tolist()
    return f"R = {listed([f'{ratio:g}' if ratio > -1e6 else '-∞' for ratio in distinct])}"


def describe_gamma(fit: WalkerFit) -> str:
    """The estimate and its interval."""
    low, high = fit.interval(GAMMA_INTERVAL)
    return f"γ = {fit.gamma:.2f} ({GAMMA_INTERVAL:.0%} between {low:.2f} and {high:.2f})"


def ratio_checks(lives: Lives) -> Iterator[Check]:
    """Nothing for a study that states no ratio."""
    study, converted = lives.study, lives.converted
    if converted is None:
        given, base = study.load.ratio, ratios_of(study, lives.tests).base
        if given is not None and base is not None and round(given, 2) != round(base, 2):
            text = (
                f"The ratio R = {given:g} is not used, since the specimens state their own. Every load and life here "
                f"is for R = {rounded(base, 2)}. For another ratio, give a block a mean and choose a correction."
            )
            yield Check("ratio-unused", "caution", text, "mean_stress")
        return
    if converted.ratios.are_several:
        yield _of_several_ratios(lives, converted)
    if converted.untested_angle_of_target > NEAR_ANGLE and lives.loads_are_applied:
        tested = named_ratios(converted.curve_ratios)
        finding = f"The loads are at R = {converted.conversion.ratio:g}, outside the tested ratios ({tested})."
        yield untested_ratio_check(finding, lives)
    if converted.walker:
        yield from _gamma_checks(converted.walker)
    if (aside := converted.set_aside).row.size:
        broke, rows = not aside.runout.all(), listed([str(row + 1) for row in aside.row])
        text = (
            f"{converted.conversion.correction.label} finds no damage in cycles that never reach tension, so "
            f"{plural(aside.row.size, 'specimen')} could not be used: row {rows}."
        )
        if broke:
            text += " Yet this material does fail in compression. For such loads, choose another correction."
        yield Check("compressive-tests-unused", "grave" if broke else "note", text, "mean_stress")


def untested_ratio_check(finding: str, lives: Lives) -> Check:
    """The check whose first sentence is the `finding`."""
    allowance = "The typed curve and its correction are taken as exact."
    if not lives.study.sn_curve.known:
        allowance = "The size of its error is a cautious guess, which widens the band and lowers the design life."
    text = f"{finding} No correction is reliable there. {allowance} Tests at such a ratio would settle it."
    return Check("ratios-untested", "caution", text, "mean_stress")


def _of_several_ratios(lives: Lives, converted: Converted) -> Check:
    assert converted.ratios.of_tests is not None
    conversion, tested = converted.conversion, named_ratios(converted.ratios.of_tests)
    if conversion.correction.key == "none":
        is_chosen = lives.study.mean_stress.correction == "none"
        why = "by your choice" if is_chosen else "as no Walker's γ can be fitted to them"
        text = (
            f"The specimens have several load ratios ({tested}), and are pooled by their amplitude with no correction, "
            f"{why}. The lives then hold for none of these ratios. Choose a correction, or keep one ratio's specimens."
        )
        return Check("ratios-pooled", "caution" if is_chosen else "grave", text, "mean_stress")
    how = f" with the fitted {describe_gamma(converted.walker)}" if converted.walker else ""
    text = (
        f"The specimens have several load ratios ({tested}). By {conversion.correction.label}{how}, each counts as the "
        f"{conversion.measure} at R = {conversion.ratio:g} that does the same damage. The loads of the S-N curve and "
        "its lives are at that ratio."
    )
    # A program states its cycles' means, but a single load could be mistaken for one of a tested ratio.
    is_clear = lives.study.load.ratio is not None
    cure = "" if is_clear else " For loads at another ratio, state that ratio."
    return Check("ratios-converted", "note" if is_clear else "caution", text + cure, "mean_stress")


def _gamma_checks(fit: WalkerFit) -> Iterator[Check]:
    low, high = fit.interval(GAMMA_INTERVAL)
    if fit.gamma in (0, 1):
        text = (
            f"Walker's γ is held at {fit.gamma:g}, the end of its range: the specimens ask for more than the "
            "correction can give. Check their ratios, and whether their loads are amplitudes, ranges or maxima."
        )
        yield Check("gamma-at-its-end", "caution", text, "mean_stress")
    elif high - low > _LOOSE_GAMMA:
        text = (
            f"The specimens hardly fix Walker's {describe_gamma(fit)}. The band and the design life allow for that. "
            "Tests at ratios further apart, and at like lives, would narrow them."
        )
        yield Check("gamma-not-fixed", "caution", text, "mean_stress")
