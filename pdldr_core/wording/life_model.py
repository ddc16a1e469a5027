"""The model of the lives that gives a predictive answer, in words."""

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import nominal_percent, plural, rounded
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.predictive.level_posterior import WEIBULL, weibull_shape
from pdldr_core.predictive.life_summary import INTERVAL_TAIL, LifeSummary, summarise_life
from pdldr_core.results import Results
from pdldr_core.two_level.simulation import RuleResult
from pdldr_core.wording.parts import Section

INTERVAL = f"{nominal_percent(1 - 2 * INTERVAL_TAIL)} interval"
# A program may have hundreds of loads, which then share the S-N curve.
_MOST_LEVELS = 12


def family_of(summary: LifeSummary) -> str:
    """ "Lognormal", "Weibull" or "S-N curve"."""
    return summary.own_fit.family.label if summary.own_fit else "S-N curve"


def with_interval(interval: Array, digits: int = 3) -> str:
    """ "72,000 (55,000 to 94,000)"."""
    low, estimate, high = (rounded(value, digits) for value in interval.tolist())
    return f"{estimate} ({low} to {high})"


def describe_source(summary: LifeSummary) -> str:
    """Which specimens the life rests on."""
    if (fit := summary.own_fit) is None:
        return "Taken from the S-N curve, with the uncertainty of its fit; among the parts that fail at this load."
    text = f"Fitted to {plural(fit.sample.failures.size, 'failure')}"
    if unbroken := fit.sample.censored.size:
        text += f" and {plural(unbroken, 'unbroken specimen')}"
    text += " at this load, counting the first blocks of any two-level tests."
    if fit.borrowed.line_mean is not None:
        return f"{text} So few also lean on the other levels' scatter and on the S-N line through them."
    return f"{text} So few also lean on the other levels' scatter." if fit.borrowed.freedom else text


def describe_parameters(summary: LifeSummary) -> list[str]:
    """A line for each parameter, with its interval."""
    lines = [
        f"Median life: {with_interval(summary.median)} cycles",
        f"Deviation of ln N: {with_interval(summary.deviation, 2)}",
    ]
    if summary.own_fit and summary.own_fit.family is WEIBULL:
        lines.append(f"Weibull shape: {with_interval(weibull_shape(summary.deviation)[::-1], 2)}")
    return lines


def describe_learnt(result: RuleResult) -> str:
    """The rule's parameters and the size of its error, as the predictive model has them."""
    names = SYMBOLS | {"tau": "τ"}
    values = [f"{names.get(name, name)} = {with_interval(ends, 2)}" for name, ends in result.learnt.items()]
    return f"For {result.rule.label}, {', '.join(values)}."


def model_section(results: Results) -> Section:
    """The lives and the rule's error behind a predictive answer."""
    load, levels = results.lives.study.load, results.answer_levels[:_MOST_LEVELS]
    if results.spectrum:
        # Its loads are classes, of which the highest, the lowest and one between show the curve.
        drawn = results.answer_levels
        levels = list(dict.fromkeys([drawn[0], drawn[len(drawn) // 2], drawn[-1]]))
    table = [[load.label(), "Model", "Median life (cycles)", "Deviation of ln N", "Source"]]
    for level in levels:
        if summary := summarise_life(results.posteriors, level):
            numbers = with_interval(summary.median), with_interval(summary.deviation, 2)
            table.append(
                [
                    rounded(level, 4) if results.spectrum else f"{level:.12g}",
                    family_of(summary),
                    *numbers,
                    describe_source(summary),
                ]
            )
    text = f"The lives that give the answer, each with its {INTERVAL}."
    if results.two_level and results.answer.n1 is not None:
        text += (
            " A part has n2 = N2·β2·exp(e·w·sqrt(1 − β2)) left. Here β2 is by the rule, w is near 1 unless the two "
            "loads are close, and e is the rule's error, of "
            f"standard deviation τ. {describe_learnt(results.two_level.main)}"
        )
    return Section("The model behind the answer", text, table)
