"""Cycles of any mean as the loads at one ratio that do the same damage (docs/method.md, "Mean stress")."""

from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.errors import InputError
from pdldr_core.loading.mean_stress import Correction
from pdldr_core.loading.measures import REVERSED, amplitude_and_mean
from pdldr_core.study.description import Measure

# Each halves the interval in which a load lies, down to the precision of the arithmetic.
_BISECTIONS = 60


@dataclass(frozen=True)
class Conversion:
    """A `correction` with its `constant`, and the `measure` and `ratio` of the equivalent loads that it gives."""

    correction: Correction
    constant: float = 0.0
    measure: Measure = "amplitude"
    ratio: float = REVERSED

    def of_cycles(self, amplitude: Array, mean: Array) -> Array:
        """The equivalent load of each cycle; 0 for one that does no damage."""
        at_reversed = self.correction.equivalent(amplitude, mean, self.constant)
        unit_amplitude, unit_mean = amplitude_and_mean(1.0, self.ratio, self.measure)
        if self.correction.needs == "strength" and unit_mean > 0:
            return self._by_bisection(at_reversed, unit_amplitude, unit_mean)
        # In every other case the equivalent amplitude is proportional to the load.
        per_load = self.correction.equivalent(unit_amplitude, unit_mean, self.constant)
        if not per_load:
            raise self.harmless_at(self.ratio)
        return at_reversed / per_load

    def of_loads(self, loads: Numbers, ratios: Numbers, measure: Measure) -> Array:
        """As `of_cycles`, for loads in a known `measure`. Those that need no conversion keep every digit."""
        converted = self.of_cycles(*amplitude_and_mean(loads, ratios, measure))
        return np.where(np.equal(ratios, self.ratio) & (measure == self.measure), loads, converted)

    def harmless_at(self, ratio: float) -> InputError:
        """The error for a curve or a question at a ratio where the correction finds no damage."""
        return InputError(
            f"By {self.correction.label}, cycles at R = {ratio:g} do no damage, as they never reach tension.",
            "Choose another correction.",
            place="mean_stress.correction",
        )

    def _by_bisection(self, at_reversed: Array, unit_amplitude: Array, unit_mean: Array) -> Array:
        """The load lies below the one that needs no correction, and below the one whose mean is Su."""
        low, high = np.zeros_like(at_reversed), np.minimum(at_reversed / unit_amplitude, self.constant / unit_mean)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            with np.errstate(divide="ignore"):
                reached = self.correction.equivalent(middle * unit_amplitude, middle * unit_mean, self.constant)
            is_short = (reached > 0) & (reached < at_reversed)
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return high
