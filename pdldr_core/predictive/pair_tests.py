"""The two-level tests of one pair of loads, held against a rule (docs/predictive-model.md)."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.predictive.common_error import CommonErrorPosterior
from pdldr_core.predictive.group_moments import GroupSurvivors
from pdldr_core.predictive.life_posterior import LogLifeQuantiles
from pdldr_core.predictive.rule_error import EACH_ERROR
from pdldr_core.rules.base import Rule, Values


class PairTests:
    """The groups of one pair of loads, with the lives at those loads."""

    def __init__(
        self, groups: list[TwoLevelGroup], first: LogLifeQuantiles, second: LogLifeQuantiles, correlation: float
    ) -> None:
        """The lives have one row, or one per draw. `correlation` is that of their normal scores."""
        self._groups, self._second_error = groups, second.median_error
        self._survivors = [GroupSurvivors(group, first, second, correlation) for group in groups]
        # How ln n2 answers to an error of the median ln N1 is found by trying one standard error.
        longer_first = LogLifeQuantiles(first.logs + first.median_error)
        self._with_longer_first = [
            GroupSurvivors(group, longer_first, second, correlation) if first.median_error else None for group in groups
        ]

    def observe(self, rule: Rule, parameters: Values, order_score: Array) -> CommonErrorPosterior:
        """The posterior of three errors: the pair error, and those of the median ln N1 and ln N2.

        The last two are in units of their standard errors, which are 0 where each draw has lives of its own.
        `parameters` holds "tau" and the rule's parameters. Like the order error's score, each has the shape (draws,).
        """
        deviation = EACH_ERROR * parameters["tau"]
        order_error = deviation * order_score
        errors = CommonErrorPosterior(np.stack(np.broadcast_arrays(deviation, 1.0, 1.0)))
        for group, survivors, longer in zip(self._groups, self._survivors, self._with_longer_first, strict=True):
            moments = survivors.moments(rule, parameters)
            gains = np.empty((3, deviation.size))
            gains[0] = moments.error_gain
            gains[1] = longer.moments(rule, parameters).mean - moments.mean if longer else 0
            gains[2] = self._second_error
            errors.observe(group.n2, moments.mean + moments.error_gain * order_error, moments.variance, gains)
        return errors
