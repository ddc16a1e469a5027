"""Every model fitted to one series, and the automatic choice among them."""

from dataclasses import dataclass

from pdldr_core.common.errors import InputError
from pdldr_core.common.memo import Memo
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.sn_models import MODELS
from pdldr_core.fitting.sn_models.base import CurveParameters, SNModel
from pdldr_core.fitting.sn_models.limit_only import LIMIT_ONLY
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.fitting.sn_models.series import Series


@dataclass(frozen=True, eq=False)
class ModelFit:
    """A model at its maximum likelihood, which is a density in ln N so that the models compare."""

    model: SNModel
    parameters: CurveParameters
    log_likelihood: float

    @property
    def merit(self) -> float:
        """What the automatic choice goes by."""
        return self.log_likelihood - self.model.handicap


# Most edits of a study leave its specimens alone. A history has them fitted under every mean-stress correction.
_FITS: Memo[ModelFit] = Memo(36)


def fit_model(model: SNModel, series: Series, monitor: Monitor) -> ModelFit:
    """The fit of a model that lacks nothing in this series."""

    def fit() -> ModelFit:
        parameters = model.fit(series, monitor)
        return ModelFit(model, parameters, model.log_likelihood(parameters, series, monitor).item())

    return _FITS.get((model, series), fit)


def fit_all(series: Series, monitor: Monitor) -> list[ModelFit]:
    """The fits of all the models that the series allows, in the order of their registration."""
    return [fit_model(model, series, monitor) for model in MODELS.values() if not model.lacks(series)]


def choose_model(key: str, series: Series, monitor: Monitor) -> tuple[ModelFit, str]:
    """The fit of the model with this key, or of the best for "auto", and the reason as a sentence."""
    if LINE.lacks(series) and key in ("auto", LIMIT_ONLY.key) and not LIMIT_ONLY.lacks(series):
        reason = "The failures are too few or too alike to give a slope, so only the fatigue limit is fitted."
        return fit_model(LIMIT_ONLY, series, monitor), reason
    model = MODELS.get(key, LINE)
    if lack := model.lacks(series):
        if LINE.lacks(series):
            raise InputError(f"There is no S-N curve. {lack}", "Add specimens, or type a known curve.")
        raise InputError(f"The {model.label} cannot be fitted. {lack}", "Choose another model, or add specimens.")
    if key != "auto":
        return fit_model(model, series, monitor), f"The {model.label} is your choice."
    if not series.has_long_runouts:
        # A bend alone would put a limit below all the tests, and promise endless life where nothing was tested.
        seen = "No specimen ran out" if series.failed.all() else "The run-outs were stopped early"
        return fit_model(LINE, series, monitor), f"{seen}, so the tests show no fatigue limit and the line is used."
    fits = fit_all(series, monitor)
    best = max(fits, key=lambda fit: fit.merit)
    return best, _reason(best, fits)


def _reason(best: ModelFit, fits: list[ModelFit]) -> str:
    line, *with_limit = fits
    if best is line:
        gain = max(0.0, *(fit.log_likelihood - line.log_likelihood for fit in with_limit))
        return (
            f"The straight line explains the run-outs as long lives: a fatigue limit would raise the log-likelihood "
            f"by only {gain:.1f}, too little for two more parameters."
        )
    text = (
        f"The straight line cannot explain the tests: the {best.model.label} raises the log-likelihood by "
        f"{best.log_likelihood - line.log_likelihood:.1f}"
    )
    for other in with_limit:
        if other is not best:
            lead = best.log_likelihood - other.log_likelihood
            text += (
                f", and beats the {other.model.label} by {lead:.1f}"
                if lead >= 1
                else f", and the {other.model.label} does about as well"
            )
    return f"{text}."
