"""The life at one load according to the S-N curve taken as exact, for the published method."""

from collections.abc import Callable, Iterator

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.checks import Check, Offer
from pdldr_core.common.formatting import exact, percent
from pdldr_core.common.limits import ENDLESS, is_endless
from pdldr_core.distributions.from_scores import FromScores
from pdldr_core.fitting.sn_curve import BELOW_LIMIT, Curve
from pdldr_core.study.description import BelowLimit

# Below this share, the parts that never fail are not worth a word.
FEW_NEVER_FAIL = 0.001


class CurveLife(FromScores):
    """A life that is `ENDLESS` for the parts whose fatigue limit lies above the load.

    `mean` and `std` are those of a typical part that fails, since the endless lives would swamp them.
    """

    def __init__(
        self, name: str, log_life: Callable[[Array], Array], finite_log_life: Callable[[Array], Array], p_never: float
    ) -> None:
        """Both functions give ln N at normal scores; see `Curve.log_life` and `Curve.finite_log_life`."""
        super().__init__(name, lambda scores: np.maximum.accumulate(capped(log_life(scores))))
        typical = FromScores(name, lambda scores: capped(finite_log_life(scores)))
        self.mean, self.std, self.p_never = typical.mean, typical.std, p_never

    def at_score(self, score: Numbers) -> Array:
        """No life lies between the longest finite one and `ENDLESS`, whatever the table's interpolation makes of it."""
        lives = super().at_score(score)
        return np.where(lives > self.grid[~is_endless(self.grid)].max(initial=0), ENDLESS, lives)

    def details(self) -> dict[str, float]:
        """The share that never fails, where there is one."""
        return {"share that never fails": self.p_never} if self.p_never else {}


def capped(log_life: Array) -> Array:
    """N in cycles, with `ENDLESS` for ∞ and for what is as good as that."""
    lives = np.exp(np.minimum(log_life, np.log(ENDLESS)))
    return np.where(is_endless(lives), ENDLESS, lives)


def curve_life_checks(curve: Curve, stress: float, below: BelowLimit) -> Iterator[Check]:
    """What must be said of the curve's life at this load. `below` is what loads below a fitted limit do."""
    if curve.failed_range and curve.is_extrapolated(stress):
        low, high = curve.failed_range
        text = f"The S-N curve is extrapolated: its failures lie from {exact(low)} to {exact(high)}."
        yield Check("curve-extrapolated", "caution", text, "sn_curve")
    if not curve.deviation:
        text = "The S-N curve has no scatter, so the bands are too narrow. Type a curve with its scatter."
        yield Check("no-scatter", "grave", text, "sn_curve")
    if (share := curve.p_never(stress)) < FEW_NEVER_FAIL:
        return
    if curve.fit.model.has_limit and below != "no-damage":
        text = (
            "At this constant load some parts would never fail. Larger cycles remove the fatigue limit, so loads "
            f"below it {BELOW_LIMIT[below]}."
        )
        yield Check("limit-gives-way", "note", text, "sn_curve")
        return
    text = (
        f"{percent(share)} of parts never fail at this load, by the best fit, and their lives count as unlimited. "
        "After larger cycles a fatigue limit often no longer holds; Haibach's slope below it is the safer choice."
    )
    yield Check("some-never-fail", "caution", text, "sn_curve", offer=haibach_offer(curve))


def haibach_offer(curve: Curve) -> Offer:
    """The edit that lets loads below the curve's limit, fitted or typed, do damage."""
    field = "below_fitted_limit" if curve.fit.model.has_limit else "below_limit"
    return Offer("Use Haibach's slope below the limit", f"sn_curve.{field}", "haibach")
