"""Whether the answer hangs on taking the lives as lognormal or as Weibull, which few specimens cannot tell apart."""

import math
from collections.abc import Collection, Iterator

import numpy as np
from msgspec.structs import replace

from pdldr_core.answer import Answer
from pdldr_core.common.checks import Check, Offer
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.predictive.level_posterior import LOGNORMAL, WEIBULL
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.study.description import Life
from pdldr_core.study.specs import Family, Fitted

# The other family is of interest if it shortens the design life by this factor, or turns the verdict.
_LARGE_FACTOR = 2
# Specimens that are so many times as probable under one family speak clearly for it.
_CLEAR_ODDS = 10


def family_checks(posteriors: LifePosteriors, pair: Pair, answer: Answer, monitor: Monitor) -> Iterator[Check]:
    """Find the design life again with Weibull lives in place of lognormal ones, whose lower tail is the shorter."""
    fits = {level: posteriors.own_fit(level) for level in (pair.first, pair.second)}
    lognormal = {level: fit for level, fit in fits.items() if fit and fit.family is LOGNORMAL}
    if not lognormal or not answer.point.cycles or answer.n1 is None:
        return
    study = posteriors.lives.study
    changed = replace(study, lives=_with_family(posteriors, lognormal, "weibull"))
    as_weibull = LifePosteriors(Lives(changed, posteriors.lives.tests, converted=posteriors.lives.converted))
    lives = draw_part_lives(as_weibull, pair, monitor)
    cycles = PredictiveModel(answer.rule, lives, monitor).design_point(answer.n1).cycles
    if cycles is None:
        return
    turns_verdict = bool(answer.is_met) and cycles < (answer.required or 0)
    if not turns_verdict and cycles > answer.point.cycles / _LARGE_FACTOR:
        return
    log_odds = sum(fit.log_evidence - _weibull_evidence(as_weibull, level) for level, fit in lognormal.items())
    odds = math.exp(np.clip(log_odds, -30, 30))
    life = f"{rounded(cycles)} cycles" if cycles >= 1 else "less than one cycle"
    verdict = ", which does not meet the requirement" if turns_verdict else ""
    text = (
        f"The answer takes the lives as lognormal. With Weibull lives the design life is {life}{verdict}. "
        f"{_describe_odds(odds)}"
    )
    yield Check(
        "family-matters",
        "note" if odds >= _CLEAR_ODDS else "grave" if odds <= 1 / _CLEAR_ODDS else "caution",
        text,
        "lives",
        level=next(iter(lognormal)),
        offer=Offer("Use Weibull lives", "lives", as_weibull.lives.study.lives),
    )


def _with_family(posteriors: LifePosteriors, levels: Collection[float], family: Family) -> tuple[Life, ...]:
    """The study's lives, with those at the `levels` fitted in this family. Each level is named by its own load."""
    lives = posteriors.lives
    specs = {level: lives.spec(level) for level in lives.levels}
    for level in levels:
        specs[level] = replace(specs[level], family=family)
    return tuple(Life(stress=level, distribution=spec) for level, spec in specs.items() if spec != Fitted())


def _weibull_evidence(as_weibull: LifePosteriors, level: float) -> float:
    fit = as_weibull.own_fit(level)
    assert fit is not None and fit.family is WEIBULL
    return fit.log_evidence


def _describe_odds(for_lognormal: float) -> str:
    if for_lognormal >= _CLEAR_ODDS:
        return f"The specimens speak for the lognormal, by {rounded(for_lognormal, 2)} to 1."
    if for_lognormal <= 1 / _CLEAR_ODDS:
        return f"The specimens speak for the Weibull, by {rounded(1 / for_lognormal, 2)} to 1. Choose it."
    return "The specimens cannot tell the two apart. Take the lower life, unless experience speaks for the lognormal."
