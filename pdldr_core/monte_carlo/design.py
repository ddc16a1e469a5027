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
class Share:
    """The share of parts that fail in some way.

    Attributes:
        mean: Its mean over the populations that the tests allow: the probability for a single part.
        estimate: Its median over them. This is the figure to show beside the bound, which the mean can exceed.
        bound: Its upper bound at the confidence; None by the published method, which knows one population only.
    """

    mean: float
    estimate: float
    bound: float | None = None

    @classmethod
    def exact(cls, share: float) -> "Share":
        """A share that is taken as known."""
        return cls(share, share)


@dataclass(frozen=True)
class DesignPoint:
    """The design answers at one n1, or under a program. Lives are in cycles.

    Attributes:
        cycles: The design life; None where too few draws tell, or where enough parts never fail.
        estimate: The life at the same reliability without a confidence margin. Only predictive results have it.
        error: The Monte Carlo error of a predictive design life.
        fails_first: The share of parts that break in the first block.
        fails_within: The share that fail within the required cycles or before, if there is a requirement.
    """

    cycles: float | None
    estimate: float | None = None
    error: float | None = None
    fails_first: Share | None = None
    fails_within: Share | None = None


@dataclass(frozen=True, eq=False)
class DesignCurve:
    """The design answers by n1.

    Attributes:
        largest_n1: The largest n1 that leaves the required n2; None if none is required, or a new part falls short.
        n1_limit: The n1 from which on the design life is 0, which is the design life at the first load alone.
    """

    points: dict[float, DesignPoint]
    largest_n1: float | None
    n1_limit: float | None


def example_n1(n1_limit: float) -> float:
    """A round n1 about halfway to the limit, to offer in place of one that leaves no design life."""
    half = float(f"{n1_limit / 2:.2g}")
    return float(int(half)) if half >= 1 else half


def exact_point(row: RemainingLife, design: Design) -> DesignPoint:
    """The design life at one n1, with the input distributions taken as exact, and so without a confidence.

    With p the probability of failure in the first block and F the CDF of n2 among survivors, a part fails within n2
    with probability p + (1 − p)·F(n2). The design life is the n2, in cycles, at which that reaches 1 − reliability.
    """
    failed = row.p_fail_first
    allowed = 1 - design.reliability
    within = None
    if row.survivors is None:
        cycles = 0.0 if failed >= allowed else None
        if failed == 1 and design.required_n2:
            within = Share.exact(1.0)
    else:
        cycles = row.survivors.quantile((allowed - failed) / (1 - failed)) if failed < allowed else 0.0
        if design.required_n2:
            within = Share.exact(failed + (1 - failed) * float(row.survivors.cdf(np.array(design.required_n2))))
    return DesignPoint(cycles, fails_first=Share.exact(failed), fails_within=within)


def design_curve(
    points: dict[float, DesignPoint],
    required: float | None,
    n1_limit: float | None,
    evaluate: Callable[[Sequence[float]], list[DesignPoint]],
) -> DesignCurve:
    """The points, and the n1 at which their design life first falls below the `required` n2. All are in cycles.

    `points` is keyed by n1 and includes 0. `evaluate` gives the points at further n1, with which the crossing is
    narrowed down before it is interpolated.
    """
    lives = {n1: point.cycles or 0.0 for n1, point in points.items()}
    if required is None or lives[0] < required:
        return DesignCurve(points, largest_n1=None, n1_limit=n1_limit)

    for _ in range(_REFINING_ROUNDS):
        enough, short = _bracket(lives, required)
        between = np.linspace(enough, short, _REFINING_STEPS + 1)[1:].tolist()
        for n1, point in zip(between, evaluate(between), strict=True):
            lives[n1] = point.cycles or 0.0
    enough, short = _bracket(lives, required)
    if not lives.get(short):
        # A life of 0 may be a jump, across which nothing can be interpolated.
        return DesignCurve(points, largest_n1=enough, n1_limit=n1_limit)
    crossing = np.interp(required, [lives[short], lives[enough]], [short, enough])
    return DesignCurve(points, largest_n1=float(crossing), n1_limit=n1_limit)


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


# Is told the answer's design point as soon as that is final, while the rest of the run goes on.
Announce = Callable[[DesignPoint], None]
