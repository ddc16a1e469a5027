"""Two-level results in words."""

from itertools import compress

from pdldr_core.common.formatting import UNDEFINED, count, nominal_percent, percent, rounded
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.quantiles import REPORTED, band_ends
from pdldr_core.published.knee import Probability
from pdldr_core.rules import MAIN_RULE
from pdldr_core.study.description import Design
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import QUANTILE_HEADINGS, Section, TextTable, describe_basis, design_label
from pdldr_core.wording.requirement import VERDICTS, is_met, shown_largest_n1, shown_life, shown_share


def answer(results: TwoLevelResults, n1: float, rule: str = MAIN_RULE.key) -> str:
    """From the predictive band where there is one."""
    study, pair = results.inputs.study, results.inputs.pair
    row = results.rules[rule].leading.rows[n1]
    failed = "no simulated part has" if row.p_fail_first == 0 else f"{percent(row.p_fail_first)} of parts have"
    opening = f"After {count(n1)} cycles at {study.load.at(pair.first)}, {failed} failed."
    if row.survivors is None:
        if results.main.leading.rows[n1].survivors is not None:
            return f"{opening} The rule gives no remaining life here; see the warnings."
        return f"{opening} Too few survive to give a remaining life: lower n1."
    second = study.load.at(pair.second)
    low, median, _ = row.survivors.band(study.simulation.band)
    if not row.survivors.has_scatter:
        return f"{opening} {rounded(median)} more cycles remain at {second}."
    most = nominal_percent(band_ends(study.simulation.band)[1])
    who = f"Of the rest, {most}" if row.p_fail_first else most
    return f"{opening} {who} last at least {rounded(low)} more cycles at {second}, and half last {rounded(median)}."


def basis(results: TwoLevelResults, rule: str = MAIN_RULE.key) -> str:
    return describe_basis(results.rules[rule].rule.label, results.is_predictive)


def verdict(results: TwoLevelResults, n1: float, rule: str = MAIN_RULE.key) -> str:
    design, result = results.inputs.study.design, results.rules[rule]
    point = result.leading.design.points[n1]
    if design.required_n2 is None or (met := is_met(point, design)) is None:
        return ""
    return (
        f"{VERDICTS[met]}: {count(design.required_n2)} more cycles are required, and {result.rule.label} gives "
        f"{shown_life(point.cycles, design)}."
    )


def design_answer(results: TwoLevelResults, n1: float, rule: str = MAIN_RULE.key) -> str:
    study, forecast = results.inputs.study, results.rules[rule].leading
    design, cycles = study.design, forecast.design.points[n1].cycles
    opening = f"The {design_label(design, results.is_predictive)} design life after {count(n1)} cycles"
    if cycles is None:
        return f"{opening} cannot be given; see the warnings."
    if cycles == 0:
        allowed = nominal_percent(1 - design.reliability)
        return f"{opening} is 0: more than {allowed} of parts may have no life left. Lower n1."
    sure = (
        f"with {nominal_percent(design.confidence)} confidence" if results.is_predictive else "if the inputs are exact"
    )
    where = study.load.at(results.inputs.pair.second)
    return (
        f"{opening} is {shown_life(cycles, design)} more cycles at {where}: {sure}, "
        f"{nominal_percent(design.reliability)} of all parts last that long."
    )


def _failing_shares(point: DesignPoint, design: Design) -> tuple[str, str]:
    """The probability of failing within the required n2, and its bound."""
    if point.p_within is None:
        return UNDEFINED, UNDEFINED
    if point.p_within_bound is None:
        return shown_share(point.p_within, point, design), UNDEFINED
    return percent(point.p_within), shown_share(point.p_within_bound, point, design)


def within_answer(results: TwoLevelResults, n1: float, rule: str = MAIN_RULE.key) -> str:
    design, point = results.inputs.study.design, results.rules[rule].leading.design.points[n1]
    if design.required_n2 is None or point.p_within is None:
        return ""
    probability, bound = _failing_shares(point, design)
    text = f"The probability of failing within {count(design.required_n2)} more cycles, or before, is {probability}"
    if point.p_within_bound is not None:
        text += f"; its upper bound at {nominal_percent(design.confidence)} confidence is {bound}"
    return f"{text}, where {nominal_percent(1 - design.reliability)} is allowed."


def largest_n1_answer(results: TwoLevelResults, rule: str = MAIN_RULE.key) -> str:
    study, largest = results.inputs.study, results.rules[rule].leading.design.largest_n1
    if study.design.required_n2 is None:
        return ""
    goal = f"{count(study.design.required_n2)} cycles at {design_label(study.design, results.is_predictive)}"
    if largest is None:
        return f"Not even a new part gives {goal}."
    first = study.load.at(results.inputs.pair.first)
    return f"To leave {goal}, run at most {shown_largest_n1(largest)} cycles at {first}."


def describe_probability(probability: Probability) -> str:
    if probability.value is None or probability.low is None or probability.high is None:
        return f"too few draws here ({probability.draws:,})"
    interval = f"{percent(probability.low)} to {percent(probability.high)}"
    return f"{percent(probability.value)} (95% interval {interval}, {probability.draws:,} draws)"


def describe_knee(results: TwoLevelResults) -> str:
    beta1, beta2 = results.knee.median
    return (
        f"The median knee is at β1 = {rounded(beta1)}, β2 = {rounded(beta2)}. It lies in the high-low area, "
        f"below Miner's line, with probability {percent(results.knee.p_high_low)}."
    )


def quantile_table(results: TwoLevelResults, n1_values: tuple[float, ...]) -> TextTable:
    table = [["n1 (cycles)", "Rule", "Method", "Failed first", *QUANTILE_HEADINGS, "± at 1% (cycles)"]]
    for n1 in n1_values:
        for result in results.rules.values():
            for method, forecast in (("predictive", result.predictive), ("published", result.published)):
                if forecast:
                    row = forecast.rows[n1]
                    lives = [
                        rounded(row.survivors.quantile(share)) if row.survivors else UNDEFINED for share in REPORTED
                    ]
                    error = rounded(row.errors.get(REPORTED[0]), 2)
                    table.append([count(n1), result.rule.label, method, percent(row.p_fail_first), *lives, error])
    return table


def design_table(results: TwoLevelResults, n1_values: tuple[float, ...]) -> TextTable:
    design, predictive = results.inputs.study.design, results.is_predictive
    required = design.required_n2 is not None
    shown = {
        "n1 (cycles)": True,
        "Rule": True,
        "Requirement": required,
        "Design life (cycles)": True,
        "± (cycles)": predictive,
        "Inputs exact (cycles)": predictive,
        "Fail within": required,
        "At most": required and predictive,
        "Largest n1 (cycles)": required,
    }
    table = [list(shown)]
    for n1 in n1_values:
        for result in results.rules.values():
            curve = result.leading.design
            point, exact = curve.points[n1], result.published.design.points[n1]
            table.append(
                [
                    count(n1),
                    result.rule.label,
                    VERDICTS[is_met(point, design)],
                    shown_life(point.cycles, design),
                    rounded(point.error, 2),
                    shown_life(exact.cycles, design),
                    *_failing_shares(point, design),
                    shown_largest_n1(curve.largest_n1),
                ]
            )
    return [list(compress(row, shown.values())) for row in table]


def input_table(inputs: Inputs) -> TextTable:
    table = [["Input", "Distribution", "Mean", "Deviation", "Why"]]
    for name, known in inputs.distributions.items():
        table.append(
            [inputs.title(name), known.name, rounded(known.mean), rounded(known.std), inputs.fitted[name].reason]
        )
    return table


def answers(results: TwoLevelResults) -> list[str]:
    parts = (verdict, answer, design_answer, within_answer)
    sentences = [" ".join(filter(None, (part(results, n1) for part in parts))) for n1 in results.asked]
    return [*sentences, *filter(None, [largest_n1_answer(results)]), basis(results)]


def sections(results: TwoLevelResults) -> list[Section]:
    study = results.inputs.study
    second, label = study.load.at(results.inputs.pair.second), design_label(study.design, results.is_predictive)
    return [
        Section(
            "Design life",
            f"Cycles at {second} at {label}, counting first-block failures as failures.",
            design_table(results, results.asked),
        ),
        Section(
            "Remaining life",
            f"Cycles at {second} within which each share of the first block's survivors fails. ± is the Monte Carlo "
            "error.",
            quantile_table(results, results.asked),
        ),
        Section("Knee point, by the published method", describe_knee(results)),
        Section("Inputs of the published method", "Lives are in cycles.", input_table(results.inputs)),
    ]
