"""The one table of draws from which every predictive number is read (docs/predictive-model.md, "The answer").

Its rows are populations, and its columns are parts within each. Since the design life, its estimate and the
probabilities of failure are order statistics of the same table, they cannot contradict one another.
"""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.monte_carlo.design import DesignPoint, Share
from pdldr_core.monte_carlo.quantiles import MIN_DRAWS, REPORTED, LifeDistribution, quantiles_of
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, generator, power_of_two, sobol_scores
from pdldr_core.predictive.life_posterior import Unknowns
from pdldr_core.study.description import Design, Study

_SAMPLES_PER_POPULATION = 32
_MOST_POPULATIONS = 2**15
_FEWEST_PARTS = 128
_DIMENSIONS = 32
_BITS = 30
# Only a part that broke in the first block has fewer cycles left than this.
_NO_LIFE = 1e-30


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
    affordable = min(study.simulation.samples / _SAMPLES_PER_POPULATION, _MOST_POPULATIONS)
    populations = power_of_two(max(affordable, 12 / (1 - study.design.confidence)))
    parts = power_of_two(max(_FEWEST_PARTS, 12 / math.sqrt(1 - study.design.reliability)))
    # The scrambling depends on the number of dimensions, and one more unknown must not redraw the others.
    unknown = sobol_scores(populations, max(len(keys), _DIMENSIONS), generator(seed, Stream.POPULATIONS))[: len(keys)]

    # A digital shift of its own keeps each population's parts even, and lets their sampling errors average out.
    rng = generator(seed, Stream.PARTS)
    net = (scipy.stats.qmc.Sobol(own_size, rng=rng, bits=_BITS).random(parts).T * 2**_BITS).astype(np.int32)
    shifts = rng.integers(0, 2**_BITS, (own_size, populations, 1), np.int32)
    own, weights = np.empty((own_size, populations, parts), np.float32), np.ones((populations, parts))
    for index in range(own_size):
        even = ((net[index] ^ shifts[index]) + 0.5) / 2**_BITS
        if index < dense_tails:
            weights *= even
        own[index] = scipy.special.ndtri(even**2 if index < dense_tails else even)
    weights /= weights.sum(axis=1, keepdims=True)
    return Scores(dict(zip(keys, unknown[..., None], strict=True)), own, weights.astype(np.float32))


class PopulationLives:
    """The distribution of a life within each population."""

    def __init__(self, lives: Array, weights: Array) -> None:
        """`lives` is in cycles, of shape (populations, parts). Each row of the `weights` adds up to 1."""
        order = np.argsort(lives, axis=1)
        order += np.arange(0, lives.size, lives.shape[1])[:, None]
        self._sorted = lives.ravel()[order]
        self._cumulative = np.cumsum(weights.ravel()[order], axis=1)
        self._rows = np.arange(len(lives))

    def life_at(self, reliability: float) -> Array:
        """For each population, the longest life that at most the share 1 − `reliability` of its parts fall short of."""
        failing = np.count_nonzero(self._cumulative <= np.float64(1 - reliability), axis=1)
        return self._sorted[self._rows, failing].astype(float)

    def share_below(self, cycles: float) -> Array:
        """For each population, the share of its parts whose life is shorter than `cycles`."""
        failing = np.count_nonzero(self._sorted < np.float64(cycles), axis=1)
        share = np.where(failing > 0, self._cumulative[self._rows, failing - 1], 0).astype(float)
        return np.where(failing == self._sorted.shape[1], 1, np.minimum(share, 1))

    def design_point(self, design: Design, required: float | None) -> DesignPoint:
        """The design life, and the probabilities of a life of 0 and of one below the `required` cycles.

        A population's life reaches the requirement exactly when its share of failures is at most 1 − R. Both bounds
        take the population of the same rank, so the one meets the requirement exactly when the other does.
        """
        if len(self._rows) < MIN_DRAWS:
            return DesignPoint(None)
        lives = self.life_at(design.reliability)
        longest_first = -np.sort(-lives)
        # Equal blocks of Sobol' points are each less even than the whole, so their spread overstates the error.
        by_block = [_ranked(-np.sort(-block), design.confidence) for block in np.array_split(lives, REPLICATES)]
        return DesignPoint(
            cycles=_ranked(longest_first, design.confidence),
            estimate=_ranked(longest_first, 0.5),
            error=float(np.std(by_block, ddof=1)) / math.sqrt(REPLICATES),
            fails_first=self._share(_NO_LIFE, design.confidence),
            fails_within=None if required is None else self._share(required, design.confidence),
        )

    def _share(self, cycles: float, confidence: float) -> Share:
        shares = np.sort(self.share_below(cycles))
        # Seeing no failure among so many parts does not show that there are none.
        resolution = self._sorted.shape[1] ** -2.0
        return Share(float(shares.mean()), _ranked(shares, 0.5), max(_ranked(shares, confidence), resolution))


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
    kept = weights > 0
    distribution = LifeDistribution.of(lives[kept], band, weights[kept])
    if not with_errors:
        return distribution, {}
    blocks = zip(*(np.array_split(table, REPLICATES) for table in (lives, weights, kept)), strict=True)
    estimates = [
        quantiles_of(block[used], np.array(REPORTED), shares[used]) for block, shares, used in blocks if used.any()
    ]
    if len(estimates) < REPLICATES:
        return distribution, {}
    errors = np.std(estimates, axis=0, ddof=1) / math.sqrt(REPLICATES)
    return distribution, dict(zip(REPORTED, errors.tolist(), strict=True))
