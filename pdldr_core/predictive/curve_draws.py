"""Weighted draws of an S-N curve's parameters from their posterior (docs/sn-curves.md)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models.any_model import LINE_AS_KNEE
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.choice import fit_all, fit_model
from pdldr_core.fitting.sn_models.limit_model import PRIOR_DEVIATIONS, LimitModel
from pdldr_core.fitting.sn_models.series import Series
from pdldr_core.monte_carlo.sampling import Stream, fixed_scores, generator, sobol_scores
from pdldr_core.predictive.adaptive_sampling import COMPONENTS, weighted_draws
from pdldr_core.predictive.regression import Posterior

_ADAPTING_ROUNDS = 4
# Draws that together hold less than this share of the weight are dropped, to save work on them.
_NEGLIGIBLE = 1e-3
# A model whose log-likelihood falls short by this much is not sampled.
_HOPELESS = 9.0
# Set on simulated series with a gentle bend, so that their R90/C90 lives are safe nine times in ten.
_MISFIT = 0.9


@dataclass(frozen=True, eq=False)
class CurveDraws:
    """Populations that the tests allow: `curves`, with fields of shape (draws,), and `weights` that add up to 1.

    `log_evidence` is ln of the likelihood averaged over the prior, less a constant, for a model with a limit.
    `model_weights` is the probability of each model by its key, where the draws are those of several.
    `spare_scores` holds a normal score per draw that is independent of its curve, for a model with a limit.
    """

    curves: CurveParameters
    weights: Array
    log_evidence: float = 0.0
    model_weights: Mapping[str, float] = field(default_factory=dict)
    spare_scores: Numbers = 0.0

    def quantiles(self, values: Array, shares: Array | list[float] | float) -> Array:
        """Weighted quantiles of one value per draw."""
        return weighted_quantiles(np.broadcast_to(values, self.weights.shape), self.weights, shares)


def weighted_quantiles(values: Array, weights: Array, shares: Array | list[float] | float) -> Array:
    """Each is one of the values, so that ∞ does no harm and any rising function of the values keeps its quantiles."""
    order = np.argsort(values)
    cumulative = np.cumsum(weights[order])
    return values[order[np.searchsorted(cumulative, np.multiply(shares, cumulative[-1]))]]


_DRAWS: Memo[CurveDraws] = Memo(12)


def curve_draws(model: SNModel, series: Series, seed: int, monitor: Monitor) -> CurveDraws:
    """The same for the same seed, whatever the load's unit and the order of the rows."""
    if isinstance(model, LimitModel):
        return _DRAWS.get((model, series, seed), lambda: _with_limit(model, series, seed, monitor))
    return _DRAWS.get((model, series, seed), lambda: _of_line(model, series, seed, monitor))


def posterior_draws(curve: Curve, series: Series, seed: int, monitor: Monitor) -> CurveDraws:
    """Draws for `curve.model_of_draws`, given this series: of the fitted model, or of all by their probability.

    Bounds from the best-fitting model alone would fall short whenever a few tests favour the wrong one by chance.
    For the same reason, every draw is also shifted in ln N by a normal error with the deviation `misfit_deviation`.
    """
    if not curve.is_model_in_doubt:
        return curve_draws(curve.fit.model, series, seed, monitor)
    assert curve.series is not None
    fits = fit_all(curve.series, monitor)
    rivals = [fit.model for fit in fits if fit.log_likelihood > curve.fit.log_likelihood - _HOPELESS]
    draws = [
        curve_draws(model if model.has_limit else LINE_AS_KNEE, series, seed, monitor.share(index, len(rivals)))
        for index, model in enumerate(rivals)
    ]
    # The models are equally likely before the tests.
    shares = scipy.special.softmax([some.log_evidence for some in draws])
    weights = np.concatenate([share * some.weights for share, some in zip(shares, draws, strict=True)])
    misfit = misfit_deviation(series)
    fields = np.hstack([np.broadcast_arrays(*some.curves.shifted(misfit * some.spare_scores)) for some in draws])
    kept = weights > _NEGLIGIBLE / weights.size
    by_key = {model.key: float(share) for model, share in zip(rivals, shares, strict=True)}
    return CurveDraws(CurveParameters(*fields[:, kept]), weights[kept] / weights[kept].sum(), model_weights=by_key)


def misfit_deviation(series: Series) -> float:
    """How far in ln N the true curve may lie from a model that fits its n failures: 0.9/√n, as a standard deviation.

    A few tests cannot rule out a straight line through a gentle bend. The line is then sure of itself, and too long
    in the middle. Weighing the models does not cure that, since the line keeps much of the weight.
    """
    return _MISFIT / math.sqrt(series.failures)


def line_posterior(series: Series) -> Posterior:
    """Of the line's (c, k) and σ, as a function of three normal scores."""
    return Posterior(np.column_stack([np.ones(series.x.size), -series.x]), series.y, ~series.failed)


def _rounds(model: SNModel, seed: int) -> list[Array]:
    """Normal scores for each round of the sampler. Only the last, which gives the draws, depends on the seed."""
    adapting = [fixed_scores(model.draws // 4, model.size + 1, index) for index in range(_ADAPTING_ROUNDS)]
    return [*adapting, sobol_scores(model.draws, model.size + 1, generator(seed, Stream.CURVE))]


def _of_line(model: SNModel, series: Series, seed: int, monitor: Monitor) -> CurveDraws:
    """Under the reference prior, flat in c, k and ln σ. Without run-outs the draws are exact.

    With them, c and k are sampled as their distances from the best fit in units of σ, whose tails are light.
    """
    best = fit_model(model, series, monitor).parameters
    if series.failed.all() or not best.scatter:
        line, scatter = line_posterior(series).at(*_rounds(model, seed)[-1][:3])
        return CurveDraws(CurveParameters(line[:, 0], line[:, 1], scatter), np.full(model.draws, 1 / model.draws))
    spread = series.x[series.failed].std()

    def curves(points: Array) -> CurveParameters:
        scatter = best.scatter * np.exp(np.clip(points[:, 2], -30, 30))
        return CurveParameters(
            best.centre + scatter * points[:, 0], best.slope + scatter * points[:, 1] / spread, scatter
        )

    def log_density(points: Array) -> Array:
        return model.log_likelihood(curves(points), series.compact, monitor) + 2 * np.clip(points[:, 2], -30, 30)

    points, weights, _ = weighted_draws(
        log_density, np.zeros((COMPONENTS, 3)), np.ones(3), _rounds(model, seed), monitor
    )
    return CurveDraws(curves(points), weights)


def _with_limit(model: LimitModel, series: Series, seed: int, monitor: Monitor) -> CurveDraws:
    """The limit is sampled as asinh of its distance from the lowest failure, in its own standard deviations.

    The posterior falls off a cliff a few deviations above that load, and may have a long plateau below it.
    """
    tests, lowest, bounds = series.compact, series.x[series.failed].min(), model.bounds(series)

    def unwarped(warped: Array) -> Array:
        points = np.clip(warped, -100, 100)
        points[:, -2] = lowest + np.exp(points[:, -1]) * np.sinh(points[:, -2])
        return points

    def log_density(warped: Array) -> Array:
        points = unwarped(warped)
        inside = ((points >= bounds[0]) & (points <= bounds[1])).all(axis=1)
        log_jacobian = warped[inside, -1] + np.log(np.cosh(warped[inside, -2]))
        values = np.full(len(points), -np.inf)
        values[inside] = model.log_posterior(points[inside], tests, monitor) + log_jacobian
        return values

    peaks = model.peaks(series, monitor, prior_weight=1.0)
    peaks[:, -2] = np.arcsinh((peaks[:, -2] - lowest) / np.exp(peaks[:, -1]))
    # The plateau is no peak, so it gets components of its own. They move off if there is nothing there.
    plateau = peaks.copy()
    plateau[:, -2] = np.minimum(peaks[:, -2], [-0.5, -1, -2, -3])
    widest = np.append(PRIOR_DEVIATIONS[:-2], [1.0, PRIOR_DEVIATIONS[-1]])[-model.size :]
    warped, weights, log_evidence = weighted_draws(
        log_density, np.vstack([peaks, plateau]), widest, _rounds(model, seed), monitor
    )
    kept = weights > _NEGLIGIBLE / weights.size
    # Multiples of an irrational number. A second set of Sobol' points would move in step with the first.
    spare_scores = scipy.special.ndtri(math.sqrt(3) * np.arange(1, weights.size + 1) % 1)
    curves = model.curves(unwarped(warped[kept]), tests)
    return CurveDraws(curves, weights[kept] / weights[kept].sum(), log_evidence, spare_scores=spare_scores[kept])
