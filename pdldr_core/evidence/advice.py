"""Which further tests would raise the design life most, if they came out as the present ones suggest."""

from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, rounded
from pdldr_core.common.limits import is_endless
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import Observations
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.populations import PopulationLives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules.base import Rule

EXTRA = 5
# Normal scores with mean 0 and mean square 1, so that a level's estimates stay as they are.
_TYPICAL = np.array([-1.463, -0.6, 0, 0.6, 1.463])
# Gains nearer than this are within the method's own accuracy.
_ALIKE = 0.04


@dataclass(frozen=True)
class Option:
    """Further tests, by key and in words, and the design life in cycles that they would give."""

    key: str
    description: str
    cycles: float


@dataclass(frozen=True, eq=False)
class Advice:
    """For one n1: the design life `now`, in cycles, and the options from the best to the worst."""

    n1: float
    now: float
    options: list[Option]
    verdict: str


def advise(inputs: Inputs, rule: Rule, n1: float, monitor: Monitor) -> Advice:
    """Add five typical tests of each kind in turn, and find the design life again (docs/method.md, "Evidence")."""
    study, pair, tests = inputs.study, inputs.pair, inputs.lives.tests

    def model_of(observations: Observations) -> PredictiveModel:
        return PredictiveModel(rule, draw_part_lives(LifePosteriors(Lives(study, observations)), pair), monitor)

    model = model_of(tests)
    plans = {}
    for key, level in (("first", pair.first), ("second", pair.second)):
        posterior = model.lives.posteriors[level]
        if posterior.keys:
            lives = posterior.life(dict.fromkeys(posterior.keys, np.zeros((1, 1))), _TYPICAL[None])[0]
            plans[key] = f"{EXTRA} more specimens at {study.load.at(level)}", _added(tests, level, lives)
    if n1 and model.weights.size:
        applied, remaining = _typical_two_level_tests(model, n1)
        plans["two-level"] = (
            f"{EXTRA} two-level tests at that n1",
            _added(tests, pair.first, applied, pair.second, remaining),
        )

    now, options = model.design_point(n1).cycles or 0.0, []
    for step, (key, (description, more_tests)) in enumerate(plans.items()):
        monitor.advance(step / len(plans))
        options.append(Option(key, description, model_of(more_tests).design_point(n1).cycles or 0.0))
    options.sort(key=lambda option: -option.cycles)
    return Advice(n1, now, options, _verdict(n1, now, options))


def _added(
    tests: Observations, first: float, n1: Array, second: float = np.nan, n2: Array | float = np.nan
) -> Observations:
    """The tests and some more, which stand in no row of the table. A part that never fails is a run-out."""
    runout = is_endless(n1) | is_endless(n2)
    n1, n2 = (np.where(is_endless(cycles), tests.n1.max(), cycles) for cycles in (n1, n2))
    more: dict[str, Array | float] = {
        "row": -1,
        "measured": first,
        "measured_second": second,
        "first": first,
        "second": second,
        "runout": runout,
        "n1": n1,
        "n2": n2,
    }
    return Observations(
        **{name: np.append(getattr(tests, name), np.broadcast_to(new, n1.shape)) for name, new in more.items()}
    )


def _typical_two_level_tests(model: PredictiveModel, n1: float) -> tuple[Array, Array]:
    """The cycles at each load of five tests that span a population's scatter, each the median over populations."""
    second = PopulationLives(model.remaining(n1), model.weights)
    first = PopulationLives(model.first_lives, model.weights)
    reliabilities = scipy.special.ndtr(-_TYPICAL)
    remaining = np.array([np.quantile(second.life_at(share), 0.5, method="lower") for share in reliabilities])
    first_lives = np.array([np.median(first.life_at(share)) for share in reliabilities])
    return np.where(remaining > 0, n1, np.minimum(first_lives, n1)), remaining


def _verdict(n1: float, now: float, options: list[Option]) -> str:
    if is_endless(now):
        return f"At n1 = {count(n1)} the design life is unlimited, so no further test can raise it."
    if not options or options[0].cycles <= now * (1 + _ALIKE):
        cause = (
            "it is 0 because too many parts may break in the first block. Lower n1"
            if not now
            else "it rests on the scatter itself"
        )
        return f"At n1 = {count(n1)}, {EXTRA} more tests of any kind would barely change the design life: {cause}."
    best = options[0]
    text = (
        f"At n1 = {count(n1)}, {best.description} would help most: if they came out as expected, the design life "
        f"would rise from about {rounded(now, 2)} to {rounded(best.cycles, 2)} cycles."
    )
    close = [option.description for option in options[1:] if option.cycles >= best.cycles * (1 - _ALIKE)]
    return f"{text} {close[0]} would do about as well." if close else text
