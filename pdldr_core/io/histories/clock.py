"""A signal's time, from a column or a channel beside it."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.io.histories.model import Content, assumption
from pdldr_core.io.histories.names import SECONDS_IN
from pdldr_core.loading.signal import Signal
from pdldr_core.study.histories import Finding

_DAY = 86400
# A time since 1970 shows its unit by its size.
_EPOCH_UNITS = ("milliseconds", "microseconds", "nanoseconds")
_ENTER_IT = "so the duration is unknown. Enter it for a life in hours."


def rises(values: Array) -> bool:
    """Whether a column without a name rises so steadily that it can only be a time or a counter."""
    steps = np.diff(values)
    if steps.size < 2 or not (steps > 0).all():
        return False
    return steps.size >= 12 or bool(np.allclose(steps, steps[0], rtol=0.01, atol=0))


def timed(values: Array, times: Array, name: str, unit: str) -> Content:
    """The values with their times, which are in `unit`; or without, and a finding, if the times cannot be used."""
    if unit and unit.lower() not in SECONDS_IN:
        return Content(Signal(values), [assumption(f"The unit “{unit}” of “{name}” is no known time, {_ENTER_IT}")])
    known = np.flatnonzero(np.isfinite(times))
    if known.size < 2 or times[known[0]] == times[known[-1]]:
        return Content(Signal(values), [assumption(f"“{name}” could not be read as a time, {_ENTER_IT}")])
    if (falls := np.flatnonzero(np.diff(times[known]) < 0)).size:
        text = (
            f"The time runs backwards at point {known[falls[0] + 1] + 1:,}. The values were counted in the file's "
            "order and the duration is unknown. If the rows were sorted by something else, the cycles are wrong."
        )
        return Content(Signal(values), [Finding("history-time-order", "grave", text)])
    if known.size < times.size:
        points, step = np.arange(times.size), np.median(np.diff(times[known]) / np.diff(known))
        times = np.interp(points, known, times[known]) + step * (points - points.clip(known[0], known[-1]))
    findings = []
    if not unit:
        unit = next((each for each in _EPOCH_UNITS if 1e9 < times[0] * SECONDS_IN[each] < 4e9), "seconds")
        findings.append(assumption(f"“{name}” was taken as the time in {unit}. Check the duration."))
    return Content(Signal(values, times * SECONDS_IN.get(unit.lower(), 1)), findings)


def past_midnight(seconds_of_day: Array) -> Array:
    """Times of day as a time that goes on rising through midnight."""
    return seconds_of_day + _DAY * np.cumsum(np.diff(seconds_of_day, prepend=0) < -_DAY / 2)
