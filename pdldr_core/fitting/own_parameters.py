"""The parameters of a rule that a study has no setting for, as the published method takes them.

Such a parameter needs only a prior in its rule's module. The predictive model learns it with its uncertainty. The
published method takes it as exact, at its best fit.
"""

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.distributions.parametric import Constant
from pdldr_core.fitting.calibration import GroupMean
from pdldr_core.fitting.lives import FittedInput, Lives
from pdldr_core.fitting.parameters import group_means
from pdldr_core.rules import RULES
from pdldr_core.rules.base import Rule

# The weight of the distance from the priors' medians, in normal scores. It only decides between equally good fits.
_PULL_TO_MEDIAN = 1e-3


def fit_own_parameters(lives: Lives) -> dict[str, FittedInput]:
    """By name, for every rule that has such parameters. They belong to the material, so all groups contribute."""
    fitted = {}
    for rule in RULES.values():
        if names := [name for name in rule.needs if name not in SYMBOLS]:
            means = list(group_means(lives)[0].values())
            scores = _best_scores(rule, names, means) if means else np.zeros(len(names))
            reason = "Least squares through the two-level tests." if means else "The median of its prior."
            for name, score in zip(names, scores, strict=True):
                fitted[name] = FittedInput(Constant(float(rule.priors[name](np.array(score)))), reason)
    return fitted


def _best_scores(rule: Rule, names: list[str], means: list[GroupMean]) -> Array:
    """Least squares in β2 through the groups' means, over the parameters' normal scores under their priors."""

    def residuals(scores: Array) -> Array:
        values = {name: rule.priors[name](np.array(score)) for name, score in zip(names, scores, strict=True)}
        misses = []
        for group in means:
            lives = {"N1": np.array(group.N1), "N2": np.array(group.N2)}
            misses.append((float(rule.remaining(group.n1, values | lives, group.high_low)) - group.n2) / group.N2)
        return np.concatenate([misses, _PULL_TO_MEDIAN * scores])

    return scipy.optimize.least_squares(residuals, np.zeros(len(names)), bounds=(-5, 5)).x
