"""From a study whose cycles have means to what the package `program` needs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.lives import FittedInput, Lives
from pdldr_core.fitting.observations import SortedSpecimens, checked_observations, tabulate
from pdldr_core.fitting.ratios import known_measure, ratios_of
from pdldr_core.loading.measures import peak_excess
from pdldr_core.predictive.mean_stress_posterior import CORRECTION_ERROR, Shift, Shifts
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.inputs import ProgramInputs, fit_program
from pdldr_core.spectrum.blocks import schedule_of
from pdldr_core.spectrum.cycles import Spectrum, spectrum_of
from pdldr_core.spectrum.material import Material, material_of
from pdldr_core.study.description import Study
from pdldr_core.study.service import Service, check_service, service_of, with_required_cycles
from pdldr_core.study.specs import Fitted, LifeSpec
from pdldr_core.study.validation import check_levels, check_mean_stress, check_sn_curve, require

# The normal scores of γ and of the correction's error at which the damage is worked out.
_SCORES = np.linspace(-4.5, 4.5, 37)


class SpectrumLives(Lives):
    """Lives in equivalent amplitudes. Those at the schedule's loads come from the S-N curve, whatever was tested."""

    loads_are_applied = False

    def __init__(self, material: Material, loads: Array) -> None:
        self._loads = set(loads.tolist())
        super().__init__(material.lives.study, material.lives.tests, SILENT, material.converted)

    def spec(self, stress: float) -> LifeSpec:
        """Other loads are those of two-level tests, which calibrate the rules."""
        return Fitted(family="sn-curve") if stress in self._loads else Fitted()

    def is_harmless(self, stress: float) -> bool:
        """Also the load 0, which stands for the cycles that do no damage."""
        return not stress or super().is_harmless(stress)

    @cached_property
    def own_levels(self) -> Array:
        """None, so that no tested level puts a dent in the curve."""
        return np.empty(0)

    def _fit(self, stress: float, sample: LifeSample) -> FittedInput:
        # The checks of single loads would list the classes. `spectrum.checks` goes by the damage instead.
        return replace(super()._fit(stress, sample), checks=())


@dataclass(frozen=True, eq=False)
class SpectrumInputs:
    """The cycles, the material and the program that they make.

    Attributes:
        study: As it was given.
        service: The units in which a life can be told; None for blocks that are run once.
    """

    study: Study
    spectrum: Spectrum
    service: Service | None
    material: Material
    program: ProgramInputs

    @cached_property
    def loads(self) -> Array:
        """The equivalent amplitude of each row of the spectrum."""
        return self.material.equivalent(self.spectrum)

    @cached_property
    def damage(self) -> Array:
        """Miner's n/N of each row in one repeat, at the median lives."""
        return self.spectrum.count / self.material.median_life(self.loads)

    @cached_property
    def weights(self) -> Array:
        """The cycles by which each row counts. Run once, the last block goes on for whatever life is left."""
        counts = self.spectrum.count
        if self.service:
            return counts
        lives = self.material.median_life(self.loads)
        left = np.maximum(1 - np.cumsum(self.damage) + self.damage, 0)
        with np.errstate(invalid="ignore"):
            until_failure = np.where(np.isinf(lives), 0, left * lives)
        return np.append(np.minimum(counts, until_failure)[:-1], until_failure[-1])

    def scaled(self, factor: float) -> "SpectrumInputs":
        """The same material under all the loads times this factor."""
        return _inputs(self.study, self.spectrum.scaled(factor), self.service, self.material)


class SpectrumPosteriors(LifePosteriors):
    """Another γ, or an error of the correction, changes the damage of each cycle by its own mean.

    All the schedule's lives move by the change in the total, which is exact for Miner's rule on the estimated curve.
    """

    def __init__(self, inputs: SpectrumInputs) -> None:
        super().__init__(inputs.program.lives)
        self._inputs = inputs

    def shifts(self, stress: float) -> Shifts:
        """Other loads are those of two-level tests, which ran at the specimens' own ratios."""
        return self._shifts if stress in self._inputs.program.loading.levels else Shifts()

    @cached_property
    def _shifts(self) -> Shifts:
        inputs, converted = self._inputs, self._inputs.material.converted
        used = inputs.loads > 0
        loads, counts = inputs.loads[used], inputs.weights[used]
        amplitude, mean = inputs.spectrum.amplitude[used], inputs.spectrum.mean[used]

        def log_damage(rise: Numbers) -> float:
            lives = inputs.material.median_life(loads * np.exp(rise), of_failing_parts=True)
            return math.log(max(float(counts @ (1 / lives)), 1e-300))

        def shift(factors: Array, leverage: Array) -> Shift:
            """For a rise in each cycle's ln S of its `leverage` times one of the `factors`, one for each score."""
            table = log_damage(0.0) - np.array([log_damage(factor * leverage) for factor in factors.tolist()])
            return lambda score: np.interp(score, _SCORES, table)

        fit, angles = converted.walker, np.abs(converted.untested_angle(amplitude, mean))
        return Shifts(
            by_gamma=shift(fit.fall(_SCORES), fit.leverage(loads, peak_excess(amplitude, mean))) if fit else None,
            by_error=shift(CORRECTION_ERROR * _SCORES, angles) if angles.any() else None,
        )


def fit_spectrum(study: Study, table: SortedSpecimens | None = None, monitor: Monitor = SILENT) -> SpectrumInputs:
    """For a study that `has_means`. An InputError says what keeps it from running."""
    check_levels(study)
    check_sn_curve(study.sn_curve)
    check_mean_stress(study)
    check_service(study.program)
    require(0 <= study.program.correlation <= 1, "program.correlation", "Use a rank correlation from 0 to 1.")
    tests = checked_observations(study, table or tabulate(study))
    what = "A history is" if study.program.histories else "Blocks with a mean are"
    known_measure(study.load, f"{what} compared with the S-N curve by amplitude")
    ratios = ratios_of(study, tests)
    spectrum = spectrum_of(study, ratios.base)
    service = service_of(study.program)
    material = material_of(with_required_cycles(study, service), tests, ratios, study.mean_stress.correction, monitor)
    return _inputs(study, spectrum, service, material)


def _inputs(study: Study, spectrum: Spectrum, service: Service | None, material: Material) -> SpectrumInputs:
    largest = material.equivalent(spectrum).max(keepdims=True)
    if material.median_life(largest)[0] < limits.MIN_LIFE:
        raise InputError(
            f"The largest cycle, with an equivalent amplitude of {rounded(largest[0])} {study.load.unit}".strip()
            + ", lies so far above the S-N curve that it would break a part at once.",
            "Check the scale and the unit of the loads.",
            place="program",
        )
    schedule = schedule_of(spectrum, study.program, material)
    program = fit_program(SpectrumLives(material, schedule.stresses), schedule)
    return SpectrumInputs(study, spectrum, service, material, program)
