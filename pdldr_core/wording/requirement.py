"""Figures rounded so that none seems to contradict the verdict."""

import math

from pdldr_core.common.formatting import nominal_percent, percent, rounded


def shown_life(cycles: float | None, required: float | None) -> str:
    """With more than three figures where rounding would carry it across the `required` cycles."""
    if cycles and cycles < min(1, required or 1):
        return "<1"
    if cycles is None or required is None:
        return rounded(cycles)
    faithful = (digits for digits in range(3, 17) if (float(f"{cycles:.{digits}g}") < required) == (cycles < required))
    return rounded(cycles, next(faithful, 17))


def rounded_down(value: float, digits: int = 3) -> float:
    """For a limit that parts will be run up to."""
    if not value:
        return value
    step = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return float(f"{math.floor(value / step + 1e-9) * step:.{digits}g}")


def shown_largest_n1(cycles: float | None) -> str:
    """Rounded down, since parts will be run up to it."""
    return rounded(cycles and rounded_down(cycles))


def shown_margin(cycles: float, required: float) -> str:
    """The design life over the requirement, rounded down so that 0.999 does not pass for 1."""
    margin = cycles / required
    return (
        f"{math.floor(100 * margin + 1e-9 * (margin >= 1)) / 100:.2f}" if margin < 10 else rounded(rounded_down(margin))
    )


def shown_share(share: float, is_met: bool | None, reliability: float) -> str:
    """The share of failures that decides a verdict: rounded up, and on the verdict's side of the allowed share."""
    steps = 10_000 if min(share, 1 - share) < 0.01 else 1000
    raised = math.ceil(share * steps - 1e-6) / steps if 1e-4 <= share <= 1 - 1e-4 else share
    allowed = 1 - reliability
    if is_met and share <= allowed + 1e-9 < raised:
        return nominal_percent(allowed)
    return f">{nominal_percent(allowed)}" if is_met is False and raised <= allowed + 1e-9 else percent(raised)
