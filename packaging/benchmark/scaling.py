"""How time and memory grow with the draws, the rows and the repeats."""

import hashlib
import json
import os
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from checkout import RESOURCES, ROOT
from msgspec.structs import replace

from benchmark.timing import best_time, in_new_process, peak_megabytes, report, timed
from pdldr_core import (
    Block,
    Design,
    KnownCurve,
    Program,
    Simulation,
    SNCurve,
    Study,
    open_study,
    rainflow,
    run,
    to_dict,
)
from pdldr_core.common.progress import SILENT
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.loading.condensing import history_of
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.inputs import fit_program
from pdldr_core.program.simulation import simulate_program


def whole_run(draws: int) -> None:
    """Prints the seconds and the peak memory of all four rules and the knee."""
    study = open_study(ROOT / "tests" / "data" / "reference" / "steel-045.pdldr")
    run(replace(study, simulation=Simulation(samples=64)))
    print(timed(lambda: run(replace(study, simulation=Simulation(samples=draws))))[0], peak_megabytes())


def fingerprint(cores: int) -> None:
    os.cpu_count = lambda: cores
    document = to_dict(run(open_study(RESOURCES / "examples" / "ti-6al-4v.pdldr")))
    print(hashlib.sha256(json.dumps(document).encode()).hexdigest())


def _draws() -> None:
    (small, _), (large, memory) = (
        map(float, in_new_process(f"from benchmark.scaling import whole_run; whole_run({draws})").split())
        for draws in (10**6, 10**7)
    )
    report("10 million draws, peak memory", f"{memory:.0f} MB", "under 1,000")
    report(
        "10 million draws over 1 million, time", f"{large / small:.1f} times ({large:.1f} s, {small:.1f} s)", "about 10"
    )
    prints = {in_new_process(f"from benchmark.scaling import fingerprint; fingerprint({cores})") for cores in (1, 2, 4)}
    report("Results on 1, 2 and 4 threads", "identical" if len(prints) == 1 else "DIFFERENT", "identical")


def table_text(rows: int, separator: str = ",") -> str:
    return "".join(
        f"{300 + 50 * (row % 4)}{separator}{(90_000 + row * 7919 % 50_021) * (4 - row % 4)}\n" for row in range(rows)
    )


def _rows() -> None:
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        for rows in (10_000, 100_000):
            path.write_text(f"stress,cycles\n{table_text(rows)}")
            seconds = best_time(partial(open_study, path))
            tracemalloc.start()
            open_study(path)
            costs.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
            tracemalloc.stop()
    (short, little), (long, much) = costs
    growth = f"{long / short:.1f} times the time ({long:.2f} s), {much / little:.1f} times the memory ({much:.0f} MB)"
    report("Reading 100,000 rows over 10,000", growth, "about 10")


def _repeats() -> None:
    times = []
    for repeats in (10, 10**7):
        curve = SNCurve(known=KnownCurve(stress=300, life=1e10, slope=5, scatter=0.3))
        blocks = tuple(Block(stress, 1e10 * (stress / 300) ** -5 / 50 / repeats) for stress in range(250, 450, 4))
        inputs = fit_program(study_lives(Study(sn_curve=curve, program=Program(blocks=blocks))))
        times.append(best_time(partial(simulate_program, inputs, LifePosteriors(inputs.lives), SILENT, rough=True)))
    report(
        "50 blocks, 10 million repeats over 10 (DLDR and Miner)",
        f"{times[1] / times[0]:.2f} times ({times[1]:.2f} s)",
        "about 1",
    )


def _history_length() -> None:
    """The example's specimens under white noise, counted beforehand. The scale keeps the life the same in cycles."""
    example = open_study(RESOURCES / "examples" / "synthetic-history.pdldr")
    times = []
    for points in (10**5, 10**7):
        cycles = rainflow(np.random.default_rng(1).normal(size=points), repeat=True)
        history = history_of(cycles, scale=40.0, offset=80.0)
        study = replace(example, program=Program(histories=(history,)), design=Design())
        times.append(best_time(partial(run, study)))
    report(
        "The life under a counted history, 10 million points over 100,000",
        f"{times[1] / times[0]:.2f} times ({times[1]:.2f} s)",
        "about 1",
    )


def measure() -> None:
    _draws()
    _rows()
    _repeats()
    _history_length()
