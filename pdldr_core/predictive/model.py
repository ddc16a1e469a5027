"""The remaining life of every part in the table of populations (docs/predictive-model.md).

    n2 = N2 · β2 · exp(e·w·sqrt(1 − β2)),    β2 = the rule's curve at β1 = n1/N1

N1, N2 and the error e are drawn once for each part, and serve every n1.
"""

from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.pair import Pair
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.monte_carlo.sampling import correlated
from pdldr_core.predictive.life_posterior import LifePosterior
from pdldr_core.predictive.populations import Scores, design_point, draw_scores, pooled, row_batches
from pdldr_core.predictive.rule_error import ratio_curve, ratio_with_model_error, separation
from pdldr_core.predictive.rule_posterior import RULE_KEYS, RulePosterior
from pdldr_core.predictive.strengthening import shows_strengthening
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules.base import Rule
from pdldr_core.study.specs import Calibrated

# The rows of a part's own scores: N2, N1, and then the rule's, which are its error and up to two typed parameters.
_N2_SCORE, _N1_SCORE, _FIRST_RULE_SCORE = range(3)
_SCORES_PER_PART = 5


@dataclass(frozen=True, eq=False)
class PartLives:
    """The lives of the table's parts at two loads. All rules share them.

    Attributes:
        first, second: N1 and N2 in cycles, of shape (populations, parts).
        medians: The populations' median lives among the parts that fail, as "N1" and "N2", and as "Ne" if the S-N curve
            gives that; of shape (populations, 1).
        strengthens: Whether tests show that the first block can make a part outlast a new one.
    """

    posteriors: LifePosteriors
    pair: Pair
    scores: Scores
    first: Array
    second: Array
    medians: dict[str, Array]
    strengthens: bool


def draw_part_lives(posteriors: LifePosteriors, pair: Pair, monitor: Monitor = SILENT) -> PartLives:
    """Draw the table's scores, and from them every part's two lives and every population's medians."""
    study, first, second = posteriors.lives.study, posteriors[pair.first], posteriors[pair.second]
    scales = {"N1": first.of_failing_parts, "N2": second.of_failing_parts}
    endurance = _endurance_life(posteriors)
    scales |= {"Ne": endurance} if endurance else {}
    # The first Sobol' dimensions are the most even, so N2 has them.
    keys = (*second.keys, *RULE_KEYS, *first.keys, *(endurance.keys if endurance else ()))
    scores = draw_scores(keys, own_size=_SCORES_PER_PART, dense_tails=2, study=study)
    monitor.check()
    second_scores = scores.own[_N2_SCORE]
    first_scores = correlated(second_scores, scores.own[_N1_SCORE], study.sequence.correlation)
    middle = np.zeros((len(scores.weights), 1))
    first_lives = first.life(scores.unknowns, first_scores).astype(np.float32)
    monitor.check()
    return PartLives(
        posteriors,
        pair,
        scores,
        first=first_lives,
        second=second.life(scores.unknowns, second_scores).astype(np.float32),
        medians={name: life.life(scores.unknowns, middle) for name, life in scales.items()},
        strengthens=shows_strengthening(posteriors, pair),
    )


def _endurance_life(posteriors: LifePosteriors) -> LifePosterior | None:
    """Ne from the S-N curve. That is slow, so it is left out unless the iso-damage rule, its one user, also has a q."""
    lives = posteriors.lives
    has_q = bool(lives.tests.groups) or not isinstance(lives.study.parameters.q_ratio, Calibrated)
    return posteriors.endurance_life if has_q else None


class PredictiveModel:
    """One rule on the table, to be asked at many n1.

    Attributes:
        posterior: What the two-level tests say of the rule.
        share_undefined: The share of all parts for which the rule has no value. They are left out.
        weights, first_lives: Each part's weight, and its N1 in cycles, in the populations that are not left out.
    """

    def __init__(self, rule: Rule, lives: PartLives, monitor: Monitor) -> None:
        pair, scores = lives.pair, lives.scores
        self.lives, self._study = lives, lives.posteriors.lives.study
        self._monitor = monitor
        self.posterior = RulePosterior(rule, lives.posteriors, pair, monitor)
        of_rule = scores.own[_FIRST_RULE_SCORE:][: self.posterior.own_size]
        values = self.posterior.values(scores.unknowns, of_rule) | lives.medians
        monitor.check()
        apart = separation(pair.first, pair.second, np.log(values["N1"] / values["N2"]))
        self._scaled_error = (apart * values["error"]).astype(np.float32)
        # A part that never fails at one of the loads either takes no damage there, or outlasts any.
        endless = is_endless(lives.first) | is_endless(lives.second)
        self._endless = endless if endless.any() else None
        self._curves = [
            (rows, ratio_curve(rule, {name: _in_rows(values[name], rows) for name in values}, pair.high_low))
            for rows in monitor.through(row_batches(lives.first), every=1)
        ]
        weights = scores.weights if rule.defined is None else scores.weights * rule.defined(values)
        totals = weights.sum(axis=1, keepdims=True)
        self.share_undefined = 0.0 if (weights > 0).all() else float(1 - totals.mean())
        self._in_use: slice | Array = slice(None) if totals.all() else totals[:, 0] > 0
        self.weights = weights[self._in_use] / totals[self._in_use]
        self.first_lives = lives.first[self._in_use]

    def remaining(self, n1: float) -> Array:
        """n2 in cycles, of shape (populations, parts); 0 for a part that broke in the first block.

        It takes no credit for strengthening, so every entry falls as n1 grows.
        """
        return self._remaining(n1, with_strengthening=False)

    def _remaining(self, n1: float, with_strengthening: bool) -> Array:
        first, second = self.lives.first, self.lives.second
        if n1 == 0:
            return second[self._in_use]
        cycles, applied = np.empty_like(second), np.float32(n1)
        for rows, beta2_at in self._monitor.through(self._curves, every=1):
            ratio = ratio_with_model_error(beta2_at(applied / first[rows]), self._scaled_error[rows])
            if not with_strengthening:
                np.clip(ratio, 0, 1, out=ratio)
            if self._endless is not None:
                ratio[self._endless[rows]] = 1
            ratio *= first[rows] > applied
            np.multiply(second[rows], ratio, out=cycles[rows])
        return cycles[self._in_use]

    def design_point(self, n1: float) -> DesignPoint:
        """The design life after n1 cycles. It counts first-block failures, and takes no credit for strengthening."""
        return self._design_point_of(self.remaining(n1))

    def survivors(self, n1: float) -> RemainingLife:
        """The predictive distribution of n2 among the parts that survive n1 cycles."""
        return self._survivors_of(self._remaining(n1, self.lives.strengthens), n1, with_errors=False)

    def at(self, n1: float, with_errors: bool) -> tuple[RemainingLife, DesignPoint]:
        """`survivors` and `design_point` from one pass over the parts, with the band's Monte Carlo errors if asked."""
        cycles = self._remaining(n1, self.lives.strengthens)
        survivors = self._survivors_of(cycles, n1, with_errors)
        if self.lives.strengthens:
            cycles = np.minimum(cycles, self.lives.second[self._in_use])
        return survivors, self._design_point_of(cycles)

    def design_life_of_survivors(self, n1: float) -> float | None:
        """The design life of a part that is known to have come through n1 cycles unbroken."""
        cycles = self.remaining(n1)
        weights = self.weights * (cycles > 0)
        totals = weights.sum(axis=1, keepdims=True)
        some_survive = totals[:, 0] > 0
        among_survivors = weights[some_survive] / totals[some_survive]
        return design_point(cycles[some_survive], among_survivors, self._study.design, None).cycles

    def first_design_life(self) -> float | None:
        """The design life at the first load alone. From that n1 on, the design life at the second is 0."""
        return design_point(self.first_lives, self.weights, self._study.design, None).cycles

    def _design_point_of(self, cycles: Array) -> DesignPoint:
        self._monitor.check()
        return design_point(cycles, self.weights, self._study.design, self._study.design.required_n2)

    def _survivors_of(self, cycles: Array, n1: float, with_errors: bool) -> RemainingLife:
        broke = self.lives.first <= np.float32(n1)
        p_fail_first = float(np.einsum("ij,ij->i", self.lives.scores.weights, broke).mean(dtype=float))
        distribution, errors = pooled(cycles, self.weights * (cycles > 0), self._study.simulation.band, with_errors)
        return RemainingLife(n1, 1.0 if broke.all() else min(p_fail_first, 1), distribution, errors)


def _in_rows(value: Array, rows: slice) -> Array:
    """Some populations' share of a value that broadcasts to (populations, parts)."""
    return value[rows] if value.ndim == 2 and len(value) > 1 else value
