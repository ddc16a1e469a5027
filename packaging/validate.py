"""Reproduces the figures of docs/validation.md: coverage on simulated series, and scores on real tests."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from pdldr_core import Sequence, Simulation, Specimen, Study, open_study
from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT
from pdldr_core.evidence.comparison import Scores, compare_rules
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.forecast import predictive_draws
from pdldr_core.predictive.model import Model
from pdldr_core.predictive.tolerance import nested
from pdldr_core.rules import MAIN_RULE

REAL_FILES = ("ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed")
HIGH, LOW = 400.0, 300.0
MEDIANS, DEVIATIONS = (1e5, 1e6), (0.25, 0.4)
FIXED_ALPHA, FIXED_B = 0.3, 0.55
TESTED_N1, UNTESTED_N1 = (15_000.0, 55_000.0), 35_000.0
EVERY_N1 = (0.0, 5_000.0, 15_000.0, 35_000.0, 55_000.0)
SIZES = (5, 10, 15)
# Stops a quarter of the single-level tests at the lower load.
RUNOUT_LIMIT = 1.31e6


@dataclass(frozen=True)
class Truth:
    """Without a `tau`, every series has its own α, B and τ, drawn from the product's priors.

    The rule's common error at two values of n1 has the correlation (their ratio)^`fading`; the product assumes 2.
    `effort` is the share of the full number of series, since two-level tests make a series slower.
    """

    label: str
    asked: tuple[float, ...]
    tested: tuple[float, ...] = TESTED_N1
    tau: float | None = None
    fading: float = 2
    strengthens: bool = False
    effort: float = 0.3


TRUTHS = (
    Truth("A", (0.0,), tested=(), effort=1),
    Truth("B", (UNTESTED_N1,), tested=(), effort=1),
    Truth("C", EVERY_N1),
    Truth("D", (UNTESTED_N1,), fading=100),
    Truth("E", EVERY_N1, tau=0),
    Truth("F", EVERY_N1, tau=0.5),
    Truth("G", EVERY_N1, tau=0, strengthens=True),
)


@dataclass(frozen=True)
class Rule:
    alpha: float
    b: float
    tau: float
    common: dict[float, float]
    strengthens: bool


def true_rule(rng: np.random.Generator, truth: Truth) -> Rule:
    logs = np.log(EVERY_N1[1:])
    common = rng.multivariate_normal(np.zeros(logs.size), np.exp(-truth.fading * np.abs(logs[:, None] - logs)))
    drawn = rng.normal(0.2, 0.2), rng.beta(3, 2), 0.05 + abs(rng.normal())
    parameters = drawn if truth.tau is None else (FIXED_ALPHA, FIXED_B, truth.tau)
    return Rule(*parameters, dict(zip(EVERY_N1[1:], common, strict=True)), truth.strengthens)


def true_parts(rng: np.random.Generator, size: int, n1: float, rule: Rule) -> tuple[Array, Array]:
    """N1 and n2 (0 after a first-block failure), written out here so as not to lean on the product's rule."""
    alpha, b, tau = rule.alpha, rule.b, rule.tau
    first, second = (
        median * rng.lognormal(0, deviation, size) for median, deviation in zip(MEDIANS, DEVIATIONS, strict=True)
    )
    s, beta1 = np.minimum((first / second) ** alpha, max(1, 0.99 / max(b, 1 - b))), np.minimum(n1 / first, 1)
    knee1, knee2 = (1 - b) * s, b * s
    beta2 = np.where(beta1 <= knee1, 1 + (knee2 - 1) * beta1 / knee1, knee2 * (1 - beta1) / (1 - knee1))
    if rule.strengthens:
        beta2 = (1 - beta1) * (1 + 4 * beta1)
    # Half the error's variance is common to the parts at one n1.
    error = tau * np.sqrt(beta1 / 2) * (rule.common.get(n1, 0) + rng.standard_normal(size))
    return first, second * beta2 * np.exp(error)


def simulated_tests(
    rng: np.random.Generator, truth: Truth, rule: Rule, size: int, limit: float
) -> tuple[Specimen, ...]:
    while True:
        first, second = true_parts(rng, size, 0, rule)
        # The product refuses a level with fewer than two failures.
        if (second < limit).sum() >= 2:
            break
    tests = [Specimen(HIGH, life) for life in first.tolist()]
    tests += [Specimen(LOW, min(life, limit), runout=life >= limit) for life in second.tolist()]
    for n1 in truth.tested:
        first, remaining = true_parts(rng, size, n1, rule)
        pairs = zip(first.tolist(), remaining.tolist(), strict=True)
        tests += [Specimen(HIGH, min(life, n1), LOW, min(n2, limit), n2 >= limit) for life, n2 in pairs]
    return tuple(tests)


def one_series(truth: Truth, size: int, limit: float, seed: int) -> list[tuple[float, bool]]:
    """At each n1 asked: the share of the true survivors inside the 98% band, and whether R90/C90 is conservative."""
    rng = np.random.default_rng([seed, size, TRUTHS.index(truth), int(limit < np.inf)])
    rule = true_rule(rng, truth)
    study = Study(
        specimens=simulated_tests(rng, truth, rule, size, limit),
        sequence=Sequence(first=HIGH, second=LOW),
        simulation=Simulation(samples=2**13, seed=seed),
    )
    beliefs, pair = Beliefs(study_lives(study)), Pair(HIGH, LOW)
    model = Model(MAIN_RULE, beliefs, pair, SILENT)
    draws, outcomes = predictive_draws(model, study.simulation, SILENT), []
    for n1, design in zip(truth.asked, nested(model, truth.asked, study).design_lives(SILENT), strict=True):
        band = draws.at(n1, 0.98, with_errors=False).survivors
        assert band is not None and design.cycles is not None
        lives = true_parts(rng, 40_000, n1, rule)[1]
        survivors, (low, _, high) = lives[lives > 0], band.band(0.98)
        covered = float(np.mean((survivors >= low) & (survivors <= high)))
        outcomes.append((covered, bool(design.cycles <= np.quantile(lives, 0.1))))
    return outcomes


def simulated_table(series: int, labels: str) -> None:
    cases = [(size, limit) for limit in (np.inf, RUNOUT_LIMIT) for size in SIZES]
    headings = [f"{size}, run-outs" if limit < np.inf else str(size) for size, limit in cases]
    print(f"| Truth | n1 | {' | '.join(headings)} | Largest standard errors |\n{'|---' * (len(cases) + 3)}|")
    with ProcessPoolExecutor() as pool:

        def outcomes(truth: Truth, size: int, limit: float) -> Array:
            number = max(round(series * truth.effort), 1)
            return 100 * np.array(list(pool.map(partial(one_series, truth, size, limit), range(number), chunksize=10)))

        for truth in (truth for truth in TRUTHS if truth.label in labels):
            cells = np.array([outcomes(truth, *case) for case in cases])
            means, errors = cells.mean(axis=1), (cells.std(axis=1) / np.sqrt(cells.shape[1])).max(axis=0)
            for index, n1 in enumerate(truth.asked):
                figures = [f"{covers:.1f} / {safe:.1f}" for covers, safe in (*means[:, index], errors[index])]
                print(f"| {truth.label} | {n1:,.0f} | {' | '.join(figures)} |", flush=True)
        if "A" in labels:
            for limit, words in ((np.inf, "without"), (RUNOUT_LIMIT, "with")):
                covers, safe = outcomes(TRUTHS[0], 3, limit).mean(axis=0)[0]
                print(f"\nTruth A with 3 specimens, {words} run-outs: {covers:.1f} / {safe:.1f}", end="")
            print()


def real_scores(folder: Path) -> dict[str, list[Scores]]:
    scores: dict[str, list[Scores]] = {}
    for name in REAL_FILES:
        for entry in compare_rules(study_lives(open_study(folder / f"{name}.csv")), SILENT).rules:
            scores.setdefault(f"{entry.rule.label}, predictive", []).append(entry.predictive)
            if entry.published:
                scores.setdefault(f"{entry.rule.label}, published", []).append(entry.published)
    return scores


def real_table(folder: Path) -> None:
    if not all((folder / f"{name}.csv").exists() for name in REAL_FILES):
        print(
            f"Real tests skipped: {folder} lacks {', '.join(REAL_FILES)} (CSV). Give the folder with --data.",
            file=sys.stderr,
        )
        return
    print("| Rule and band | Inside the 98% band | CRPS |\n|---|---|---|")
    for label, parts in real_scores(folder).items():
        inside, crps = (np.concatenate([getattr(part, name) for part in parts]) for name in ("inside", "crps"))
        print(f"| {label} | {inside.sum()} of {inside.size} | {crps.mean():.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--series", type=int, default=1000, help="simulated series in the fullest rows; 0 skips them")
    parser.add_argument("--data", type=Path, default=Path(__file__).resolve().parents[2] / "shared" / "data")
    parser.add_argument("--truths", default="ABCDEFG", help="the letters of the truths to simulate")
    options = parser.parse_args()
    real_table(options.data)
    if options.series:
        print()
        simulated_table(options.series, options.truths)


if __name__ == "__main__":
    main()
