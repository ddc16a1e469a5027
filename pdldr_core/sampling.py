"""Seeded normal scores in blocks, from scrambled Sobol' points or plain random numbers."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from typing import TypeVar

import numpy as np
import scipy

from pdldr_core.arrays import Array
from pdldr_core.progress import Monitor
from pdldr_core.study import Simulation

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


def generator(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    return np.random.default_rng([stream, index, seed])


def sobol_scores(size: int, dimensions: int, rng: np.random.Generator) -> Array:
    """`size`, a power of two, normal scores; one row per dimension."""
    return scipy.special.ndtri(scipy.stats.qmc.Sobol(dimensions, rng=rng).random(size).T + _HALF_CELL)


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
            points = engine.random(1 << (wanted - 1).bit_length())[:wanted]
        yield scipy.special.ndtri(points.T + _HALF_CELL, order="C")


def in_parallel(work: Callable[[Item], Outcome], items: Sequence[Item], monitor: Monitor) -> list[Outcome]:
    """Outcomes in the items' order, so the number of threads cannot change a result."""

    def unless_cancelled(item: Item) -> Outcome:
        monitor.check()
        return work(item)

    outcomes = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for outcome in pool.map(unless_cancelled, items):
            outcomes.append(outcome)
            monitor.advance(len(outcomes) / len(items))
    return outcomes
