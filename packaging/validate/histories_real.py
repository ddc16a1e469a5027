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

# Goodman and Gerber need an ultimate strength, which these data do not have. M is a usual value for steel.
CORRECTIONS = {
    "Walker, fitted (default)": MeanStress(),
    "None": MeanStress(correction="none"),
    "SWT": MeanStress(correction="swt"),
    "FKM, M = 0.3": MeanStress(correction="fkm", sensitivity=0.3),
}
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
    """In repeats: the ends of the 98% band, the design life, and the median life by Miner's sum."""

    low: float
    high: float
    design: float
    by_miner_sum: float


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


def predict(study: Study) -> dict[str, Prediction]:
    """By each rule. A life without an end is infinite."""
    document = to_dict(run(study))
    by_miner_sum = 1 / document["miner_sum"] if document["miner_sum"] else np.inf
    predictions = {}
    for row in document["program_life"]:
        band = row["predictive"]["repeats"]
        lives = (band["0.01"], band["0.99"], row["design_life"]["repeats"])
        low, high, design = (np.inf if life is None else life for life in lives)
        predictions[row["rule"]] = Prediction(low, high, design, by_miner_sum)
    return predictions


def print_table(data: Path) -> None:
    """A row for each correction and history, and then Miner's observed over predicted lives."""
    folder = data / "histories"
    if not folder.exists():
        print(f"Real tests under histories skipped: {folder} does not exist. Use --data.", file=sys.stderr)
        return
    tests, ratios = list(real_tests(folder)), []
    columns = [f"{RULES[key].label}: {what}" for key in ("dldr", "miner") for what in ("inside", "width", "below")]
    print(f"\n| Correction | History | Failures | {' | '.join(columns)} | Run-outs above the DLDR's band |")
    print("|---" * (4 + len(columns)) + "|")
    for label, settings in CORRECTIONS.items():
        studies = [replace(test.study, mean_stress=settings) for test in tests]
        known = {study: predict(study) for study in dict.fromkeys(studies)}
        pairs = [(test, known[study]) for test, study in zip(tests, studies, strict=True)]
        for name in (*HISTORIES, "All"):
            chosen = [(test, by_rule) for test, by_rule in pairs if name in (test.history, "All")]
            failures = [(test, by_rule) for test, by_rule in chosen if not test.is_runout]
            above = [test.repeats > by_rule["dldr"].high for test, by_rule in chosen if test.is_runout]
            scores = [_scores([(test, by_rule[key]) for test, by_rule in failures]) for key in ("dldr", "miner")]
            runouts = f"{sum(above)} of {len(above)}" if above else "–"
            print(f"| {label} | {name} | {len(failures)} | {' | '.join(scores)} | {runouts} |", flush=True)
            logs = np.log([test.repeats / by_rule["miner"].by_miner_sum for test, by_rule in failures])
            ratios.append((name, f"{np.exp(logs.mean()):.2f} ({logs.std(ddof=1):.1f})"))
    print(f"\n| Observed over Miner's life (deviation of its logarithm) | {' | '.join(CORRECTIONS)} |")
    print("|---" * (1 + len(CORRECTIONS)) + "|")
    for name in HISTORIES:
        print(f"| {name} | {' | '.join(cell for history, cell in ratios if history == name)} |")


def _scores(failures: list[tuple[RealTest, Prediction]]) -> str:
    """How many lie inside the band, its median width, and how many lie below the design life."""
    inside = sum(found.low <= test.repeats <= found.high for test, found in failures)
    width = float(np.median([found.high / found.low for _, found in failures]))
    return f"{inside} | {rounded(width, 2)} | {sum(test.repeats < found.design for test, found in failures)}"
