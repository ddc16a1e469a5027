"""The comparison of the rules, the sensitivity indices and the advice, in words."""

import math

import numpy as np

from pdldr_core.common.formatting import UNDEFINED, count, listed, rounded
from pdldr_core.common.symbols import MEANINGS, SYMBOLS
from pdldr_core.evidence import Evidence
from pdldr_core.evidence.advice import Advice
from pdldr_core.evidence.comparison import Comparison, Scores
from pdldr_core.evidence.sensitivity import HOW_COUNTED, Sensitivity
from pdldr_core.rules import MAIN_RULE
from pdldr_core.wording.parts import Section, TextTable

HOW_COMPARED = "Each group of tests is predicted without itself. Run-outs enter the fits, but are not scored."


def comparison_table(comparison: Comparison) -> TextTable:
    def cells(scores: Scores | None) -> list[str]:
        return (
            [f"{scores.inside.sum()}/{scores.inside.size}", f"{scores.crps.mean():.2f}"] if scores else [UNDEFINED] * 2
        )

    table = [["Rule", "In band", "CRPS", "τ", "In band, published", "CRPS, published"]]
    return table + [
        [entry.rule.label, *cells(entry.predictive), f"{entry.tau:.2f}", *cells(entry.published)]
        for entry in comparison.rules
    ]


def sensitivity_table(found: Sensitivity, n1_values: tuple[float, ...]) -> TextTable:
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
    return " ".join(sentences)


def advice_table(advice: list[Advice]) -> TextTable:
    table = [["n1 (cycles)", "Tests", "Design life, roughly (cycles)"]]
    for entry in advice:
        table.append([count(entry.n1), "As they are", rounded(entry.now, 2)])
        table += [
            [count(entry.n1), f"With {option.description}", rounded(option.cycles, 2)] for option in entry.options
        ]
    return table


def sections(evidence: Evidence, asked: tuple[float, ...]) -> list[Section]:
    comparison, sensitivity = evidence.comparison, evidence.sensitivity[MAIN_RULE.key]
    found = [Section("The rules compared", comparison.verdict)]
    if comparison.rules:
        found = [Section("The rules compared", f"{comparison.verdict} {HOW_COMPARED}", comparison_table(comparison))]
    if sensitivity.names:
        text = f"{sensitivity_answer(sensitivity, asked)} {HOW_COUNTED}".strip()
        found.append(Section(f"Sobol' indices of n2 by {MAIN_RULE.label}", text, sensitivity_table(sensitivity, asked)))
    if evidence.advice:
        found.append(
            Section(
                "The next test", " ".join(entry.verdict for entry in evidence.advice), advice_table(evidence.advice)
            )
        )
    return found
