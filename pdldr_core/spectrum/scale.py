"""The factor on all the loads at which the design life just meets the requirement."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.program.predictive import predictive_life
from pdldr_core.program.published import simulate_in_phases
from pdldr_core.program.results import ProgramRule
from pdldr_core.spectrum.inputs import SpectrumInputs, SpectrumPosteriors

# The search ends once the life is this near to the requirement, or the factor is known this well, in logarithms.
_LIFE_TOLERANCE, _FACTOR_TOLERANCE = 0.004, 3e-4
_MOST_RUNS = 14
# No factor is looked for beyond this one, or its inverse.
_WIDEST = 1000.0


@dataclass(frozen=True)
class LoadScale:
    """The largest `factor` on the loads, their means included, that was found to meet the requirement.

    `limit` is what stops it there: the design life, or the ultimate strength, which the highest load then reaches.
    """

    factor: float
    limit: Literal["life", "strength"] = "life"


def allowable_scale(inputs: SpectrumInputs, main: ProgramRule, monitor: Monitor) -> LoadScale | None:
    """By the rule and the method of `main`. None without a requirement, or if no factor in range just meets it."""
    required = inputs.program.lives.study.design.required_life
    if required is None:
        return None
    strength, peak = inputs.study.mean_stress.strength, inputs.spectrum.peak
    at_strength = math.log(strength / peak) if strength and peak > 0 else math.inf
    lowest, highest = -math.log(_WIDEST), min(math.log(_WIDEST), at_strength)

    def margin_of(life: float | None) -> float:
        return math.inf if life is None else math.log(max(life, 1e-300) / required)

    # ln of the design life over the requirement, by ln of the factor.
    margins = {0.0: margin_of(main.leading.design.cycles)}
    for run in range(_MOST_RUNS):
        monitor.advance(1 - 0.5**run)
        met = max((x for x, margin in margins.items() if margin >= 0), default=None)
        missed = min((x for x, margin in margins.items() if margin < 0), default=None)
        if met is not None and (
            margins[met] < _LIFE_TOLERANCE or (missed is not None and missed - met < _FACTOR_TOLERANCE)
        ):
            break
        if met == highest or missed == lowest:
            return LoadScale(math.exp(highest), "strength") if met == at_strength else None
        x = min(max(_next_try(inputs, margins, met, missed), lowest), highest)
        margins[x] = margin_of(_design_life(inputs, math.exp(x), main, monitor.quiet()))
    met = max((x for x, margin in margins.items() if margin >= 0), default=None)
    return None if met is None else LoadScale(math.exp(met))


def _design_life(inputs: SpectrumInputs, factor: float, main: ProgramRule, monitor: Monitor) -> float | None:
    """In cycles; None if it has no end."""
    try:
        scaled = inputs.scaled(factor)
    except InputError:
        # The loads have left the S-N curve at its upper end.
        return 0.0
    if not scaled.program.loading.levels:
        return None
    if scaled.program.lives.is_from_specimens(scaled.program.loading.levels[0]):
        return predictive_life(main.rule, scaled.program, SpectrumPosteriors(scaled), monitor).design.cycles
    return simulate_in_phases(main.rule, scaled.program, monitor).published.design.cycles


def _next_try(inputs: SpectrumInputs, margins: dict[float, float], met: float | None, missed: float | None) -> float:
    """By the secant, or at first by Miner's sum; halfway between `met` and `missed` where those lead outside."""
    finite = [(x, margin - _LIFE_TOLERANCE / 2) for x, margin in margins.items() if abs(margin) < 100]
    guess = math.nan
    if len(finite) == 1:
        guess = _by_miner(inputs, *finite[0])
    elif finite and finite[-1][1] != finite[-2][1]:
        (x0, margin0), (x1, margin1) = finite[-2:]
        guess = x1 - margin1 * (x1 - x0) / (margin1 - margin0)
    low, high = -math.inf if met is None else met, math.inf if missed is None else missed
    if low < guess < high:
        return guess
    if missed is None:
        return low + max(0.5, low)
    return high + min(-0.5, high) if met is None else (low + high) / 2


def _by_miner(inputs: SpectrumInputs, start: float, margin: float) -> float:
    """ln of the factor at which Miner's sum is exp(margin) times that at `start`; NaN if none is near."""

    def log_damage(x: float) -> float:
        # Goodman's and Gerber's amplitudes have no value past the strength.
        strength = inputs.study.mean_stress.strength
        if strength and math.exp(x) * inputs.spectrum.peak > strength:
            return 700.0
        loads = inputs.material.equivalent(inputs.spectrum.scaled(math.exp(x)))
        return math.log(max(float(np.sum(inputs.weights / inputs.material.median_life(loads))), 1e-300))

    target = log_damage(start) + margin
    try:
        return float(scipy.optimize.brentq(lambda x: log_damage(x) - target, start - 3, start + 3, xtol=1e-4))
    except ValueError:
        return math.nan
