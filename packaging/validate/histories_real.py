"""The bands and design lives against real tests under measured histories, from constant-amplitude tests alone."""

import csv
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from pdldr_core import MeanStress, Program, Study, open_history, open_study, run, to_dict
from pdldr_core.common.formatting import rounded
from pdldr_core.io.opening import with_series
from pdldr_core.rules import RULES

# Goodman and Gerber need an ultimate strength, which these data do not have.
CORRECTIONS = {"none": "None", "swt": "SWT", "walker": "Walker, fitted", "fkm": "FKM, M = 0.3"}
# A usual value for steel. It only adds FKM to the lives side by side, and leaves the answer's correction the default.
_SENSITIVITY = 0.3
_RULES = ("dldr", "miner")
HISTORIES = ("SAE transmission", "SAE suspension", "WISPER")


@dataclass(frozen=True)
class RealTest:
    """A specimen under a repeated history: the `study` that predicts it, and the `repeats` that it lasted."""

    history: str
    study: Study
    repeats: float
    is_runout: bool


@dataclass(frozen=True)
class Prediction:
    """In repeats. By rule, the 98% `band` and the `design` life; by correction, the median life `by_miner_sum`."""

    band: dict[str, tuple[float, float]]
    design: dict[str, float]
    by_miner_sum: dict[str, float]


@dataclass(frozen=True)
class Score:
    """How many failures lie `inside` the band, its median `width` as a ratio, and how many `below` the design life."""

    inside: int
    width: float
    below: int


Pair = tuple[RealTest, Prediction]


def real_tests(folder: Path) -> Iterator[RealTest]:
    """Those of the folder `histories`, each with the constant-amplitude tests of its own material."""
    steels = open_study(folder / "sae-specimens.csv")
    signals = {name: open_history(folder / f"sae-{name}.txt") for name in ("transmission", "suspension")}
    for row in _rows(folder / "sae-lives.csv"):
        history = replace(signals[row["history"]], scale=abs(float(row["extreme_load_N"])) / 999)
        study = replace(with_series(steels, row["material"]), program=Program(histories=(history,)))
        yield RealTest(f"SAE {row['history']}", study, float(row["repeats"]), row["runout"] == "1")
    laminate, wisper = open_study(folder / "wisper-specimens.csv"), open_history(folder / "wisper.txt")
    for row in _rows(folder / "wisper-lives.csv"):
        scale = float(row["max_stress_MPa"]) / 39
        study = replace(laminate, program=Program(histories=(replace(wisper, scale=scale, offset=-25 * scale),)))
        yield RealTest("WISPER", study, float(row["repeats"]), row["runout"] == "1")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def predicted(tests: list[RealTest]) -> list[Pair]:
    """Each test with its prediction. Tests at one load share a run."""
    known = {study: _predict(study) for study in dict.fromkeys(test.study for test in tests)}
    return [(test, known[test.study]) for test in tests]


def _predict(study: Study) -> Prediction:
    document = to_dict(run(replace(study, mean_stress=MeanStress(sensitivity=_SENSITIVITY))))
    rows = {row["rule"]: row for row in document["program_life"] if row["rule"] in _RULES}
    bands = {rule: row["predictive"]["repeats"] for rule, row in rows.items()}
    return Prediction(
        band={rule: (_life(band["0.01"]), _life(band["0.99"])) for rule, band in bands.items()},
        design={rule: _life(row["design_life"]["repeats"]) for rule, row in rows.items()},
        by_miner_sum={row["correction"]: _life(row["repeats"]) for row in document["spectrum"]["corrections"]},
    )


def _life(repeats: float | None) -> float:
    """The JSON has null for a life without an end."""
    return np.inf if repeats is None else repeats


def score(failures: list[Pair], rule: str) -> Score:
    """Of the predictions by this rule."""
    lives = np.array([test.repeats for test, _ in failures])
    low, high = np.array([found.band[rule] for _, found in failures]).T
    design = np.array([found.design[rule] for _, found in failures])
    return Score(
        int(np.sum((low <= lives) & (lives <= high))), float(np.median(high / low)), int(np.sum(lives < design))
    )


def print_table(data: Path) -> None:
    """The scores for each history, and then observed over Miner's lives under each correction."""
    folder = data / "histories"
    if not folder.exists():
        print(f"Real tests under histories skipped: {folder} does not exist. Use --data.", file=sys.stderr)
        return
    pairs = predicted(list(real_tests(folder)))
    failures = {
        name: [(test, found) for test, found in pairs if name in (test.history, "All") and not test.is_runout]
        for name in (*HISTORIES, "All")
    }
    columns = [f"{RULES[rule].label}: {what}" for rule in _RULES for what in ("inside", "width", "below")]
    print(f"\n| History | Failures | {' | '.join(columns)} |\n{'|---' * (2 + len(columns))}|")
    for name, chosen in failures.items():
        scores = (score(chosen, rule) for rule in _RULES)
        cells = " | ".join(f"{each.inside} | {rounded(each.width, 2)} | {each.below}" for each in scores)
        print(f"| {name} | {len(chosen)} | {cells} |")
    above = [test.repeats > found.band["dldr"][1] for test, found in pairs if test.is_runout]
    print(f"\nRun-outs above the DLDR's band: {sum(above)} of {len(above)}.")
    print(f"\n| Observed over Miner's life | {' | '.join(CORRECTIONS.values())} |\n{'|---' * (1 + len(CORRECTIONS))}|")
    for name in HISTORIES:
        logs = np.log(
            [[test.repeats / found.by_miner_sum[key] for test, found in failures[name]] for key in CORRECTIONS]
        )
        print(f"| {name} | {' | '.join(f'{ratio:.2f}' for ratio in np.exp(logs.mean(axis=1)))} |")
