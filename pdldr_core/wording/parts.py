"""Tables and sections of text, shared by the command, the window and the report."""

import re
from dataclasses import dataclass

from pdldr_core.common.formatting import nominal_percent, rounded
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.monte_carlo.quantiles import REPORTED
from pdldr_core.study.description import Design, Load, Study
from pdldr_core.version import VERSION

TextTable = list[list[str]]
# The answers count the parts that last, so a bare "99%" would read as its opposite.
_QUANTILES = {f"{nominal_percent(share)} fail": nominal_percent(share) for share in REPORTED}
QUANTILE_HEADINGS = [f"{term} (cycles)" for term in _QUANTILES]

_HEADINGS = {
    "n1": "Cycles applied at the first load",
    "Method": "Predictive allows for few specimens and the rule's error; published takes the inputs as exact",
    "Failed first": "Share of parts that break during the n1 cycles",
    "± at 1%": "Monte Carlo standard error of the 1% quantile; more samples reduce it",
    "±": "Monte Carlo standard error of the design life; more samples reduce it",
    "COV": "Coefficient of variation: the standard deviation over the mean",
    "Mean life": "With run-outs, from a censored lognormal fit",
    "Two-level": "Two-level tests that start at this level",
    "Design life": "The life that the share R of all parts reach, with confidence C",
    "Inputs exact": "The same by the published method, which takes the inputs as exact and so has no confidence",
    "Fail within": "Probability of failing before the required n2, the first block included",
    "At most": "Upper bound of that probability at the confidence, rounded up",
    "Largest n1": "The most cycles at the first load that still leave the required n2 as the design life",
    "Requirement": "Met if the design life is at least the required n2",
    "Share": "The block's mean share of the damage at failure; the DLDR's two phases count alike",
    "In band": "Tests inside the band, each predicted without its own group",
    "CRPS": "Continuous ranked probability score of ln n2: about the typical miss. Lower is better",
    "τ": "The rule's own error in ln n2 as β1 nears 1. 0.7 is a factor of 2",
    "First order": "Share of the variance of n2 due to this input alone",
    "Total": "Share of the variance of n2 in which this input takes part",
} | {term: f"Cycles within which {share} of the parts fail" for term, share in _QUANTILES.items()}


@dataclass(frozen=True)
class Section:
    title: str
    text: str
    table: TextTable | None = None


def _term(heading: str) -> str:
    return re.split(r",|\s\(", heading)[0]


def explanation_of(heading: str) -> str:
    """A table's column heading in plain words."""
    return _HEADINGS.get(_term(heading), "")


def glossary(headings: list[str]) -> str:
    """For paper, where there are no tooltips."""
    terms = dict.fromkeys(_term(heading) for heading in headings if heading not in QUANTILE_HEADINGS[1:])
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


def describe_curve(curve: Curve, load: Load) -> str:
    return f"{curve.describe(load)} The slope is k = {rounded(curve.slope)}."


def design_label(design: Design, with_confidence: bool) -> str:
    """R90/C90, or R90 alone."""
    reliability = f"R{100 * design.reliability:.10g}"
    return f"{reliability}/C{100 * design.confidence:.10g}" if with_confidence else reliability


def stacked(table: TextTable) -> TextTable:
    """With each heading's unit on a line of its own, which keeps the columns narrow."""
    return [[heading.replace(" (", "\n(", 1) for heading in table[0]], *table[1:]]


def aligned(table: TextTable) -> str:
    names, _, units = zip(*(heading.partition("\n") for heading in stacked(table)[0]), strict=True)
    rows = [names, *([units] if any(units) else []), *table[1:]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
