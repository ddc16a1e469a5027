"""The S-N curve in equivalent amplitudes by one correction, and the damage of cycles on its median."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.ratios import Converted, Ratios, convert
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT
from pdldr_core.loading.measures import REVERSED
from pdldr_core.spectrum.cycles import Spectrum
from pdldr_core.study.description import Load, Study

# The random fatigue limit model has no closed form, so for more loads than this its lives are interpolated.
_MOST_SOLVED = 512


@dataclass(frozen=True, eq=False)
class Material:
    """The specimens as `converted` by one correction, and their `lives`, whose study is in equivalent amplitudes."""

    converted: Converted
    lives: Lives

    @property
    def curve(self) -> Curve:
        """The S-N curve."""
        assert self.lives.curve is not None
        return self.lives.curve

    def equivalent(self, spectrum: Spectrum) -> Array:
        """The equivalent amplitude of each row."""
        return self.converted.conversion.of_cycles(spectrum.amplitude, spectrum.mean)

    def median_life(self, loads: Array, of_failing_parts: bool = False) -> Array:
        """In cycles, at equivalent amplitudes; ∞ where it is past any count of cycles, or the load is 0.

        With `of_failing_parts`, it is that of the parts whose own fatigue limit lies below the load.
        """
        lives, is_load = np.full(loads.shape, np.inf), loads > 0
        chosen, below = loads[is_load], self.lives.below_limit
        log_life = self.curve.finite_log_life if of_failing_parts else self.curve.log_life
        if self.curve.model is RANDOM_LIMIT and chosen.size > _MOST_SOLVED:
            grid = np.geomspace(max(chosen.min(), chosen.max() / 1000), chosen.max(), _MOST_SOLVED)
            logs = np.interp(np.log(chosen), np.log(grid), np.minimum(log_life(grid, 0.0, below=below), 100))
        else:
            logs = log_life(chosen, 0.0, below=below)
        lives[is_load] = np.exp(np.clip(logs, -100, 100))
        return np.where(lives > limits.MAX_CYCLES, np.inf, lives)

    def damage(self, spectrum: Spectrum) -> Array:
        """Miner's n/N of each row in one repeat, at the median lives."""
        return spectrum.count / self.median_life(self.equivalent(spectrum))

    def slope_at(self, loads: Array) -> Array:
        """−d ln N/d ln S at equivalent amplitudes above 0, among the parts that fail; at least 1."""
        step, below = 0.002, self.lives.below_limit
        lower, higher = (self.curve.finite_log_life(loads * np.exp(way * step), 0.0, below=below) for way in (-1, 1))
        return np.clip((lower - higher) / (2 * step), 1, 400)


def material_of(study: Study, tests: Observations, ratios: Ratios, key: str, monitor: Monitor) -> Material:
    """By the correction with this key, or "auto". An InputError says what it lacks, or why there is no curve."""
    # Goodman and Gerber would bend a typed line on its way to R = −1, so there the cycles go to the line's ratio.
    stays = study.sn_curve.known is not None and key in ("goodman", "gerber") and ratios.base is not None
    ratio = ratios.base if stays and ratios.base is not None else REVERSED
    converted = convert(study, tests, ratios, key, ("amplitude", ratio), monitor)
    name = study.load.name or "Load"
    if converted.conversion.correction.key != "none":
        name = f"Equivalent {name.lower()}"
    load = Load(name=name, unit=study.load.unit, measure="amplitude", ratio=ratio)
    equivalent = replace(study, load=load, sn_curve=converted.curve, lives=(), level_groups=())
    lives = Lives(equivalent, converted.tests, monitor, converted)
    if lives.curve is None or not lives.curve.has_slope:
        why = lives.why_no_curve or "The failures do not show how life falls with load. Test at higher loads too."
        if converted.set_aside.row.size:
            why += f" {converted.conversion.correction.label} cannot use the specimens that never reach tension."
        raise InputError("Cycles with means take their lives from the S-N curve.", why, place="sn_curve")
    return Material(converted, lives)
