"""A study's S-N curve: typed, or fitted to its single-level tests by the model that it names (docs/sn-curves.md)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import exact, percent, plural, rounded
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.sn_models.any_model import ANY_MODEL
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel, haibach_slope
from pdldr_core.fitting.sn_models.bent_line import BENT_LINE
from pdldr_core.fitting.sn_models.choice import ModelFit, choose_model
from pdldr_core.fitting.sn_models.knee import KNEE
from pdldr_core.fitting.sn_models.line import FEWEST_FAILURES, LINE
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.fitting.sn_models.series import Series, make_series
from pdldr_core.study.description import BelowLimit, Load, SNCurve
from pdldr_core.study.validation import check_sn_curve

BELOW_LIMIT = {
    "no-damage": "do no damage",
    "haibach": "follow Haibach's slope, 2k − 1",
    "extend": "follow the same line",
}
BELOW_FITTED_LIMIT = {"auto": "follow 2k − 1 under a program, and else do no damage", **BELOW_LIMIT}
# A static test is entered as a quarter, a half or one cycle, or as two reversals.
_STATIC_CYCLES = 2
# Where the typical failure is shorter than this, lives are in thousands or in blocks, and a 1 is a real life.
_FATIGUE_CYCLES = 100


@dataclass(frozen=True, eq=False)
class Curve:
    """The curve at its maximum likelihood, or as typed.

    Attributes:
        settings: The study's choices.
        origin: The load at which the models' x is 0.
        fit: The model and its parameters, before any typed limit. A typed curve's log-likelihood is NaN.
        reason: Why this model, as a sentence.
        tests: The specimens that were fitted; None for a typed curve.
        series: The same, as the models take them.
    """

    settings: SNCurve
    origin: float
    fit: ModelFit
    reason: str
    tests: Observations | None = None
    series: Series | None = None

    @property
    def model(self) -> SNModel:
        """The model that gives the lives: the fitted one, or what a typed limit makes of the line."""
        if self.settings.endurance_limit is None:
            return self.fit.model
        return {"no-damage": KNEE, "haibach": BENT_LINE, "extend": LINE}[self.settings.below_limit]

    @cached_property
    def is_model_in_doubt(self) -> bool:
        """Whether the bounds allow for every model. They do for an automatic choice with run-outs to go by."""
        is_automatic = self.settings.model == "auto" and self.settings.endurance_limit is None
        return is_automatic and self.series is not None and self.series.has_long_runouts and self.fit.model.gives_lives

    @property
    def model_of_draws(self) -> SNModel:
        """The model that gives the lives for draws from the posterior."""
        return ANY_MODEL if self.is_model_in_doubt else self.model

    @property
    def parameters(self) -> CurveParameters:
        """Those of `model`."""
        return self.with_typed_limit(self.fit.parameters)

    def with_typed_limit(self, curves: CurveParameters) -> CurveParameters:
        """Parameters of the fitted model, or draws of them, as those of `model`."""
        if self.settings.endurance_limit is None or self.settings.below_limit == "extend":
            return curves
        limit = float(self.x(self.settings.endurance_limit))
        return curves._replace(limit=limit, limit_scatter=self.settings.limit_scatter)

    def x(self, stress: Numbers) -> Array:
        """ln(S/origin)."""
        return np.log(np.divide(stress, self.origin))

    @property
    def reference(self) -> float:
        """A round load among the failures, at which to state the line."""
        return self.origin if self.tests is None else float(f"{self.origin:.2g}")

    @property
    def centre(self) -> float:
        """ln N on the straight line at the reference load."""
        return float(self.fit.parameters.centre - self.slope * self.x(self.reference))

    @property
    def slope(self) -> float:
        """k. For a bent curve it is that of the line through its failures."""
        return float(self.fit.parameters.slope)

    @property
    def deviation(self) -> float:
        """σ, the standard deviation of ln N, apart from what the limit's scatter adds."""
        return float(self.fit.parameters.scatter)

    @property
    def fatigue_limit(self) -> float | None:
        """The median fatigue limit, fitted or typed."""
        if self.fit.model.has_limit:
            return self.origin * math.exp(self.fit.parameters.limit)
        return self.settings.endurance_limit

    @property
    def limit_scatter(self) -> float | None:
        """The standard deviation of the limit's logarithm."""
        if self.fit.model.has_limit:
            return float(self.fit.parameters.limit_scatter)
        return None if self.settings.endurance_limit is None else self.settings.limit_scatter

    @property
    def has_slope(self) -> bool:
        """False where the failures lie so near the limit that their lives do not show how life falls with load."""
        return self.fit.model.gives_lives and (self.slope >= 1 or not self.fit.model.has_limit)

    def log_life(
        self, stress: Numbers, score: Numbers, curves: CurveParameters | None = None, below: BelowLimit = "no-damage"
    ) -> Array:
        """ln N of the part with this normal score; ∞ if it never fails.

        `curves` are draws to use instead of the estimate. `below` is what loads below a fitted limit do.
        """
        model, curves = self._model_and(curves)
        if below == "no-damage" or not model.has_limit or self.settings.endurance_limit:
            return model.log_life(curves, self.x(stress), score)
        slope = haibach_slope(curves.slope) if below == "haibach" else curves.slope
        return model.log_life_past_limit(curves, self.x(stress), score, slope)

    def finite_log_life(
        self, stress: Numbers, score: Numbers, curves: CurveParameters | None = None, below: BelowLimit = "no-damage"
    ) -> Array:
        """As `log_life`, for a typical part among those that fail. It sets scales where lives may be endless."""
        model, parameters = self._model_and(curves)
        if below == "no-damage" or not model.has_limit or self.settings.endurance_limit:
            return model.finite_log_life(parameters, self.x(stress), score)
        return self.log_life(stress, score, curves, below)

    def _model_and(self, curves: CurveParameters | None) -> tuple[SNModel, CurveParameters]:
        return (self.model, self.parameters) if curves is None else (self.model_of_draws, self.with_typed_limit(curves))

    def log_endurance_life(self, curves: CurveParameters | None = None) -> Array:
        """ln Ne, the median life at the fatigue limit, which the curve must have. For a knee it is ln ND."""
        # A draw of the line has no limit, and its life at this load is as good as endless.
        fitted = np.maximum((self.fit.parameters if curves is None else curves).limit, -10)
        limit = self.settings.endurance_limit or self.origin * np.exp(fitted)
        return self.finite_log_life(limit, 0.0, curves)

    def p_never(self, stress: float) -> float:
        """The share of parts that never fail at this constant load."""
        return float(scipy.special.ndtr(-self.parameters.limit_score(self.x(stress)))) if self.model.has_limit else 0.0

    @property
    def failed_range(self) -> tuple[float, float] | None:
        """The lowest and the highest load at which a fitted specimen failed."""
        if self.tests is None:
            return None
        loads = self.tests.measured[~self.tests.runout]
        return float(loads.min()), float(loads.max())

    def is_extrapolated(self, stress: float) -> bool:
        """Whether the load lies outside those of the failures."""
        return self.failed_range is not None and not self.failed_range[0] <= stress <= self.failed_range[1]

    def describe(self, load: Load) -> str:
        """Its source and its equation, in sentences."""
        if self.tests is None:
            source = "Typed"
        else:
            runouts = int(self.tests.runout.sum())
            source = f"Fitted to {plural(self.tests.row.size - runouts, 'failure')} and {plural(runouts, 'run-out')}"
        return f"{source}: {self._equation(load)}{self._about_limit(load)}"

    def _equation(self, load: Load) -> str:
        fitted = self.fit.parameters
        if not self.fit.model.gives_lives:
            return "the fatigue limit alone."
        if self.fit.model is RANDOM_LIMIT:
            intercept = fitted.intercept + fitted.exponent * math.log(self.origin)
            return (
                f"ln N = {intercept:.4f} − {fitted.exponent:.4f}·ln(S − γ) for a part whose fatigue limit is γ, with a "
                f"deviation of ln N of {self.deviation:.4f}."
            )
        which = "Among the parts that fail, the" if self.fit.model.has_limit else "The"
        return (
            f"ln N = {self.centre:.4f} − {self.slope:.4f}·ln(S/{exact(self.reference)}), with a deviation of "
            f"ln N of {self.deviation:.4f}. {which} median life at {load.at(self.reference)} is "
            f"{rounded(math.exp(min(self.centre, 700)))} cycles."
        )

    def _about_limit(self, load: Load) -> str:
        if (limit := self.fatigue_limit) is None:
            return ""
        scatter = percent(self.limit_scatter or 0)
        if self.fit.model.has_limit:
            median = f"{rounded(limit, 4)} {load.unit}".strip()
            return f" The median fatigue limit is {median}, with a scatter of {scatter}."
        text = f" Loads below the endurance limit, {load.at(limit)}, {BELOW_LIMIT[self.settings.below_limit]}."
        return text + (f" The limit has a scatter of {scatter}." if self.limit_scatter else "")


def regressors(tests: Observations, reference: float) -> Array:
    """The columns 1 and −ln(S/reference), whose coefficients are the line's centre and slope."""
    return np.column_stack([np.ones(tests.row.size), -np.log(tests.measured / reference)])


def is_static(tests: Observations) -> Array:
    """Which tests broke within about one cycle. They measure the static strength, which lies off the S-N curve."""
    short = tests.n1 <= _STATIC_CYCLES
    others = tests.n1[tests.failed_at_first & ~short]
    return short & tests.failed_at_first & bool(others.size and np.median(others) >= _FATIGUE_CYCLES)


def on_the_line(settings: SNCurve, tests: Observations) -> Observations:
    """The tests that the curve should hold: no static ones, and none below a typed limit, where the curve changes."""
    lowest = 0 if settings.below_limit == "extend" else settings.endurance_limit or 0
    return tests.select((tests.measured >= lowest) & ~is_static(tests))


def make_curve(settings: SNCurve, tests: Observations, monitor: Monitor = SILENT) -> Curve:
    """Typed, or fitted by censored maximum likelihood. An InputError says why there is none."""
    check_sn_curve(settings)
    if known := settings.known:
        typed = CurveParameters(math.log(known.life), known.slope, known.scatter)
        return Curve(settings, known.stress, ModelFit(LINE, typed, math.nan), "The curve is typed, and taken as exact.")
    tests = on_the_line(settings, tests.select(tests.single))
    has_typed_limit = settings.endurance_limit is not None
    series, origin = None, math.nan
    if not tests.runout.all():
        origin = math.exp(np.log(np.sort(tests.measured[~tests.runout])).mean())
        series = make_series(tests.measured, tests.n1, ~tests.runout, origin)
    if series is None or (has_typed_limit and LINE.lacks(series)):
        raise InputError(
            f"An S-N curve needs {FEWEST_FAILURES} single-level failures, at loads at least 1% apart"
            f"{' and not below the endurance limit' if has_typed_limit else ''}.",
            "Add specimens, or type a known curve.",
        )
    fit, reason = choose_model("line" if has_typed_limit else settings.model, series, monitor)
    if fit.parameters.slope <= 0:
        raise InputError("The lives do not fall as the load rises, so there is no S-N curve.", "Check the specimens.")
    if has_typed_limit:
        reason = "The endurance limit is typed, so the straight line is fitted to the tests above it."
    return Curve(settings, origin, fit, reason, tests, series)
