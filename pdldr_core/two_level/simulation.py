"""Two levels: every rule's remaining life along n1, as published and predictive, and the knee."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.design import Announce, Forecast
from pdldr_core.monte_carlo.remaining_life import Draws, merged
from pdldr_core.predictive.forecast import predictive_forecast
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.published.draws import draw_inputs
from pdldr_core.published.forecast import published_forecast
from pdldr_core.published.knee import Knee, simulate_knee
from pdldr_core.rules import MAIN_RULE
from pdldr_core.rules.base import Rule, Values

_GRID_STEPS = 24
_NOTICEABLY_LONGER = 1.2

# Whose predictive band is to be drawn, and so is needed along the whole grid of n1. With any, the published bands are.
Bands = Literal["none", "chosen rule", "every rule"]


@dataclass(frozen=True, eq=False)
class RuleResult:
    """One rule by both methods. `learnt` holds the predictive model's interval of τ and of each parameter.

    A forecast covers the whole grid only where its band is to be drawn; see `with_every_band`.
    """

    rule: Rule
    published: Forecast
    predictive: Forecast | None = None
    learnt: dict[str, Array] = field(default_factory=dict)

    @property
    def tau(self) -> float | None:
        """The median size of the rule's own error, where there is a predictive forecast."""
        return float(self.learnt["tau"][1]) if self.learnt else None

    @property
    def leading(self) -> Forecast:
        """The one that the answers quote."""
        return self.predictive or self.published


@dataclass(frozen=True, eq=False)
class TwoLevelResults:
    """The results for one pair of loads.

    Attributes:
        asked: The study's n1, in cycles.
        grid: Those, the n1 of the tests, and enough others to draw a band.
        rules: By key, the results of each rule that ran.
        strengthens: Whether the predictive bands include a strengthening by the first block, which tests show.
        survivors_life: The answer's design life, in cycles, for a part that is known to have survived the first block.
    """

    inputs: Inputs
    asked: tuple[float, ...]
    grid: tuple[float, ...]
    knee: Knee
    rules: dict[str, RuleResult]
    strengthens: bool = False
    survivors_life: float | None = None

    @property
    def main(self) -> RuleResult:
        """The results by the study's rule; by the DLDR if that rule serves only the study's program."""
        return self.rules.get(self.inputs.study.question.rule) or self.rules[MAIN_RULE.key]

    @property
    def is_predictive(self) -> bool:
        """Whether a life comes from specimens, so that the results have a confidence."""
        return self.main.predictive is not None

    @property
    def longer_life_of_survivors(self) -> float | None:
        """`survivors_life`, where failures in the first block make the answer noticeably shorter than that."""
        cycles, survivors = self.main.leading.design.points[self.inputs.answer_n1].cycles, self.survivors_life
        if cycles is None or not survivors or is_endless(survivors):
            return None
        return survivors if survivors > _NOTICEABLY_LONGER * max(cycles, 1) else None

    def deterministic(self, rule: Rule, n1: float) -> float | None:
        """n2 with every input at its mean."""
        cycles = float(rule.remaining(n1, mean_values(self.inputs), self.inputs.pair.high_low))
        return None if math.isnan(cycles) else cycles


def mean_values(inputs: Inputs) -> Values:
    """Every input of the published method at its mean."""
    return {name: np.array(float(distribution.mean)) for name, distribution in inputs.distributions.items()}


def n1_grid(inputs: Inputs) -> tuple[float, ...]:
    """Round steps from 0 to where nine parts in ten have failed."""
    end = inputs.fitted["N1"].known.finite_at(0.9)
    decade = 10.0 ** math.floor(math.log10(end / _GRID_STEPS))
    step = max(size * decade for size in (1, 2, 2.5, 5) if size * decade <= end / _GRID_STEPS * (1 + 1e-9))
    # Closer at the start, where an early knee makes the life fall steeply.
    multiples = (0.2, 0.5, 1.5, *range(math.ceil(end / step - 1e-6)))
    steps = [float(f"{step * multiple:.12g}") for multiple in multiples]
    tested = [group.n1 for group in inputs.pair.groups(inputs.lives)[:_GRID_STEPS]]
    return tuple(sorted({*steps, *tested, *inputs.n1}))


def simulate_two_level(
    inputs: Inputs,
    posteriors: LifePosteriors,
    monitor: Monitor,
    rough: bool = False,
    announce: Announce | None = None,
    bands: Bands = "none",
) -> TwoLevelResults:
    """Run every rule that has its inputs, at the n1 that tables and checks need.

    `rough` is for a preview: the published method alone. `announce` is told the chosen rule's predictive design point
    before anything else is worked out.
    """
    pair, asked, grid = inputs.pair, inputs.n1, n1_grid(inputs)
    if rough or not any(map(inputs.lives.is_from_specimens, (pair.first, pair.second))):
        return TwoLevelResults(inputs, asked, grid, *_as_published(inputs, grid, monitor, rough))
    lives = draw_part_lives(posteriors, pair, monitor)
    chosen = next((rule for rule in inputs.rules if rule.key == inputs.study.question.rule), MAIN_RULE)
    model = PredictiveModel(chosen, lives, monitor.quiet())
    if announce:
        announce(model.design_point(inputs.answer_n1))
    tabulated = sorted({0.0, *asked})
    # The published method seeks the largest n1 that leaves a required n2 along the grid.
    needs_grid = bands != "none" or inputs.study.design.required_n2 is not None
    knee, rules = _as_published(inputs, grid if needs_grid else tabulated, monitor.part(0.15, 0.4), rough)

    # A check holds the answer's design life against the tests, at their own n1.
    tested = {group.n1 for group in pair.groups(inputs.lives)}.intersection(grid)
    along = sorted({*tabulated, *tested}) if bands == "none" else grid
    rules[chosen.key] = _predicted(rules[chosen.key], model, along, asked, grid, monitor.part(0.4, 0.8))
    survivors_life = model.design_life_of_survivors(inputs.answer_n1)
    others = [rule for rule in inputs.rules if rule is not chosen]
    along = grid if bands == "every rule" else tabulated
    for index, rule in enumerate(others):
        share = monitor.part(0.8, 1).share(index, len(others))
        model = PredictiveModel(rule, lives, share)
        rules[rule.key] = _predicted(rules[rule.key], model, along, asked, grid, share)
    return TwoLevelResults(inputs, asked, grid, knee, rules, lives.strengthens, survivors_life)


def with_every_band(results: TwoLevelResults, posteriors: LifePosteriors, monitor: Monitor) -> TwoLevelResults:
    """The same results, with every rule's bands along the whole grid, as an export needs them."""
    grid, rules = results.grid, dict(results.rules)
    lacking = [result for result in rules.values() if result.predictive and len(result.predictive.rows) < len(grid)]
    if not lacking:
        return results
    inputs = results.inputs
    lives = draw_part_lives(posteriors, inputs.pair, monitor)
    blocks = draw_inputs(inputs, monitor.quiet()) if len(lacking[0].published.rows) < len(grid) else None
    for index, result in enumerate(lacking):
        share = monitor.share(index, len(lacking))
        if blocks:
            published = published_forecast(result.rule, blocks, inputs, grid, results.asked, share.quiet())
            result = replace(result, published=published)
        model = PredictiveModel(result.rule, lives, share)
        rules[result.rule.key] = _predicted(result, model, grid, results.asked, grid, share)
    return replace(results, rules=rules)


def _predicted(
    result: RuleResult,
    model: PredictiveModel,
    n1_values: Sequence[float],
    asked: Sequence[float],
    grid: Sequence[float],
    monitor: Monitor,
) -> RuleResult:
    """With the predictive forecast at the `n1_values`. If they are the whole `grid`, it is fit to be drawn."""
    forecast = predictive_forecast(model, n1_values, asked, len(n1_values) == len(grid), monitor)
    return replace(result, predictive=forecast, learnt=model.posterior.intervals())


def _as_published(
    inputs: Inputs, grid: Sequence[float], monitor: Monitor, rough: bool
) -> tuple[Knee, dict[str, RuleResult]]:
    blocks = draw_inputs(inputs, monitor.part(0, 0.15))
    if rough:
        blocks = [merged(blocks)]
    rules = {}
    for index, rule in enumerate(inputs.rules):
        share = monitor.part(0.15, 1).share(index, len(inputs.rules))
        rules[rule.key] = RuleResult(rule, published_forecast(rule, blocks, inputs, grid, inputs.n1, share))
    return simulate_knee(_with_finite_lives(blocks, inputs), inputs.pair.high_low, monitor), rules


def _with_finite_lives(blocks: list[Draws], inputs: Inputs) -> list[Draws]:
    """A part that never fails has no knee of its own, so it takes the mean life of those that do."""
    means = {name: np.float32(known.mean) for name, known in inputs.distributions.items() if known.p_never}

    def finite(values: Values) -> Values:
        return {**values, **{name: np.where(is_endless(values[name]), means[name], values[name]) for name in means}}

    return [replace(block, values=finite(block.values)) for block in blocks]
