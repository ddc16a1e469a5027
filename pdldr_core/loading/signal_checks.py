"""What makes a measured signal doubtful. Nothing is repaired here: each fault is named, with its place."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import listed, plural, rounded
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.loading.signal import Signal
from pdldr_core.study.histories import Finding

_PIECE = 2**20
# A spike's step is this many times the usual step of the whole signal, and of the points around it.
_TIMES_USUAL, _TIMES_NEARBY = 10, 6
_NEARBY = np.arange(-10, 11)
_MOST_STEPS_JUDGED = 20_000


def signal_findings(signal: Signal, monitor: Monitor = SILENT) -> list[Finding]:
    """Missing values, gaps in time, spikes, clipping and flat stretches. The signal must hold a finite value."""
    low, high = float(np.nanmin(signal.values)), float(np.nanmax(signal.values))
    findings = [_missing(signal), _gaps(signal)]
    if low == high:
        text = f"The channel is flat: every value is {low:.10g}, so it has no cycles. Choose another channel or crop."
        findings.append(Finding("history-flat", "grave", text))
    else:
        findings += [_spikes(signal, low, high, monitor), _flat_stretch(signal)]
        findings += [_clipping(signal, extreme, monitor) for extreme in (high, low)]
    return [finding for finding in findings if finding]


def _places(signal: Signal, indices: Array) -> str:
    return listed([signal.place(index) for index in indices[:3]]) + (" and later" if indices.size > 3 else "")


def _missing(signal: Signal) -> Finding | None:
    missing = np.isnan(signal.values)
    if not (count := int(np.count_nonzero(missing))):
        return None
    starts = np.flatnonzero(missing & ~np.append(False, missing[:-1]))
    text = (
        f"{plural(count, 'value')} of {missing.size:,} {'is' if count == 1 else 'are'} missing (blank, NaN or "
        f"infinite), at {_places(signal, starts)}. The values on either side were joined, so any peak there is lost "
        "and the life may be too long. Crop the history, or fill them in the file."
    )
    return Finding("history-missing", "grave" if count > 0.01 * missing.size else "caution", text)


def _gaps(signal: Signal) -> Finding | None:
    gaps = signal.gaps()
    if not gaps.size:
        return None
    lost = float((signal.at(gaps + 1) - signal.at(gaps)).sum())
    text = (
        f"The time has {plural(gaps.size, 'gap')}, of {rounded(lost)} s in all, after {_places(signal, gaps)}. The "
        "parts were joined, and the gaps add nothing to the duration. If the part was loaded then, those cycles "
        "are lost."
    )
    return Finding("history-gaps", "caution", text)


def _spikes(signal: Signal, low: float, high: float, monitor: Monitor) -> Finding | None:
    """Steps far larger than their neighbours: there and back within three points, or a few across half the span."""
    values = signal.values
    if values.size < 12:
        return None
    stride = values.size // 100_000 + 1
    sample = np.abs(values[1::stride] - values[:-1:stride])
    if not (sample := sample[sample > 0]).size:
        return None
    least = max(_TIMES_USUAL * float(np.median(sample)), 0.1 * (high - low))
    starts = monitor.through(range(0, values.size - 1, _PIECE), every=1)
    large = [start + np.flatnonzero(np.abs(np.diff(values[start : start + _PIECE + 1])) > least) for start in starts]
    steps = np.concatenate(large)[:_MOST_STEPS_JUDGED]

    around = (steps[:, None] + _NEARBY).clip(1, values.size - 3)
    nearby = np.median(np.nan_to_num(np.abs(values[around + 1] - values[around])), axis=1)
    sizes = values[steps + 1] - values[steps]
    sudden = np.abs(sizes) > _TIMES_NEARBY * nearby
    steps, sizes = steps[sudden], sizes[sudden]
    returns = (np.diff(steps) <= 3) & (np.sign(sizes[1:]) != np.sign(sizes[:-1]))
    spikes = steps[:-1][returns] + 1
    # A dropout that lasts, or a spike at either end. Many such steps are a square wave.
    jumps = steps[np.abs(sizes) > 0.5 * (high - low)]
    if not spikes.size and not 0 < jumps.size <= 10:
        return None
    places, what = (spikes, "spike") if spikes.size else (jumps + 1, "sudden jump")
    is_extreme = bool(np.isin(values[(places[:, None] + np.arange(-1, 3)).clip(0, values.size - 1)], (low, high)).any())
    effect = "That sets the largest cycle" if is_extreme else "That was counted like any other load"
    text = (
        f"The signal has {plural(places.size, what)}, at {_places(signal, places)}, far steeper than the rest. "
        f"{effect}, so the life is too short if the measurement is at fault. Check the signal there, and crop it or "
        "correct the file."
    )
    return Finding("history-spikes", "grave" if is_extreme else "caution", text)


def _clipping(signal: Signal, extreme: float, monitor: Monitor) -> Finding | None:
    """An extreme that is held, and reached far more often than the level next to it, unlike a rounded smooth peak."""
    monitor.check()
    values = signal.values
    at_extreme = values == extreme
    held = np.flatnonzero(at_extreme[1:] & at_extreme[:-1])
    # A rest at zero load is no clipping, and nor are the holds of a signal with only a few levels.
    if held.size < 2 or extreme == 0 or np.unique(values[:: values.size // 100_000 + 1]).size < 12:
        return None
    is_top = extreme == np.nanmax(values)
    next_level = (np.fmax if is_top else np.fmin).reduce(values, where=~at_extreme, initial=np.nan)
    count = int(np.count_nonzero(at_extreme))
    if count <= 4 * np.count_nonzero(values == next_level):
        return None
    text = (
        f"The signal stays at its {'highest' if is_top else 'lowest'} value, {extreme:.7g}, for {count:,} points, "
        f"first at {signal.place(held[0])}. Unless the load was really held there, it is clipped: the true peaks "
        "were larger, and the life is too long. Measure again with a wider range."
    )
    return Finding("history-clipped", "grave", text)


def _flat_stretch(signal: Signal) -> Finding | None:
    """A twentieth or more of a long signal in which nothing moves at all, as when a sensor is lost."""
    length = signal.values.size // 100
    if length < 10:
        return None
    hundredths = signal.values[: 100 * length].reshape(100, length)
    is_flat = hundredths.min(axis=1) == hundredths.max(axis=1)
    starts = np.flatnonzero(np.convolve(is_flat, np.ones(5), "valid") == 5)
    if not starts.size:
        return None
    text = (
        f"The signal does not move at all for about {is_flat.sum()}% of its length, from about "
        f"{signal.place(starts[0] * length)}. If the sensor was lost there, cycles are missing. Crop that part out."
    )
    return Finding("history-flat-stretch", "caution", text)
