"""Measured histories and counted cycles, from their files (docs/file-formats.md, "Histories").

    file → Recording (its channels) → Content (one channel's values) → Count → History

The window takes these steps one at a time, for its preview. The functions here take them all at once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from msgspec.structs import replace

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.histories.counting import Count, Crop, count_content, history_from_count
from pdldr_core.io.histories.model import HistoryOptions
from pdldr_core.io.histories.recording import checksum, open_recording, read_channel
from pdldr_core.io.reader.model import Unsettled
from pdldr_core.study.histories import History, history_problems

DETECTED = HistoryOptions()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Name the file in any error, and the flag that would cure it."""
    with located(path):
        try:
            yield
        except Unsettled as error:
            raise InputError(error.problem, file_hint=f"Use {error.flag}.") from None


def count_file(
    path: Path,
    channel: str | None = None,
    *,
    repeat: bool = False,
    gate: float = 0.0,
    crop: Crop | None = None,
    options: HistoryOptions = DETECTED,
    monitor: Monitor = SILENT,
) -> Count:
    """Every cycle of one channel, in the file's values. An `InputError` names the file."""
    with _naming(path):
        chosen = open_recording(path, options, monitor.quiet()).channel(channel)
        content = read_channel(chosen, monitor.part(0, 0.7))
        return count_content(content, chosen, repeat=repeat, gate=gate, crop=crop, monitor=monitor.part(0.7, 1))


def load_history(
    path: Path,
    channel: str | None = None,
    *,
    scale: float = 1.0,
    offset: float = 0.0,
    gate: float = 0.0,
    crop: Crop | None = None,
    options: HistoryOptions = DETECTED,
    monitor: Monitor = SILENT,
) -> History:
    """One channel as a study keeps it. `open_history` describes the arguments."""
    for field, problem in history_problems(History(scale=scale, offset=offset)).items():
        raise InputError(problem, place=field)
    count = count_file(path, channel, repeat=True, gate=gate, crop=crop, options=options, monitor=monitor.part(0, 0.7))
    with _naming(path):
        history = history_from_count(count, path, checksum(path, monitor.part(0.7, 0.8)), monitor.part(0.8, 1))
    return replace(history, scale=float(scale), offset=float(offset))


def open_history(
    path: str | PathLike[str],
    channel: str | None = None,
    *,
    scale: float = 1.0,
    offset: float = 0.0,
    gate: float = 0.0,
    crop: tuple[float, float] | None = None,
    layout: str | None = None,
) -> History:
    """Read and count a history, for `Program.histories` (docs/file-formats.md).

    Args:
        path: A signal as text, a workbook, or an RPC III, TDMS or MATLAB file; or a list or a matrix of cycles.
        channel: The channel's name or number. It may be left out only if the file has just one.
        scale: With `offset`, it turns values into loads: load = scale·value + offset.
        offset: In the unit of the study's load.
        gate: Cycles with a range below this are left out. It is in the file's values.
        crop: The start and the end of the part to count, in seconds; or in points from 1, if the file has no time.
        layout: What a table holds, where its headers do not say: "signal", "ranges", "amplitudes", "from-to",
            "range-mean", "mean-range", "amplitude-mean" or "mean-amplitude".

    Returns:
        The history, counted as repeated. `source.findings` names any gaps, spikes or clipping.

    Raises:
        InputError: If the file cannot be read, is ambiguous, or holds no cycle.
    """
    options = HistoryOptions(layout=layout)
    return load_history(Path(path), channel, scale=scale, offset=offset, gate=gate, crop=crop, options=options)
