"""How probable a group of two-level tests is under a rule, its parameters and the size τ of its error.

The error of the fitted lives is common to the group, as is half of the rule's; so fifty tests at one n1 do not
count as fifty independent confirmations of the rule.
"""

import numpy as np
import scipy

from pdldr_core.arrays import Array
from pdldr_core.observations import TwoLevelGroup
from pdldr_core.predictive.beliefs import Outline
from pdldr_core.predictive.rule_error import COMMON_SHARE
from pdldr_core.quantiles import sorted_quantiles
from pdldr_core.rules.base import Rule, Values

_FIRST_SCORES = np.linspace(-3.4, 2.8, 20)
_FIRST_WEIGHTS = np.exp(-(_FIRST_SCORES**2) / 2) / np.exp(-(_FIRST_SCORES**2) / 2).sum()
_TYPICAL_NODE = int(np.searchsorted(_FIRST_SCORES, 0))
_SHIFTS, _SHIFT_WEIGHTS = np.polynomial.hermite_e.hermegauss(7)
_MOST_FAILURES, _MOST_RUNOUTS = 16, 4


def _representatives(lives: Array, most: int) -> tuple[Array, Array]:
    """ln n2 and weights; a large group is stood in for by the means of its slices."""
    slices = np.array_split(np.sort(np.log(lives)), min(most, lives.size)) if lives.size else []
    return np.array([part.mean() for part in slices]), np.array([part.size for part in slices])


class GroupLikelihood:
    def __init__(self, group: TwoLevelGroup, first: Outline, second: Outline, correlation: float) -> None:
        self.group, self._second, self._correlation = group, second, correlation
        failed = np.searchsorted(first.logs, np.log(group.n1) + 1e-6) / first.logs.size
        shares = failed + (1 - failed) * scipy.special.ndtr(_FIRST_SCORES)
        # Nodes over the first lives that survive n1.
        floor = np.log(group.n1) + 0.02 * scipy.special.ndtr(_FIRST_SCORES)
        self._first_lives = np.exp(np.maximum(sorted_quantiles(first.logs, shares), floor))
        self._first_scores = scipy.special.ndtri(np.minimum(shares, 1 - 1e-6))
        self._first_error = first.centre_error
        self._failures = _representatives(group.n2.failures, _MOST_FAILURES)
        self._runouts = _representatives(group.n2.censored, _MOST_RUNOUTS)

    def _log_remaining(self, rule: Rule, parameters: Values, first_shift: float, second_shift: float) -> Array:
        second = self._second.centre + self._correlation * self._second.own_deviation * self._first_scores
        high_low = self.group.first > self.group.second
        lives = {"N1": self._first_lives * np.exp(first_shift), "N2": np.exp(second + second_shift)}
        values = rule.admissible({**parameters, **lives}, high_low)
        cycles = rule.after(self.group.n1, *rule.terms(values, high_low))
        return np.log(np.maximum(np.atleast_2d(cycles), 1e-6 * lives["N2"]))

    def __call__(self, rule: Rule, parameters: Values, tau: Array) -> Array:
        """For each row of the parameters and τ, which are columns: the log-likelihood, and the mean and variance of
        the standard score of the rule's common error."""
        # Given N1, ln n2 is nearly linear in ln N2, and so nearly normal.
        step = max(self._second.own_deviation, 0.01)
        above, centres, below = (self._log_remaining(rule, parameters, 0, shift) for shift in (step, 0, -step))
        gain, beta1 = (above - below) / (2 * step), self.group.n1 / self._first_lives
        variances = (
            gain**2 * self._second.own_deviation**2 * (1 - self._correlation**2) + (1 - COMMON_SHARE) * tau**2 * beta1
        )
        # Each node is at least as wide as half its distance from the next, or their sum would be lumpy.
        variances = np.maximum(variances, np.gradient(centres, axis=1) ** 2 / 4)
        first_effect = (self._log_remaining(rule, parameters, self._first_error, 0) - centres)[:, _TYPICAL_NODE]
        of_rule = COMMON_SHARE * tau[:, 0] ** 2 * (beta1 @ _FIRST_WEIGHTS)
        common = of_rule + (gain @ _FIRST_WEIGHTS * self._second.centre_error) ** 2 + first_effect**2
        shifts, log_weights = self._over_common_error(np.broadcast_to(centres, variances.shape), variances, common)
        weights, share = scipy.special.softmax(log_weights, axis=1), of_rule / common
        mean = (weights * shifts).sum(axis=1)
        variance = (weights * (shifts - mean[:, None]) ** 2).sum(axis=1)
        total = scipy.special.logsumexp(log_weights, axis=1)
        return np.stack([total, mean * np.sqrt(share / common), 1 - share + share * variance / common])

    def _over_common_error(self, centres: Array, variances: Array, common: Array) -> tuple[Array, Array]:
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
        expected = (centres[:, None, :] + shifts[:, :, None]).astype(np.float32)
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
