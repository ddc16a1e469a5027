"""The published method for two levels: every rule's remaining life along n1, and the knee."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.formatting import count, listed, percent
from pdldr_core.inputs import Inputs
from pdldr_core.knee import Knee, simulate_knee
from pdldr_core.progress import Monitor
from pdldr_core.rules import MAIN_RULE
from pdldr_core.rules.base import Rule, Values
from pdldr_core.simulation import RemainingLife, RuleDraws, draw_inputs

_GRID_STEPS = 32
_NOISY = 0.05


@dataclass(frozen=True, eq=False)
class RuleResult:
    rule: Rule
    rows: dict[float, RemainingLife]
    share_undefined: float


@dataclass(frozen=True, eq=False)
class TwoLevelResults:
    """`asked` are the study's n1; `grid` adds those of the tests and enough others to draw a band."""

    inputs: Inputs
    asked: tuple[float, ...]
    grid: tuple[float, ...]
    knee: Knee
    rules: dict[str, RuleResult]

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


def simulate_two_level(inputs: Inputs, monitor: Monitor) -> TwoLevelResults:
    asked, grid, high_low = inputs.n1, n1_grid(inputs), inputs.pair.high_low
    blocks = draw_inputs(inputs, monitor.part(0, 0.15))
    rules = {}
    for index, rule in enumerate(inputs.rules):
        share = monitor.part(0.15, 0.95).share(index, len(inputs.rules))
        draws = RuleDraws(rule, blocks, high_low, share.part(0, 0.1))
        rows = draws.along(grid, inputs.study.simulation.band, asked, share.part(0.1, 1))
        rules[rule.key] = RuleResult(rule, rows, draws.share_undefined)
        del draws
    return TwoLevelResults(inputs, asked, grid, simulate_knee(blocks, high_low, monitor), rules)


def two_level_warnings(results: TwoLevelResults) -> list[str]:
    inputs, warnings = results.inputs, results.inputs.warnings()
    first, second = (inputs.fitted[life].known.mean for life in ("N1", "N2"))
    if first == second or (first < second) != inputs.pair.high_low:
        warnings.append("The higher load does not have the shorter mean life. Check the loads and the lives.")
    if results.knee.p_outside:
        warnings.append(
            f"The knee lies outside the unit square in {percent(results.knee.p_outside)} of the draws. "
            "The equations are evaluated as they stand there, and no life is below 0."
        )
    for result in results.rules.values():
        if result.share_undefined:
            warnings.append(
                f"{result.rule.label} leaves out {percent(result.share_undefined)} of the draws, "
                f"which have {result.rule.undefined_because}."
            )
    rows = [results.rules[MAIN_RULE.key].rows[n1] for n1 in results.asked]
    if hopeless := [count(row.n1) for row in rows if row.survivors is None]:
        warnings.append(
            f"At n1 = {listed(hopeless)}, all or nearly all parts break in the first block, so no remaining "
            "life is given. Lower n1."
        )
    if noisy := [count(row.n1) for row in rows if _is_noisy(row)]:
        warnings.append(
            f"At n1 = {listed(noisy)}, a quantile's Monte Carlo error may exceed {_NOISY:.0%}. Raise the samples."
        )
    return warnings


def _is_noisy(row: RemainingLife) -> bool:
    if row.survivors is None or not row.survivors.has_scatter:
        return False
    relative = (error > _NOISY * row.survivors.quantile(share) for share, error in row.errors.items())
    return not row.errors or row.survivors.draws < 1000 or any(relative)
