"""The one table of draws from which every predictive number is read (docs/predictive-model.md, "The answer").

Its rows are populations, and its columns are parts within each. Since the design life, its estimate and the
probabilities of failure are order statistics of the same table, they cannot contradict one another.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import SILENT
from pdldr_core.monte_carlo.design import DesignPoint, Share
from pdldr_core.monte_carlo.quantiles import MIN_DRAWS, REPORTED, LifeDistribution, quantiles_of
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, generator, in_parallel, power_of_two, sobol_scores
from pdldr_core.predictive.life_posterior import Unknowns
from pdldr_core.study.description import Design, Study

_SAMPLES_PER_POPULATION = 32
_MOST_POPULATIONS = 2**15
_FEWEST_PARTS = 128
# The parts of each population come from one of so many scrambled nets, so that no one net's flaws are in them all.
_NETS = 16
_DIMENSIONS = 32
_BITS = 30
# Only a part that broke in the first block has fewer cycles left than this.
_NO_LIFE = 1e-30
# Weights are counted in whole units, so many to a population. Their sums are then exact, and quick.
_UNITS = 2**30
# So many parts are worked on at a time, which keeps the temporary arrays in the processor's cache.
_PARTS_AT_A_TIME = 2**16


@dataclass(frozen=True, eq=False)
class Scores:
    """The standard normal scores behind the table.

    Attributes:
        unknowns: By key, each of shape (populations, 1).
        own: Of shape (scores per part, populations, parts).
        weights: The share of its population that each part stands for, of shape (populations, parts).
    """

    unknowns: Unknowns
    own: Array
    weights: Array

    def rows(self, chosen: slice) -> "Scores":
        """Those of some of the populations."""
        unknowns = {key: column[chosen] for key, column in self.unknowns.items()}
        return Scores(unknowns, self.own[:, chosen], self.weights[chosen])


def draw_scores(keys: Iterable[Hashable], own_size: int, dense_tails: int, study: Study) -> Scores:
    """Scrambled Sobol' scores for the unknowns with these `keys`, and `own_size` scores for each part.

    Short lives decide a design life. So for its first `dense_tails` scores a part is drawn at the probability v², for
    an even v, and has the weight 2v. A third of the parts then lie in the lowest tenth, and 3% in the lowest
    thousandth.
    """
    keys, seed = list(dict.fromkeys(keys)), study.simulation.seed
    populations, parts = _table_shape(study)
    # The scrambling depends on the number of dimensions, and one more unknown must not redraw the others.
    unknown = sobol_scores(populations, max(len(keys), _DIMENSIONS), generator(seed, Stream.POPULATIONS))[: len(keys)]

    own, weights = _draw_parts(populations, parts, own_size, dense_tails, seed)
    return Scores(dict(zip(keys, unknown[..., None], strict=True)), own, weights)


def _table_shape(study: Study) -> tuple[int, int]:
    """The numbers of populations and of parts: as the samples allow, and enough for the confidence and reliability."""
    design = study.design
    affordable = min(study.simulation.samples / _SAMPLES_PER_POPULATION, _MOST_POPULATIONS)
    populations = power_of_two(max(affordable, 12 / (1 - design.confidence)))
    return populations, power_of_two(max(_FEWEST_PARTS, 12 / math.sqrt(1 - design.reliability)))


# A run asks for the same scores again and again: for each group of tests that it hides, and each change that it tries.
@lru_cache(maxsize=2)
def _draw_parts(populations: int, parts: int, own_size: int, dense_tails: int, seed: int) -> tuple[Array, Array]:
    """The `own` and the `weights` of `Scores`, both read-only."""
    # A digital shift of its own keeps each population's parts even, and lets their sampling errors average out.
    rng = generator(seed, Stream.PARTS)
    points = [scipy.stats.qmc.Sobol(own_size, rng=rng, bits=_BITS).random(parts).T for _ in range(_NETS)]
    nets = (np.stack(points, axis=1) * 2**_BITS).astype(np.int32)
    net_of_population = rng.integers(0, _NETS, populations)
    shifts = rng.integers(0, 2**_BITS, (own_size, populations, 1), np.int32)
    own, weights = np.empty((own_size, populations, parts), np.float32), np.empty((populations, parts), np.float32)

    def draw_rows(rows: slice) -> None:
        even = ((nets[:, net_of_population[rows]] ^ shifts[:, rows]) + 0.5) / 2**_BITS
        densities = even[:dense_tails].prod(axis=0)
        weights[rows] = densities / densities.sum(axis=1, keepdims=True)
        even[:dense_tails] **= 2
        own[:, rows] = scipy.special.ndtri(even)

    in_parallel(draw_rows, row_batches(weights), SILENT)
    own.flags.writeable = weights.flags.writeable = False
    return own, weights


def row_batches(table: Array) -> list[slice]:
    """The rows of a table of shape (populations, parts), cut into pieces that fit the processor's cache."""
    populations, parts = table.shape
    step = max(_PARTS_AT_A_TIME // parts, 1)
    return [slice(start, start + step) for start in range(0, populations, step)]


class PopulationLives:
    """The distribution of a life within each population.

    Each part is held as one 64-bit integer: the bits of its life in the upper half, and its weight in the lower. The
    bits of a positive float rise with its value, so one sort orders both, several times faster than `argsort` does.
    """

    def __init__(self, lives: Array, weights: Array) -> None:
        """`lives` is in cycles, of shape (populations, parts). Each row of the `weights` adds up to 1."""
        self._sorted = _in_upper_half(lives)
        self._sorted |= (weights * np.float32(_UNITS)).astype(np.int32)
        self._sorted.sort(axis=1)
        # Casting to 32 bits leaves the lower half.
        self._cumulative = np.cumsum(self._sorted.astype(np.int32), axis=1, dtype=np.int32)
        self._rows = np.arange(len(lives))

    def life_at(self, reliability: float) -> Array:
        """For each population, the longest life that at most the share 1 − `reliability` of its parts fall short of."""
        failing = (self._cumulative > math.floor((1 - reliability) * _UNITS)).argmax(axis=1)
        return (self._sorted[self._rows, failing] >> 32).astype(np.int32).view(np.float32).astype(float)

    def share_below(self, cycles: float) -> Array:
        """For each population, the share of its parts whose life is shorter than `cycles`."""
        least = np.float32(cycles)
        if float(least) < cycles:
            least = np.nextafter(least, np.float32(np.inf))
        lasts = self._sorted >= _in_upper_half(np.array([least]))
        failing = lasts.argmax(axis=1)
        share = np.where(failing > 0, self._cumulative[self._rows, failing - 1], 0) / _UNITS
        return np.where(lasts[:, -1], np.minimum(share, 1), 1)


def _in_upper_half(lives: Array) -> Array:
    """The single-precision bits of lives of 0 or more, as the upper half of 64-bit integers."""
    # The absolute value removes the sign bit of −0.
    bits = np.abs(lives, dtype=np.float32).view(np.int32).astype(np.int64)
    bits <<= 32
    return bits


def design_point(lives: Array, weights: Array, design: Design, required: float | None) -> DesignPoint:
    """The design life, and the probabilities of a life of 0 and of one below the `required` cycles.

    `lives` and `weights` are those of `PopulationLives`. A population's life reaches the requirement exactly when its
    share of failures is at most 1 − R. Both bounds take the population of the same rank, so the one meets the
    requirement exactly when the other does.
    """
    populations, parts = lives.shape
    if populations < MIN_DRAWS:
        return DesignPoint(None)
    reached, broken, short = np.empty((3, populations))
    for rows in row_batches(lives):
        within = PopulationLives(lives[rows], weights[rows])
        reached[rows] = within.life_at(design.reliability)
        broken[rows] = within.share_below(_NO_LIFE)
        if required is not None:
            short[rows] = within.share_below(required)
    longest_first = -np.sort(-reached)
    # Equal blocks of Sobol' points are each less even than the whole, so their spread overstates the error.
    by_block = [_ranked(-np.sort(-block), design.confidence) for block in np.array_split(reached, REPLICATES)]
    return DesignPoint(
        cycles=_ranked(longest_first, design.confidence),
        estimate=_ranked(longest_first, 0.5),
        error=float(np.std(by_block, ddof=1)) / math.sqrt(REPLICATES),
        fails_first=_over_populations(broken, parts, design.confidence),
        fails_within=None if required is None else _over_populations(short, parts, design.confidence),
    )


def _over_populations(shares: Array, parts: int, confidence: float) -> Share:
    """The mean, the median and the upper bound of the populations' `shares`, each of so many `parts`."""
    ordered = np.sort(shares)
    # Seeing no failure among so many parts does not show that there are none.
    resolution = parts**-2.0
    return Share(float(ordered.mean()), _ranked(ordered, 0.5), max(_ranked(ordered, confidence), resolution))


def _ranked(ordered: Array, share: float) -> float:
    """The entry that this share of the entries reach, counted from the first. It is not interpolated."""
    return float(ordered[min(math.ceil(share * ordered.size), ordered.size) - 1])


def pooled(
    lives: Array, weights: Array, band: float, with_errors: bool
) -> tuple[LifeDistribution | None, dict[float, float]]:
    """The predictive distribution: that of one part from a population which is not known.

    `lives` and `weights` have the shape (populations, parts); parts of weight 0 are left out. The second result is
    the Monte Carlo error of each reported quantile, from its spread over equal blocks of the populations.
    """
    distribution = LifeDistribution.of(lives.ravel(), band, weights.ravel())
    if not with_errors:
        return distribution, {}
    blocks = zip(np.array_split(lives, REPLICATES), np.array_split(weights, REPLICATES), strict=True)
    estimates = [
        quantiles_of(block.ravel(), np.array(REPORTED), shares.ravel()) for block, shares in blocks if shares.any()
    ]
    if len(estimates) < REPLICATES:
        return distribution, {}
    errors = np.std(estimates, axis=0, ddof=1) / math.sqrt(REPLICATES)
    return distribution, dict(zip(REPORTED, errors.tolist(), strict=True))
