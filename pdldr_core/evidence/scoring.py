"""Scores of predictions of two-level tests, each group predicted without itself (docs/method.md, "Evidence")."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import fit_pair
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import given_parameters, usable_groups
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import RemainingLife, RuleDraws
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.published.draws import draw_inputs
from pdldr_core.rules import RULES
from pdldr_core.study.description import Design, Simulation
from pdldr_core.study.specs import Calibrated

_SAMPLES = 2**14
_MOST_FOLDS = 10
# A rule that predicts no life at all is scored as predicting so many cycles.
_NO_LIFE = 1e-3


@dataclass(frozen=True, eq=False)
class Scores:
    """Each array has one entry per test that failed at the second load.

    Attributes:
        group: The number of the test's group.
        observed, predicted: Its n2 and the predicted median, in cycles.
        inside: Whether it lies inside the band.
        width: The band's upper edge over its lower.
        crps: See `crps`.
    """

    group: Array
    observed: Array
    predicted: Array
    inside: Array
    width: Array
    crps: Array

    @property
    def typical_width(self) -> float:
        """The median of the widths."""
        return float(np.median(self.width))


def crps(life: LifeDistribution, observed: Array) -> Array:
    """The continuous ranked probability score of ln n2 for each observed n2: E|X − y| − E|X − X'|/2.

    X and X' are independent draws of ln n2 from `life`, and y is the observed ln n2. Lower is better.
    """
    shares = (np.arange(1000) + 0.5) / 1000
    logs = np.log(np.maximum(np.interp(shares, life.probabilities, life.lives), _NO_LIFE))
    below = np.searchsorted(logs, np.log(observed))
    sums = np.concatenate([[0], np.cumsum(logs)])
    distance = (np.log(observed) * (2 * below - logs.size) + sums[-1] - 2 * sums[below]) / logs.size
    return distance - np.mean(logs * (2 * shares - 1))


@dataclass(frozen=True, eq=False)
class _HeldOut:
    """A group of tests, and the lives as they are known without it."""

    number: int
    group: TwoLevelGroup
    posteriors: LifePosteriors

    @property
    def pair(self) -> Pair:
        return Pair(self.group.first, self.group.second)

    def score(self, prediction: RemainingLife) -> Array:
        """The fields of `Scores` as rows."""
        life = prediction.survivors or LifeDistribution(np.array([0.0, 1]), np.zeros(2), 0)
        observed = self.group.n2.failures
        low, median, high = life.band(self.posteriors.lives.study.simulation.band)
        inside = (observed >= low * (1 - 1e-6)) & (observed <= high * (1 + 1e-6))
        width = max(high, _NO_LIFE) / max(low, _NO_LIFE)
        return np.stack(np.broadcast_arrays(self.number, observed, median, inside, width, crps(life, observed)))


def _held_out(lives: Lives, own_pair: Pair | None, monitor: Monitor) -> Iterator[_HeldOut]:
    """Each group in turn; past ten groups, ten folds of them. All its rows are hidden, first blocks too."""
    # Neither the seed nor the question may change which rule the tests favour.
    settings = Simulation(samples=_SAMPLES, band=lives.study.simulation.band)
    study = replace(lives.study, simulation=settings, design=Design())
    # A typed q belongs to the study's own pair. For any other it must come from the tests.
    for_other_pairs = replace(study, parameters=replace(study.parameters, q_ratio=Calibrated()))
    groups = [group for group in usable_groups(lives)[0] if group.n2.failures.size]
    folds = min(len(groups), _MOST_FOLDS)
    for fold in range(folds):
        monitor.advance(fold / folds)
        numbers = range(fold, len(groups), folds)
        hidden = np.concatenate([groups[number].rows for number in numbers])
        others = lives.tests.select(~np.isin(lives.tests.row, hidden))
        own, other = LifePosteriors(Lives(study, others)), LifePosteriors(Lives(for_other_pairs, others))
        for number in numbers:
            group = groups[number]
            is_own = own_pair is not None and (group.first, group.second) == (own_pair.first, own_pair.second)
            posteriors = own if is_own else other
            if posteriors.lives[group.first].distribution and posteriors.lives[group.second].distribution:
                yield _HeldOut(number, group, posteriors)


def _joined(parts: dict[str, list[Array]]) -> dict[str, Scores]:
    """Only the rules that predicted every group can be compared."""
    groups = max(map(len, parts.values()), default=0)
    scores = {}
    for key, of_rule in parts.items():
        if len(of_rule) == groups:
            group, observed, predicted, inside, width, score = np.concatenate(of_rule, axis=1)
            scores[key] = Scores(group.astype(np.intp), observed, predicted, inside == 1, width, score)
    return scores


def predictive_scores(lives: Lives, own_pair: Pair | None, monitor: Monitor) -> dict[str, Scores]:
    """By the key of each rule that the predictive model can run."""
    parts: dict[str, list[Array]] = {}
    for held in _held_out(lives, own_pair, monitor):
        part_lives = draw_part_lives(held.posteriors, held.pair)
        for rule in RULES.values():
            if set(rule.needs) <= {*rule.priors, *given_parameters(held.posteriors.lives, rule.needs)}:
                model = PredictiveModel(rule, part_lives, monitor.quiet())
                parts.setdefault(rule.key, []).append(held.score(model.survivors(held.group.n1)))
    return _joined(parts)


def published_scores(lives: Lives, own_pair: Pair | None, monitor: Monitor) -> dict[str, Scores]:
    """By the key of each rule whose parameters the published method can fit without any one group."""
    parts: dict[str, list[Array]] = {}
    quiet = monitor.quiet()
    for held in _held_out(lives, own_pair, monitor):
        inputs = fit_pair(held.posteriors.lives, held.pair, quiet)
        blocks = draw_inputs(inputs, quiet)
        for rule in inputs.rules:
            draws = RuleDraws(rule, blocks, held.pair.high_low, quiet)
            prediction = draws.at(held.group.n1, inputs.study.simulation.band, with_errors=False)
            parts.setdefault(rule.key, []).append(held.score(prediction))
    return _joined(parts)
