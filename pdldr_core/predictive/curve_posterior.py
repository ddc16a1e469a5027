"""The life at any load according to the S-N curve, with the uncertainty of the curve's parameters."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.sn_curve import on_the_line
from pdldr_core.fitting.sn_models.any_model import ANY_MODEL
from pdldr_core.fitting.sn_models.base import CurveParameters
from pdldr_core.fitting.sn_models.knee import rank_among_failing
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.fitting.sn_models.series import Series, make_series
from pdldr_core.predictive.curve_draws import line_posterior, posterior_draws
from pdldr_core.predictive.importance import evenly_tabulated
from pdldr_core.predictive.life_posterior import LifePosterior, Unknowns

_KEYS = ("curve spread", "curve centre", "curve slope")
# Equally probable draws of a model with a limit, sorted along one axis per key.
_TABLE_SHAPE = (32, 8, 4)
# The normal scores at which the random fatigue limit model is solved for each draw, to be interpolated between.
_RANKS = np.linspace(-4.2, 3.6, 14)


class CurvePosterior:
    """A typed curve is exact. A fitted one also counts the first blocks of the two-level tests.

    Without those tests, a model with a limit has the same draws as behind the answers to the S-N question.
    """

    def __init__(self, lives: Lives) -> None:
        assert lives.curve is not None
        self._lives, self._curve = lives, lives.curve
        self._keys = _KEYS if self._curve.tests else ()
        # The random fatigue limit model has no closed form for a life, so its draws are solved at a few scores only.
        self._is_slow = self._curve.model_of_draws in (RANDOM_LIMIT, ANY_MODEL)
        self._has_table = self._is_slow or self._curve.fit.model.has_limit

    def at(self, stress: float) -> LifePosterior:
        """The life at one load. All loads share the curve's unknowns."""
        curve, below, finite = self._curve, self._lives.below_limit, self.finite_at(stress)
        if not (self._lives.can_be_endless or (curve.is_model_in_doubt and below == "no-damage")):
            return finite
        if not self._is_slow:
            return LifePosterior(
                self._keys, lambda unknowns, own: curve.log_life(stress, own, self._curves(unknowns)), finite.log_life
            )
        x = curve.x(stress)

        def at_ranks(curves: CurveParameters) -> Array:
            log_shares = scipy.special.log_ndtr(_RANKS) + scipy.special.log_ndtr(curves.limit_score(x))
            # Where next to no part fails, their lives do not matter and are not solved for.
            solved = curves.limit_score(x) > -6
            scores = np.where(solved, scipy.special.ndtri_exp(log_shares), np.inf)
            return np.minimum(curve.log_life(stress, scores, curves, below), 100)

        among_failing = self._interpolated(at_ranks)

        def log_life(unknowns: Unknowns, own: Numbers) -> Array:
            fails, rank = rank_among_failing(self._curves(unknowns), x, own)
            return np.where(fails, among_failing(unknowns, rank), np.inf)

        return LifePosterior(self._keys, log_life, finite.log_life)

    def finite_at(self, stress: float) -> LifePosterior:
        """The life at one load of a typical part that fails there; see `Curve.finite_log_life`."""
        curve, below = self._curve, self._lives.below_limit
        if self._is_slow:
            return LifePosterior(
                self._keys, self._interpolated(lambda curves: curve.finite_log_life(stress, _RANKS, curves, below))
            )
        return LifePosterior(
            self._keys, lambda unknowns, own: curve.finite_log_life(stress, own, self._curves(unknowns), below)
        )

    def endurance_life(self) -> LifePosterior:
        """Ne: each population's median life at its own fatigue limit. It is the same for all its parts."""
        return LifePosterior(self._keys, lambda unknowns, _: self._curve.log_endurance_life(self._curves(unknowns)))

    def prepare(self, monitor: Monitor) -> None:
        """Take the draws now, where that can be cancelled. They are kept for when they are needed."""
        if self._has_table:
            posterior_draws(self._curve, self._series, self._lives.study.simulation.seed, monitor)

    @cached_property
    def _series(self) -> Series:
        tests = on_the_line(self._curve.settings, self._lives.tests)
        return make_series(tests.measured, tests.n1, tests.failed_at_first, self._curve.origin)

    @cached_property
    def _source(self) -> CurveParameters | Callable[..., tuple[Array, Array]]:
        """The table of a model with a limit, flattened; or the line's coefficients and σ from normal scores."""
        curve, series = self._curve, self._series
        if not self._has_table:
            return line_posterior(series).at
        draws = posterior_draws(curve, series, self._lives.study.simulation.seed, SILENT)
        # The first axis, which is the finest, follows what decides a design life.
        weak_life = draws.curves.centre - 1.3 * draws.curves.scatter
        keys = np.array([weak_life, draws.curves.limit, draws.curves.slope])
        return draws.curves.take(evenly_tabulated(keys, np.log(draws.weights), _TABLE_SHAPE).ravel())

    def _curves(self, unknowns: Unknowns) -> CurveParameters:
        """The fitted model's parameters in each population."""
        if not self._keys:
            return self._curve.fit.parameters
        if isinstance(self._source, CurveParameters):
            return self._source.take(_cell(unknowns))
        line, scatter = self._source(*(unknowns[key] for key in _KEYS))
        return CurveParameters(line[..., 0], line[..., 1], scatter)

    def _interpolated(self, at_ranks: Callable[[CurveParameters], Array]) -> Callable[[Unknowns, Numbers], Array]:
        """A function of the score, solved once at the `_RANKS` for every draw, and linear between and beyond them."""
        solved: list[Array] = []

        def log_life(unknowns: Unknowns, score: Numbers) -> Array:
            if not solved:
                assert isinstance(self._source, CurveParameters)
                solved.append(np.maximum.accumulate(at_ranks(self._source.take(np.s_[:, None])), axis=1))
            position = (np.asarray(score) - _RANKS[0]) / (_RANKS[1] - _RANKS[0])
            column, row = np.clip(position.astype(np.intp), 0, _RANKS.size - 2), _cell(unknowns)
            low, high = solved[0][row, column], solved[0][row, column + 1]
            return low + (position - column) * (high - low)

        return log_life


def _cell(unknowns: Unknowns) -> Array:
    """Each population's index in the flattened table."""
    along = [
        np.minimum(scipy.special.ndtr(unknowns[key]) * size, size - 1).astype(np.intp)
        for key, size in zip(_KEYS, _TABLE_SHAPE, strict=True)
    ]
    return np.ravel_multi_index(along, _TABLE_SHAPE)
