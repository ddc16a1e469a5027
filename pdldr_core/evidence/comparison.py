"""The rules compared on the user's own two-level tests, each group predicted without itself."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from msgspec.structs import replace

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import listed, plural, rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import fit_pair
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair, choose_pair
from pdldr_core.fitting.parameters import given_parameters, usable_groups
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import RuleDraws
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.forecast import predictive_draws
from pdldr_core.predictive.model import Model
from pdldr_core.published.draws import draw_inputs
from pdldr_core.rules import RULES
from pdldr_core.rules.base import Rule
from pdldr_core.study.description import Simulation
from pdldr_core.study.specs import Calibrated

_SAMPLES = 2**14
_MOST_FOLDS = 10
_FEWEST_GROUPS, _FEW_TESTS = 3, 10
# In CRPS, about 5% of the life: a smaller lead is of no use, however steady.
_SMALLEST_GAP = 0.05
# A rule does not fit when its error is, at 90% confidence, a factor of 1.3 or more at β1 = 0.5.
_MISFIT_TAU = 0.37


@dataclass(frozen=True, eq=False)
class Scores:
    """One entry per test that failed at the second load."""

    group: Array
    observed: Array
    predicted: Array
    inside: Array
    crps: Array


@dataclass(frozen=True, eq=False)
class RuleScores:
    """`published` is None where the rule's parameters cannot be fitted without some group."""

    rule: Rule
    predictive: Scores
    published: Scores | None
    tau: float
    fits: bool


@dataclass(frozen=True, eq=False)
class Comparison:
    rules: list[RuleScores]
    verdict: str


def crps(life: LifeDistribution, observed: Array) -> Array:
    """The continuous ranked probability score of ln n2, as twice the integral of the quantile loss."""
    shares = (np.arange(1000) + 0.5) / 1000
    # A rule that predicts no life at all is scored as predicting a thousandth of a cycle.
    logs = np.log(np.maximum(np.interp(shares, life.probabilities, life.lives), 1e-3))
    below = np.searchsorted(logs, np.log(observed))
    sums = np.concatenate([[0], np.cumsum(logs)])
    distance = (np.log(observed) * (2 * below - logs.size) + sums[-1] - 2 * sums[below]) / logs.size
    return distance - np.mean(logs * (2 * shares - 1))


def _score(draws: RuleDraws, group: TwoLevelGroup, number: int, band: float) -> Array:
    life = draws.at(group.n1, band, with_errors=False).survivors or LifeDistribution(np.array([0.0, 1]), np.zeros(2), 0)
    observed = group.n2.failures
    low, median, high = life.band(band)
    inside = (observed >= low * (1 - 1e-6)) & (observed <= high * (1 + 1e-6))
    return np.stack(np.broadcast_arrays(number, observed, median, inside, crps(life, observed)))


def _scores(parts: list[Array]) -> Scores:
    group, observed, predicted, inside, score = np.concatenate(parts, axis=1)
    return Scores(group.astype(np.intp), observed, predicted, inside == 1, score)


class _Fold:
    """All the tests but some. A typed q belongs to the study's own pair; for another it must come from the tests."""

    def __init__(self, lives: Lives, hidden: Array, monitor: Monitor) -> None:
        study, tests, own = lives.study, lives.tests.select(~np.isin(lives.tests.row, hidden)), choose_pair(lives)
        self._own_pair = Pair(own.first, own.second)
        self._own = self._other = Beliefs(Lives(study, tests))
        if not isinstance(study.parameters.q_ratio, Calibrated):
            untyped = replace(study, parameters=replace(study.parameters, q_ratio=Calibrated()))
            self._other = Beliefs(Lives(untyped, tests))
        self.model = cache(lambda rule, pair: Model(rule, self.beliefs(pair), pair, monitor))

    def beliefs(self, pair: Pair) -> Beliefs:
        return self._own if pair == self._own_pair else self._other


def compare_rules(lives: Lives, monitor: Monitor) -> Comparison:
    study = lives.study
    groups = [group for group in usable_groups(lives)[0] if group.n2.failures.size]
    rules = [rule for rule in RULES.values() if set(rule.needs) <= {*rule.priors, *given_parameters(lives, rule.needs)}]
    settings = Simulation(samples=_SAMPLES, seed=study.simulation.seed)
    predictive: dict[Rule, list[Array]] = {rule: [] for rule in rules}
    published: dict[Rule, list[Array]] = {rule: [] for rule in rules}
    taus: dict[Rule, list[tuple[float, float]]] = {rule: [] for rule in rules}
    folds, quiet = min(len(groups), _MOST_FOLDS), monitor.quiet()
    for fold in range(folds):
        monitor.advance(fold / folds)
        held_out = dict(list(enumerate(groups))[fold::folds])
        others = _Fold(lives, np.concatenate([group.rows for group in held_out.values()]), quiet)
        for number, group in held_out.items():
            pair = Pair(group.first, group.second)
            if (inputs := fit_pair(others.beliefs(pair).lives, pair, quiet)).blocker():
                continue
            blocks = draw_inputs(inputs, quiet, settings)
            for rule in rules:
                if not set(rule.needs) <= {*rule.priors, *inputs.distributions}:
                    continue
                model = others.model(rule, pair)
                taus[rule].append((model.belief.posterior.tau(0.1), model.belief.posterior.tau(0.5)))
                draws = predictive_draws(model, settings, quiet)
                predictive[rule].append(_score(draws, group, number, study.simulation.band))
                if rule in inputs.rules:
                    draws = RuleDraws(rule, blocks, pair.high_low, quiet)
                    published[rule].append(_score(draws, group, number, study.simulation.band))
    scored = []
    predicted = max(map(len, predictive.values()))
    for rule in (rule for rule in rules if len(predictive[rule]) == predicted > 0):
        scores, (least_tau, tau) = _scores(predictive[rule]), np.median(taus[rule], axis=0)
        as_published = _scores(published[rule]) if len(published[rule]) == len(predictive[rule]) else None
        fits = least_tau < _MISFIT_TAU and _covers(scores, study.simulation.band)
        scored.append(RuleScores(rule, scores, as_published, float(tau), bool(fits)))
    return Comparison(scored, _verdict(scored))


def _covers(scores: Scores, band: float) -> bool:
    """Misses within a group go together, so only a gross shortfall counts."""
    return bool(
        scores.inside.mean() >= 0.85 * band or scipy.special.bdtr(scores.inside.sum(), scores.inside.size, band) > 0.001
    )


def _clearly_worse(scores: Scores, best: Scores) -> bool:
    """A one-sided paired t test at 5% over the groups, since tests within one are not independent."""
    groups = np.unique(best.group)
    gaps = np.array([(scores.crps - best.crps)[best.group == group].mean() for group in groups])
    if groups.size < _FEWEST_GROUPS or gaps.mean() < _SMALLEST_GAP:
        return False
    return bool(gaps.mean() > scipy.special.stdtrit(groups.size - 1, 0.95) * gaps.std(ddof=1) / np.sqrt(groups.size))


def no_rule_fits(scored: list[RuleScores]) -> bool:
    """A rule that cannot even be fitted without each group has shown too little to count as fitting."""
    return bool(scored) and not any(entry.fits for entry in scored if entry.published)


def _verdict(scored: list[RuleScores]) -> str:
    if not scored:
        return "There are no two-level tests that broke at the second load, to compare the rules on. Add some."
    best = min(scored, key=lambda entry: entry.predictive.crps.mean())
    others = [entry for entry in scored if entry is not best]
    worse = [entry.rule.label for entry in others if _clearly_worse(entry.predictive, best.predictive)]
    alike = [entry.rule.label for entry in others if entry.rule.label not in worse]
    basis = f"{plural(best.predictive.crps.size, 'test')} in {plural(np.unique(best.predictive.group).size, 'group')}"
    if not worse:
        ranking = (
            f"These data cannot tell the rules apart ({basis}); {best.rule.label} scores best, but that may be chance."
        )
    elif alike:
        ranking = (
            f"{best.rule.label} predicts better than {listed(worse)}, but cannot be told from {listed(alike)} "
            f"({basis})."
        )
    else:
        ranking = f"{best.rule.label} predicts these tests best ({basis})."
    if worse and best.predictive.crps.size < _FEW_TESTS:
        ranking += " So few tests are weak evidence; confirm it with more."
    if not no_rule_fits(scored):
        return ranking
    factor = rounded(float(np.exp(min(entry.tau for entry in scored if entry.published) * np.sqrt(0.5))), 2)
    return (
        f"No rule fits these tests: beyond the scatter of the lives, even the closest is typically off by a factor of "
        f"{factor} at β1 = 0.5, or leaves too many tests outside its band. Do not rely on the published band. {ranking}"
    )
