"""A lognormal and a Weibull distribution, fitted to the specimens at one load (docs/life-at-one-load.md)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.distributions.parametric import fit_weibull
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.monte_carlo.sampling import fixed_scores
from pdldr_core.predictive.level_posterior import LOGNORMAL, WEIBULL, LevelPosterior, LifeFamily, weibull_shape
from pdldr_core.predictive.sharing import Borrowed
from pdldr_core.study.description import Design

FamilyKey = Literal["lognormal", "weibull"]
FAMILIES: dict[FamilyKey, LifeFamily] = {"lognormal": LOGNORMAL, "weibull": WEIBULL}
# One family counts as fitting better from this gain in log-likelihood on: the tests are then 7 times as likely.
CLEAR_GAIN = 2.0
# The share that has failed at the characteristic life of a Weibull distribution.
CHARACTERISTIC_SHARE = 1 - 1 / math.e

_POPULATIONS = 2**13
_SCORES = np.linspace(-8, 8, 801)
# Two failures put bounds beyond any number. These keep them finite, in ln N.
_LOG_RANGE = (-20.0, 41.0)


@dataclass(frozen=True, eq=False)
class FamilyFit:
    """ln N = μ + σ·ε for one family, with N in cycles. A `share` is of parts, and a `level` of populations.

    Attributes:
        key: The family's name in the project file.
        mean: μ at the maximum likelihood.
        deviation: σ at the maximum likelihood.
        log_likelihood: That maximum, with densities in ln N.
        means: μ of equally likely populations from the posterior, of shape (populations,).
        deviations: Their σ.
    """

    key: FamilyKey
    mean: float
    deviation: float
    log_likelihood: float
    means: Array
    deviations: Array

    @property
    def family(self) -> LifeFamily:
        """Its label, and the distribution of ε."""
        return FAMILIES[self.key]

    @property
    def name(self) -> str:
        """For the middle of a sentence: "lognormal" or "Weibull"."""
        return "lognormal" if self.key == "lognormal" else "Weibull"

    def best_lives(self, shares: Sequence[float] | Array) -> Array:
        """The lives by which these shares fail, at the maximum likelihood."""
        return _cycles(self.mean + self.deviation * self.family.standard_at(scipy.special.ndtri(shares)))

    def bounds(self, share: float, levels: Sequence[float]) -> Array:
        """The life by which `share` fails. Each of the `levels` of populations has a shorter one."""
        logs = self.means + self.deviations * self.family.standard_at(scipy.special.ndtri(share))
        return _cycles(np.quantile(logs, levels))

    def spread(self, levels: Sequence[float]) -> list[float]:
        """σ of a lognormal, or the shape β of a Weibull: at the maximum likelihood, and then at each level."""
        best, drawn = np.array(self.deviation), self.deviations
        if self.key == "weibull":
            best, drawn = weibull_shape(best), weibull_shape(drawn)
        return [float(best), *np.quantile(drawn, levels).tolist()]

    def design_life(self, design: Design) -> float:
        """The life that the share R of parts reaches in the share C of the populations."""
        return self.bounds(1 - design.reliability, [1 - design.confidence]).item()

    def predicted_life(self, share: float) -> float:
        """The life within which a new part fails with this probability, averaged over the populations."""
        standard = self.family.standard_at(_SCORES)

        def excess(log_life: float) -> float:
            scores = np.interp((log_life - self.means) / self.deviations, standard, _SCORES)
            return float(scipy.special.ndtr(scores).mean()) - share

        own = self.means + self.deviations * self.family.standard_at(scipy.special.ndtri(share))
        return float(_cycles(scipy.optimize.brentq(excess, own.min(), own.max(), xtol=1e-9, maxiter=200)))


@dataclass(frozen=True, eq=False)
class LevelFit:
    """Both families at one load.

    Attributes:
        stress: The load.
        sample: Its specimens. The first blocks of two-level tests count, as in a two-level study.
        fits: By the family's key.
        chosen: The family that `Study.lives` names for this load; None if it names neither.
        is_pooled: Whether its bounds borrow scatter from other loads, for lack of failures.
    """

    stress: float
    sample: LifeSample
    fits: dict[FamilyKey, FamilyFit]
    chosen: FamilyKey | None
    is_pooled: bool

    @property
    def in_use(self) -> FamilyFit:
        """The fit that stands for this load: the lognormal, unless the Weibull is chosen."""
        return self.fits[self.chosen or "lognormal"]

    @property
    def other(self) -> FamilyFit:
        """The fit that is not in use."""
        return next(fit for fit in self.fits.values() if fit is not self.in_use)

    @property
    def gain(self) -> float:
        """By how much the higher log-likelihood exceeds the lower. Both families have two parameters."""
        return abs(self.in_use.log_likelihood - self.other.log_likelihood)

    @property
    def better(self) -> FamilyFit | None:
        """The family that the tests clearly prefer; None if they cannot tell the two apart."""
        return max(self.fits.values(), key=lambda fit: fit.log_likelihood) if self.gain >= CLEAR_GAIN else None


def fit_level(stress: float, sample: LifeSample, borrowed: Borrowed, chosen: FamilyKey | None) -> LevelFit:
    """The sample needs two failures and some scatter. The posterior is that of a two-level study at this load."""
    fits = {}
    for key, family in FAMILIES.items():
        best = _best_lognormal(sample) if key == "lognormal" else _best_weibull(sample)
        # The bounds are integrals over two unknowns, so they need no seed.
        populations = LevelPosterior(sample, family, borrowed).at(*fixed_scores(_POPULATIONS, 2))
        fits[key] = FamilyFit(key, *best, *populations)
    return LevelFit(stress, sample, fits, chosen, bool(borrowed.freedom))


def _best_lognormal(sample: LifeSample) -> tuple[float, float, float]:
    """μ, σ and the log-likelihood: Σ ln[φ(z)/σ] over failures, and Σ ln Φ(−z) over run-outs."""
    mean, deviation = sample.log_fit if sample.censored.size else (sample.log_fit[0], np.log(sample.failures).std())
    failed, stopped = ((np.log(lives) - mean) / deviation for lives in (sample.failures, sample.censored))
    densities = -(failed**2) / 2 - math.log(deviation * math.sqrt(2 * math.pi))
    return mean, float(deviation), float(densities.sum() + scipy.special.log_ndtr(-stopped).sum())


def _best_weibull(sample: LifeSample) -> tuple[float, float, float]:
    """μ, σ and the log-likelihood: Σ (ln β + w) over failures, less Σ exp(w) over all, with w = β·ln(N/η)."""
    shape, scale = (fit_weibull(sample).details()[name] for name in ("shape", "scale"))
    failed, stopped = (shape * np.log(lives / scale) for lives in (sample.failures, sample.censored))
    log_likelihood = (math.log(shape) + failed - np.exp(failed)).sum() - np.exp(stopped).sum()
    # β·σ is a constant, so the function that gives β from σ also gives σ from β.
    return math.log(scale) - np.euler_gamma / shape, float(weibull_shape(np.array(shape))), float(log_likelihood)


def plotting_positions(sample: LifeSample) -> tuple[Array, Array]:
    """The failures' lives, rising, and the share failed at which a probability plot shows each.

    It is Benard's median rank (i − 0.3)/(n + 0.4) among all n specimens, with Johnson's rank i. That rank allows for
    the places that earlier run-outs could have taken: i = (n + 1)·(1 − Π r/(r + 1)), with r still running at a failure.
    """
    lives, size = np.sort(sample.failures), sample.failures.size + sample.censored.size
    running = size - np.arange(lives.size) - np.searchsorted(np.sort(sample.censored), lives, side="left")
    ranks = (size + 1) * (1 - np.cumprod(running / (running + 1)))
    return lives, (ranks - 0.3) / (size + 0.4)


def _cycles(logs: Array) -> Array:
    return np.exp(np.clip(logs, *_LOG_RANGE))
