"""The life at a load and the strength at a life, and where to give them when the study names none."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common import limits
from pdldr_core.curve.bounds import Populations
from pdldr_core.curve.results import SHARES, LifeAtLoad, StrengthAtLife
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.study.description import Design

_MOST_DEFAULT_LOADS = 6


def two_sided(confidence: float) -> list[float]:
    """The shares at the ends of a central interval."""
    return [(1 - confidence) / 2, (1 + confidence) / 2]


@dataclass(frozen=True, eq=False)
class Answers:
    """Answers from a curve's `estimate` and its `populations`, at the reliability and confidence of `design`."""

    curve: Curve
    estimate: Populations
    populations: Populations
    design: Design

    def life_at(self, stress: float) -> LifeAtLoad:
        """Finite lives are left out where the tests give no slope to carry them to this load."""
        x, level = float(self.curve.x(stress)), 1 - self.design.confidence
        is_known = self.curve.has_slope or (self.curve.model.gives_lives and not self.curve.is_extrapolated(stress))

        def cycles(y: float) -> float | None:
            if y == math.inf or (is_known and y > math.log(limits.MAX_CYCLES)):
                return math.inf
            return math.exp(y) if is_known else None

        def quantiles(populations: Populations) -> dict[float, float | None]:
            return dict(zip(SHARES, map(cycles, populations.predicted_log_lives(x, list(SHARES))), strict=True))

        design, estimate = map(cycles, self.populations.log_lives(x, 1 - self.design.reliability, [level, 0.5]))
        has_predictive = self.curve.tests is not None and self.curve.model.gives_lives
        return LifeAtLoad(
            stress,
            quantiles(self.estimate),
            quantiles(self.populations) if has_predictive else None,
            design,
            estimate,
            self.estimate.never_failing(x, 0.5),
            self.populations.never_failing(x, level),
        )

    def strength_at(self, cycles: float) -> StrengthAtLife:
        """Without a slope, strengths are known only for lives that no failure exceeded."""
        tests = self.curve.tests
        is_known = self.curve.has_slope or tests is None or cycles >= 0.99 * tests.n1[~tests.runout].max()

        def load(populations: Populations, share: float, level: float) -> float | None:
            x = populations.strength(math.log(cycles), share, level) if is_known else None
            return None if x is None else self.curve.origin * math.exp(x)

        failing, confidence = 1 - self.design.reliability, self.design.confidence
        low, high = (load(self.populations, 0.5, level) if tests else None for level in two_sided(confidence))
        return StrengthAtLife(
            cycles,
            {share: load(self.estimate, share, 0.5) for share in SHARES},
            load(self.populations, failing, 1 - confidence),
            load(self.populations, failing, 0.5),
            (low, high),
        )


def runout_life(curve: Curve) -> float | None:
    """The cycles at which tests were usually stopped, less what a machine runs over."""
    if curve.tests is None or curve.series is None or not curve.series.has_long_runouts:
        return None
    return float(f"{np.quantile(curve.tests.n1[curve.tests.runout], 0.75, method='higher'):.3g}")


def default_loads(curve: Curve) -> tuple[float, ...]:
    """Loads at which specimens failed, highest first; or a typed curve's own point."""
    if curve.tests is None:
        return (curve.reference,)
    failed = curve.tests.select(~curve.tests.runout)
    # A level's nominal load may lie just outside the measured ones, which would count as extrapolation.
    levels = np.unique(np.clip(failed.first, failed.measured.min(), failed.measured.max()))
    distinct = levels[np.diff(np.log(levels), prepend=-np.inf) > 0.002]
    chosen = np.unique(np.linspace(0, distinct.size - 1, _MOST_DEFAULT_LOADS).round().astype(int))
    return tuple(distinct[chosen][::-1].tolist())


def default_lives(curve: Curve) -> tuple[float, ...]:
    """Powers of ten among the failures' lives and the life of the run-outs, rising."""
    if curve.tests is None:
        return (1e5, 1e6, 1e7)
    lives, stopped = curve.tests.n1[~curve.tests.runout], runout_life(curve)
    if not curve.has_slope:
        return (max(stopped or 0, float(lives.max())),)
    longest = stopped or lives.max()
    decades = [10.0**power for power in range(16) if lives.min() <= 10.0**power <= longest]
    chosen = sorted({*decades[-3:], *([stopped] if stopped else [])})
    return tuple(chosen) or (float(f"{np.median(lives):.2g}"),)
