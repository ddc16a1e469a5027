"""The 1, 50 and 99% quantiles of n2 by the DLDR at 100 values of n1, for the steel-045 reference study."""

from collections.abc import Callable
from functools import partial

import numpy as np
import openturns as ot
from checkout import ROOT

from benchmark.timing import best_time, report, timed
from pdldr_core import Simulation, open_study
from pdldr_core.arrays import Array
from pdldr_core.distributions.maxent import MaxEntDensity, maxent
from pdldr_core.inputs import fit_inputs
from pdldr_core.progress import SILENT
from pdldr_core.rules import MAIN_RULE
from pdldr_core.simulation import RuleDraws, draw_inputs

STUDY = open_study(ROOT / "tests" / "data" / "reference" / "steel-045.pdldr")
N1 = np.linspace(0, 160_000, 100).tolist()
DRAWS, SEEDS = 2**20, 4


def ours(draws: int, seed: int = 1) -> Array:
    maxent.cache_clear()
    blocks = draw_inputs(fit_inputs(STUDY), SILENT, Simulation(samples=draws, seed=seed))
    rows = RuleDraws(MAIN_RULE, blocks, True, SILENT).along(N1, 0.98, (), SILENT)
    return np.array([row.survivors.band(0.98) for row in rows.values() if row.survivors])


def _their_inputs() -> "ot.Distribution":
    """The lives as truncated normals of the same multipliers; α and B as normals with a uniform COV."""
    marginals = []
    for name in ("N1", "N2"):
        density = fit_inputs(STUDY).distributions[name]
        assert isinstance(density, MaxEntDensity)
        _, linear, square = density.multipliers
        marginals.append(ot.TruncatedNormal(-linear / (2 * square), (2 * square) ** -0.5, 0, 20 * density.mean))
    return ot.JointDistribution([*marginals, ot.Normal(), ot.Normal(), ot.Uniform(0.05, 0.1), ot.Uniform(0.05, 0.1)])


def theirs(inputs: "ot.Distribution", sobol: bool, draws: int, seed: int = 1) -> Array:
    """OpenTURNS samples and takes the quantiles. The rule is in NumPy, with its knee worked out once."""
    ot.RandomGenerator.SetSeed(seed)
    if sobol:
        experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), inputs, draws)
        experiment.setRandomize(True)
    first, second, alpha, b, alpha_cov, b_cov = np.array(
        experiment.generate() if sobol else inputs.getSample(draws)
    ).T.copy()
    s, b = (first / second) ** (0.34 * (1 + alpha_cov * alpha)), 0.45 * (1 + b_cov * b)
    knee1, before, beyond = (1 - b) * s, (b * s - 1) / ((1 - b) * s), b * s / (1 - (1 - b) * s)
    quantiles = []
    for n1 in N1:
        beta1 = n1 / first
        cycles = (second * np.where(beta1 <= knee1, 1 + before * beta1, beyond * (1 - beta1)))[beta1 < 1]
        quantiles.append(np.array(ot.Sample(cycles[:, None]).computeQuantilePerComponent([0.01, 0.5, 0.99])).ravel())
    return np.array(quantiles)


def _error_and_time(method: Callable[[int, int], Array], draws: int, truth: Array) -> tuple[float, float]:
    """The 1% quantile's root-mean-square relative error over n1 and seeds, and the best time."""
    runs = [timed(partial(method, draws, seed)) for seed in range(1, SEEDS + 1)]
    return float(np.sqrt(np.mean([(found[:, 0] / truth[:, 0] - 1) ** 2 for _, found in runs]))), min(
        time for time, _ in runs
    )


def measure() -> None:
    inputs, truth, our_time = _their_inputs(), ours(2**23, seed=0), best_time(partial(ours, DRAWS))
    ladder = {draws: _error_and_time(ours, draws, truth) for draws in (2**power for power in range(13, 22))}
    for name, sobol, target in (("plain Monte Carlo", False, "at least 30"), ("Sobol' sampling", True, "")):
        error, time = _error_and_time(partial(theirs, inputs, sobol), DRAWS, truth)
        if not sobol:
            report(
                "Equal draws (2^20), against OpenTURNS",
                f"{time / our_time:.1f} times as fast ({our_time:.2f} s, {time:.2f} s)",
                "at least 4",
            )
        draws = next((draws for draws, (our_error, _) in ladder.items() if our_error <= error), None)
        if draws is None:
            report(f"Equal error, against its {name}", f"not reached with {max(ladder):,} draws", target)
            continue
        our_error, our_best = ladder[draws]
        detail = f"{draws:,} draws err by {our_error:.2%} in {our_best:.3f} s; its 2^20 by {error:.2%} in {time:.2f} s"
        report(f"Equal error, against its {name}", f"{time / our_best:.1f} times as fast ({detail})", target)
