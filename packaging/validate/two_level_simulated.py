"""The predictive band and the design life on simulated series, whose truth is known.

The truths are written out here, so as not to lean on the product's own rule.
"""

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from pdldr_core import Fitted, Life, Sequence, Simulation, Specimen, Study
from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules import RULES

HIGH, LOW = 400.0, 300.0
MEDIANS, DEVIATIONS = (1e5, 1e6), (0.25, 0.4)
FIXED_ALPHA, FIXED_B = 0.3, 0.55
TESTED_N1, UNTESTED_N1 = (15_000.0, 55_000.0), 35_000.0
EVERY_N1 = (5_000.0, 15_000.0, 35_000.0, 55_000.0)
# Stops a quarter of the single-level tests at the lower load.
RUNOUT_LIMIT = 1.31e6
# The specimens at each level and in each group, and the cycles at which tests stop.
CASES = ((3, math.inf), (5, math.inf), (15, math.inf), (10, RUNOUT_LIMIT))


@dataclass(frozen=True)
class Truth:
    """How the series are made, and how they are analysed.

    Attributes:
        asked, tested: The n1 at which predictions are judged, and those of the two-level tests.
        tau: The size of the rule's error. With None, each series has its own α, B and τ, from the product's priors.
        is_erratic: Whether the error that parts share is unrelated from one n1 to the next, against the model.
        strengthens: Whether β2 = (1 − β1)(1 + 4·β1), which no rule gives.
        is_weibull: Whether the lives are Weibull, and are analysed as such.
        rule: The rule that gives the answer.
    """

    label: str
    asked: tuple[float, ...] = EVERY_N1
    tested: tuple[float, ...] = TESTED_N1
    tau: float | None = None
    is_erratic: bool = False
    strengthens: bool = False
    is_weibull: bool = False
    rule: str = "dldr"


TRUTHS = (
    Truth("A", asked=(0.0,), tested=()),
    Truth("B", asked=(UNTESTED_N1,), tested=()),
    Truth("C"),
    Truth("D", asked=(UNTESTED_N1,), is_erratic=True),
    Truth("E", tau=0),
    Truth("F", tau=0, strengthens=True),
    Truth("G", tested=TESTED_N1[1:], tau=0, rule="miner"),
    Truth("H", asked=(0.0, UNTESTED_N1), tested=(), is_weibull=True),
)


@dataclass(frozen=True)
class Material:
    """One series' true rule. `shared_error` is, by n1, the normal score of the error that all its parts share."""

    truth: Truth
    alpha: float
    b: float
    tau: float
    shared_error: dict[float, float]

    def parts(self, rng: np.random.Generator, size: int, n1: float) -> tuple[Array, Array]:
        """N1 and n2 in cycles; n2 is 0 after a failure in the first block. Each part has a knee of its own."""
        first, second = (
            median * np.exp(deviation * self._scatter(rng, size))
            for median, deviation in zip(MEDIANS, DEVIATIONS, strict=True)
        )
        beta1 = np.minimum(n1 / first, 1)
        if self.truth.strengthens:
            return first, second * (1 - beta1) * (1 + 4 * beta1)
        s = np.minimum((first / second) ** self.alpha, max(1, 0.99 / max(self.b, 1 - self.b)))
        knee1, knee2 = (1 - self.b) * s, self.b * s
        beta2 = np.where(beta1 <= knee1, 1 + (knee2 - 1) * beta1 / knee1, knee2 * (1 - beta1) / (1 - knee1))
        score = math.sqrt(2 / 3) * self.shared_error.get(n1, 0) + math.sqrt(1 / 3) * rng.standard_normal(size)
        return first, second * np.minimum(beta2 * np.exp(self.tau * score * np.sqrt(1 - beta2)), 1)

    def _scatter(self, rng: np.random.Generator, size: int) -> Array:
        """With the median 0 and the standard deviation 1."""
        if self.truth.is_weibull:
            return np.log(rng.exponential(size=size) / math.log(2)) * math.sqrt(6) / math.pi
        return rng.standard_normal(size)


def _draw_material(rng: np.random.Generator, truth: Truth) -> Material:
    scores = rng.standard_normal(len(EVERY_N1))
    shared = dict(zip(EVERY_N1, scores, strict=True)) if truth.is_erratic else dict.fromkeys(EVERY_N1, scores[0])
    if truth.tau is not None:
        return Material(truth, FIXED_ALPHA, FIXED_B, truth.tau, shared)
    return Material(truth, rng.normal(0.2, 0.2), rng.beta(3, 2), 0.05 + abs(rng.normal()), shared)


def _test_series(rng: np.random.Generator, material: Material, size: int, limit: float) -> tuple[Specimen, ...]:
    first, second = material.parts(rng, size, 0)
    # The product refuses a level with fewer than two failures.
    while (second < limit).sum() < 2:
        first, second = material.parts(rng, size, 0)
    tests = [Specimen(HIGH, life) for life in first.tolist()]
    tests += [Specimen(LOW, min(life, limit), runout=life >= limit) for life in second.tolist()]
    for n1 in material.truth.tested:
        first, remaining = material.parts(rng, size, n1)
        pairs = zip(first.tolist(), remaining.tolist(), strict=True)
        tests += [Specimen(HIGH, min(life, n1), LOW, min(n2, limit), n2 >= limit) for life, n2 in pairs]
    return tuple(tests)


def one_series(truth: Truth, size: int, limit: float, seed: int) -> list[tuple[float, bool, float]]:
    """At each n1: the share of true survivors in the 98% band, whether R90/C90 is safe, and the band's width."""
    rng = np.random.default_rng([seed, size, TRUTHS.index(truth)])
    material = _draw_material(rng, truth)
    family = Fitted(family="weibull" if truth.is_weibull else "lognormal")
    study = Study(
        specimens=_test_series(rng, material, size, limit),
        lives=(Life(stress=HIGH, distribution=family), Life(stress=LOW, distribution=family)),
        sequence=Sequence(first=HIGH, second=LOW),
        simulation=Simulation(samples=2**14, seed=seed),
    )
    lives = draw_part_lives(LifePosteriors(study_lives(study)), Pair(HIGH, LOW))
    model, outcomes = PredictiveModel(RULES[truth.rule], lives, SILENT), []
    for n1 in truth.asked:
        band, design_life = model.survivors(n1).survivors, model.design_point(n1).cycles
        assert band is not None and design_life is not None
        _, true_lives = material.parts(rng, 20_000, n1)
        survivors, (low, _, high) = true_lives[true_lives > 0], band.band(0.98)
        covered = float(np.mean((survivors >= low) & (survivors <= high)))
        outcomes.append((covered, bool(design_life <= np.quantile(true_lives, 0.1)), high / low))
    return outcomes


def print_table(series: int, labels: str | None, processes: int | None) -> None:
    """A row for each truth and n1. A cell holds the coverage and the safe share in percent, and the median width."""
    headings = [f"{size}, run-outs" if limit < math.inf else str(size) for size, limit in CASES]
    print(f"\n| Truth | n1 | {' | '.join(headings)} |\n{'|---' * (len(CASES) + 2)}|")
    with ProcessPoolExecutor(processes) as pool:
        for truth in TRUTHS:
            if labels and truth.label not in labels:
                continue
            cells = [
                np.array(list(pool.map(partial(one_series, truth, *case), range(series), chunksize=10)))
                for case in CASES
            ]
            for index, n1 in enumerate(truth.asked):
                figures = " | ".join(_cell(outcomes[:, index]) for outcomes in cells)
                print(f"| {truth.label} | {n1:,.0f} | {figures} |", flush=True)


def _cell(outcomes: Array) -> str:
    covered, safe, width = outcomes.T
    return f"{100 * covered.mean():.1f} / {100 * safe.mean():.0f} / {np.median(width):.0f}"
