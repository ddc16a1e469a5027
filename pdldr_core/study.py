"""The frozen description of a study. Its fields are the keys of the project file."""

from typing import Literal

from msgspec import Struct

from pdldr_core.formatting import exact
from pdldr_core.specimens import Specimen
from pdldr_core.specs import Calibrated, Fitted, LifeSpec, ParameterSpec, TypedSpec

Measure = Literal["", "amplitude", "range", "maximum"]
Sampler = Literal["sobol", "random"]


class _Part(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Load(_Part, frozen=True, kw_only=True):
    """What the numbers called "stress" are. These are labels: nothing is converted."""

    name: str = "Stress"
    unit: str = ""
    measure: Measure = ""

    def label(self) -> str:
        """For an axis or a column: "Stress amplitude (MPa)"."""
        name = self.name or "Load"
        if self.measure:
            name = f"Maximum {name.lower()}" if self.measure == "maximum" else f"{name} {self.measure}"
        return f"{name} ({self.unit})" if self.unit else name

    def at(self, stress: float) -> str:
        """For a sentence: "331 MPa", or "strain 0.012" where there is no unit."""
        if self.unit:
            return f"{exact(stress)} {self.unit}"
        return f"{(self.name or 'load').lower()} {exact(stress)}"


class LevelGroup(_Part, frozen=True, kw_only=True):
    """Measured stresses from `low` to `high` count as the one level `stress`."""

    stress: float
    low: float
    high: float


class Life(_Part, frozen=True, kw_only=True):
    """The distribution of the life at one level."""

    stress: float
    distribution: LifeSpec = Fitted()


class Parameters(_Part, frozen=True, kw_only=True):
    """The rules' parameters. The iso-damage rule runs only when `Ne` is given."""

    alpha: ParameterSpec = Calibrated()
    B: ParameterSpec = Calibrated()
    q_ratio: ParameterSpec = Calibrated()
    Ne: TypedSpec | None = None


class Sequence(_Part, frozen=True, kw_only=True):
    """The two levels, and the cycles applied at the first. What is left out is chosen from the tests."""

    first: float | None = None
    second: float | None = None
    n1: tuple[float, ...] = ()


class Block(_Part, frozen=True, kw_only=True):
    stress: float
    cycles: float


class Program(_Part, frozen=True, kw_only=True):
    """A load program of many blocks."""

    blocks: tuple[Block, ...] = ()
    repeat: bool = True


class Simulation(_Part, frozen=True, kw_only=True):
    """Monte Carlo settings, and the probability that the band of remaining life encloses."""

    samples: int = 2**17
    seed: int = 1
    sampler: Sampler = "sobol"
    band: float = 0.98


class Study(_Part, frozen=True, kw_only=True):
    """Everything that decides the results. Levels missing from `lives` are fitted to the specimens.

    `notice` is shown with every result and figure: the place for "synthetic data" or a credit.
    `import_notes` are what the reader had to assume; every run repeats them among its warnings.
    """

    title: str = ""
    notice: str = ""
    notes: str = ""
    import_notes: tuple[str, ...] = ()
    load: Load = Load()
    lives: tuple[Life, ...] = ()
    parameters: Parameters = Parameters()
    sequence: Sequence = Sequence()
    program: Program | None = None
    simulation: Simulation = Simulation()
    level_groups: tuple[LevelGroup, ...] = ()
    specimens: tuple[Specimen, ...] = ()
