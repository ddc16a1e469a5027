"""Which further tests would raise the design life most, if they came out as the present ones suggest."""

from dataclasses import dataclass, fields

import numpy as np
import scipy
from msgspec.structs import replace

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import count, rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import Observations
from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.beliefs import Beliefs
from pdldr_core.predictive.model import Model
from pdldr_core.predictive.tolerance import nested
from pdldr_core.rules import MAIN_RULE
from pdldr_core.study.description import Simulation

EXTRA = 5
# Normal scores with mean 0 and mean square 1, so that a level's estimates stay as they are.
_TYPICAL = np.array([-1.463, -0.6, 0, 0.6, 1.463])
# Gains nearer than this are within the method's own accuracy.
_ALIKE = 0.04


@dataclass(frozen=True)
class Option:
    key: str
    description: str
    cycles: float


@dataclass(frozen=True, eq=False)
class Advice:
    n1: float
    now: float
    options: list[Option]
    verdict: str


def _added(
    tests: Observations, first: float, n1: Array, second: float = np.nan, n2: Array | float = np.nan
) -> Observations:
    extra = np.broadcast_arrays(-1, first, second, first, n1, second, n2, False)
    return Observations(
        *(np.append(getattr(tests, field.name), new) for field, new in zip(fields(tests), extra, strict=True))
    )


def _typical_two_level_tests(model: Model, n1: float) -> tuple[Array, Array]:
    """Cycles at each load across the scatter of a population, each the median over those that the tests allow."""
    values = model.values(fixed_scores(128, model.unknown_size)[..., None], fixed_scores(1024, model.own_size, 1))
    (cycles,) = model.lifetimes(values, [n1])
    first = np.broadcast_to(values["N1"], cycles.shape)
    chosen = np.lexsort((first, cycles))[:, (scipy.special.ndtr(_TYPICAL) * cycles.shape[1]).astype(np.intp)]
    applied, remaining = (
        np.quantile(np.take_along_axis(lives, chosen, axis=1), 0.5, axis=0, method="lower")
        for lives in (np.minimum(first, n1), cycles)
    )
    return applied, remaining


def advise(inputs: Inputs, n1: float, monitor: Monitor) -> Advice:
    pair, tests, load = inputs.pair, inputs.lives.tests, inputs.study.load
    study = replace(inputs.study, simulation=Simulation(samples=2**16, seed=inputs.study.simulation.seed))

    def model_of(observations: Observations) -> Model:
        return Model(MAIN_RULE, Beliefs(Lives(study, observations)), pair, monitor)

    model = model_of(tests)
    beliefs = model.beliefs
    plans = {}
    for key, level in (("first", pair.first), ("second", pair.second)):
        if keys := beliefs[level].keys:
            lives = beliefs[level].life(dict.fromkeys(keys, np.zeros(EXTRA)), _TYPICAL)
            plans[key] = f"{EXTRA} more specimens at {load.at(level)}", _added(tests, level, lives)
    if n1:
        applied, remaining = _typical_two_level_tests(model, n1)
        plans["two-level"] = (
            f"{EXTRA} two-level tests at that n1",
            _added(tests, pair.first, applied, pair.second, remaining),
        )

    def life(of: Model, step: int) -> float:
        return nested(of, [n1], study).design_lives(monitor.share(step, len(plans) + 1))[0].cycles or 0.0

    now = life(model, 0)
    options = [
        Option(key, text, life(model_of(more), step)) for step, (key, (text, more)) in enumerate(plans.items(), 1)
    ]
    options.sort(key=lambda option: -option.cycles)
    return Advice(n1, now, options, _verdict(n1, now, options))


def _verdict(n1: float, now: float, options: list[Option]) -> str:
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
