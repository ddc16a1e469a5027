"""What the results take for granted, for the report."""

from pdldr_core.common.formatting import exact
from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.results import Results
from pdldr_core.wording import spectrum
from pdldr_core.wording.program import describe_ranks


def assumptions(results: Results, of_the_answer: bool = False) -> list[str]:
    """A sentence or two for each assumption. `of_the_answer` leaves out those of whatever else ran beside it."""
    study = results.study
    converted = results.lives.converted
    is_corrected = converted is not None and converted.conversion.correction.key != "none"
    alike = "size and environment" if is_corrected else "size, environment and load ratio"
    entries = [
        f"Parts are like the specimens in material, surface, {alike}. No safety factor or size effect is applied."
    ]
    entries += [spectrum.describe_correction(converted, study.load)] if converted else []
    entries += spectrum.assumptions(results.spectrum) if results.spectrum else []
    entries += [
        f"Loads from {exact(group.low)} to {exact(group.high)} count as the level {study.load.at(group.stress)}."
        for group in study.level_groups
    ]
    if results.curve:
        return entries + _of_the_curve(results.curve)
    answer = results.answer
    if results.two_level and not (of_the_answer and answer.n1 is None):
        if not (of_the_answer and answer.is_predictive):
            entries.append(
                "The published method (Dias et al.) takes the input distributions as exact and the rule as free of "
                "error."
            )
        entries += [
            f"N1 and N2 have the rank correlation {exact(rank)}; the other inputs are independent."
            if (rank := study.sequence.correlation)
            else "The inputs are independent of one another, as in the paper.",
            "A part whose first life is at most n1 breaks in the first block. Quantiles and bands of n2 are among "
            "the others; the design life counts it as a failure.",
        ]
    if curve := results.curve_in_use:
        # The report states the equation with the model.
        equation = "" if of_the_answer else f" {curve.describe(study.load)}"
        entries.append(f"The S-N curve follows the {curve.fit.model.label}, with lognormal scatter.{equation}")
    if results.program and not (of_the_answer and answer.n1 is not None):
        phases = (
            " The DLDR's phases at each load are interpolated between the highest and the lowest loads that do a "
            "noticeable share of the damage, after Manson and Halford."
        )
        entries += [
            describe_ranks(study.program),
            "In the program, blocks are followed in order." + ("" if of_the_answer else phases),
        ]
    if answer.is_predictive if of_the_answer else results.is_predictive:
        entries.append(
            "The predictive results take a fitted life as lognormal, or as Weibull where that is chosen, with an "
            "uncertain median and scatter. They count run-outs and first blocks as censored lives, weigh the rule's "
            "parameters by the two-level tests, and add an error of the rule itself. Without two-level tests that "
            "error is a prior judgement, not a measurement. The design life takes no credit for any strengthening "
            "by the first block."
        )
    return entries


def _of_the_curve(results: SNResults) -> list[str]:
    entries = ["The load has a constant amplitude. A run-out is a life known only to be longer than its test."]
    if isinstance(results, CurveResults):
        entries.append(
            f"The S-N curve follows the {results.curve.fit.model.label}, with lognormal scatter. Its bounds allow for "
            "the small number of specimens."
            if results.has_confidence
            else "The typed S-N curve is taken as exact, with lognormal scatter. Its design values have no confidence."
        )
    if results.levels:
        entries.append(
            "A fit at one load takes the life there as lognormal or as Weibull, with no least life and no limit."
        )
    return entries
