"""The ways in which handbooks write an S-N curve, each with its conversion to and from the study's own."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from pdldr_core.common.arrays import Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.study.description import KnownCurve, SNCurve
from pdldr_core.study.validation import check_sn_curve, require

# The 90% and the 10% point of a normal distribution lie this many standard deviations apart.
_DECILE_SPAN = 2.5631031310892007
# A notation that names no point of the line is stored at the load that gives this life.
_STORED_LIFE = 1e6
_LN_10 = math.log(10)


def ratio_of(deviation: Numbers) -> Numbers:
    """TN = N90/N10 or TS = S90/S10, from the standard deviation of the logarithm."""
    return np.exp(_DECILE_SPAN * deviation)


def deviation_of(ratio: float) -> float:
    """The standard deviation of the logarithm, from TN or TS."""
    return math.log(ratio) / _DECILE_SPAN


class StraightCurve(NamedTuple):
    """ln N = log_life − slope·ln(S/stress), with its scatter and its fatigue limit. Numbers, or arrays of draws."""

    stress: float
    log_life: Numbers
    slope: Numbers
    scatter: Numbers
    limit: Numbers | None = None
    limit_scatter: Numbers | None = None

    def log_life_at(self, stress: Numbers) -> Numbers:
        """ln N on the line."""
        return self.log_life - self.slope * np.log(stress / np.float64(self.stress))


@dataclass(frozen=True)
class Term:
    """One number of a notation. `is_load` says that it has the load's unit; an optional one may be left empty."""

    key: str
    symbol: str
    label: str
    is_load: bool = False
    is_optional: bool = False


Values = Mapping[str, float]


@dataclass(frozen=True)
class Notation:
    """A form in which a curve is shown and typed.

    Attributes:
        key: Its name in JSON.
        label: Its name for people.
        equation: What its terms mean.
        terms: Its numbers, in the order of a form.
        figures: The value of each term for a curve; None for those of a limit that it does not have.
        parse: The settings with the curve of these values, all of which are there unless optional.
    """

    key: str
    label: str
    equation: str
    terms: tuple[Term, ...]
    figures: Callable[[StraightCurve], dict[str, Numbers | None]]
    parse: Callable[[Values, SNCurve], SNCurve]

    def typed(self, values: Mapping[str, float | None], settings: SNCurve) -> SNCurve:
        """`settings` with the curve that a form holds. An InputError has the faulty term's key as its place."""
        for term in self.terms:
            if values.get(term.key) is None and not term.is_optional:
                raise InputError(f"Enter {term.symbol}, the {term.label[0].lower()}{term.label[1:]}.", place=term.key)
        try:
            settings = self.parse({key: value for key, value in values.items() if value is not None}, settings)
        except OverflowError:
            raise InputError("These numbers give no usable curve.", "Check their signs and exponents.") from None
        check_sn_curve(settings)
        return settings

    def values(self, settings: SNCurve) -> dict[str, float | None]:
        """What a form shows for the typed curve of `settings`; all None if there is none."""
        if (known := settings.known) is None:
            return dict.fromkeys(term.key for term in self.terms)
        limit = settings.endurance_limit
        line = (known.stress, math.log(known.life), known.slope, known.scatter)
        figures = self.figures(StraightCurve(*line, limit, None if limit is None else settings.limit_scatter))
        return {key: None if value is None else float(f"{value:.10g}") for key, value in figures.items()}


def _point_figures(curve: StraightCurve) -> dict[str, Numbers | None]:
    return {"stress": curve.stress, "life": np.exp(curve.log_life), "slope": curve.slope, "scatter": curve.scatter}


def _from_point(values: Values, settings: SNCurve) -> SNCurve:
    return replace(settings, known=KnownCurve(**{key: values[key] for key in KnownCurve.__struct_fields__}))


def _woehler_figures(curve: StraightCurve) -> dict[str, Numbers | None]:
    return {
        "k": curve.slope,
        "ND": None if curve.limit is None else np.exp(curve.log_life_at(curve.limit)),
        "SD": curve.limit,
        "TN": ratio_of(curve.scatter),
        "TS": None if curve.limit_scatter is None else ratio_of(curve.limit_scatter),
    }


def _from_woehler(values: Values, settings: SNCurve) -> SNCurve:
    """Without TS the scatter band keeps its width round the knee, so that TS = TN^(1/k)."""
    require(values["k"] >= 1, "k", "Use k from 1 to 200, without a minus sign.")
    for key in ("TN", "TS"):
        require(values.get(key, 1) >= 1, key, f"Use a ratio of 1 or more. For “1 : 4” or 0.25, type {key} as 4.")
    scatter = deviation_of(values["TN"])
    known = KnownCurve(stress=values["SD"], life=values["ND"], slope=values["k"], scatter=scatter)
    limit_scatter = deviation_of(values["TS"]) if "TS" in values else scatter / values["k"]
    return replace(settings, known=known, endurance_limit=values["SD"], limit_scatter=limit_scatter)


def _log10_figures(curve: StraightCurve) -> dict[str, Numbers | None]:
    return {"A": curve.log_life_at(1.0) / _LN_10, "B": -curve.slope, "s": curve.scatter / _LN_10}


def _from_log10(values: Values, settings: SNCurve) -> SNCurve:
    require(values["B"] <= -1, "B", "Use B from −200 to −1: life falls as the load rises.")
    stress = 10 ** ((math.log10(_STORED_LIFE) - values["A"]) / values["B"])
    known = KnownCurve(stress=stress, life=_STORED_LIFE, slope=-values["B"], scatter=values["s"] * _LN_10)
    return replace(settings, known=known)


def _basquin_figures(curve: StraightCurve) -> dict[str, Numbers | None]:
    coefficient = curve.stress * np.exp((curve.log_life + math.log(2)) / curve.slope)
    return {"coefficient": coefficient, "b": -1 / curve.slope, "scatter": curve.scatter}


def _from_basquin(values: Values, settings: SNCurve) -> SNCurve:
    require(-1 <= values["b"] <= -0.005, "b", "Use b from −1 to −0.005, such as −0.1.")
    stress = values["coefficient"] * (2 * _STORED_LIFE) ** values["b"]
    known = KnownCurve(stress=stress, life=_STORED_LIFE, slope=-1 / values["b"], scatter=values["scatter"])
    return replace(settings, known=known)


_SCATTER = Term("scatter", "σ", "Standard deviation of ln N")
_ALL = (
    Notation(
        "point",
        "A point and the slope",
        "N = N0·(S/S0)^−k",
        (
            Term("stress", "S0", "Reference load", is_load=True),
            Term("life", "N0", "Median life at the reference load"),
            Term("slope", "k", "Slope"),
            _SCATTER,
        ),
        _point_figures,
        _from_point,
    ),
    Notation(
        "woehler",
        "Wöhler: k, ND, SD, TN, TS",
        "N = ND·(S/SD)^−k above SD",
        (
            Term("k", "k", "Slope"),
            Term("ND", "ND", "Life at the knee"),
            Term("SD", "SD", "Median fatigue limit", is_load=True),
            Term("TN", "TN", "Scatter of the life, N90/N10"),
            Term("TS", "TS", "Scatter of the limit, S90/S10", is_optional=True),
        ),
        _woehler_figures,
        _from_woehler,
    ),
    Notation(
        "log10",
        "Logarithms: A and B",
        "log10 N = A + B·log10 S",
        (Term("A", "A", "Intercept"), Term("B", "B", "Slope"), Term("s", "s", "Standard deviation of log10 N")),
        _log10_figures,
        _from_log10,
    ),
    Notation(
        "basquin",
        "Basquin: σf′ and b",
        "S = σf′·(2N)^b",
        (
            Term("coefficient", "σf′", "Fatigue strength coefficient", is_load=True),
            Term("b", "b", "Fatigue strength exponent"),
            _SCATTER,
        ),
        _basquin_figures,
        _from_basquin,
    ),
)
NOTATIONS = {notation.key: notation for notation in _ALL}
