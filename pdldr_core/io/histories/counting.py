"""From a channel's content to its cycles, and to the history that a study keeps."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.histories.model import Channel, Content
from pdldr_core.loading.condensing import history_of
from pdldr_core.loading.overview import Overview
from pdldr_core.loading.rainflow import Cycles, rainflow
from pdldr_core.loading.signal import Signal
from pdldr_core.loading.signal_checks import signal_findings
from pdldr_core.study.histories import Finding, History, Source

Crop = tuple[float, float]
# Each gives two points, and the two ends make it 1,000.
_OUTLINE_SLICES = 499


@dataclass(frozen=True, eq=False)
class Count:
    """A channel's cycles, and the record of how they were counted. The other fields are as in `History`."""

    cycles: Cycles
    source: Source
    duration: float | None = None
    outline: tuple[tuple[float, float], ...] = ()


def count_content(
    content: Content, channel: Channel, *, repeat: bool, gate: float, crop: Crop | None, monitor: Monitor = SILENT
) -> Count:
    """Crop, check and count a signal; or gate cycles that are counted already. The source does not name the file."""
    if isinstance(content.data, Cycles):
        if crop:
            raise InputError("Counted cycles have no time to crop.", "Leave the crop out.", place="crop")
        source = Source(
            kind=channel.kind, channel=channel.group, unit=channel.unit, gate=gate, findings=(*content.findings,)
        )
        return Count(content.data.gated(gate), source)
    signal: Signal = content.data.cropped(*crop) if crop else content.data
    is_known = np.isfinite(signal.values)
    values = signal.values if is_known.all() else signal.values[is_known]
    if values.size < 2:
        raise InputError("It leaves fewer than two values.", "Choose another part.", place="crop")
    # Counting comes first, as it refuses values so large that the checks' arithmetic would overflow.
    every = rainflow(values, repeat, monitor=monitor.part(0, 0.7))
    findings = [*content.findings, *signal_findings(signal, monitor)]
    cycles = every.gated(gate)
    if gate and cycles.ranges.size:
        findings += _gate_findings(every, cycles, gate)
    if crop:
        # An open end becomes the signal's own, since a project holds no infinity.
        crop = (
            max(crop[0], float(content.data.at(0))),
            min(crop[1], float(content.data.at(content.data.values.size - 1))),
        )
    source = Source(
        channel=channel.full_name,
        unit=channel.unit,
        points=values.size,
        crop=crop,
        crop_unit=signal.axis_unit,
        gate=gate,
        findings=tuple(findings),
    )
    places, levels = Overview(signal, monitor).points(_OUTLINE_SLICES)
    pairs = zip(places.tolist(), levels.tolist(), strict=True)
    outline = tuple((float(f"{place:.10g}"), float(f"{level:.7g}")) for place, level in pairs if math.isfinite(level))
    return Count(cycles, source, signal.duration(), outline)


def _gate_findings(every: Cycles, kept: Cycles, gate: float) -> list[Finding]:
    """Whether the gate took damage away, judged at the slope 3, which is about the lowest in use."""
    largest = kept.ranges.max()
    damage_of_all, damage_kept = (each.counts @ (each.ranges / largest) ** 3 for each in (every, kept))
    if (lost := 1 - damage_kept / damage_of_all) < 0.05:
        return []
    text = (
        f"The cycles under the gate of {gate:g} would do {lost:.0%} of the damage at a slope of k = 3, and less at a "
        "higher k. The life may be too long. Import the history with a lower gate."
    )
    return [Finding("history-gate", "caution", text)]


def history_from_count(count: Count, path: Path, sha256: str, monitor: Monitor = SILENT) -> History:
    """The history of a count that was made as repeated, in the file's values. It must hold a cycle."""
    if not count.cycles.ranges.size:
        if flat := [finding for finding in count.source.findings if finding.kind == "history-flat"]:
            raise InputError(flat[0].text)
        if count.source.gate:
            raise InputError(
                "No cycle is as large as the gate.", "Use a lower one, in the file's values.", place="gate"
            )
        raise InputError("It holds no cycles.", "Choose another file.")
    # A file name that is not valid Unicode could not be saved in a project.
    name, stem = (text.encode(errors="replace").decode() for text in (path.name, path.stem))
    source = replace(count.source, file=name, sha256=sha256)
    return history_of(count.cycles, monitor, name=stem, duration=count.duration, source=source, outline=count.outline)
