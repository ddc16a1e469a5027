"""Rainflow counting: against pyLife, on awkward signals, and from large files. All times are processor times."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from nptdms import ChannelObject, TdmsWriter
from pylife.stress.rainflow import FourPointDetector, FullRecorder
from scipy.signal import lfilter

from benchmark.timing import in_new_process, peak_megabytes, report
from pdldr_core import open_history, rainflow
from pdldr_core.common.arrays import Array

POINTS = 10**7


def _noise(points: int, seed: int = 1) -> Array:
    return np.random.default_rng(seed).normal(size=points)


def _alternating(sizes: Array) -> Array:
    return sizes * np.resize([1.0, -1.0], sizes.size)


SIGNALS: dict[str, Callable[[int], Array]] = {
    "white noise": _noise,
    "a resonance": lambda points: lfilter([1], [1, -1.6, 0.95], _noise(points)),
    "a constant amplitude": lambda points: _alternating(np.ones(points)),
    "coarse steps": lambda points: _noise(points).round(),
    "beats": lambda points: _alternating(1.1 + np.sin(np.arange(points) / 300)),
    "one long swell": lambda points: _alternating(np.arange(points) + 1.0),
    "dying down and swelling": lambda points: _alternating(np.abs(np.arange(points) - points / 2) + 1),
}


def _processor_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def _by_pylife(signal: Array) -> int:
    return len(FourPointDetector(recorder=FullRecorder()).process(signal).recorder.values_from)


def _against_pylife(name: str) -> None:
    signal = SIGNALS[name](POINTS)
    if _by_pylife(signal) != np.count_nonzero(rainflow(signal).counts == 1):
        raise SystemExit(f"pyLife finds another number of closed cycles in {name}.")
    ours, theirs = (_processor_time(partial(count, signal), 5) for count in (rainflow, _by_pylife))
    measured = f"{ours / theirs:.2f} times ({ours:.2f} s, {theirs:.2f} s)"
    report(f"Counting 10⁷ points of {name}, over pyLife's time", measured, "at most 1.5")


def _growth() -> None:
    times = {
        name: [_processor_time(partial(rainflow, make(points), True), 2) for points in (POINTS // 10, POINTS)]
        for name, make in SIGNALS.items()
    }
    steepest = max(times, key=lambda name: times[name][1] / times[name][0])
    slowest = max(times, key=lambda name: times[name][1])
    ratio = times[steepest][1] / times[steepest][0]
    report(
        f"Counting 10⁷ points over 10⁶, worst of {len(times)} signals", f"{ratio:.1f} times ({steepest})", "about 10"
    )
    report("The slowest of them, 10⁷ points", f"{times[slowest][1]:.1f} s ({slowest})")


def import_and_print(path: str) -> None:
    """For a new process, whose peak memory is then that of this import alone."""
    start = time.process_time()
    rows = len(open_history(path).cycles)
    print(f"{peak_megabytes():,.0f} MB, {time.process_time() - start:.0f} s, {rows:,} rows kept", end="")


def _from_files() -> None:
    with tempfile.TemporaryDirectory() as folder:
        binary, text = Path(folder, "noise.tdms"), Path(folder, "noise.csv")
        with TdmsWriter(binary) as writer:
            for seed in range(100):
                writer.write_segment([ChannelObject("Rig", "Force", _noise(10**6, seed))])
        with text.open("w") as stream:
            stream.write("Time (s),Force\n")
            for start in range(0, POINTS, 10**5):
                values = _noise(10**5, start).tolist()
                stream.writelines(f"{at / 1000:.3f},{value:.5f}\n" for at, value in enumerate(values, start))
        for what, path, target in (("10⁸ points from TDMS", binary, "under 4,000 MB"), ("10⁷ rows of text", text, "")):
            code = f"from benchmark.counting import import_and_print; import_and_print({str(path)!r})"
            report(f"Importing {what}, white noise", in_new_process(code), target)


def measure() -> None:
    _from_files()
    for name in ("white noise", "a resonance"):
        _against_pylife(name)
    _growth()
