"""First-order and total Sobol' indices of n2, by the estimators of Saltelli and Jansen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.remaining_life import bounded
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, generator, in_parallel, sobol_scores
from pdldr_core.rules.base import Rule

# The draws in each of the two base samples of a replicate.
_BASE = 2**12
# With fewer survivors than this in both together, there is no variance to share out.
_FEWEST_SURVIVORS = 40
HOW_COUNTED = (
    "A part that breaks in the first block counts as n2 = 0. The inputs are the published method's, taken as "
    "independent. Intervals are 95%, for the Monte Carlo error."
)


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The Sobol' indices of one rule's n2, and the half-widths of their 95% intervals.

    Both arrays have the shape (2, n1, inputs): the first-order indices and then the total ones, with the inputs in the
    order of `names`. They are NaN where n2 does not vary, or has no variance since some parts never fail.
    """

    rule: Rule
    names: list[str]
    n1: tuple[float, ...]
    indices: Array
    half_widths: Array


def sobol_indices(inputs: Inputs, rule: Rule, n1_values: Sequence[float], monitor: Monitor) -> Sensitivity:
    """The share of the variance of n2 that each input with scatter causes, at each n1 (docs/method.md, "Evidence")."""
    known = {name: inputs.distributions[name] for name in ("N1", "N2", *rule.needs)}
    varying = [name for name, distribution in known.items() if distribution.std]

    def sample(scores: Array) -> dict[str, Array]:
        return bounded({name: known[name].at_score(row) for name, row in zip(known, scores, strict=True)})

    def estimate_replicate(index: int) -> Array:
        rng = generator(inputs.study.simulation.seed, Stream.SENSITIVITY, index)
        scores = sobol_scores(_BASE, 2 * len(known), rng)
        values = _mixed_samples(sample(scores[::2]), sample(scores[1::2]), varying)
        if rule.defined is not None:
            kept = rule.defined(values).all(axis=0)
            values = {name: np.compress(kept, rows, axis=1) for name, rows in values.items()}
        n2_after = rule.remaining_after(values, inputs.pair.high_low)
        estimates = [_estimate(n2_after(n1)) for n1 in n1_values]
        return np.stack(estimates, axis=1)

    estimates = np.array(in_parallel(estimate_replicate, range(REPLICATES), monitor))
    # Student's 95% interval for the mean over the replicates.
    half_width_factor = scipy.special.stdtrit(REPLICATES - 1, 0.975) / np.sqrt(REPLICATES)
    return Sensitivity(
        rule=rule,
        names=varying,
        n1=tuple(n1_values),
        indices=estimates.mean(axis=0),
        half_widths=half_width_factor * estimates.std(axis=0, ddof=1),
    )


def _mixed_samples(a: dict[str, Array], b: dict[str, Array], varying: list[str]) -> dict[str, Array]:
    """Each input with a row per sample: A, B, and then A with each of the `varying` inputs in turn taken from B."""
    mixed = {}
    for name in a:
        swapped = [b[name] if name == taken else a[name] for taken in varying]
        mixed[name] = np.stack([a[name], b[name], *swapped])
    return mixed


def _estimate(n2: Array) -> Array:
    """The first-order and total indices, of shape (2, inputs), from n2 with the rows of `_mixed_samples`.

    With n2 standardised, and Δ its change from sample A when one input is taken from B, the first-order index is the
    mean of n2(B)·Δ (Saltelli), and the total index half the mean of Δ² (Jansen).
    """
    base = n2[:2]
    undefined = np.full((2, len(n2) - 2), np.nan)
    if np.count_nonzero(base > 0) < _FEWEST_SURVIVORS or is_endless(n2.max()):
        return undefined
    mean, variance = base.mean(), base.var()
    if variance <= (1e-9 * mean) ** 2:
        return undefined
    change = n2[2:] - n2[0]
    first_order = np.einsum("id,d->i", change, n2[1] - mean)
    total = np.einsum("id,id->i", change, change) / 2
    return np.stack([first_order, total]) / (variance * n2.shape[1])
