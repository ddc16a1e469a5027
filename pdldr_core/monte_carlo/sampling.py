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
# Draws are made so many at a time.
BLOCK = 2**16
# Sobol' points are multiples of 1/_CELLS. Moved to the middle of its cell, none is 0, whose score would be infinite.
_CELLS = 2**30
_HALF_CELL = 0.5 / _CELLS
_MOST_THREADS = 4
_FEWEST_DRAWS_FOR_THREADS = 2**14

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


class Stream(IntEnum):
    """Each use of the seed has its own stream, so that none disturbs another."""

    PUBLISHED = 0
    POPULATIONS = 2
    PARTS = 3
    SENSITIVITY = 4
    QUADRATURE = 5
    PROGRAM = 6
    CURVE = 20


def generator(seed: int, stream: Stream, index: int = 0) -> np.random.Generator:
    """The random numbers of one stream of a seed. `index` tells its replicates, or other repeats, apart."""
    return np.random.default_rng([stream, index, seed])


def sobol_scores(size: int, dimensions: int, rng: np.random.Generator) -> Array:
    """Normal scores of shape (dimensions, size) from scrambled Sobol' points. `size` is a power of two."""
    points = scipy.stats.qmc.Sobol(dimensions, rng=rng).random(size)
    return scipy.special.ndtri(points.T + _HALF_CELL)


@lru_cache(maxsize=32)
def fixed_scores(size: int, dimensions: int, index: int = 0) -> Array:
    """Read-only normal scores of shape (dimensions, size) for numerical integration, the same whatever the seed."""
    scores = sobol_scores(size, dimensions, generator(0, Stream.QUADRATURE, index))
    scores.flags.writeable = False
    return scores


def power_of_two(least: float) -> int:
    """The smallest power of two that is `least` or more."""
    return 1 << (math.ceil(least) - 1).bit_length()


def resampled(log_weights: Array, size: int) -> Array:
    """Systematic resampling: the indices of `size` equally probable draws, evenly spaced through the weights."""
    cumulative = np.cumsum(np.exp(log_weights - log_weights.max()))
    return np.searchsorted(cumulative, (np.arange(size) + 0.5) / size * cumulative[-1])


def normal_correlation(rank_correlation: float) -> float:
    """The correlation r = 2·sin(πρ/6) of normal scores that gives the Spearman correlation ρ."""
    return 1.0 if rank_correlation == 1 else 2 * math.sin(math.pi * rank_correlation / 6)


def correlated(leading: Array, own: Array, rank_correlation: float) -> Array:
    """`own` turned into a normal score with this rank correlation to `leading`.

    This is the Gaussian copula r·leading + sqrt(1 − r²)·own, of two independent normal scores that broadcast.
    """
    weight = normal_correlation(rank_correlation)
    return weight * leading + math.sqrt(1 - weight**2) * own if weight else own


def score_blocks(
    settings: Simulation, stream: Stream, replicate: int, dimensions: int, block: int = BLOCK, used: int | None = None
) -> Iterator[Array]:
    """One replicate's share of the samples, as blocks of normal scores of shape (dimensions, at most `block`).

    With `used`, only so many of the first dimensions are given.
    """
    # Where the samples do not divide evenly, the first replicates take one more.
    size = (settings.samples + REPLICATES - 1 - replicate) // REPLICATES
    rng = generator(settings.seed, stream, replicate)
    engine = scipy.stats.qmc.Sobol(dimensions, rng=rng) if settings.sampler == "sobol" else None
    for start in range(0, size, block):
        wanted = min(block, size - start)
        if engine is None:
            points = rng.integers(0, _CELLS, (wanted, dimensions)) / _CELLS
        else:
            # SciPy wants a power of two.
            points = engine.random(power_of_two(wanted))[:wanted]
        yield scipy.special.ndtri(points.T[:used] + _HALF_CELL, order="C")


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
        apply_to_each = pool.map if len(items) > 1 and draws >= _FEWEST_DRAWS_FOR_THREADS else map
        for outcome in apply_to_each(unless_cancelled, items):
            outcomes.append(outcome)
            monitor.advance(len(outcomes) / len(items))
    return outcomes
