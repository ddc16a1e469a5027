"""Tick positions and labels, the same on the screen and on paper. No SI prefixes, no hidden factors."""

import math
from itertools import pairwise

import numpy as np

from pdldr_gui.figures.model import Axis

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Those that matter most come first.
_PERCENTAGES = (50, 10, 90, 1, 99, 0.1, 99.9, 0.01, 99.99, 0.001, 99.999, 30, 70, 5, 95, 20, 80, 2, 98, 0.5, 0.2)


def ticks(axis: Axis, low: float, high: float, most: int) -> list[tuple[float, str]]:
    """At most about `most` ticks between two places on the axis."""
    if not (math.isfinite(high - low) and high - low > 1e-12 * max(abs(low), abs(high))):
        return []
    if axis.names:
        in_sight = [(float(place), name) for place, name in enumerate(axis.names) if low <= place <= high]
        return in_sight[:: math.ceil(len(in_sight) / max(most, 1)) or 1]
    if axis.paper:
        return _percentages(axis, low, high, most)
    if not axis.log:
        values = _even(low, high, most)
        return list(zip(values, _labels(values), strict=True))
    low, high = max(low, -300), min(high, 300)
    values = _decades(low, high, most)
    if len(values) < 3 and high - low < 1:
        values = [value for value in _even(10**low, 10**high, most) if value > 0]
    elif len(values) < 2:
        # One tick would not give the scale.
        values = _decades(low, high, 2 * max(most, 3))
    powers = bool(values) and not 1e-3 <= values[0] <= values[-1] < 1e6
    return [(math.log10(value), _power(value) if powers else f"{value:,.10g}") for value in values]


def _percentages(axis: Axis, low: float, high: float, most: int) -> list[tuple[float, str]]:
    """The customary marks of probability paper that have room, or even ones where a zoom leaves too few."""
    start, end = axis.value(np.array([low, high])).tolist()
    values = [value for value in _PERCENTAGES if start <= value <= end]
    if len(values) < 3 and end - start > 1e-9:
        values = [value for value in _even(start, end, most) if 0 < value < 100]
    room, kept = 0.7 * (high - low) / max(most, 2), dict[float, str]()
    for value, place in zip(values, axis.place(np.array(values)).tolist(), strict=True):
        if all(abs(place - other) >= room for other in kept):
            kept[place] = f"{value:.10g}"
    return sorted(kept.items())


def _even(low: float, high: float, most: int) -> list[float]:
    """Multiples of a round step: 1, 2, 2.5 or 5 times a power of ten."""
    rough = (high - low) / max(most, 2)
    decade = 10.0 ** math.floor(math.log10(rough))
    values: list[float] = []
    for step in (size * decade for size in (10, 5, 2.5, 2, 1, 0.5, 0.25)):
        indices = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        # Finer than asked only where one tick would be left to give the scale.
        if step < rough * (1 - 1e-9) and len(values) >= 2:
            break
        values = [float(f"{index * step:.13g}") for index in indices]
    return values


def _decades(low: float, high: float, most: int) -> list[float]:
    """Round values between two base-10 logarithms: several in each decade, or every few decades."""
    exponents = range(math.floor(low), math.ceil(high) + 1)
    for digits in ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        # Ticks on a logarithmic axis are uneven, and the closest two decide.
        if high - low <= most * min(math.log10(above / below) for below, above in pairwise((*digits, 10))):
            break
    stride = math.ceil((high - low) / max(most, 2)) if len(digits) == 1 else 1
    values = [float(f"{digit}e{exponent}") for exponent in exponents if exponent % stride == 0 for digit in digits]
    return [value for value in values if low - 1e-9 <= math.log10(value) <= high + 1e-9]


def _labels(values: list[float]) -> list[str]:
    """All with the same decimals, or as powers of ten where they are very large or small."""
    if not 1e-3 <= max(map(abs, values), default=1) < 1e7:
        return [_power(value) for value in values]
    decimals = next((n for n in range(12) if all(round(value, n) == value for value in values)), 12)
    return [f"{value + 0:,.{decimals}f}".replace("-", "−") for value in values]


def _power(value: float) -> str:
    """2×10⁶, or 10⁶ alone."""
    if value == 0:
        return "0"
    digits, exponent = f"{value:.9e}".split("e")
    digits = digits.rstrip("0").rstrip(".").replace("-", "−")
    return ("" if digits == "1" else f"{digits}×") + "10" + str(int(exponent)).translate(_SUPERSCRIPT)
