"""The specimens' load ratios, and their loads brought to one ratio (docs/method.md, "Mean stress")."""

from dataclasses import dataclass, replace

import numpy as np
from msgspec.structs import replace as changed

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.sn_curve import is_static, make_curve
from pdldr_core.fitting.walker import (
    FEWEST_FAILURES,
    RatioTests,
    WalkerFit,
    gamma_of_line,
    gamma_with_limit,
    walker_fit,
)
from pdldr_core.loading.conversion import Conversion
from pdldr_core.loading.mean_stress import CONSTANTS, CORRECTIONS
from pdldr_core.loading.measures import REVERSED, amplitude_and_mean, haigh_angle, peak_excess
from pdldr_core.study.description import Load, Measure, SNCurve, Study

# Ratios within this angle of the Haigh diagram are one, as measured. It spans R from 0.08 to 0.12.
_SAME_ANGLE = 0.04
# A converted level keeps this many figures, so that it can be read and typed.
_LEVEL_DIGITS = 4


@dataclass(frozen=True, eq=False)
class Ratios:
    """What a study says of its load ratios.

    Attributes:
        of_tests: R of each usable test; None if the study states none.
        are_several: Whether those differ by more than the error of a measurement.
        base: R of the loads that state none, such as a typed curve and the question's loads; None if not known.
    """

    of_tests: Array | None
    are_several: bool
    base: float | None


@dataclass(frozen=True, eq=False)
class Converted:
    """The specimens as equivalent loads.

    Attributes:
        entered: The usable tests before the conversion.
        tests: Those that the correction can place.
        set_aside: The others, as they were entered. They never reach tension, so the correction finds no damage.
        excess: u = ln(maximum/amplitude) of each of the `tests`.
        curve: The study's S-N settings, with the typed loads converted too.
        walker: The fit behind the conversion's constant, if that is a fitted γ.
    """

    conversion: Conversion
    ratios: Ratios
    entered: Observations
    tests: Observations
    set_aside: Observations
    excess: Array
    curve: SNCurve
    walker: WalkerFit | None = None

    @property
    def curve_ratios(self) -> Array:
        """The ratios at which the S-N curve was found; none if they are not known."""
        base, of_tests = self.ratios.base, self.ratios.of_tests
        if of_tests is None or self.curve.known:
            return np.array([] if base is None else [base])
        return of_tests[np.isin(self.entered.row, self.tests.row)]

    def untested_angle(self, amplitude: Array, mean: Array) -> Array:
        """How far each cycle lies outside those ratios, in the Haigh diagram: above 0 on the side of tension."""
        angles, tested = haigh_angle(amplitude, mean), haigh_angle(*amplitude_and_mean(1.0, self.curve_ratios, "range"))
        return angles - np.clip(angles, tested.min(), tested.max()) if tested.size else np.zeros_like(angles)

    @property
    def untested_angle_of_target(self) -> float:
        """The size of that angle for the ratio to which the specimens were converted."""
        return abs(float(self.untested_angle(*amplitude_and_mean(1.0, self.conversion.ratio, "range"))))


def ratios_of(study: Study, tests: Observations) -> Ratios:
    """A specimen without a ratio has that of the study's load, or else the one that all the others share."""
    stated = np.array([study.specimens[row].ratio for row in tests.row.tolist()], dtype=float)
    given, is_blank = study.load.ratio, np.isnan(stated)
    if is_blank.all():
        return Ratios(None if given is None else np.full(stated.size, given), False, given)
    known = stated[~is_blank] if given is None else np.where(is_blank, given, stated)
    if np.ptp(haigh_angle(*amplitude_and_mean(1.0, known, "amplitude"))) <= _SAME_ANGLE:
        shared = float(np.quantile(known, 0.5, method="lower"))
        base = given if given is not None and study.sn_curve.known else shared
        return Ratios(np.where(is_blank, shared if given is None else given, stated), False, base)
    if given is None and is_blank.any():
        raise InputError(
            f"The specimens have several load ratios, but that of row {tests.row[is_blank][0] + 1} is not given.",
            "Enter each specimen's ratio, or one for all that have none.",
            place="load.ratio",
            file_hint="The flag is --ratio R.",
        )
    return Ratios(known, True, REVERSED if given is None else given)


def at_one_ratio(study: Study, tests: Observations, monitor: Monitor) -> Converted | None:
    """Specimens at several ratios as loads in the study's measure at its base ratio; None if they need no change."""
    ratios = ratios_of(study, tests)
    if not ratios.are_several:
        return None
    assert ratios.base is not None
    measure = known_measure(study.load, "The specimens have several load ratios")
    return convert(study, tests, ratios, study.mean_stress.correction, (measure, ratios.base), monitor)


def known_measure(load: Load, reason: str) -> Measure:
    """The load's measure. Without one, the InputError starts with the `reason` why it is needed."""
    if not load.measure:
        raise InputError(
            f"{reason}, so it matters whether the study's loads are amplitudes, ranges or maxima. That is not known.",
            "State it: a range taken for an amplitude makes the life many times too long.",
            place="load.measure",
            file_hint="The flag is --measure amplitude, range or maximum; --ratio R gives their load ratio.",
        )
    return load.measure


def convert(
    study: Study, tests: Observations, ratios: Ratios, key: str, target: tuple[Measure, float], monitor: Monitor
) -> Converted:
    """The specimens by the correction with this `key`, or "auto", as loads of the `target` measure and ratio.

    An InputError says what the correction lacks.
    """
    settings = study.mean_stress
    wants_fit = key in ("auto", "walker") and settings.walker is None
    if wants_fit and (fitted := _with_fitted_gamma(study, tests, ratios, target, monitor)):
        return fitted
    if key == "auto":
        key = "none" if settings.walker is None else "walker"
    correction = CORRECTIONS[key]
    constant = getattr(settings, correction.needs) if correction.needs else 0.0
    if correction.needs and constant is None:
        fit = f" A fit takes {FEWEST_FAILURES} failures at several ratios and loads." if key == "walker" else ""
        raise InputError(
            f"{correction.label} needs {CONSTANTS[correction.needs]}.{fit}",
            "Enter it, or choose another correction.",
            place=f"mean_stress.{correction.needs}",
            file_hint=f"The flag is --{correction.needs}.",
        )
    return _converted(study, tests, ratios, Conversion(correction, constant, *target))


def _converted(study: Study, tests: Observations, ratios: Ratios, conversion: Conversion) -> Converted:
    measure = study.load.measure
    if ratios.base is None and (conversion.correction.key != "none" or measure == "maximum"):
        need = "A maximum gives no amplitude" if measure == "maximum" else f"{conversion.correction.label} cannot apply"
        raise InputError(
            f"{need} without the load ratio R of the specimens or the typed curve.",
            "State it, such as −1 for fully reversed tests or 0.1 for pulsating ones.",
            place="load.ratio",
            file_hint="The flag is --ratio R.",
        )
    # Without a correction, an amplitude or a range needs no ratio, and any will do.
    base = REVERSED if ratios.base is None else ratios.base
    of_tests = np.full(tests.row.size, base) if ratios.of_tests is None else ratios.of_tests

    def equivalent(loads: Array, at_ratios: Array | float) -> Array:
        if conversion.correction.needs == "strength":
            _require_means_below(conversion.constant, amplitude_and_mean(loads, at_ratios, measure)[1], study.load)
        return conversion.of_loads(loads, at_ratios, measure)

    def levels(loads: Array) -> Array:
        exact = equivalent(loads, of_tests)
        distinct, index = np.unique(exact, return_inverse=True)
        short = np.array([float(f"{load:.{_LEVEL_DIGITS}g}") for load in distinct.tolist()])[index]
        return np.where(exact == loads, loads, short)

    def typed(load: float) -> float:
        if not (found := float(equivalent(np.array(load), base))):
            raise conversion.harmless_at(base)
        return found

    converted = replace(
        tests,
        measured=equivalent(tests.measured, of_tests),
        measured_second=equivalent(tests.measured_second, of_tests),
        first=levels(tests.first),
        second=levels(tests.second),
    )
    curve, placed = study.sn_curve, converted.measured > 0
    curve = changed(
        curve,
        known=curve.known and changed(curve.known, stress=typed(curve.known.stress)),
        endurance_limit=curve.endurance_limit and typed(curve.endurance_limit),
    )
    excess = peak_excess(*amplitude_and_mean(1.0, of_tests[placed], "amplitude"))
    return Converted(conversion, ratios, tests, converted.select(placed), tests.select(~placed), excess, curve)


def _require_means_below(strength: float, means: Array, load: Load) -> None:
    if (means >= strength).any():
        raise InputError(
            f"A tested or typed load has a mean of {rounded(float(np.nanmax(means)), 4)} {load.unit}".strip()
            + ", which is not below the ultimate strength.",
            "Check the strength and its unit.",
            place="mean_stress.strength",
        )


def _with_fitted_gamma(
    study: Study, tests: Observations, ratios: Ratios, target: tuple[Measure, float], monitor: Monitor
) -> Converted | None:
    """None unless the curve is fitted, to failures at several ratios that can tell γ from its slope."""
    if ratios.of_tests is None or not ratios.are_several or study.sn_curve.known:
        return None
    amplitude, mean = amplitude_and_mean(tests.measured, ratios.of_tests, study.load.measure)
    every = RatioTests(np.log(amplitude), peak_excess(amplitude, mean), np.log(tests.n1), ~tests.runout)
    used = tests.single & ~is_static(tests) & (amplitude + mean > 0)

    def conversion(gamma: float) -> Conversion:
        # Six digits drop the search's noise, so that a change of unit gives the same γ.
        return Conversion(CORRECTIONS["walker"], round(gamma, 6), *target)

    if (gamma := gamma_of_line(every.select(used))) is None:
        return None
    first = _converted(study, tests, ratios, conversion(gamma))
    if first.curve.endurance_limit and first.curve.below_limit != "extend":
        used &= first.conversion.of_cycles(amplitude, mean) >= first.curve.endurance_limit
        gamma = gamma_of_line(every.select(used))
    else:
        gamma = _gamma_of_model(first, every.select(used), monitor)
    if gamma is None:
        return None
    final = conversion(gamma)
    fit = walker_fit(every.select(used), final.constant, final.of_cycles(amplitude[used], mean[used]))
    return replace(_converted(study, tests, ratios, final), walker=fit)


def _gamma_of_model(by_line: Converted, tests: RatioTests, monitor: Monitor) -> float | None:
    """The line's γ, unless the S-N model that the study then takes has a fatigue limit."""
    gamma = by_line.conversion.constant
    try:
        curve = make_curve(by_line.curve, by_line.tests, monitor)
    except InputError:
        return gamma
    has_limit = curve.fit.model.has_limit and curve.fit.model.gives_lives
    return gamma_with_limit(tests, curve, gamma, monitor) if has_limit else gamma
