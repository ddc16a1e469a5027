"""Whether the required n2 is met, and figures rounded so that none seems to say otherwise."""

import math

from pdldr_core.common.formatting import UNDEFINED, nominal_percent, percent, rounded
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.study.description import Design

VERDICTS = {True: "Met", False: "Not met", None: UNDEFINED}


def is_met(point: DesignPoint, design: Design) -> bool | None:
    """None without a requirement, or without a design life."""
    return None if design.required_n2 is None or point.cycles is None else point.cycles >= design.required_n2


def shown_life(cycles: float | None, design: Design) -> str:
    """With more than three figures where rounding would carry it across the required n2."""
    if cycles is None or (required := design.required_n2) is None:
        return rounded(cycles)
    faithful = (digits for digits in range(3, 17) if (float(f"{cycles:.{digits}g}") < required) == (cycles < required))
    return rounded(cycles, next(faithful, 17))


def shown_largest_n1(cycles: float | None) -> str:
    """Rounded down, since parts will be run up to it."""
    if not cycles:
        return rounded(cycles)
    step = 10.0 ** (math.floor(math.log10(cycles)) - 2)
    return rounded(math.floor(cycles / step + 1e-9) * step)


def shown_share(share: float, point: DesignPoint, design: Design) -> str:
    """The share of failures that decides the verdict: rounded up, and on the verdict's side of the allowed share."""
    steps = 10_000 if min(share, 1 - share) < 0.01 else 1000
    raised = math.ceil(share * steps - 1e-6) / steps if 1e-4 <= share <= 1 - 1e-4 else share
    allowed, met = 1 - design.reliability, is_met(point, design)
    if met and share <= allowed + 1e-9 < raised:
        return nominal_percent(allowed)
    return f">{nominal_percent(allowed)}" if met is False and raised <= allowed + 1e-9 else percent(raised)
