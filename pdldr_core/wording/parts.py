"""Tables and sections of text, shared by the command, the window and the report."""

from dataclasses import dataclass

from pdldr_core.formatting import nominal_percent
from pdldr_core.quantiles import REPORTED
from pdldr_core.study import Design, Study
from pdldr_core.version import VERSION

TextTable = list[list[str]]
QUANTILE_HEADINGS = [nominal_percent(share) for share in REPORTED]

_HEADINGS = {
    "n1": "Cycles applied at the first load",
    "Method": "Predictive allows for few specimens and the rule's error; published takes the inputs as exact",
    "Failed first": "Share of parts that break during the n1 cycles",
    "± at 1%": "Monte Carlo standard error of the 1% quantile; more samples reduce it",
    "±": "Monte Carlo standard error of the design life; more samples reduce it",
    "COV": "Coefficient of variation: the standard deviation over the mean",
    "Mean life": "In cycles. With run-outs, from a censored lognormal fit",
    "Two-level": "Two-level tests that start at this level",
    "Design life": "Cycles that the share R of all parts reach, with confidence C",
    "Inputs exact": "The same by the published method, which takes the inputs as exact and so has no confidence",
    "Fail within": "Probability of failing before the required n2, the first block included",
    "At most": "Upper bound of that probability, at the confidence",
    "Largest n1": "The most cycles at the first load that still leave the required n2 as the design life",
    "Repeats": "The median life, in passes through the program",
    "Share": "The block's mean share of the damage at failure; the DLDR's two phases count alike",
    "In band": "Tests inside the band, each predicted without its own group",
    "CRPS": "Continuous ranked probability score of ln n2: about the typical miss. Lower is better",
    "τ": "The rule's own error in ln n2 as β1 nears 1. 0.7 is a factor of 2",
    "First order": "Share of the variance of n2 due to this input alone",
    "Total": "Share of the variance of n2 in which this input takes part",
} | {heading: f"Cycles within which {heading} fail" for heading in QUANTILE_HEADINGS}


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    table: TextTable | None = None


def explanation_of(heading: str) -> str:
    """A table's column heading in plain words."""
    return _HEADINGS.get(heading.partition(",")[0], "")


def glossary(headings: list[str]) -> str:
    """For paper, where there are no tooltips."""
    terms = dict.fromkeys(heading.partition(",")[0] for heading in headings if heading not in QUANTILE_HEADINGS)
    return " ".join(f"{term}: {_HEADINGS[term]}." for term in terms if term in _HEADINGS)


def is_numeric(cell: str) -> bool:
    return not any(map(str.isalpha, cell.replace("e+", "").replace("e-", "")))


def describe_run(study: Study) -> str:
    settings = study.simulation
    sampler = "scrambled Sobol'" if settings.sampler == "sobol" else "plain random"
    return f"PDLDR {VERSION}, {settings.samples:,} {sampler} samples, seed {settings.seed}"


def describe_basis(rule: str, predictive: bool) -> str:
    if not predictive:
        return f"{rule}, by the published method, which takes the input distributions as exact."
    return (
        f"{rule}, predictive: usually wider than the published band, since it also allows for having few specimens "
        "and for the rule's own error."
    )


def design_label(design: Design, with_confidence: bool) -> str:
    """R90/C90, or R90 alone."""
    reliability = f"R{100 * design.reliability:.10g}"
    return f"{reliability}/C{100 * design.confidence:.10g}" if with_confidence else reliability


def aligned(table: TextTable) -> str:
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in table)
