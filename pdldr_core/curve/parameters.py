"""The curve's parameters with their intervals, the models side by side, and what the tests leave open."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import scipy

from pdldr_core.common.arrays import Numbers
from pdldr_core.common.progress import Monitor
from pdldr_core.curve.answers import two_sided
from pdldr_core.curve.results import ComparedModel, FatigueLimit, Parameter, ParameterSet
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models import MODELS
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.choice import fit_model
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.predictive.curve_draws import CurveDraws
from pdldr_core.study.description import Design
from pdldr_core.study.notations import NOTATIONS, StraightCurve, Term

Figures = Callable[[CurveParameters], Mapping[str, Numbers | None]]

_LIMIT_TERMS = (
    Term("fatigue_limit", "SD", "Median fatigue limit", is_load=True),
    Term("limit_scatter", "τ", "Standard deviation of the limit's logarithm"),
)
_RANDOM_LIMIT_TERMS = (
    Term("beta0", "β0", "Intercept"),
    Term("beta1", "β1", "Exponent"),
    Term("scatter", "σ", "Standard deviation of ln N at a given limit"),
    Term("log_limit", "μ", "Mean of ln γ"),
    _LIMIT_TERMS[1],
)
# Beyond this size a figure says nothing but that the tests do not bound it.
_LARGEST = 1e15


def _parameters(
    terms: tuple[Term, ...], figures: Figures, curve: Curve, draws: CurveDraws, confidence: float
) -> tuple[Parameter, ...]:
    """A figure that is the same in every draw was typed or chosen, and has no interval."""
    with np.errstate(all="ignore"):
        values, drawn = figures(curve.parameters), figures(draws.curves)
    parameters = []
    for term in terms:
        if (value := values[term.key]) is not None:
            spread = np.asarray(drawn[term.key])
            ends = draws.quantiles(spread, two_sided(confidence)).tolist() if spread.ndim else []
            found = (number if abs(number) < _LARGEST else None for number in [float(value), *ends])
            parameters.append(Parameter(term, *found))
    return tuple(parameters)


def _limits(curve: Curve, curves: CurveParameters) -> tuple[Numbers | None, Numbers | None]:
    if curve.fit.model.has_limit:
        return curve.origin * np.exp(curves.limit), curves.limit_scatter
    return curve.fatigue_limit, curve.limit_scatter


def parameter_sets(curve: Curve, draws: CurveDraws, confidence: float) -> tuple[ParameterSet, ...]:
    """The notations of a straight line would misstate a bent curve, which therefore has only its own."""
    if not curve.model.gives_lives:
        return ()
    log_origin = math.log(curve.origin)

    def random_limit(curves: CurveParameters) -> dict[str, Numbers]:
        return {
            "beta0": curves.intercept + curves.exponent * log_origin,
            "beta1": -curves.exponent,
            "scatter": curves.scatter,
            "log_limit": curves.limit + log_origin,
            "limit_scatter": curves.limit_scatter,
        }

    def in_notation(key: str) -> Figures:
        def figures(curves: CurveParameters) -> dict[str, Numbers | None]:
            log_life = curves.centre - curves.slope * curve.x(curve.reference)
            line = StraightCurve(curve.reference, log_life, curves.slope, curves.scatter, *_limits(curve, curves))
            return NOTATIONS[key].figures(line)

        return figures

    if curve.model is RANDOM_LIMIT:
        parameters = _parameters(_RANDOM_LIMIT_TERMS, random_limit, curve, draws, confidence)
        return (ParameterSet(RANDOM_LIMIT.key, "Pascual and Meeker", "ln N = β0 + β1·ln(S − γ)", parameters),)
    return tuple(
        ParameterSet(
            key, form.label, form.equation, _parameters(form.terms, in_notation(key), curve, draws, confidence)
        )
        for key, form in NOTATIONS.items()
    )


def fatigue_limit(curve: Curve, draws: CurveDraws, populations: CurveDraws, design: Design) -> FatigueLimit | None:
    """None unless some parts never fail. The design value is from the `populations` behind the design life."""
    if not curve.model.has_limit:
        return None

    def figures(curves: CurveParameters) -> dict[str, Numbers | None]:
        return {term.key: value for term, value in zip(_LIMIT_TERMS, _limits(curve, curves), strict=True)}

    median, scatter = _parameters(_LIMIT_TERMS, figures, curve, draws, design.confidence)
    weakest = populations.curves.limit - scipy.special.ndtri(design.reliability) * populations.curves.limit_scatter
    bound, estimate = curve.origin * np.exp(populations.quantiles(weakest, [1 - design.confidence, 0.5]))
    return FatigueLimit(median, scatter, float(bound), float(estimate))


def not_fixed(curve: Curve, draws: CurveDraws) -> tuple[str, ...]:
    """The quantities whose 90% interval is too wide to use, or whose maximum lies outside their 99% interval.

    The second is a degenerate maximum, such as a scatter that collapses to nothing.
    """
    if curve.tests is None:
        return ()
    # Each with the widest ratio of the interval's ends that still counts as fixed.
    quantities: list[tuple[str, Callable[[CurveParameters], Numbers], float]] = [
        ("the slope", lambda curves: curves.slope, 2.5),
        ("the scatter of the life", lambda curves: curves.scatter, 4.0),
    ]
    if curve.fit.model.has_limit:
        quantities.append(("the fatigue limit", lambda curves: np.exp(curves.limit), 1.3))
        quantities.append(("the scatter of the limit", lambda curves: curves.limit_scatter, 5.0))
    names = []
    for name, quantity, widest in quantities:
        least, low, high, most = draws.quantiles(np.asarray(quantity(draws.curves)), [0.005, 0.05, 0.95, 0.995])
        slack = 1e-9 * abs(most)
        if not (high <= widest * low and least - slack <= quantity(curve.parameters) <= most + slack):
            names.append(name)
    return tuple(names)


def compared_models(curve: Curve, weights: Mapping[str, float], monitor: Monitor) -> tuple[ComparedModel, ...]:
    """Every registered model on the curve's tests. A typed limit leaves nothing to compare."""
    if (series := curve.series) is None or curve.settings.endurance_limit is not None:
        return ()

    def compared(model: SNModel) -> ComparedModel:
        if lacks := model.lacks(series):
            return ComparedModel(model, False, lacks)
        fit = fit_model(model, series, monitor)
        found = fit.parameters
        return ComparedModel(
            model,
            is_chosen=model is curve.fit.model,
            log_likelihood=fit.log_likelihood,
            slope=float(found.slope),
            scatter=float(found.scatter),
            fatigue_limit=curve.origin * math.exp(found.limit) if model.has_limit else None,
            limit_scatter=float(found.limit_scatter) if model.has_limit else None,
            weight=weights.get(model.key, 0.0) if weights else None,
        )

    return tuple(map(compared, MODELS.values()))
