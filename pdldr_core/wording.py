"""Results in words."""

from dataclasses import dataclass

from pdldr_core.formatting import UNDEFINED, count, nominal_percent, percent, rounded
from pdldr_core.knee import Probability
from pdldr_core.quantiles import REPORTED, band_ends
from pdldr_core.results import Results
from pdldr_core.rules import MAIN_RULE
from pdldr_core.study import Study
from pdldr_core.two_level import TwoLevelResults
from pdldr_core.version import VERSION

TextTable = list[list[str]]


_HEADINGS = {
    "n1": "Cycles applied at the first load",
    "Failed first": "Share of parts that break during the n1 cycles",
    "± at 1%": "Monte Carlo standard error of the 1% quantile; more samples reduce it",
    "COV": "Coefficient of variation: the standard deviation over the mean",
    "Mean life": "In cycles. With run-outs, from a censored lognormal fit",
    "Two-level": "Two-level tests that start at this level",
} | {nominal_percent(share): f"Cycles within which {nominal_percent(share)} fail" for share in REPORTED}


def explanation_of(heading: str) -> str:
    """A table's column heading in plain words."""
    return _HEADINGS.get(heading, "")


def answer(results: TwoLevelResults, n1: float, rule: str = MAIN_RULE.key) -> str:
    study, pair = results.inputs.study, results.inputs.pair
    row = results.rules[rule].rows[n1]
    failed = "no simulated part has" if row.p_fail_first == 0 else f"{percent(row.p_fail_first)} of parts have"
    opening = f"After {count(n1)} cycles at {study.load.at(pair.first)}, {failed} failed."
    if row.survivors is None:
        if results.rules[MAIN_RULE.key].rows[n1].survivors is not None:
            return f"{opening} The rule gives no remaining life here; see the warnings."
        return f"{opening} Too few survive to give a remaining life: lower n1."
    second = study.load.at(pair.second)
    low, median, _ = row.survivors.band(study.simulation.band)
    if not row.survivors.has_scatter:
        return f"{opening} {rounded(median)} more cycles remain at {second}."
    most = nominal_percent(band_ends(study.simulation.band)[1])
    who = f"Of the rest, {most}" if row.p_fail_first else most
    return f"{opening} {who} last at least {rounded(low)} more cycles at {second}, and half last {rounded(median)}."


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


def describe_run(study: Study) -> str:
    settings = study.simulation
    sampler = "scrambled Sobol'" if settings.sampler == "sobol" else "plain random"
    return f"PDLDR {VERSION}, {settings.samples:,} {sampler} samples, seed {settings.seed}"


def quantile_table(results: TwoLevelResults, n1_values: tuple[float, ...]) -> TextTable:
    table = [["n1", "Rule", "Failed first", *(nominal_percent(share) for share in REPORTED), "± at 1%"]]
    for n1 in n1_values:
        for result in results.rules.values():
            row = result.rows[n1]
            lives = [rounded(row.survivors.quantile(share)) if row.survivors else UNDEFINED for share in REPORTED]
            error = rounded(row.errors.get(REPORTED[0]), 2)
            table.append([count(n1), result.rule.label, percent(row.p_fail_first), *lives, error])
    return table


def input_table(results: TwoLevelResults) -> TextTable:
    inputs = results.inputs
    table = [["Input", "Distribution", "Mean", "Deviation", "Why"]]
    for name, known in inputs.distributions.items():
        table.append(
            [inputs.title(name), known.name, rounded(known.mean), rounded(known.std), inputs.fitted[name].reason]
        )
    return table


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    table: TextTable | None = None


def answers(results: Results) -> list[str]:
    return [answer(results.two_level, n1) for n1 in results.two_level.asked] if results.two_level else []


def sections(results: Results) -> list[Section]:
    """The detail behind the answers, for the command and the report alike."""
    found = []
    if two_level := results.two_level:
        second = results.study.load.at(two_level.inputs.pair.second)
        found += [
            Section(
                "Remaining life by the published method",
                f"Quantiles of the cycles at {second}, among the survivors of the first block. ± is the Monte "
                "Carlo error.",
                quantile_table(two_level, two_level.asked),
            ),
            Section("Knee point", describe_knee(two_level)),
            Section("Inputs", "Lives are in cycles.", input_table(two_level)),
        ]
    return found


def aligned(table: TextTable) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)


def summary(results: Results, *, tables: bool = True) -> str:
    """The readable summary that `pdldr run` prints; without `tables`, only its answers and warnings."""
    study = results.study
    parts = ["\n".join(filter(None, [study.title, study.notice, describe_run(study)])), *answers(results)]
    for section in sections(results) if tables else []:
        parts.append(
            "\n".join([f"{section.title}. {section.text}", *([aligned(section.table)] if section.table else [])])
        )
    if results.warnings:
        parts.append("\n".join(["Warnings:", *(f"- {warning}" for warning in results.warnings)]))
    return "\n\n".join(parts)
