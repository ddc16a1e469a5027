"""Two levels: every rule's remaining life along n1, as published and predictive, and the knee."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.checks import Check
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.design import Forecast
from pdldr_core.monte_carlo.remaining_life import merged
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.forecast import predictive_forecast
from pdldr_core.predictive.model import Model
from pdldr_core.published.draws import draw_inputs
from pdldr_core.published.forecast import published_forecast
from pdldr_core.published.knee import Knee, simulate_knee
from pdldr_core.rules import MAIN_RULE
from pdldr_core.rules.base import Rule, Values

_GRID_STEPS = 24


@dataclass(frozen=True, eq=False)
class RuleResult:
    """`tau` is the median size of the rule's own error, where there is a predictive forecast."""

    rule: Rule
    published: Forecast
    predictive: Forecast | None = None
    tau: float | None = None

    @property
    def leading(self) -> Forecast:
        """The one that the answers quote."""
        return self.predictive or self.published


@dataclass(frozen=True, eq=False)
class TwoLevelResults:
    """`asked` are the study's n1; `grid` adds those of the tests and enough others to draw a band."""

    inputs: Inputs
    asked: tuple[float, ...]
    grid: tuple[float, ...]
    knee: Knee
    rules: dict[str, RuleResult]
    notes: tuple[Check, ...]

    @property
    def main(self) -> RuleResult:
        """The results by the study's rule; by the DLDR if that rule serves only the study's program."""
        return self.rules.get(self.inputs.study.question.rule) or self.rules[MAIN_RULE.key]

    @property
    def is_predictive(self) -> bool:
        return self.main.predictive is not None

    def deterministic(self, rule: Rule, n1: float) -> float | None:
        """n2 with every input at its mean."""
        cycles = float(rule.remaining(n1, mean_values(self.inputs), self.inputs.pair.high_low))
        return None if math.isnan(cycles) else cycles


def mean_values(inputs: Inputs) -> Values:
    return {name: np.array(float(distribution.mean)) for name, distribution in inputs.distributions.items()}


def n1_grid(inputs: Inputs) -> tuple[float, ...]:
    """Round steps from 0 to where nine parts in ten have failed."""
    end = float(inputs.fitted["N1"].known.ppf(0.9))
    decade = 10.0 ** math.floor(math.log10(end / _GRID_STEPS))
    step = max(size * decade for size in (1, 2, 2.5, 5) if size * decade <= end / _GRID_STEPS * (1 + 1e-9))
    # Closer at the start, where an early knee makes the life fall steeply.
    multiples = (0.2, 0.5, 1.5, *range(math.ceil(end / step - 1e-6)))
    steps = [float(f"{step * multiple:.12g}") for multiple in multiples]
    tested = [group.n1 for group in inputs.pair.groups(inputs.lives)[:_GRID_STEPS]]
    return tuple(sorted({*steps, *tested, *inputs.n1}))


def simulate_two_level(inputs: Inputs, monitor: Monitor, rough: bool = False) -> TwoLevelResults:
    """`rough` is for a preview: the published method alone, without error estimates."""
    study, pair, asked, grid = inputs.study, inputs.pair, inputs.n1, n1_grid(inputs)
    levels = [pair.first, pair.second]
    predictive = not rough and any(map(inputs.lives.is_from_specimens, levels))
    split = 0.25 if predictive else 1.0
    blocks = draw_inputs(inputs, monitor.part(0, 0.15 * split))
    if rough:
        blocks = [merged(blocks)]
    knee, rules = simulate_knee(blocks, pair.high_low, monitor), {}
    for index, rule in enumerate(inputs.rules):
        share = monitor.part(0.15 * split, split).share(index, len(inputs.rules))
        rules[rule.key] = RuleResult(rule, published_forecast(rule, blocks, pair.high_low, grid, asked, study, share))
    del blocks
    if not predictive:
        return TwoLevelResults(inputs, asked, grid, knee, rules, ())
    beliefs = Beliefs(inputs.lives)
    for index, rule in enumerate(inputs.rules):
        share = monitor.part(split, 1).share(index, len(inputs.rules))
        model = Model(rule, beliefs, pair, share)
        forecast = predictive_forecast(model, grid, asked, study, share)
        rules[rule.key] = RuleResult(rule, rules[rule.key].published, forecast, model.belief.posterior.tau(0.5))
    return TwoLevelResults(inputs, asked, grid, knee, rules, tuple(beliefs.notes(levels)))
