"""How far the results can be trusted, and what would improve them."""

from dataclasses import dataclass

from pdldr_core.common.progress import Monitor
from pdldr_core.evidence.advice import Advice, advise
from pdldr_core.evidence.comparison import Comparison, compare_rules
from pdldr_core.evidence.sensitivity import Sensitivity, sobol_indices
from pdldr_core.two_level.simulation import TwoLevelResults

_MOST_ADVICE = 4


@dataclass(frozen=True, eq=False)
class Evidence:
    """`advice` is empty where the lives are typed."""

    comparison: Comparison
    sensitivity: dict[str, Sensitivity]
    advice: list[Advice]


def gather_evidence(results: TwoLevelResults, monitor: Monitor) -> Evidence:
    inputs = results.inputs
    comparison = compare_rules(inputs.lives, monitor.part(0, 0.6))
    along = sorted({*results.grid[:: len(results.grid) // 16 or 1], *results.asked})
    sensitivity = {
        rule.key: sobol_indices(inputs, rule, along, monitor.part(0.6, 0.7).share(index, len(inputs.rules)))
        for index, rule in enumerate(inputs.rules)
    }
    asked = results.asked[:_MOST_ADVICE] if results.is_predictive else ()
    advice = [advise(inputs, n1, monitor.part(0.7, 1).share(index, len(asked))) for index, n1 in enumerate(asked)]
    return Evidence(comparison, sensitivity, advice)
