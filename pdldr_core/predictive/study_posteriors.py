"""The life at each of a study's loads: typed, from the level's own specimens, or from the S-N curve."""

from functools import cached_property, partial

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.lives import FEW_FAILURES, Lives
from pdldr_core.fitting.parameters import fit_endurance_life
from pdldr_core.predictive.curve_posterior import CurvePosterior
from pdldr_core.predictive.level_posterior import LOGNORMAL, WEIBULL, LevelPosterior
from pdldr_core.predictive.life_posterior import LifePosterior, Unknowns
from pdldr_core.predictive.mean_stress_posterior import Shifts, shifts_at, with_uncertain_correction
from pdldr_core.predictive.sharing import borrow
from pdldr_core.study.specs import Fitted

_level_posteriors: Memo[LevelPosterior] = Memo(64)


class LifePosteriors:
    """`posteriors[stress]` is the `LifePosterior` at that load, worked out when it is first asked for."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        self._posteriors: dict[float, LifePosterior] = {}
        self._levels: dict[float, LevelPosterior] = {}

    def __getitem__(self, stress: float) -> LifePosterior:
        if stress not in self._posteriors:
            if self.lives.is_from_curve(stress):
                self._posteriors[stress] = self._corrected(self._from_curve(stress), stress)
            elif level := self.own_fit(stress):
                self._posteriors[stress] = self._corrected(_from_own_specimens(level, stress), stress)
            else:
                self._posteriors[stress] = self._typed(stress)
        return self._posteriors[stress]

    def shifts(self, stress: float) -> Shifts:
        """How the life at this load changes with what is not known about a mean-stress correction."""
        return shifts_at(self.lives, stress)

    def _corrected(self, posterior: LifePosterior, stress: float) -> LifePosterior:
        return with_uncertain_correction(posterior, self.lives, stress, self.shifts(stress))

    def own_fit(self, stress: float) -> LevelPosterior | None:
        """The fit to the level's own specimens and first blocks; None for a life that is typed or from the curve.

        It is a Weibull where that family is chosen, and otherwise lognormal. MaxEnt and the KDE describe a sample
        without saying how well it is known, so they serve the published method only.
        """
        spec, tests = self.lives.spec(stress), self.lives.tests
        if not isinstance(spec, Fitted) or self.lives.is_from_curve(stress):
            return None
        if stress not in self._levels:
            family = WEIBULL if spec.family == "weibull" else LOGNORMAL
            sample, borrowed = tests.sample(stress, first_blocks=True), borrow(tests, stress)
            self._levels[stress] = _level_posteriors.get(
                (sample.key, family, borrowed), partial(LevelPosterior, sample, family, borrowed)
            )
        return self._levels[stress]

    def checks(self, levels: list[float]) -> list[Check]:
        """Which of the lives at these levels are taken as exact, and which lean on other levels."""
        load, checks = self.lives.study.load, []
        if typed := [level for level in levels if not self[level].keys]:
            where = listed(list(map(load.at, typed)))
            text = f"The typed life at {where} counts as exact: the confidence does not cover it."
            checks.append(Check("typed-life-exact", "note", text, "lives", typed[0]))
        if pooled := [level for level in levels if (fit := self.own_fit(level)) and fit.borrowed.freedom]:
            text = (
                f"With fewer than {FEW_FAILURES} failures at {listed(list(map(load.at, pooled)))}, the predictive "
                "results pool the scatter of ln N across the levels. They are too narrow if the lives scatter more "
                "there than at the other loads. Test more specimens there."
            )
            checks.append(Check("scatter-pooled", "caution", text, "specimens", pooled[0]))
        return checks

    def prepare(self, levels: list[float], monitor: Monitor) -> None:
        """Do the slow part of the S-N curve's posterior under a `monitor`, if any of these levels needs it."""
        if any(map(self.lives.is_from_curve, levels)):
            self._curve.prepare(monitor.quiet())

    @cached_property
    def _curve(self) -> CurvePosterior:
        return CurvePosterior(self.lives)

    @property
    def endurance_life(self) -> LifePosterior | None:
        """Ne where it is taken from the S-N curve."""
        if self.lives.study.parameters.Ne is not None or fit_endurance_life(self.lives).distribution is None:
            return None
        return self._curve.endurance_life()

    def _typed(self, stress: float) -> LifePosterior:
        typed = self.lives[stress].known
        return LifePosterior((), lambda _, own: np.log(np.maximum(typed.at_score(own), 1e-300)))

    def _from_curve(self, stress: float) -> LifePosterior:
        """Close to a level with a life of its own, that level's distance from the curve fades in (`Lives.anchor`)."""
        curve_here = self._curve.at(stress)
        if (anchor := self.lives.anchor(stress)) is None:
            return curve_here
        level, weight = anchor
        own_life, curve_there = self[level], self._curve.finite_at(level)

        def adjusted(on_curve: LifePosterior, unknowns: Unknowns, own: Numbers) -> Array:
            distance = own_life.log_life(unknowns, own) - curve_there.log_life(unknowns, own)
            return on_curve.log_life(unknowns, own) + weight * distance

        keys = (*own_life.keys, *curve_here.keys)
        return LifePosterior(keys, partial(adjusted, curve_here), partial(adjusted, curve_here.of_failing_parts))


def _from_own_specimens(level: LevelPosterior, stress: float) -> LifePosterior:
    # Levels that pool their scatter err in it together.
    deviation_key = "pooled deviation" if level.borrowed.freedom else ("deviation", stress)
    mean_key = ("mean", stress)

    def log_life(unknowns: Unknowns, own: Numbers) -> Array:
        mean, deviation = level.at(unknowns[deviation_key], unknowns[mean_key])
        return mean + deviation * level.family.standard_at(own)

    return LifePosterior((deviation_key, mean_key), log_life)
