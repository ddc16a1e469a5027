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
    """The automatic choice and its reason."""
    failures = plural(sample.failures.size, "failure")
    error = deviation_error(sample.failures)
    if sample.failures.size < KDE_MIN_FAILURES:
        why_not_kde = f"with {failures} there are too few for a KDE, which needs {KDE_MIN_FAILURES}"
    elif error > KDE_MAX_ERROR:
        why_not_kde = f"the deviation is known only to {error:.1%}, and a KDE needs {KDE_MAX_ERROR:.1%}"
    else:
        return (
            "kde",
            f"KDE, since {failures} fix the deviation to {error:.1%} ({KDE_MAX_ERROR:.1%} is needed).",
        )
    cov = sample.moments[1]
    if cov > 1:
        return "lognormal", (
            f"MaxEnt of ln N (the lognormal), since {why_not_kde}, and MaxEnt of N does not exist at a COV "
            f"above 1 (here {rounded(cov)})."
        )
    return "maxent", f"MaxEnt, since {why_not_kde}."


def describe_convergence(failures: Array) -> str:
    """The kurtosis of a small sample says little (of any three values it is 1.5), so there the count is all."""
    if failures.size < KDE_MIN_FAILURES:
        return f"With {plural(failures.size, 'failure')} there are too few for a KDE, which needs {KDE_MIN_FAILURES}."
    return f"The deviation's standard error is {deviation_error(failures):.1%}, and a KDE needs {KDE_MAX_ERROR:.1%}."


def running_moments(lives: Array, seed: int, shuffles: int = 5) -> tuple[Array, Array, Array]:
    """Specimens counted (2 upward), and the running mean and deviation with one row per shuffle."""
    rng = np.random.default_rng(seed)
    centred = np.stack([rng.permutation(lives) for _ in range(shuffles)]) - lives.mean()
    counts = np.unique(np.linspace(2, lives.size, 400).round().astype(int))
    sums, squares = (np.cumsum(centred**power, axis=1)[:, counts - 1] for power in (1, 2))
    variance = np.maximum(squares - sums**2 / counts, 0) / (counts - 1)
    return counts, lives.mean() + sums / counts, np.sqrt(variance)
