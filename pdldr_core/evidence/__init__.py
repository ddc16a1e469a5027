"""How far the results can be trusted, and what would improve them."""

from dataclasses import dataclass

from pdldr_core.common.progress import Monitor
from pdldr_core.evidence.advice import Advice, advise
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.evidence.scoring import Scores, published_scores
from pdldr_core.evidence.sensitivity import Sensitivity, sobol_indices
from pdldr_core.two_level.simulation import TwoLevelResults

_MOST_ADVICE = 4


@dataclass(frozen=True, eq=False)
class Evidence:
    """The slower studies of a result.

    Attributes:
        comparison: The rules' predictive bands against the tests, which every run has.
        published: The same scores of the published method, for each rule that it can fit without any one group.
        sensitivity: Sobol' indices, by rule.
        advice: What to test next; empty where the lives are typed.
    """

    comparison: Comparison
    published: dict[str, Scores]
    sensitivity: dict[str, Sensitivity]
    advice: list[Advice]


def gather_evidence(results: TwoLevelResults, comparison: Comparison, monitor: Monitor) -> Evidence:
    """Add the published method's scores, the sensitivity indices and the advice to the run's `comparison`."""
    inputs = results.inputs
    published = published_scores(inputs.lives, inputs.pair, monitor.part(0, 0.6))
    along = sorted({*results.grid[:: len(results.grid) // 16 or 1], *results.asked})
    sensitivity = {
        rule.key: sobol_indices(inputs, rule, along, monitor.part(0.6, 0.7).share(index, len(inputs.rules)))
        for index, rule in enumerate(inputs.rules)
    }
    asked = list(dict.fromkeys([inputs.answer_n1, *results.asked]))[:_MOST_ADVICE] if results.is_predictive else []
    advice = [
        advise(inputs, results.main.rule, n1, monitor.part(0.7, 1).share(index, len(asked)))
        for index, n1 in enumerate(sorted(asked))
    ]
    return Evidence(comparison, published, sensitivity, advice)
