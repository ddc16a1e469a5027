"""A design life and its probabilities of failure in words, for two loads and for a program alike."""

from pdldr_core.common.formatting import UNDEFINED, count, nominal_percent, percent, rounded
from pdldr_core.monte_carlo.design import DesignPoint, Share
from pdldr_core.study.description import Design
from pdldr_core.wording.requirement import shown_life, shown_share


def describe_share(share: Share, is_allowed: bool | None, design: Design) -> str:
    """To start a sentence: "0.5% of parts", or "About 0.5% of parts (at most 2.1%, at C90)"."""
    estimate, bound = share_cells(share, is_allowed, design)
    if share.bound is None:
        return f"{estimate} of parts"
    confidence = _at_confidence(design)
    if share.bound < 1e-4:
        return f"Under 0.01% of parts ({confidence})"
    estimate = "Under 0.01%" if share.estimate < 1e-4 else f"About {estimate}"
    return f"{estimate} of parts (at most {bound}, {confidence})"


def _at_confidence(design: Design) -> str:
    return f"at C{100 * design.confidence:.10g}"


def share_cells(share: Share | None, is_allowed: bool | None, design: Design) -> tuple[str, str]:
    """The estimate and the bound, for a table. Whichever decides the verdict is rounded up."""
    if share is None:
        return UNDEFINED, UNDEFINED
    if share.bound is None:
        return shown_share(share.estimate, is_allowed, design.reliability), UNDEFINED
    return estimated_percent(share.estimate), shown_share(share.bound, is_allowed, design.reliability)


def estimated_percent(share: float) -> str:
    """That no simulated part failed does not show that none will."""
    return percent(max(share, 1e-5))


def describe_failing_within(point: DesignPoint, required: float | None, design: Design, named: str = "") -> str:
    """How many parts fail within the required cycles, against how many may. Empty without a requirement.

    `named` is the requirement in another unit, to be shown instead.
    """
    if required is None or point.fails_within is None:
        return ""
    share, is_allowed = point.fails_within, point.cycles is None or point.cycles >= required
    allowed = nominal_percent(1 - design.reliability)
    fail = f"fail before the required {named or f'{count(required)} cycles'}, where {allowed} is allowed"
    if share.bound is None or share.bound < 1e-4:
        return f"{describe_share(share, is_allowed, design)} {fail}."
    # The band beside this allows for uncertainty and the estimate does not, so it must say so, or seem at odds with it.
    estimate, bound = share_cells(share, is_allowed, design)
    estimate = "under 0.01%" if share.estimate < 1e-4 else estimate
    return f"At most {bound} of parts ({_at_confidence(design)}) {fail}; with no margin for uncertainty, {estimate} do."


def design_headings(predictive: bool, required: float | None) -> list[str]:
    """The headings of `design_cells`."""
    if not predictive:
        return ["Life at R (cycles)", *(["Fail within"] if required else [])]
    lives = ["Design life (cycles)", "± (cycles)", "Best estimate (cycles)"]
    return [*lives, *(["Fail within", "At most"] if required else [])]


def design_cells(point: DesignPoint, predictive: bool, required: float | None, design: Design) -> list[str]:
    """A row of a table of design lives. It has no verdict, which only the answer gets."""
    is_met = None if required is None or point.cycles is None else point.cycles >= required
    shares = share_cells(point.fails_within, is_met, design) if required else ()
    if not predictive:
        return [shown_life(point.cycles, required), *shares[:1]]
    return [shown_life(point.cycles, required), rounded(point.error, 2), rounded(point.estimate), *shares]
