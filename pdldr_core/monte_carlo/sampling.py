"""Seeded normal scores in blocks, from scrambled Sobol' points or plain random numbers."""

# So that naming numpy.random here does not import it before the first window.
from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from functools import lru_cache
from typing import TypeVar

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.study.description import Simulation

# Independent scramblings, whose spread is the error estimate.
REPLICATES = 8
BLOCK = 2**16
_HALF_CELL = 2.0**-31
_MOST_THREADS = 4

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Stream(IntEnum):
    """Each use of the seed has its own stream, so that none disturbs another."""

    PUBLISHED = 0
    PREDICTIVE = 1
    POPULATIONS = 2
    PARTS = 3
    SENSITIVITY = 4
    QUADRATURE = 5
    PROGRAM = 6
    PROGRAM_PREDICTIVE = 7


def generator(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    return np.random.default_rng([stream, index, seed])


def sobol_scores(size: int, dimensions: int, rng: np.random.Generator) -> Array:
    """`size`, a power of two, normal scores; one row per dimension."""
    return scipy.special.ndtri(scipy.stats.qmc.Sobol(dimensions, rng=rng).random(size).T + _HALF_CELL)


@lru_cache(maxsize=32)
def fixed_scores(size: int, dimensions: int, index: int = 0) -> Array:
    """Points for numerical integration, the same whatever the seed."""
    scores = sobol_scores(size, dimensions, generator(0, Stream.QUADRATURE, index))
    scores.flags.writeable = False
    return scores


def power_of_two(least: float) -> int:
    return 1 << (math.ceil(least) - 1).bit_length()


def resampled(log_weights: Array, size: int) -> Array:
    """Indices of `size` equally probable draws, evenly spaced through the weights."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    return np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])


def normal_correlation(rank_correlation: float) -> float:
    """The correlation of normal scores that gives this Spearman correlation."""
    return 1.0 if rank_correlation == 1 else 2 * math.sin(math.pi * rank_correlation / 6)


def correlated(leading: Array, own: Array, rank_correlation: float) -> Array:
    """`own` turned into a normal score with this rank correlation to `leading`."""
    weight = normal_correlation(rank_correlation)
    return weight * leading + math.sqrt(1 - weight**2) * own if weight else own


def score_blocks(
    settings: Simulation, stream: Stream, replicate: int, dimensions: int, block: int = BLOCK
) -> Iterator[Array]:
    """One replicate's share of the samples, as normal scores with one row per dimension."""
    size = (settings.samples + REPLICATES - 1 - replicate) // REPLICATES
    rng = generator(settings.seed, stream, replicate)
    engine = scipy.stats.qmc.Sobol(dimensions, rng=rng) if settings.sampler == "sobol" else None
    for start in range(0, size, block):
        wanted = min(block, size - start)
        if engine is None:
            points = (rng.integers(0, 2**30, (wanted, dimensions))) / 2**30
        else:
            # SciPy wants a power of two.
            points = engine.random(power_of_two(wanted))[:wanted]
        yield scipy.special.ndtri(points.T + _HALF_CELL, order="C")


def in_parallel(
    work: Callable[[Item], Outcome], items: Sequence[Item], monitor: Monitor, draws: int = BLOCK
) -> list[Outcome]:
    """Outcomes in the items' order, so the number of threads cannot change a result.

    With few `draws` an item, threads would only queue for the interpreter.
    """

    def unless_cancelled(item: Item) -> Outcome:
        monitor.check()
        return work(item)

    outcomes = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for outcome in (pool.map if draws >= 2**14 else map)(unless_cancelled, items):
            outcomes.append(outcome)
            monitor.advance(len(outcomes) / len(items))
    return outcomes
