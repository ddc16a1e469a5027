"""The comparison of the rules, the sensitivity indices and the advice, in words."""

import math

import numpy as np

from pdldr_core.common.formatting import UNDEFINED, count, listed, rounded
from pdldr_core.common.symbols import MEANINGS, PUBLISHED_NAME, SYMBOLS
from pdldr_core.evidence import Evidence
from pdldr_core.evidence.advice import Advice
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.evidence.scoring import Scores
from pdldr_core.evidence.sensitivity import HOW_COUNTED, Sensitivity
from pdldr_core.rules import RULES
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_core.wording.parts import Section, TextTable

HOW_COMPARED = "Each group of tests is predicted without itself. Run-outs enter the fits, but are not scored."


def _score_cells(scores: Scores) -> list[str]:
    return [
        f"{scores.inside.sum()}/{scores.inside.size}",
        rounded(scores.typical_width, 2),
        f"{scores.crps.mean():.2f}",
    ]


def comparison_table(comparison: Comparison) -> TextTable:
    """How each rule's predictive band scores."""
    rows = [[entry.rule.label, *_score_cells(entry.predictive), f"{entry.tau:.2f}"] for entry in comparison.rules]
    return [["Rule", "In band", "Width", "CRPS", "Error τ"], *rows]


def published_comparison_table(evidence: Evidence) -> TextTable:
    """How each rule's band scores by the published method."""
    rows = [[RULES[key].label, *_score_cells(scores)] for key, scores in evidence.published.items()]
    return [["Rule", "In band", "Width", "CRPS"], *rows]


def sensitivity_table(found: Sensitivity, n1_values: tuple[float, ...]) -> TextTable:
    """Each input's indices at these n1, with their Monte Carlo intervals."""
    table = [["n1 (cycles)", "Input", "First order", "Total"]]
    for n1 in n1_values:
        step = found.n1.index(n1)
        for place, name in enumerate(found.names):
            pairs = zip(found.indices[:, step, place], found.half_widths[:, step, place], strict=True)
            cells = [
                UNDEFINED if math.isnan(value) else f"{round(value, 3) + 0:.3f} ± {math.ceil(1000 * reach) / 1000:.3f}"
                for value, reach in pairs
            ]
            table.append([count(n1), SYMBOLS[name], *cells])
    return table


def sensitivity_answer(found: Sensitivity, n1_values: tuple[float, ...]) -> str:
    """Which input has the largest total index, at each n1 where n2 varies."""
    leads: dict[str, dict[float, float]] = {}
    for n1 in n1_values:
        totals = found.indices[1, found.n1.index(n1)]
        if not np.isnan(totals).all():
            leads.setdefault(found.names[np.nanargmax(totals)], {})[n1] = min(float(np.nanmax(totals)), 1)
    sentences = []
    for name, shares in leads.items():
        span = " to ".join(dict.fromkeys(f"{end(shares.values()):.0%}" for end in (min, max)))
        meaning = MEANINGS[name].partition(";")[0]
        sentences.append(
            f"At n1 = {listed(list(map(count, shares)), 4)}, {SYMBOLS[name]} matters most "
            f"({meaning[0].lower()}{meaning[1:]}): it takes part in {span} of the variance of n2."
        )
    if sentences:
        sentences.append(
            "That is the scatter by the method of Dias et al. The design life hangs on the shortest lives."
        )
    return " ".join(sentences)


def advice_table(advice: list[Advice]) -> TextTable:
    """The design life as it is, and with each kind of further tests."""
    table = [["n1 (cycles)", "Tests", "Design life, roughly (cycles)"]]
    for entry in advice:
        table.append([count(entry.n1), "As they are", rounded(entry.now, 2)])
        table += [
            [count(entry.n1), f"With {option.description}", rounded(option.cycles, 2)] for option in entry.options
        ]
    return table


def comparison_section(comparison: Comparison) -> Section:
    """The rules against the two-level tests."""
    if not comparison.rules:
        return Section("The rules compared", comparison.verdict)
    return Section("The rules compared", f"{comparison.verdict} {HOW_COMPARED}", comparison_table(comparison))


def sections(evidence: Evidence, results: TwoLevelResults) -> list[Section]:
    """The advice on the next test, the sensitivity indices, and the published method's scores."""
    found, asked, rule = [], results.asked, results.main.rule
    if evidence.advice:
        verdicts = " ".join(entry.verdict for entry in evidence.advice)
        found.append(Section("The next test", verdicts, advice_table(evidence.advice)))
    if (sensitivity := evidence.sensitivity[rule.key]).names:
        text = f"{sensitivity_answer(sensitivity, asked)} {HOW_COUNTED}".strip()
        found.append(Section(f"Sobol' indices of n2 by {rule.label}", text, sensitivity_table(sensitivity, asked)))
    if evidence.published:
        found.append(
            Section(f"{PUBLISHED_NAME}: the rules compared", HOW_COMPARED, published_comparison_table(evidence))
        )
    return found
