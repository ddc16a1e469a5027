"""Whether a sample has converged well enough for a KDE (Fig. 6-9)."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import plural, rounded
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.study.specs import Family

KDE_MIN_FAILURES = 100
KDE_MAX_ERROR = 0.075


def deviation_error(lives: Array) -> float:
    """The relative standard error of the sample's deviation, sqrt((kurtosis − 1) / 4n)."""
    squares = (lives / lives.mean() - 1) ** 2
    if not squares.any():
        return 0.0
    kurtosis = np.mean(squares**2) / squares.mean() ** 2
    return float(np.sqrt(max(kurtosis - 1, 0) / (4 * lives.size)))


def choose_family(sample: LifeSample) -> tuple[Family, str]:
    """The automatic choice of a life's distribution, and its reason as a sentence (docs/method.md, "Inputs")."""
    failures = plural(sample.failures.size, "failure")
    error = deviation_error(sample.failures)
    if sample.failures.size < KDE_MIN_FAILURES:
        why_not_kde = f"with {failures} there are too few for a KDE, which needs {KDE_MIN_FAILURES}"
    elif error > KDE_MAX_ERROR:
        why_not_kde = f"the deviation is known only to {error:.1%}, and a KDE needs {KDE_MAX_ERROR:.1%}"
    else:
        return "kde", f"KDE, since {failures} fix the deviation to {error:.1%} ({KDE_MAX_ERROR:.1%} is needed)."
    _, cov = sample.moments
    if cov > 1:
        return "lognormal", (
            f"MaxEnt of ln N (the lognormal), since {why_not_kde}, and MaxEnt of N does not exist at a COV "
            f"above 1 (here {rounded(cov)})."
        )
    return "maxent", f"MaxEnt, since {why_not_kde}."


def describe_convergence(failures: Array) -> str:
    """A sentence on how near these lives come to what a KDE needs.

    The kurtosis of a small sample says little (of any three values it is 1.5), so there the count is all.
    """
    if failures.size < KDE_MIN_FAILURES:
        return f"With {plural(failures.size, 'failure')} there are too few for a KDE, which needs {KDE_MIN_FAILURES}."
    return f"The deviation's standard error is {deviation_error(failures):.1%}, and a KDE needs {KDE_MAX_ERROR:.1%}."


def running_moments(lives: Array, seed: int, shuffles: int = 5) -> tuple[Array, Array, Array]:
    """How the mean and the deviation of the lives settle as specimens are added, in random orders (Fig. 6-9).

    It returns up to 400 counts of specimens, from 2 upward, and then the running mean and the running deviation in
    cycles, each of shape (shuffles, counts).
    """
    rng = np.random.default_rng(seed)
    centred = np.stack([rng.permutation(lives) for _ in range(shuffles)]) - lives.mean()
    counts = np.unique(np.linspace(2, lives.size, 400).round().astype(int))
    sums = np.cumsum(centred, axis=1)[:, counts - 1]
    squares = np.cumsum(centred**2, axis=1)[:, counts - 1]
    variance = np.maximum(squares - sums**2 / counts, 0) / (counts - 1)
    return counts, lives.mean() + sums / counts, np.sqrt(variance)
