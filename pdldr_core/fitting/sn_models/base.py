"""What every S-N model offers. Throughout, x is ln(S/origin) and y is ln N (docs/sn-curves.md)."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.sn_models.series import Series

# Stands in for 0 under a logarithm.
TINY = 1e-300
# Values worked on at a time, which keeps the arrays in the processor's cache.
_BATCH = 2**11


class CurveParameters(NamedTuple):
    """One curve, or one per draw: each field is a number or an array, and they broadcast together.

    Attributes:
        centre: ln N on the straight line at x = 0. For a bent curve, that is the line through its failures.
        slope: k of that line.
        scatter: σ, the standard deviation of ln N among parts with the same fatigue limit.
        limit: x of the median fatigue limit; −∞ where there is none.
        limit_scatter: The standard deviation of the limit's logarithm.
        intercept: β0 of the random fatigue limit model, for loads in units of the origin.
        exponent: −β1 of that model.
    """

    centre: Numbers
    slope: Numbers
    scatter: Numbers
    limit: Numbers = -np.inf
    limit_scatter: Numbers = 0.0
    intercept: Numbers = 0.0
    exponent: Numbers = 0.0

    def take(self, index: object) -> "CurveParameters":
        """Every array indexed alike, as in `take(np.s_[:, None])`; plain numbers stay."""
        return CurveParameters(*(np.asarray(field)[index] if np.ndim(field) else field for field in self))  # type: ignore[call-overload]

    def shifted(self, log_factor: Numbers) -> "CurveParameters":
        """With every finite life multiplied by exp(log_factor). The fatigue limit stays."""
        return self._replace(centre=self.centre + log_factor, intercept=self.intercept + log_factor)

    def line_score(self, x: Numbers, y: Numbers) -> Array:
        """z = (y − c + k·x)/σ."""
        return (y - self.centre + self.slope * x) / np.maximum(self.scatter, 1e-9)

    def limit_score(self, x: Numbers) -> Array:
        """u = (x − limit)/its scatter, so that the share Φ(u) of parts can fail at x. A sharp limit itself damages."""
        return (x - self.limit + 1e-12) / np.maximum(self.limit_scatter, 1e-15)


def haibach_slope(slope: Numbers) -> Array:
    """2k − 1, the slope below the fatigue limit once larger cycles have begun the damage; never less than k."""
    return np.maximum(2 * slope - 1, slope)


class SNModel(ABC):
    """A family of S-N curves with their scatter.

    Attributes:
        key: Its name in project files, flags and JSON.
        label: Its name in a sentence.
        size: How many parameters it fits.
        handicap: The log-likelihood by which it must beat the line to be the automatic choice.
        draws: How many posterior draws its bounds rest on, a power of two.
        has_limit: Whether some parts never fail.
        gives_lives: False if it tells only whether a part fails, and not when.
    """

    key: str
    label: str
    size: int
    handicap: float = 0.0
    draws = 2**13
    has_limit = False
    gives_lives = True

    @abstractmethod
    def lacks(self, series: Series) -> str:
        """What it needs that these tests do not have, as a sentence; empty if it can be fitted."""

    @abstractmethod
    def fit(self, series: Series, monitor: Monitor) -> CurveParameters:
        """The parameters of the greatest likelihood, with run-outs as censored lives."""

    @abstractmethod
    def log_density(self, curve: CurveParameters, x: Numbers, y: Numbers) -> Array:
        """ln of the density of a failure in y."""

    @abstractmethod
    def shares(self, curve: CurveParameters, x: Numbers, y: Numbers) -> tuple[Array, Array]:
        """The shares of parts that have failed by y and that have not, each precise where it is small."""

    @abstractmethod
    def log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """The y by which the share Φ(score) of all parts has failed; ∞ if so many never do."""

    def log_life_past_limit(self, curve: CurveParameters, x: Numbers, score: Numbers, slope: Numbers) -> Array:
        """As `log_life`, where the curve goes on below the limit with this `slope`, so that every part fails.

        A part's limit, where its line bends, has the same normal score as its life.
        """
        below = np.maximum(curve.limit + curve.limit_scatter * score - x, 0)
        return curve.centre - curve.slope * x + curve.scatter * score + (slope - curve.slope) * below

    def finite_log_life(self, curve: CurveParameters, x: Numbers, score: Numbers) -> Array:
        """As `log_life`, for a typical part among those that fail. It sets scales where lives may be endless."""
        return np.asarray(curve.centre - curve.slope * x + curve.scatter * score)

    def part_log_life(self, curve: CurveParameters, x: Numbers, life_score: Array, limit_score: Array) -> Array:
        """y of one part, from its two independent normal scores; ∞ if its own limit lies above x."""
        on_line = curve.centre - curve.slope * x + curve.scatter * life_score
        return np.where(limit_score < curve.limit_score(x), on_line, np.inf)

    def log_likelihood(self, curves: CurveParameters, series: Series, monitor: Monitor = SILENT) -> Array:
        """One value per curve, for `curves` whose fields have the shape (curves,) or are numbers."""
        total = np.zeros(np.size(curves.centre))
        for failed in (True, False):
            x, y, count = (values[series.failed == failed] for values in (series.x, series.y, series.count))
            step = max(_BATCH // max(x.size, 1), 1)
            for start in monitor.through(range(0, total.size, step), every=1):
                some = curves.take(np.s_[start : start + step, None])
                for first in monitor.through(range(0, x.size, _BATCH), every=1):
                    rows = slice(first, first + _BATCH)
                    if failed:
                        terms = self.log_density(some, x[rows], y[rows])
                    else:
                        terms = np.log(np.maximum(self.shares(some, x[rows], y[rows])[1], TINY))
                    total[start : start + step] += terms @ count[rows]
        return total
