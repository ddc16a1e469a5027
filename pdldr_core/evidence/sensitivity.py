"""First-order and total Sobol' indices of n2, by the estimators of Saltelli and Jansen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.remaining_life import bounded
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, generator, in_parallel, sobol_scores
from pdldr_core.rules.base import Rule

_BASE = 2**12
HOW_COUNTED = (
    "A part that breaks in the first block counts as n2 = 0. The inputs are the published method's, taken as "
    "independent. Intervals are 95%, for the Monte Carlo error."
)


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Arrays of [first-order or total, n1, input]; NaN where n2 does not vary."""

    rule: Rule
    names: list[str]
    n1: tuple[float, ...]
    indices: Array
    half_widths: Array


def sobol_indices(inputs: Inputs, rule: Rule, n1_values: Sequence[float], monitor: Monitor) -> Sensitivity:
    known = {name: inputs.distributions[name] for name in ("N1", "N2", *rule.needs)}
    names = [name for name, distribution in known.items() if distribution.std]

    def replicate(index: int) -> Array:
        scores = sobol_scores(_BASE, 2 * len(known), generator(inputs.study.simulation.seed, Stream.SENSITIVITY, index))
        a, b = (
            bounded({name: known[name].at_score(row) for name, row in zip(known, half, strict=True)})
            for half in (scores[::2], scores[1::2])
        )
        # Rows: A, B, then A with each input in turn taken from B.
        mixed = {
            name: np.stack([a[name], b[name], *(b[name] if name == other else a[name] for other in names)])
            for name in known
        }
        return np.stack([_estimate(rule.remaining(n1, mixed, inputs.pair.high_low)) for n1 in n1_values], axis=1)

    estimates = np.array(in_parallel(replicate, range(REPLICATES), monitor))
    reach = scipy.special.stdtrit(REPLICATES - 1, 0.975) / np.sqrt(REPLICATES)
    return Sensitivity(rule, names, tuple(n1_values), estimates.mean(axis=0), reach * estimates.std(axis=0, ddof=1))


def _estimate(lives: Array) -> Array:
    lives = lives[:, ~np.isnan(lives).any(axis=0)]
    if np.count_nonzero(lives[:2]) < 40 or lives[:2].std() <= 1e-9 * lives[:2].mean():
        return np.full((2, len(lives) - 2), np.nan)
    standard = (lives - lives[:2].mean()) / lives[:2].std()
    change = standard[2:] - standard[0]
    return np.stack([(standard[1] * change).mean(axis=1), (change**2).mean(axis=1) / 2])
