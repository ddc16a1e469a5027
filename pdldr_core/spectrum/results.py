"""What a run gives for cycles with means, beside the life that `ProgramResults` holds."""

from dataclasses import dataclass
from functools import cached_property

from pdldr_core.common.checks import Check
from pdldr_core.spectrum.cycles import Spectrum
from pdldr_core.spectrum.inputs import SpectrumInputs
from pdldr_core.spectrum.pictures import DamageShares, Exceedance, MedianCurve
from pdldr_core.spectrum.scale import LoadScale
from pdldr_core.spectrum.side_by_side import CorrectedLife
from pdldr_core.study.description import Load

# The counts of cycles for which handbooks and standards state a damage-equivalent load.
_USUAL_CYCLES = (1e6, 1e7)


@dataclass(frozen=True)
class EquivalentLoad:
    """The constant `amplitude` of which `cycles` do the damage of one repeat, on a line of this `slope`.

    `basis` says in words what those cycles are.
    """

    amplitude: float
    cycles: float
    slope: float
    basis: str


@dataclass(frozen=True, eq=False)
class SpectrumResults:
    """Loads are equivalent amplitudes, as `load` describes them, unless they are called uncorrected.

    Attributes:
        exceedance: The spectrum that the S-N curve is held against.
        uncorrected: The spectrum of the plain amplitudes.
        damage: Where the damage comes from.
        curve: The median S-N curve. The specimens in the same amplitudes are `inputs.material.lives.tests`.
        corrections: The life under each correction; empty in a preview.
        scale: What the loads may be multiplied by; None without a requirement, and in a preview.
    """

    inputs: SpectrumInputs
    exceedance: Exceedance
    uncorrected: Exceedance
    damage: DamageShares
    curve: MedianCurve
    corrections: tuple[CorrectedLife, ...] = ()
    scale: LoadScale | None = None
    checks: tuple[Check, ...] = ()

    @property
    def load(self) -> Load:
        """What the equivalent amplitudes are, for an axis; its `ratio` is theirs."""
        return self.inputs.material.lives.study.load

    @property
    def cycles(self) -> Spectrum:
        """The cycles of one repeat, with their own amplitudes and means."""
        return self.inputs.spectrum

    @property
    def miner_sum(self) -> float:
        """Σ n/N over one repeat, at the median lives."""
        return float(self.inputs.damage.sum())

    @cached_property
    def equivalent_loads(self) -> tuple[EquivalentLoad, ...]:
        """(Σ n·S^k / n_eq)^(1/k) with the curve's slope k, for the usual n_eq. Blocks that are run once have none."""
        service, loads, slope = self.inputs.service, self.inputs.loads, self.inputs.material.curve.slope
        if service is None:
            return ()
        bases = {"the cycles of a repeat": service.period}
        if "hours" in service.elapsed:
            bases["one cycle a second"] = 3600 * service.convert(1, "repeats", "hours")
        bases |= {f"{cycles:,.0f} cycles": cycles for cycles in _USUAL_CYCLES}
        largest = float(loads.max()) or 1.0
        as_largest = float(self.cycles.count @ (loads / largest) ** slope)
        return tuple(
            EquivalentLoad(largest * (as_largest / cycles) ** (1 / slope), cycles, slope, basis)
            for basis, cycles in bases.items()
        )
