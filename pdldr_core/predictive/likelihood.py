"""How probable a group of two-level tests is under a rule, its parameters and the size τ of its error.

The error of the fitted lives is common to the group, as is half of the rule's; so fifty tests at one n1 do not
count as fifty independent confirmations of the rule.
"""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.predictive.outline import Outline
from pdldr_core.predictive.rule_error import COMMON_SHARE
from pdldr_core.rules.base import Rule, Values

_FIRST_SCORES = np.linspace(-3.4, 2.8, 20)
_FIRST_WEIGHTS = np.exp(-(_FIRST_SCORES**2) / 2) / np.exp(-(_FIRST_SCORES**2) / 2).sum()
_TYPICAL = [int(np.searchsorted(_FIRST_SCORES, 0))]
_SHIFTS, _SHIFT_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_MOST_FAILURES, _MOST_RUNOUTS = 16, 4


def _representatives(lives: Array, most: int) -> tuple[Array, Array]:
    """ln n2 and weights; a large group is stood in for by the means of its slices."""
    slices = np.array_split(np.sort(np.log(lives)), min(most, lives.size)) if lives.size else []
    return np.array([part.mean() for part in slices]), np.array([part.size for part in slices])


class GroupLikelihood:
    def __init__(self, group: TwoLevelGroup, correlation: float) -> None:
        self.group, self._correlation = group, correlation
        self._failures = _representatives(group.n2.failures, _MOST_FAILURES)
        self._runouts = _representatives(group.n2.censored, _MOST_RUNOUTS)

    def _survivors(self, first: Outline) -> tuple[Array, Array]:
        """Nodes over the first lives that outlast n1, and their normal scores."""
        log_n1, above = np.log(self.group.n1), scipy.special.ndtr(_FIRST_SCORES)
        failed = first.share_up_to(log_n1 + 1e-6)
        scores = scipy.special.ndtri(np.minimum(failed + (1 - failed) * above, 1 - 1e-6))
        return np.exp(np.maximum(first.at(scores), log_n1 + 0.02 * above)), scores

    def __call__(self, rule: Rule, parameters: Values, first: Outline, second: Outline) -> Array:
        """For each row of the parameters and "tau", which are columns: the log-likelihood, then the arrays of
        `Revealed`. Those hold only if `second` has no `centre_error`."""
        n1, high_low, tau = self.group.n1, self.group.first > self.group.second, parameters["tau"]
        (first_lives, first_scores), deviation = self._survivors(first), second.own_deviation
        second_lives = np.exp(second.centre + self._correlation * deviation * first_scores)

        def log_remaining(first_life: Array, second_life: Array) -> Array:
            values = rule.admissible({**parameters, "N1": first_life, "N2": second_life}, high_low)
            return np.log(np.maximum(rule.n2_after(n1, *rule.precompute(values, high_low)), 1e-6 * second_life))

        # Given N1, ln n2 is nearly linear in ln N2, and so nearly normal.
        step = np.maximum(deviation, 0.01)
        above, centres, below = (log_remaining(first_lives, second_lives * np.exp(shift)) for shift in (step, 0, -step))
        gain, beta1 = (above - below) / (2 * step), n1 / first_lives
        variances = gain**2 * deviation**2 * (1 - self._correlation**2) + (1 - COMMON_SHARE) * tau**2 * beta1
        # Each node is at least as wide as half its distance from the next, or their sum would be lumpy.
        variances = np.maximum(variances, np.gradient(centres, axis=1) ** 2 / 4)
        longer = log_remaining(first_lives[:, _TYPICAL] * np.exp(first.centre_error), second_lives[:, _TYPICAL])
        roots = np.sqrt(COMMON_SHARE * beta1)
        of_rule = tau[:, 0] * (roots @ _FIRST_WEIGHTS)
        of_first, of_second = (longer - centres[:, _TYPICAL])[:, 0], gain @ _FIRST_WEIGHTS * second.centre_error
        common = of_rule**2 + of_first**2 + of_second**2
        # The rule's part of the common error is larger for parts with a shorter N1.
        reach = 1 + (of_rule / common)[:, None] * (tau * roots - of_rule[:, None])
        centres = np.broadcast_to(centres, variances.shape)
        shifts, log_weights = self._over_common_error(centres, variances, common, reach)
        weights = scipy.special.softmax(log_weights, axis=1)
        mean = (weights * shifts).sum(axis=1)
        variance = np.clip((weights * (shifts - mean[:, None]) ** 2).sum(axis=1), 1e-6 * common, common)
        # The tests measure the sum of the common errors, with this precision. The rule's is what the lives' leave.
        precision = 1 / variance - 1 / common
        left = 1 / (1 + precision * of_rule**2)
        score = left * of_rule * mean / variance
        # A longer N1 also shrinks the rule's error, through sqrt(β1).
        slope = -left * of_rule * precision * (of_first - of_rule * score * first.centre_error / 2)
        return np.stack([scipy.special.logsumexp(log_weights, axis=1), score, slope, left])

    def _over_common_error(self, centres: Array, variances: Array, common: Array, reach: Array) -> tuple[Array, Array]:
        """Gauss-Hermite nodes and their log-weights, centred where a normal approximation puts the common error."""
        (failures, weights), (runouts, runout_weights) = self._failures, self._runouts
        mean = centres @ _FIRST_WEIGHTS
        variance = (variances + (centres - mean[:, None]) ** 2) @ _FIRST_WEIGHTS
        observed = np.average(np.concatenate([failures, runouts]), weights=np.concatenate([weights, runout_weights]))
        pull = common / (common + variance / max(weights.sum(), 0.5))
        width = np.sqrt(common * (1 - pull))
        shifts = (pull * (observed - mean))[:, None] + width[:, None] * _SHIFTS
        total = np.log(_SHIFT_WEIGHTS * np.sqrt(1 - pull)[:, None]) + _SHIFTS**2 / 2 - shifts**2 / (2 * common[:, None])

        scale = (1 / np.sqrt(variances)).astype(np.float32)[:, None, :]
        expected = (centres[:, None, :] + shifts[:, :, None] * reach[:, None, :]).astype(np.float32)
        mass = (_FIRST_WEIGHTS * scale).astype(np.float32)
        for value, weight in zip(failures.tolist(), weights, strict=True):
            squares = ((value - expected) * scale) ** 2
            nearest = squares.min(axis=2, keepdims=True)
            density = (mass * np.exp(np.maximum((nearest - squares) / 2, -50))).sum(axis=2)
            total += weight * (np.log(density) - nearest[..., 0] / 2)
        for value, weight in zip(runouts.tolist(), runout_weights, strict=True):
            total += weight * np.log(
                scipy.special.ndtr(((expected - value) * scale).astype(float)) @ _FIRST_WEIGHTS + 1e-300
            )
        return shifts, total
