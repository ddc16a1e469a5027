"""Two-level results in words. The answer's numbers and those of the published method never share a table."""

import math

from pdldr_core.common.checks import Offer
from pdldr_core.common.formatting import UNDEFINED, count, nominal_percent, percent, rounded
from pdldr_core.common.limits import is_endless
from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.design import DesignCurve, Forecast, example_n1
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.published.knee import Probability
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.design import (
    describe_failing_within,
    describe_share,
    design_cells,
    design_headings,
    estimated_percent,
)
from pdldr_core.wording.parts import QUANTILE_HEADINGS, Section, TextTable, design_label
from pdldr_core.wording.requirement import rounded_down, shown_largest_n1


def question(results: TwoLevelResults) -> str:
    """The study's question as a sentence."""
    inputs, load = results.inputs, results.inputs.study.load
    first, second = load.at(inputs.pair.first), load.at(inputs.pair.second)
    return f"After {count(inputs.answer_n1)} cycles at {first}, how many cycles remain at {second}?"


def details(results: TwoLevelResults) -> tuple[str, ...]:
    """The first-block failures, the band and the share that fails too early, at the question's n1."""
    design, band, n1 = results.inputs.study.design, results.inputs.study.simulation.band, results.inputs.answer_n1
    forecast = results.main.leading
    point, survivors = forecast.design.points[n1], forecast.rows[n1].survivors
    sentences, who, them = [], "", "parts"
    if point.fails_first and forecast.rows[n1].p_fail_first:
        share = describe_share(point.fails_first, point.cycles != 0, design)
        sentences.append(f"{share} break in the first block.")
        who, them = " of the others", "them"
    if survivors is None:
        sentences.append("Too few parts are left to give a band of their remaining life.")
    elif is_endless(survivors.band(band)[2]):
        least = survivors.band(band)[0]
        lasting = "" if is_endless(least) else f", and {nominal_percent((1 + band) / 2)} last {rounded(least)} or more"
        sentences.append(f"At the second load {percent(survivors.p_never)} of {them} never fail{lasting}.")
    elif survivors.has_scatter:
        low, median, high = map(rounded, survivors.band(band))
        sentences.append(
            f"The median remaining life{who} is {median} cycles, and {nominal_percent(band)} of {them} last "
            f"between {low} and {high}."
        )
    if point.cycles != 0:
        sentences.append(describe_failing_within(point, design.required_n2, design))
    if longer := results.longer_life_of_survivors:
        sentences.append(f"If the part is known to have survived n1, its design life is {rounded(longer)} cycles.")
    return tuple(filter(None, sentences))


def cure(results: TwoLevelResults) -> tuple[str, Offer | None]:
    """For a design life of 0 or one that falls short: the n1 that would do, and the edit that asks about it."""
    study, curve = results.inputs.study, results.main.leading.design
    cycles, required = curve.points[results.inputs.answer_n1].cycles, study.design.required_n2
    if cycles is None or (cycles > 0 and cycles >= (required or 0)):
        return "", None
    why = ""
    if cycles == 0:
        allowed = nominal_percent(1 - study.design.reliability)
        why = f"The design life is 0 because more than {allowed} may break that early. "
        if (curve.n1_limit or 0) > results.inputs.answer_n1:
            why = f"The design life is 0 because the rule leaves more than {allowed} of parts no life. "
    if required:
        n1 = curve.largest_n1 and rounded_down(curve.largest_n1)
        return why + describe_largest_n1(results), None if n1 is None else _ask_about(n1)
    n1 = _an_n1_with_a_life(curve)
    if n1 is None:
        return f"{why}Lower the reliability, or test more specimens.", None
    first, limit = study.load.at(results.inputs.pair.first), shown_largest_n1(curve.n1_limit)
    example = f"After {count(n1)} cycles, for example, it is {rounded(curve.points[n1].cycles)}."
    return f"{why}To leave a design life, run fewer than {limit} cycles at {first}. {example}", _ask_about(n1)


def _an_n1_with_a_life(curve: DesignCurve) -> float | None:
    """The n1 of the curve that is nearest to half the limit, if any has a design life."""
    example = example_n1(curve.n1_limit or 0)
    if example in curve.points and curve.points[example].cycles:
        return example
    # The curve's own extra points lie at odd numbers of cycles.
    candidates = [n1 for n1, point in curve.points.items() if point.cycles and n1 == rounded_down(n1, 4)]
    return min(candidates, key=lambda n1: (n1 == 0, abs(n1 - (curve.n1_limit or 0) / 2)), default=None)


def _ask_about(n1: float) -> Offer:
    n1 = math.floor(n1) if n1 >= 1 else n1
    return Offer(f"Use n1 = {count(n1)}", "question.n1", n1)


def describe_largest_n1(results: TwoLevelResults) -> str:
    """The most cycles at the first load that meet the requirement; empty without one."""
    study, curve = results.inputs.study, results.main.leading.design
    if study.design.required_n2 is None:
        return ""
    if curve.largest_n1 is None:
        return (
            f"Not even a new part meets the requirement: its design life is {rounded(curve.points[0].cycles)} cycles."
        )
    first = study.load.at(results.inputs.pair.first)
    if is_endless(curve.largest_n1):
        return f"The requirement is met after any number of cycles at {first}, which lies below the fatigue limit."
    return f"The requirement is met for up to {shown_largest_n1(curve.largest_n1)} cycles at {first}."


def describe_probability(probability: Probability) -> str:
    """A probability of the knee, with its interval and the number of draws behind it."""
    if probability.value is None or probability.low is None or probability.high is None:
        return f"too few draws here ({probability.draws:,})"
    interval = f"{percent(probability.low)} to {percent(probability.high)}"
    return f"{percent(probability.value)} (95% interval {interval}, {probability.draws:,} draws)"


def describe_knee(results: TwoLevelResults) -> str:
    """The median knee, and the probability that it lies below Miner's line."""
    beta1, beta2 = results.knee.median
    return (
        f"The median knee is at β1 = {rounded(beta1)}, β2 = {rounded(beta2)}. It lies in the high-low area, "
        f"below Miner's line, with probability {percent(results.knee.p_high_low)}."
    )


def _quantile_cells(forecast: Forecast, n1: float, predictive: bool) -> list[str]:
    row, first = forecast.rows[n1], forecast.design.points[n1].fails_first
    failed = percent(row.p_fail_first)
    if predictive and n1:
        failed = estimated_percent(first.estimate) if first else UNDEFINED
    lives = [rounded(row.survivors.quantile(share)) if row.survivors else UNDEFINED for share in REPORTED]
    return [failed, *lives, rounded(row.errors.get(REPORTED[0]), 2)]


def quantile_table(results: TwoLevelResults, n1_values: tuple[float, ...], published: bool = False) -> TextTable:
    """Each rule's remaining life among the survivors, by the answer's method or else as `published`."""
    table = [["n1 (cycles)", "Rule", "Failed first", *QUANTILE_HEADINGS, "± at 1% (cycles)"]]
    for n1 in n1_values:
        for result in results.rules.values():
            forecast = result.published if published else result.leading
            table.append([count(n1), result.rule.label, *_quantile_cells(forecast, n1, forecast is result.predictive)])
    return table


def design_table(results: TwoLevelResults, n1_values: tuple[float, ...], published: bool = False) -> TextTable:
    """Each rule's design life, by the answer's method or else as `published`."""
    design, predictive = results.inputs.study.design, results.is_predictive and not published
    required = design.required_n2
    table = [
        ["n1 (cycles)", "Rule", *design_headings(predictive, required), *(["Largest n1 (cycles)"] if required else [])]
    ]
    for n1 in n1_values:
        for result in results.rules.values():
            curve = (result.leading if predictive else result.published).design
            cells = design_cells(curve.points[n1], predictive, required, design)
            largest = [shown_largest_n1(curve.largest_n1)] if required else []
            table.append([count(n1), result.rule.label, *cells, *largest])
    return table


def input_table(inputs: Inputs) -> TextTable:
    """The published method's distribution of each input, and the reason for it."""
    table = [["Input", "Distribution", "Mean", "Deviation", "Why"]]
    for name, known in inputs.distributions.items():
        table.append(
            [inputs.title(name), known.name, rounded(known.mean), rounded(known.std), inputs.fitted[name].reason]
        )
    return table


def sections(results: TwoLevelResults) -> list[Section]:
    """The tables behind the answer: every rule, at every n1 of the study."""
    study = results.inputs.study
    second, label = study.load.at(results.inputs.pair.second), design_label(study.design, results.is_predictive)
    design = f"Cycles at {second} at {label}, counting first-block failures as failures. {describe_largest_n1(results)}"
    return [
        Section("Design life by each rule", design.strip(), design_table(results, results.asked)),
        Section(
            "Remaining life by each rule",
            f"Cycles at {second} within which each share of the first block's survivors fails.",
            quantile_table(results, results.asked),
        ),
    ]


def published_sections(results: TwoLevelResults) -> list[Section]:
    """The paper's method: its knee and inputs, and its lives too unless those are the answer."""
    found = []
    if results.is_predictive:
        label = design_label(results.inputs.study.design, with_confidence=False)
        design = (
            f"The life at {label}, for comparison only. It takes the fitted distributions and the rule as exact, so "
            "it has no confidence. It can still lie below the design life: it gives the lives other distributions, "
            "such as MaxEnt, which can put many more parts near 0 cycles, and it leaves out first blocks unless they "
            "are ticked."
        )
        lives = "Among the survivors of the first block, for comparison only."
        found.append(Section(f"{PUBLISHED_NAME}: life at {label}", design, design_table(results, results.asked, True)))
        found.append(Section(f"{PUBLISHED_NAME}: remaining life", lives, quantile_table(results, results.asked, True)))
    return [
        *found,
        Section(f"{PUBLISHED_NAME}: knee point", describe_knee(results)),
        Section(f"{PUBLISHED_NAME}: inputs", "Lives are in cycles.", input_table(results.inputs)),
    ]
