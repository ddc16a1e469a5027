"""Which rule the user's own two-level tests favour, and whether any fits them (docs/method.md, "Evidence")."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.checks import Check, Offer
from pdldr_core.common.formatting import listed, plural, rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.evidence.scoring import Scores, predictive_scores
from pdldr_core.fitting.pair import Pair
from pdldr_core.predictive.rule_posterior import RulePosterior
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules import RULES
from pdldr_core.rules.base import Rule

_FEWEST_GROUPS, _FEW_TESTS = 3, 10
# In CRPS, about 5% of the life: a smaller lead is of no use, however steady.
_SMALLEST_GAP = 0.05
# A rule does not fit when its error is, at 90% confidence, a factor of 1.3 or more once half the life is gone.
_MISFIT_TAU = 0.37


@dataclass(frozen=True, eq=False)
class RuleScores:
    """How well one rule predicts the tests.

    Attributes:
        predictive: The scores of its predictive band.
        tau: The median size of its own error, given all the tests.
        fits: Whether that error is small, and the band holds the tests. None if the tests cannot tell: a parameter
            of one pair of loads, such as q, can be made to fit that pair's few tests whatever they are.
    """

    rule: Rule
    predictive: Scores
    tau: float
    fits: bool | None


@dataclass(frozen=True, eq=False)
class Comparison:
    """The rules that could be scored; none without two-level tests."""

    rules: list[RuleScores]

    @property
    def no_rule_fits(self) -> bool:
        """Whether there are tests, and every rule that they can judge misses them."""
        return bool(self.rules) and not any(entry.fits for entry in self.rules)

    @property
    def verdict(self) -> str:
        """The outcome in a few sentences."""
        if not self.rules:
            return "There are no two-level tests that broke at the second load, to compare the rules on. Add some."
        return f"{_misfit(self.rules)} {_ranking(self.rules)}" if self.no_rule_fits else _ranking(self.rules)


def compare_rules(posteriors: LifePosteriors, own_pair: Pair | None, monitor: Monitor) -> Comparison:
    """Score every rule's predictive band. `own_pair` is the study's, for which any typed q is meant."""
    lives, scored = posteriors.lives, []
    for key, scores in predictive_scores(lives, own_pair, monitor).items():
        posterior = RulePosterior(RULES[key], posteriors, own_pair, monitor)
        fits = posterior.tau(0.1) < _MISFIT_TAU and _covers(scores, lives.study.simulation.band)
        is_judged = RULES[key].reversed is None or posterior.group_count >= _FEWEST_GROUPS
        scored.append(RuleScores(RULES[key], scores, posterior.tau(0.5), fits if is_judged else None))
    return Comparison(scored)


def comparison_checks(comparison: Comparison, chosen: Rule, available: Collection[str]) -> Iterator[Check]:
    """That no rule fits, that the `chosen` one does not, or that another of those `available` predicts better."""
    own = next((entry for entry in comparison.rules if entry.rule is chosen), None)
    if own is None:
        return
    if comparison.no_rule_fits:
        yield Check("no-rule-fits", "grave", _misfit(comparison.rules), "question.rule")
    rivals = [entry for entry in comparison.rules if entry.rule.key in available and _is_better(entry, own)]
    if rivals:
        best = min(rivals, key=lambda entry: entry.predictive.crps.mean())
        text = (
            f"{best.rule.label} predicts your two-level tests better than {chosen.label}, which gives the answer "
            f"({_basis(best.predictive)}, each group predicted without itself). Consider using it instead."
        )
        offer = Offer(f"Answer by {best.rule.label}", "question.rule", best.rule.key)
        yield Check("better-rule", "caution", text, "question.rule", offer=offer)
    elif own.fits is False and not comparison.no_rule_fits:
        text = (
            f"{chosen.label} fits your two-level tests poorly: it {_shortcoming(own)}. The design life allows for "
            "the rule's error. No other rule predicts the tests clearly better. Tests at your own loads and n1 would "
            "narrow the band."
        )
        yield Check("rule-fits-poorly", "caution", text, "question.rule")


def _covers(scores: Scores, band: float) -> bool:
    """Misses within a group go together, so only a gross shortfall counts."""
    inside = scores.inside
    return bool(inside.mean() >= 0.85 * band or scipy.special.bdtr(inside.sum(), inside.size, band) > 0.001)


def _is_better(rival: RuleScores, other: RuleScores) -> bool:
    """Whether the rival scores better, and either fits where the other does not, or leads beyond chance.

    Chance is judged by a one-sided paired t test at 5% over the groups, since tests within one are not independent.
    """
    group_of_test, leads = rival.predictive.group, other.predictive.crps - rival.predictive.crps
    gaps = np.array([leads[group_of_test == group].mean() for group in np.unique(group_of_test)])
    if gaps.size < _FEWEST_GROUPS:
        return False
    if rival.fits and other.fits is False:
        return bool(gaps.mean() > 0)
    if gaps.mean() < _SMALLEST_GAP:
        return False
    return bool(gaps.mean() > scipy.special.stdtrit(gaps.size - 1, 0.95) * gaps.std(ddof=1) / np.sqrt(gaps.size))


def _basis(scores: Scores) -> str:
    return f"{plural(scores.crps.size, 'test')} in {plural(np.unique(scores.group).size, 'group')}"


def _shortcoming(entry: RuleScores) -> str:
    """Why a rule does not fit."""
    if entry.tau < _MISFIT_TAU:
        return f"holds only {entry.predictive.inside.sum()} of {entry.predictive.inside.size} tests in its band"
    # The typical error, exp(τ·sqrt(D)), at the damage D = 0.5.
    factor = rounded(math.exp(entry.tau * math.sqrt(0.5)), 2)
    return f"is typically off by a factor of {factor} once half the life is gone, beyond the scatter of the lives"


def _misfit(scored: list[RuleScores]) -> str:
    closest = min((entry for entry in scored if entry.fits is not None), key=lambda entry: entry.tau)
    return (
        f"No rule fits these tests: even the closest, {closest.rule.label}, {_shortcoming(closest)}. The design life "
        "allows for the rule's error, and the method of Dias et al. does not. Away from the tested loads and n1, "
        "confirm the answer by tests."
    )


def _ranking(scored: list[RuleScores]) -> str:
    best = min(scored, key=lambda entry: entry.predictive.crps.mean())
    others = [entry for entry in scored if entry is not best]
    worse = [entry.rule.label for entry in others if _is_better(best, entry)]
    alike = [entry.rule.label for entry in others if entry.rule.label not in worse]
    name, basis = best.rule.label, _basis(best.predictive)
    if not worse:
        return f"These data cannot tell the rules apart ({basis}); {name} scores best, but that may be chance."
    if alike:
        ranking = f"{name} predicts better than {listed(worse)}, but cannot be told from {listed(alike)} ({basis})."
    else:
        ranking = f"{name} predicts these tests best ({basis})."
    if best.predictive.crps.size < _FEW_TESTS:
        ranking += " So few tests are weak evidence; confirm it with more."
    return ranking
