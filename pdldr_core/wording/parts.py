"""Tables and sections of text, shared by the command, the window and the report."""

import re
from dataclasses import dataclass

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import nominal_percent, rounded
from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.fitting.ratios import Converted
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
    "Failed first": "Estimated share of parts that break during the n1 cycles",
    "± at 1%": "Monte Carlo standard error of the 1% quantile; more samples reduce it",
    "±": "Monte Carlo standard error of the design life; more samples reduce it",
    "COV": "Coefficient of variation: the standard deviation over the mean",
    "Mean life": "With run-outs, from a censored lognormal fit",
    "Two-level": "Two-level tests that start at this level",
    "Design life": "The life that the share R of all parts reach, with confidence C",
    "Best estimate": "The estimate of the life that the share R of all parts reach, with no margin for confidence",
    "Life at R": "The life that the share R of all parts reach if the inputs and the rule are exact",
    "Fail within": "Estimated share of parts that fail before the required cycles, the first block included",
    "At most": "Upper bound of that share at the confidence, rounded up",
    "Largest n1": "The most cycles at the first load that still leave the required n2 as the design life",
    "Share": "The block's mean share of the damage at failure; the DLDR's two phases count alike",
    "Damage": "The share of Miner's damage, at the median lives",
    "Passes": "How often the history runs in one repeat",
    "Miner's sum": "The damage of one repeat at the median lives. At a total of 1 the median part fails",
    "In band": "Tests inside the band, each predicted without its own group",
    "Width": "The band's upper edge over its lower, as the median over the tests. A wide band holds anything",
    "CRPS": "Continuous ranked probability score of ln n2: about the typical miss. Lower is better",
    "Error τ": "The rule's own error in ln n2 when nearly all the life is gone. 0.7 is a factor of 2",
    "Life factor": "The series' median life over the baseline's, at the same load",
    "Difference": "What the tests show to differ from the baseline, at the interval's confidence",
    "First order": "Share of the variance of n2 due to this input alone",
    "Total": "Share of the variance of n2 in which this input takes part",
} | {term: f"Cycles within which {share} of the parts fail" for term, share in _QUANTILES.items()}


@dataclass(frozen=True)
class Section:
    """A titled paragraph, and the table that it explains."""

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
    """Whether a cell holds a number or a mark for one, and so is aligned to the right."""
    return not any(map(str.isalpha, cell.replace("e+", "").replace("e-", "")))


def describe_check(check: Check) -> str:
    """Its severity and its text."""
    return f"{check.severity.capitalize()}: {check.text}"


def describe_run(study: Study) -> str:
    """What it takes to repeat a run: the version, the samples and the seed."""
    settings = study.simulation
    sampler = "scrambled Sobol'" if settings.sampler == "sobol" else "plain random"
    return f"PDLDR {VERSION}, {settings.samples:,} {sampler} samples, seed {settings.seed}"


def describe_basis(rule: str, predictive: bool) -> str:
    """Which method the answer comes from."""
    if not predictive:
        return f"The lives are typed, so the answer is by {rule} and the method of {PUBLISHED_NAME}."
    return f"The answer is by {rule}. It allows for the small number of specimens and for the rule's own error."


def describe_curve(curve: Curve, load: Load) -> str:
    """The S-N curve's equation and its slope."""
    return f"{curve.describe(load)} The slope is k = {rounded(curve.slope)}. {curve.reason}"


def at_ratio(converted: Converted | None) -> str:
    """To follow a load, where the specimens have several ratios: " (R = -1)"."""
    return f" (R = {converted.conversion.ratio:g})" if converted else ""


def design_label(design: Design, with_confidence: bool) -> str:
    """R90/C90, or R90 alone."""
    reliability = f"R{100 * design.reliability:.10g}"
    return f"{reliability}/C{100 * design.confidence:.10g}" if with_confidence else reliability


def stacked(table: TextTable) -> TextTable:
    """With each heading's unit on a line of its own, which keeps the columns narrow."""
    return [[heading.replace(" (", "\n(", 1) for heading in table[0]], *table[1:]]


def aligned(table: TextTable) -> str:
    """The table in columns of fixed width, for a terminal."""
    names, _, units = zip(*(heading.partition("\n") for heading in stacked(table)[0]), strict=True)
    rows = [names, *([units] if any(units) else []), *table[1:]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
