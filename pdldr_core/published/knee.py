"""The joint and conditional distributions of the knee point (Eq. 9-10, Fig. 11)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.remaining_life import Draws
from pdldr_core.published.density import density_contours, smooth_density
from pdldr_core.rules import dldr

CONTOUR_PROBABILITIES = (0.5, 0.9, 0.99)
MIN_CONDITIONAL_DRAWS = 50
_KEPT_DRAWS = 2**20
# The normal score of a two-sided 95% interval.
_Z95 = 1.959964

# Says for arrays of β1 and β2 which knees lie in a region.
Region = Callable[[Array, Array], Array]


@dataclass(frozen=True)
class Probability:
    """An estimate with its 95% Wilson interval; all three are None where too few draws fall."""

    value: float | None
    low: float | None
    high: float | None
    draws: int


@dataclass(frozen=True, eq=False)
class Knee:
    """Draws of the knee's cycle ratios β1 and β2 (about the first million), and what follows from them.

    `in_high_low` marks those in the paper's high-low area, below Miner's line. `p_high_low` is the probability of that
    area, and `p_outside` that of a knee outside the unit square; both are counted over all the draws of the run.
    """

    beta1: Array
    beta2: Array
    in_high_low: Array
    p_high_low: float
    p_outside: float

    @cached_property
    def median(self) -> tuple[float, float]:
        """The median of β1 and that of β2, each taken by itself."""
        return float(np.median(self.beta1)), float(np.median(self.beta2))

    @cached_property
    def marginals(self) -> list[tuple[Array, Array] | None]:
        """The density of β1 and that of β2, as values and densities; None for one that does not scatter."""
        return [smooth_density(self.beta1), smooth_density(self.beta2)]

    def probability(self, region: Region | None = None, *, given_beta1: float | None = None) -> Probability:
        """The probability of `region(beta1, beta2)`, by default the high-low area, given β1,knee or not."""
        chosen = slice(None) if given_beta1 is None else self._near(given_beta1)
        beta1 = self.beta1[chosen]
        if beta1.size < MIN_CONDITIONAL_DRAWS:
            return Probability(value=None, low=None, high=None, draws=beta1.size)
        if region is None:
            hits = self.in_high_low[chosen]
        elif given_beta1 is None:
            hits = region(beta1, self.beta2[chosen])
        else:
            hits = region(np.full(beta1.size, given_beta1), self.beta2[chosen])
        return _with_wilson_interval(float(np.mean(hits)), beta1.size)

    def beta2_given(self, beta1: float) -> Array:
        """Draws of β2,knee whose β1,knee is close to `beta1` (Eq. 9)."""
        return self.beta2[self._near(beta1)]

    @cached_property
    def window(self) -> float:
        """How far a draw's β1 may be from a given value and still stand for it. It narrows as draws grow in number."""
        lower, upper = np.quantile(self.beta1, [0.25, 0.75])
        return max(0.25 * float(upper - lower) * self.beta1.size**-0.2, 1e-6)

    def _near(self, beta1: float) -> Array:
        return np.abs(self.beta1 - beta1) <= self.window

    @cached_property
    def contours(self) -> dict[float, list[Array]]:
        """For each probability, closed lines of (β1, β2) rows that enclose it; none if the knees lie on a line."""
        points = np.stack([self.beta1, self.beta2]).astype(float)
        return density_contours(points, CONTOUR_PROBABILITIES)


def _with_wilson_interval(share: float, draws: int) -> Probability:
    """A share counted in so many draws, with Wilson's score interval, which stays sound near 0 and 1."""
    weight = _Z95**2 / draws
    centre = (share + weight / 2) / (1 + weight)
    half_width = _Z95 * math.sqrt(share * (1 - share) / draws + weight / (4 * draws)) / (1 + weight)
    # Rounding must not put an end beyond 0 or 1, or on the wrong side of the share.
    low = max(0.0, min(share, centre - half_width))
    high = min(1.0, max(share, centre + half_width))
    return Probability(value=share, low=low, high=high, draws=draws)


def simulate_knee(blocks: list[Draws], high_low: bool, monitor: Monitor) -> Knee:
    """The knee point of every draw of N1, N2, α and B (Eq. 3-4), and how often it falls in each area."""
    kept: list[tuple[Array, Array, Array]] = []
    total = in_area = outside = 0
    for block in blocks:
        monitor.check()
        values = block.doubles()
        beta1, beta2 = dldr.knee(values, high_low)
        # The coordinates add up to s or to 2 − s; s decides without their rounding.
        s = dldr.knee_sum(values, high_low)
        below_miner = s <= 1 if high_low else s >= 1
        if total < _KEPT_DRAWS:
            kept.append((beta1.astype(np.float32), beta2.astype(np.float32), below_miner))
        total += s.size
        in_area += int(below_miner.sum())
        is_outside = (np.minimum(beta1, beta2) < 0) | (np.maximum(beta1, beta2) > 1)
        outside += int(is_outside.sum())
    beta1, beta2, below_miner = (np.concatenate(column) for column in zip(*kept, strict=True))
    return Knee(
        beta1=beta1, beta2=beta2, in_high_low=below_miner, p_high_low=in_area / total, p_outside=outside / total
    )
