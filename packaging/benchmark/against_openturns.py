"""The 1, 50 and 99% quantiles of n2 by the DLDR at 100 values of n1, for the steel-045 reference study."""

from collections.abc import Callable
from functools import partial

import numpy as np
import openturns as ot
from checkout import ROOT
from msgspec.structs import replace

from benchmark.timing import report, timed
from pdldr_core import Parameters, Simulation, open_study
from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT
from pdldr_core.distributions.maxent import MaxEntDensity, maxent
from pdldr_core.fitting.inputs import fit_inputs
from pdldr_core.monte_carlo.remaining_life import RuleDraws
from pdldr_core.published.draws import draw_inputs
from pdldr_core.rules import MAIN_RULE

_REFERENCE = open_study(ROOT / "tests" / "data" / "reference" / "steel-045.pdldr")
STUDY = replace(_REFERENCE, parameters=Parameters(alpha=_REFERENCE.parameters.alpha, B=_REFERENCE.parameters.B))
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
    """OpenTURNS at the fastest we could make it: the knee worked out once, and no sample copied for each n1."""
    ot.RandomGenerator.SetSeed(seed)
    if sobol:
        experiment = ot.LowDiscrepancyExperiment(ot.SobolSequence(), inputs, draws)
        experiment.setRandomize(True)
    sample = experiment.generate() if sobol else inputs.getSample(draws)
    knee = (
        "var s := (N1 / N2)^(0.34 * (1 + ca * za)); var b := 0.45 * (1 + cb * zb); L1 := N1; L2 := N2; k1 := (1 "
        "- b) * s; k2 := b * s"
    )
    knees = ot.SymbolicFunction(["N1", "N2", "za", "zb", "ca", "cb"], ["L1", "L2", "k1", "k2"], knee)(sample)
    first, quantiles = np.sort(np.asarray(knees)[:, 0]), []
    for n1 in N1:
        rule = (
            f"var x := {n1} / L1; n2 := if(x >= 1, -1, L2 * if(x <= k1, 1 + (k2 - 1) * x / k1, k2 * (1 - x) / (1 "
            "- k1)))"
        )
        cycles = ot.SymbolicFunction(["L1", "L2", "k1", "k2"], ["n2"], rule)(knees)
        failed = np.searchsorted(first, n1) / draws
        quantiles.append(
            np.array(cycles.computeQuantilePerComponent([failed + (1 - failed) * p for p in (0.01, 0.5, 0.99)])).ravel()
        )
    return np.array(quantiles)


def _errors_and_times(methods: list[Callable[[int], Array]], truth: Array) -> list[tuple[float, float]]:
    """For each method, the 1% quantile's root-mean-square relative error over n1 and seeds, and its best time.

    The methods take turns, so that a slow spell of the machine falls on them all.
    """
    rounds = [[timed(partial(method, seed)) for method in methods] for seed in range(1, SEEDS + 1)]
    outcomes = []
    for runs in zip(*rounds, strict=True):
        errors = np.array([found[:, 0] / truth[:, 0] - 1 for _, found in runs])
        outcomes.append((float(np.sqrt(np.mean(errors**2))), min(time for time, _ in runs)))
    return outcomes


def measure() -> None:
    inputs, sizes = _their_inputs(), [2**power for power in range(14, 22)]
    methods: list[Callable[[int], Array]] = [partial(theirs, inputs, sobol, DRAWS) for sobol in (False, True)]
    methods += [partial(ours, draws) for draws in sizes]
    plain, sobol, *of_ours = _errors_and_times(methods, truth=ours(2**23, seed=0))
    ladder = dict(zip(sizes, of_ours, strict=True))
    our_time, their_time = ladder[DRAWS][1], plain[1]
    report(
        "Equal draws (2^20), against OpenTURNS",
        f"{their_time / our_time:.1f} times as fast ({our_time:.2f} s, {their_time:.2f} s)",
        "at least 10",
    )
    for name, (error, time), target in (("plain Monte Carlo", plain, "at least 100"), ("Sobol' sampling", sobol, "")):
        draws = next((draws for draws, (our_error, _) in ladder.items() if our_error <= error), None)
        if draws is None:
            report(f"Equal error, against its {name}", f"not reached with {max(ladder):,} draws", target)
            continue
        our_error, our_best = ladder[draws]
        detail = f"{draws:,} draws err by {our_error:.2%} in {our_best:.3f} s; its 2^20 by {error:.2%} in {time:.2f} s"
        report(f"Equal error, against its {name}", f"{time / our_best:.1f} times as fast ({detail})", target)
