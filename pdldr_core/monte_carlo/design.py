"""Design questions. Unlike the bands, all of them count a failure in the first block as a failure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.study.description import Design

_REFINING_STEPS = 8


@dataclass(frozen=True)
class DesignPoint:
    """The life at the reliability, and the probability of failing within the required cycles, if any.

    `p_within_bound` is that probability's upper bound at the confidence, and `error` the life's Monte
    Carlo error; only predictive results have them.
    """

    cycles: float | None
    p_within: float | None = None
    p_within_bound: float | None = None
    error: float | None = None


@dataclass(frozen=True, eq=False)
class DesignCurve:
    """`largest_n1` is None where no n2 is required, or where even a new part falls short of it."""

    points: dict[float, DesignPoint]
    largest_n1: float | None


def exact_point(row: RemainingLife, design: Design) -> DesignPoint:
    """With the input distributions taken as exact, so without a confidence."""
    failed, allowed = row.p_fail_first, 1 - design.reliability
    if row.survivors is None:
        certain = failed >= allowed
        return DesignPoint(0.0 if certain else None, 1.0 if failed == 1 and design.required_n2 else None)
    cycles = row.survivors.quantile((allowed - failed) / (1 - failed)) if failed < allowed else 0.0
    if design.required_n2 is None:
        return DesignPoint(cycles)
    return DesignPoint(cycles, failed + (1 - failed) * float(row.survivors.cdf(np.array(design.required_n2))))


def design_curve(
    points: dict[float, DesignPoint], required: float | None, evaluate: Callable[[Sequence[float]], list[DesignPoint]]
) -> DesignCurve:
    """The largest n1 is where the design life first falls below the required n2."""
    lives = {n1: point.cycles or 0.0 for n1, point in points.items()}
    if required is None or lives[0] < required:
        return DesignCurve(points, None)

    def bracket() -> tuple[float, float]:
        short = min((n1 for n1, cycles in lives.items() if cycles < required), default=2 * max(lives))
        return max(n1 for n1 in lives if n1 < short), short

    for _ in range(2):
        between = np.linspace(*bracket(), _REFINING_STEPS + 1)[1:].tolist()
        lives |= {n1: point.cycles or 0.0 for n1, point in zip(between, evaluate(between), strict=True)}
    enough, short = bracket()
    if not lives.get(short):
        return DesignCurve(points, enough)
    return DesignCurve(points, float(np.interp(required, [lives[short], lives[enough]], [short, enough])))


@dataclass(frozen=True, eq=False)
class Forecast:
    rows: dict[float, RemainingLife]
    design: DesignCurve
    share_undefined: float
