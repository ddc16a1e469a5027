"""What the specimens leave uncertain about the life at each level."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.lives import FEW_FAILURES, MIN_FAILURES, Lives
from pdldr_core.fitting.sn_curve import on_the_line, regressors
from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.outline import SCORES, SPREAD_SCORE, Outline
from pdldr_core.predictive.regression import Posterior
from pdldr_core.study.specs import Fitted

# Scatter differs between levels, so however many specimens the others have, they count for no more than this.
_MOST_BORROWED_FREEDOM = 10
_CURVE_KEYS = ("curve spread", "curve centre", "curve slope")
_LOG_RANGE = (-20.0, 41.0)

# A normal score for each thing that is not known, by its key.
Unknowns = Mapping[Hashable, Array]


@dataclass(frozen=True)
class Belief:
    """`log_life(unknowns, own)` is ln N for a part of normal score `own`. Levels that share a key share its error."""

    keys: tuple[Hashable, ...]
    log_life: Callable[[Unknowns, Numbers], Array]

    def life(self, unknowns: Unknowns, own: Numbers) -> Array:
        return np.exp(np.clip(self.log_life(unknowns, own), *_LOG_RANGE))


def _overall(belief: Belief) -> Outline:
    own, *scores = fixed_scores(2**13, len(belief.keys) + 1)
    unknowns = dict(zip(belief.keys, scores, strict=True))
    low, high = np.quantile(np.log(belief.life(unknowns, 0 * own)), scipy.special.ndtr([-SPREAD_SCORE, SPREAD_SCORE]))
    logs = np.quantile(np.log(belief.life(unknowns, own)), scipy.special.ndtr(SCORES))
    return Outline(logs[None], float(high - low) / (2 * SPREAD_SCORE))


class Beliefs:
    """Every fitted level is lognormal here, and counts the first blocks of two-level tests."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        self._beliefs: dict[float, Belief] = {}
        self._outlines: dict[float, Outline] = {}
        self._pooled: set[float] = set()

    def __getitem__(self, stress: float) -> Belief:
        if stress not in self._beliefs:
            self._beliefs[stress] = self._believe(stress)
        return self._beliefs[stress]

    def outline(self, stress: float) -> Outline:
        """Over all the populations that the level's specimens allow."""
        if stress not in self._outlines:
            self._outlines[stress] = _overall(self[stress])
        return self._outlines[stress]

    def outline_given(self, stress: float, unknowns: Unknowns) -> Outline:
        """In each population of `unknowns`, which are columns, if they settle this level."""
        belief = self[stress]
        if belief.keys and set(belief.keys) <= set(unknowns):
            return Outline(np.log(belief.life(unknowns, SCORES)))
        return self.outline(stress)

    def median_score(self, stress: float, unknowns: Unknowns) -> Array:
        """How many standard errors the median life of each population lies above the estimate."""
        outline = self.outline(stress)
        offset = np.log(self[stress].life(unknowns, np.zeros(1))) - outline.centre.item()
        return offset / (outline.centre_error or np.inf)

    def notes(self, levels: list[float]) -> list[Check]:
        def named(chosen: list[float]) -> str:
            return listed([self.lives.study.load.at(level) for level in chosen])

        notes = []
        if typed := [level for level in levels if not self[level].keys]:
            notes.append(
                Check(
                    "typed-life-exact",
                    "note",
                    f"The predictive results take the typed life at {named(typed)} as exact.",
                    "lives",
                )
            )
        if pooled := [level for level in levels if level in self._pooled]:
            notes.append(
                Check(
                    "scatter-pooled",
                    "note",
                    f"With fewer than {FEW_FAILURES} failures at {named(pooled)}, the predictive results pool the "
                    "scatter of ln N across the levels.",
                    "specimens",
                )
            )
        return notes

    @cached_property
    def _curve_posterior(self) -> Posterior | None:
        curve = self.lives.curve
        if curve is None or curve.tests is None:
            return None
        tests = on_the_line(curve.settings, self.lives.tests)
        return Posterior(regressors(tests, curve.reference), np.log(tests.n1), ~tests.failed_at_first)

    def _on_curve(self, stress: float) -> Belief:
        curve, posterior = self.lives.curve, self._curve_posterior
        assert curve is not None

        def log_life(unknowns: Unknowns, own: Numbers) -> Array:
            if posterior is None:
                return curve.log_median(stress) + curve.deviation * own
            line, deviation = posterior.at(*(unknowns[key] for key in _CURVE_KEYS))
            return curve.log_median(stress, line[..., 0], line[..., 1]) + deviation * own

        return Belief(_CURVE_KEYS if posterior else (), log_life)

    def _from_curve(self, stress: float) -> Belief:
        here = self._on_curve(stress)
        if (anchor := self.lives.anchor(stress)) is None:
            return here
        near, there, weight = self[anchor[0]], self._on_curve(anchor[0]), anchor[1]
        return Belief(
            (*near.keys, *here.keys),
            lambda *scores: here.log_life(*scores) + weight * (near.log_life(*scores) - there.log_life(*scores)),
        )

    def _believe(self, stress: float) -> Belief:
        if self.lives.is_from_curve(stress):
            return self._from_curve(stress)
        if not isinstance(self.lives.spec(stress), Fitted):
            typed = self.lives[stress].known
            return Belief((), lambda _, own: np.log(np.maximum(typed.at_score(own), 1e-300)))
        sample = self._sample(stress)
        failures, runouts = sample.failures, self.lives.tests.sample(stress).censored
        # A run-out tells of the scatter only if it outlasted the failures. Where those make up the number, the
        # other levels lend just enough to keep the tails from running away.
        few = failures.size + np.count_nonzero(runouts > np.median(failures)) < FEW_FAILURES
        borrowed = self._borrowed(stress, _MOST_BORROWED_FREEDOM if few else FEW_FAILURES - 1 - failures.size)
        if borrowed[1]:
            self._pooled.add(stress)
        logs = np.log(np.concatenate([sample.failures, sample.censored]))
        posterior = Posterior(np.ones((logs.size, 1)), logs, np.arange(logs.size) >= sample.failures.size, borrowed)
        spread, centre = "pooled spread" if borrowed[1] else ("spread", stress), ("centre", stress)

        def log_life(unknowns: Unknowns, own: Numbers) -> Array:
            mean, deviation = posterior.at(unknowns[spread], unknowns[centre])
            return mean[..., 0] + deviation * own

        return Belief((spread, centre), log_life)

    def _sample(self, stress: float) -> LifeSample:
        return self.lives.tests.sample(stress, first_blocks=True)

    def _borrowed(self, stress: float, most_freedom: int) -> tuple[float, float]:
        if most_freedom <= 0:
            return 0.0, 0.0
        squares = freedom = 0.0
        for level in self.lives.tests.levels:
            sample = self._sample(level)
            if level != stress and (failures := sample.failures.size) >= MIN_FAILURES:
                # A censored fit's deviation has the divisor n, a plain one's n − 1.
                squares += sample.log_fit[1] ** 2 * (failures - (not sample.censored.size))
                freedom += failures - 1
        kept = min(freedom, most_freedom)
        return (squares * kept / freedom, kept) if freedom else (0.0, 0.0)
