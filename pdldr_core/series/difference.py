"""The factor in life between two series, and the difference of their slopes, each with its interval."""

import math
from dataclasses import dataclass

import scipy

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.sn_models.series import SAME_LOAD
from pdldr_core.series.median_line import Estimate, MedianLine

# Keeps the exponential of an interval that the tests hardly bound finite.
_LARGEST_LOG = 700.0


@dataclass(frozen=True)
class Interval:
    """An estimate and its two-sided interval."""

    value: float
    low: float
    high: float

    def excludes(self, value: float) -> bool:
        """Whether the tests rule this value out, at the interval's confidence."""
        return not self.low <= value <= self.high


@dataclass(frozen=True)
class LifeFactor:
    """One series' median life over the baseline's at a load, and whether that lies outside either's failures."""

    stress: float
    factor: Interval
    is_extrapolated: bool


def difference(first: Estimate, second: Estimate, confidence: float, monitor: Monitor) -> Interval:
    """second − first, for independent series that each have their own scatter (docs/series.md).

    Each end adds in quadrature how far the two estimates reach in its direction, at Student's t for Welch's degrees
    of freedom. Without run-outs this is Welch's interval.
    """
    variances = first.standard_error**2, second.standard_error**2
    freedom = sum(variances) ** 2 / (variances[0] ** 2 / first.freedom + variances[1] ** 2 / second.freedom)
    t = float(scipy.special.stdtrit(freedom, (1 + confidence) / 2))
    below, above = (math.hypot(second.reach(t, side, monitor), first.reach(t, -side, monitor)) for side in (-1, 1))
    value = second.value - first.value
    return Interval(value, value - below, value + above)


def life_factor(
    baseline: MedianLine, other: MedianLine, stress: float, confidence: float, monitor: Monitor
) -> LifeFactor:
    """How many times as long as the baseline the other series lasts at this load."""
    logs = difference(baseline.log_median(stress), other.log_median(stress), confidence, monitor)
    factor = Interval(*(math.exp(min(end, _LARGEST_LOG)) for end in (logs.value, logs.low, logs.high)))
    return LifeFactor(stress, factor, not (_covers(baseline, stress) and _covers(other, stress)))


def shared_loads(baseline: MedianLine, other: MedianLine) -> list[float]:
    """Where to compare: the middle of the loads at which both series failed, and then the ends of that range.

    Lines that share no load are compared in the middle of the gap, and a series without a slope at its one load.
    """
    if alone := [line for line in (baseline, other) if not line.has_slope]:
        stress = _middle(*alone[0].failed_range)
        if not _covers(alone[-1], stress):
            raise InputError("Each failed at one load only, and not at the same.")
        return [stress]
    low = max(baseline.failed_range[0], other.failed_range[0])
    high = min(baseline.failed_range[1], other.failed_range[1])
    return [_middle(low, high), *([high, low] if math.log(high / low) >= 2 * SAME_LOAD else [])]


def _middle(low: float, high: float) -> float:
    """The geometric mean, as a number that is easy to quote."""
    return low if low == high else float(f"{math.sqrt(low * high):.3g}")


def _covers(line: MedianLine, stress: float) -> bool:
    low, high = line.failed_range
    return math.log(low) - SAME_LOAD < math.log(stress) < math.log(high) + SAME_LOAD
