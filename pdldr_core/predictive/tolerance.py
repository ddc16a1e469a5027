"""Tolerance bounds by nested Monte Carlo: populations that the tests allow, and parts within each."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.quantiles import MIN_DRAWS
from pdldr_core.monte_carlo.sampling import Stream, generator, in_parallel, power_of_two, sobol_scores
from pdldr_core.predictive.model import Model
from pdldr_core.study.description import Study

_BATCH, _MOST_POPULATIONS = 2**16, 2**16
# Lives of a batch of populations (rows) and their parts (columns), for each question asked.
Lifetimes = Callable[[Array, Array], Iterable[Array]]


@dataclass(frozen=True)
class Nested:
    """`weight` is how many times more memory and time a part takes than in two-level loading."""

    lifetimes: Lifetimes
    unknown_size: int
    own_size: int
    study: Study
    weight: int = 1

    def _per_population(self, parts: int, budget: int, reduce: Callable[[Array], Array], monitor: Monitor) -> Array:
        """A row per question and a column per population, from about `budget` parts in all."""
        design, seed = self.study.design, self.study.simulation.seed
        affordable = min(self.study.simulation.samples / 16, budget / parts / self.weight, _MOST_POPULATIONS)
        populations = power_of_two(max(affordable, 12 / (1 - design.confidence)))
        unknown = sobol_scores(populations, self.unknown_size, generator(seed, Stream.POPULATIONS))
        per_batch = min(max(_BATCH // self.weight // parts, 1), populations // 8)

        def batch(start: int) -> Array:
            # Each batch has its own parts, so that their sampling error averages out.
            own = sobol_scores(parts, self.own_size, generator(seed, Stream.PARTS, start))
            rows = []
            for lives in self.lifetimes(unknown[:, start : start + per_batch, None], own[:, None, :]):
                monitor.check()
                rows.append(reduce(np.broadcast_to(lives, (per_batch, parts))))
            return np.array(rows)

        return np.concatenate(in_parallel(batch, range(0, populations, per_batch), monitor), axis=1)

    def design_lives(self, monitor: Monitor) -> list[DesignPoint]:
        design, samples = self.study.design, self.study.simulation.samples
        share = 1 - design.reliability
        answers = self._per_population(
            power_of_two(max(128, 12 / share)), 32 * samples, partial(_quantiles, share), monitor
        )
        return [_lower_bound(lives, design.confidence) for lives in answers]

    def failure_bounds(self, required: float, monitor: Monitor) -> list[float | None]:
        """The upper bound on the share failing within `required`. Small shares take many parts to resolve."""
        design, samples = self.study.design, self.study.simulation.samples
        parts = power_of_two(max(min(samples / 64, 8192), 128, 12 / (1 - design.reliability)))
        answers = self._per_population(parts, 8 * samples, partial(_shares, required), monitor)
        return [
            float(np.quantile(known, design.confidence, method="hazen")) if (known := _known(row)).size else None
            for row in answers
        ]


def _quantiles(share: float, lives: Array) -> Array:
    """NaN marks parts for which the rule is undefined, and rows with too few others."""
    defined = lives.shape[1] - np.isnan(lives).sum(axis=1)
    position = np.maximum(share * defined - 0.5, 0)
    below, rows = position.astype(np.intp), np.arange(len(lives))
    # Only the shortest lives need sorting.
    needed = int(below.max()) + 2
    lives = np.sort(np.partition(lives, needed - 1, axis=1)[:, :needed], axis=1)
    lower, upper = lives[rows, below].astype(float), lives[rows, below + 1]
    return np.where(defined >= MIN_DRAWS, lower + (position - below) * (upper - lower), np.nan)


def _shares(required: float, lives: Array) -> Array:
    defined = lives.shape[1] - np.isnan(lives).sum(axis=1)
    # Seeing no failure among so many parts does not show that there are none.
    failing = np.maximum((lives < required).sum(axis=1), 1)
    return np.where(defined >= MIN_DRAWS, failing / np.maximum(defined, 1), np.nan)


def _known(row: Array) -> Array:
    """Empty unless the rule is defined for most populations."""
    known = row[~np.isnan(row)]
    return known if 2 * known.size >= row.size else known[:0]


def _lower_bound(lives: Array, confidence: float) -> DesignPoint:
    if not (known := _known(lives)).size:
        return DesignPoint(None)
    # The error of a quantile of independent draws, which overstates that of Sobol' points.
    reach = math.sqrt(confidence * (1 - confidence) / known.size)
    shares = np.clip(1 - confidence + np.array([-reach, 0, reach]), 0, 1)
    low, cycles, high = np.quantile(known, shares, method="hazen").tolist()
    return DesignPoint(cycles, error=(high - low) / 2)


def nested(model: Model, n1_values: Sequence[float], study: Study) -> Nested:
    return Nested(
        lambda unknown, own: model.lifetimes(model.values(unknown, own), n1_values),
        model.unknown_size,
        model.own_size,
        study,
    )
