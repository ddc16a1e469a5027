"""Tolerance bounds by nested Monte Carlo: populations that the tests allow, and parts within each."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from pdldr_core.arrays import Array
from pdldr_core.design import DesignPoint
from pdldr_core.predictive.model import Model, with_error
from pdldr_core.progress import Monitor
from pdldr_core.quantiles import MIN_DRAWS
from pdldr_core.sampling import Stream, generator, in_parallel, power_of_two, sobol_scores
from pdldr_core.simulation import single_precision
from pdldr_core.study import Study

_BATCH, _MOST_POPULATIONS = 2**16, 2**16
# Lives of a batch of populations (rows) and their parts (columns), for each question asked.
Lifetimes = Callable[[Array, Array], Iterable[Array]]


def tolerance_points(
    lifetimes: Lifetimes,
    unknown_size: int,
    own_size: int,
    study: Study,
    required: float | None,
    monitor: Monitor,
    weight: int = 1,
) -> list[DesignPoint]:
    """`weight` is how many times more memory and time a part takes than in two-level loading."""
    design, settings = study.design, study.simulation
    parts = power_of_two(max(128, 12 / (1 - design.reliability)))
    affordable = min(settings.samples / 16, 32 * settings.samples / parts / weight, _MOST_POPULATIONS)
    populations = power_of_two(max(affordable, 12 / (1 - design.confidence)))
    unknown = sobol_scores(populations, unknown_size, generator(settings.seed, Stream.POPULATIONS))
    per_batch = min(max(_BATCH // weight // parts, 1), populations // 8)

    def batch(start: int) -> Array:
        # Each batch has its own parts, so that their sampling error averages out.
        own = sobol_scores(parts, own_size, generator(settings.seed, Stream.PARTS, start))
        rows = []
        for lives in lifetimes(unknown[:, start : start + per_batch, None], own[:, None, :]):
            monitor.check()
            rows.append(_per_population(lives, 1 - design.reliability, required or 0))
        return np.array(rows)

    answers = np.concatenate(in_parallel(batch, range(0, populations, per_batch), monitor), axis=2)
    return [_bound(lives, shares, design.confidence, required) for lives, shares in answers]


def _per_population(lives: Array, share: float, required: float) -> Array:
    """Each row's quantile and its share failing within `required`; NaN marks parts where the rule is undefined."""
    lives = np.sort(lives, axis=1)
    defined = lives.shape[1] - np.isnan(lives).sum(axis=1)
    position = np.maximum(share * defined - 0.5, 0)
    below, rows = position.astype(np.intp), np.arange(len(lives))
    lower, upper = lives[rows, below].astype(float), lives[rows, below + 1]
    answers = [lower + (position - below) * (upper - lower), (lives < required).sum(axis=1) / np.maximum(defined, 1)]
    return np.where(defined >= MIN_DRAWS, answers, np.nan)


def _bound(lives: Array, shares: Array, confidence: float, required: float | None) -> DesignPoint:
    known = ~np.isnan(lives)
    if known.sum() < lives.size / 2:
        return DesignPoint(None)
    # The error of a quantile of independent draws, which overstates that of Sobol' points.
    reach = math.sqrt(confidence * (1 - confidence) / known.sum())
    low, cycles, high = np.quantile(
        lives[known], np.clip(1 - confidence + np.array([-reach, 0, reach]), 0, 1), method="hazen"
    ).tolist()
    if required is None:
        return DesignPoint(cycles, error=(high - low) / 2)
    bound = float(np.quantile(shares[known], confidence, method="hazen"))
    return DesignPoint(cycles, float(shares[known].mean()), bound, (high - low) / 2)


def design_points(model: Model, n1_values: Sequence[float], study: Study, monitor: Monitor) -> list[DesignPoint]:
    rule = with_error(model.rule)

    def lifetimes(unknown: Array, own: Array) -> Iterator[Array]:
        values = model.values(unknown, own)
        terms = [single_precision(term) for term in rule.terms(values, model.pair.high_low)]
        first = single_precision(values["N1"])
        undefined = None if rule.defined is None else ~rule.defined(values)
        for n1 in n1_values:
            with np.errstate(over="ignore"):
                cycles = rule.after(np.minimum(np.float32(n1), first), *terms)
            if undefined is not None:
                cycles[undefined] = np.nan
            cycles[first <= np.float32(n1)] = 0
            yield cycles

    return tolerance_points(lifetimes, model.unknown_size, model.own_size, study, study.design.required_n2, monitor)
