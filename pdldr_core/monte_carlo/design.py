"""Design questions. Unlike the bands, all of them count a failure in the first block as a failure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from pdldr_core.monte_carlo.remaining_life import RemainingLife
from pdldr_core.study.description import Design

# The search for the largest n1 cuts its bracket into so many steps, so many times over.
_REFINING_STEPS = 8
_REFINING_ROUNDS = 2


@dataclass(frozen=True)
class DesignPoint:
    """The design answers at one n1.

    `cycles` is the life at the reliability; None where too few draws survive to tell. `p_within` is the probability
    of failing within the required cycles, if there are any. Only predictive results have `p_within_bound`, that
    probability's upper bound at the confidence, and `error`, the Monte Carlo error of `cycles`.
    """

    cycles: float | None
    p_within: float | None = None
    p_within_bound: float | None = None
    error: float | None = None


@dataclass(frozen=True, eq=False)
class DesignCurve:
    """The design answers by n1, and the largest n1 that leaves the required n2.

    `largest_n1` is None where no n2 is required, or where even a new part falls short of it.
    """

    points: dict[float, DesignPoint]
    largest_n1: float | None


def exact_point(row: RemainingLife, design: Design) -> DesignPoint:
    """The design life at one n1, with the input distributions taken as exact, and so without a confidence.

    With p the probability of failure in the first block and F the CDF of n2 among survivors, a part fails within n2
    with probability p + (1 − p)·F(n2). The design life is the n2, in cycles, at which that reaches 1 − reliability.
    """
    failed = row.p_fail_first
    allowed = 1 - design.reliability
    if row.survivors is None:
        return DesignPoint(
            cycles=0.0 if failed >= allowed else None,
            p_within=1.0 if failed == 1 and design.required_n2 else None,
        )
    cycles = row.survivors.quantile((allowed - failed) / (1 - failed)) if failed < allowed else 0.0
    if design.required_n2 is None:
        return DesignPoint(cycles=cycles)
    survivors_failing = float(row.survivors.cdf(np.array(design.required_n2)))
    return DesignPoint(cycles=cycles, p_within=failed + (1 - failed) * survivors_failing)


def design_curve(
    points: dict[float, DesignPoint], required: float | None, evaluate: Callable[[Sequence[float]], list[DesignPoint]]
) -> DesignCurve:
    """The points, and the n1 at which their design life first falls below the `required` n2. All are in cycles.

    `points` is keyed by n1 and includes 0. `evaluate` gives the points at further n1, with which the crossing is
    narrowed down before it is interpolated.
    """
    lives = {n1: point.cycles or 0.0 for n1, point in points.items()}
    if required is None or lives[0] < required:
        return DesignCurve(points=points, largest_n1=None)

    for _ in range(_REFINING_ROUNDS):
        enough, short = _bracket(lives, required)
        between = np.linspace(enough, short, _REFINING_STEPS + 1)[1:].tolist()
        for n1, point in zip(between, evaluate(between), strict=True):
            lives[n1] = point.cycles or 0.0
    enough, short = _bracket(lives, required)
    if not lives.get(short):
        # A life of 0 may be a jump, across which nothing can be interpolated.
        return DesignCurve(points=points, largest_n1=enough)
    crossing = np.interp(required, [lives[short], lives[enough]], [short, enough])
    return DesignCurve(points=points, largest_n1=float(crossing))


def _bracket(lives: dict[float, float], required: float) -> tuple[float, float]:
    """The n1 on either side of the first design life that falls short. If none does, it looks twice as far."""
    falling_short = [n1 for n1, cycles in lives.items() if cycles < required]
    short = min(falling_short, default=2 * max(lives))
    enough = max(n1 for n1 in lives if n1 < short)
    return enough, short


@dataclass(frozen=True, eq=False)
class Forecast:
    """All that one method says of one rule: the remaining life by n1, and the design answers.

    `share_undefined` is the share of draws left out because the rule has no value there.
    """

    rows: dict[float, RemainingLife]
    design: DesignCurve
    share_undefined: float
