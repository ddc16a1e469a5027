"""The frozen description of a study. Its fields are the keys of the project file."""

from typing import Literal

from msgspec import Struct

from pdldr_core.common.formatting import exact
from pdldr_core.study.histories import History
from pdldr_core.study.specimens import Cell, Specimen
from pdldr_core.study.specs import Calibrated, Fitted, LifeSpec, ParameterSpec, TypedSpec

Measure = Literal["", "amplitude", "range", "maximum"]
QuestionKind = Literal["", "sn-curve", "two-level", "program"]
CurveModel = Literal["auto", "line", "knee", "random-limit"]
BelowLimit = Literal["no-damage", "haibach", "extend"]
CorrectionKey = Literal["auto", "none", "goodman", "gerber", "swt", "walker", "fkm"]
LifeUnit = Literal["cycles", "repeats", "hours", "km"]
Sampler = Literal["sobol", "random"]
Appendix = Literal["comparisons", "published", "other-n1", "evidence", "convergence", "loading", "series", "specimens"]


class _Part(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class Load(_Part, frozen=True, kw_only=True):
    """What the numbers called "stress" are. Changing a field converts none of them.

    `measure` and `ratio` are needed only to compare cycles with different means. `ratio` is R = minimum/maximum of
    every load that states no ratio or mean of its own: such specimens and blocks, typed lives and curves, and the
    loads of the question. Specimens that all share one ratio overrule it. With several and None, it is −1.
    """

    name: str = "Stress"
    unit: str = ""
    measure: Measure = ""
    ratio: float | None = None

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


class MeanStress(_Part, frozen=True, kw_only=True):
    """How cycles with different means are compared (docs/method.md, "Mean stress").

    Attributes:
        correction: "auto" is Walker's where γ is typed or the specimens have several ratios, and otherwise none.
        strength: The ultimate strength Su, for Goodman and Gerber. Under any correction, a peak past it is refused.
        walker: Walker's exponent γ, from 0 to 1. With None it is fitted to specimens at several ratios.
        sensitivity: The mean-stress sensitivity M of the FKM guideline, from 0 to below 1.
    """

    correction: CorrectionKey = "auto"
    strength: float | None = None
    walker: float | None = None
    sensitivity: float | None = None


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
    """The rules' parameters. The iso-damage rule needs `Ne`, or an endurance limit to take it from."""

    alpha: ParameterSpec = Calibrated()
    B: ParameterSpec = Calibrated()
    q_ratio: ParameterSpec = Calibrated()
    Ne: TypedSpec | None = None


class Sequence(_Part, frozen=True, kw_only=True):
    """The two levels, and the cycles applied at the first. What is left out is chosen from the tests.

    `correlation` is the rank correlation of N1 and N2: how far a part that is weak at one load is weak at both.
    """

    first: float | None = None
    second: float | None = None
    n1: tuple[float, ...] = ()
    correlation: float = 0.0


class Question(_Part, frozen=True, kw_only=True):
    """What the study asks. Its loads are under `sequence` or `program`, and its requirement under `design`.

    Attributes:
        kind: "two-level" for the life that remains after n1 cycles, or "program" for the life under a load program;
            only that one then runs. With "", whatever the study describes runs, and a program gives the answer
            unless `sequence` names loads or n1. "sn-curve" runs as "" does; the window then shows the curve alone.
        rule: The key of the damage rule that gives the answer.
        n1: The cycles at the first load for which the answer is given. With None it is the largest of
            `sequence.n1`, which is the hardest case; or, if there are none, the smallest of those chosen by default.
    """

    kind: QuestionKind = ""
    rule: str = "dldr"
    n1: float | None = None


class Design(_Part, frozen=True, kw_only=True):
    """The design life is reached by the share `reliability` of parts, with this `confidence`.

    Giving `required_n2` also asks how many parts fail within it, and for the largest n1 that leaves it.
    `required_life` is the requirement under a load program, or at the S-N question's first load. It is in
    `required_unit`; any unit but cycles is for a program alone.
    """

    reliability: float = 0.9
    confidence: float = 0.9
    required_n2: float | None = None
    required_life: float | None = None
    required_unit: LifeUnit = "cycles"

    @property
    def required_cycles(self) -> float | None:
        """The required life if it is in cycles, as it must be to concern a single load."""
        return self.required_life if self.required_unit == "cycles" else None


class KnownCurve(_Part, frozen=True, kw_only=True):
    """Median life = life·(S/stress)^−slope. `scatter` is the standard deviation of ln N, and has no default."""

    stress: float
    life: float
    slope: float
    scatter: float


class SNCurve(_Part, frozen=True, kw_only=True):
    """The S-N curve, and what the S-N question asks of it.

    Attributes:
        known: A typed line. Without one, the curve is fitted to the single-level specimens.
        endurance_limit: A typed fatigue limit. A fitted curve is then the line through the tests above it.
        below_limit: What loads below the typed limit do.
        limit_scatter: The standard deviation of the typed limit's logarithm; the limit is then its median.
        model: The model to fit. "auto" takes one with a fatigue limit where the line cannot explain the run-outs.
        below_fitted_limit: What loads below a fitted limit do where the load changes. "auto" is "haibach" under a
            program, whose larger cycles remove a limit, and "no-damage" for two levels.
        at_loads: The loads at which to give the life; the first is the answer. By default, tested loads.
        at_lives: The cycles for which to give the strength. By default, round lives and that of the run-outs.
    """

    known: KnownCurve | None = None
    endurance_limit: float | None = None
    below_limit: BelowLimit = "no-damage"
    limit_scatter: float = 0.0
    model: CurveModel = "auto"
    below_fitted_limit: Literal["auto", "no-damage", "haibach", "extend"] = "auto"
    at_loads: tuple[float, ...] = ()
    at_lives: tuple[float, ...] = ()


class Block(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """Cycles at one load. As in a specimen, a field holds text where an entry could not be read.

    `stress` is in the measure of the study's `load`. Without a `mean`, the cycles have that load's ratio.
    """

    stress: Cell = None
    cycles: Cell = None
    mean: Cell = None


class Program(_Part, frozen=True, kw_only=True):
    """Blocks repeated until failure, or run once with the last load going on to failure.

    `correlation` is the rank correlation of a part's lives at any two loads: 1 keeps its rank, 0 draws anew.
    `histories` follow one another, each with its repeats, and together make one repeat of a duty cycle. A
    program has blocks or histories, not both. `duration` is the seconds that one repeat of the blocks takes, and
    `distance` the kilometres that it covers; each history has its own.
    """

    blocks: tuple[Block, ...] = ()
    repeat: bool = True
    correlation: float = 1.0
    duration: float | None = None
    distance: float | None = None
    histories: tuple[History, ...] = ()


class Simulation(_Part, frozen=True, kw_only=True):
    """Monte Carlo settings, and the probability that the band of remaining life encloses."""

    samples: int = 2**17
    seed: int = 1
    sampler: Sampler = "sobol"
    band: float = 0.98


class SeriesChoice(_Part, frozen=True, kw_only=True):
    """Which of the specimens' series is analysed, and which are compared (docs/series.md).

    Attributes:
        chosen: The one series that every analysis uses. With "", all are pooled.
        pooled: Whether that pooling is on purpose. Otherwise it gets a grave check.
        column: The heading of the file's column that the series came from, for messages to name.
        baseline: The series that the others are held against; by default the chosen one, or else the first.
        compared: The series that is compared with it in detail; by default the next.
        overlaid: Further series to draw beside those two. With None, all of them if they are few.
    """

    chosen: str = ""
    pooled: bool = False
    column: str = ""
    baseline: str = ""
    compared: str = ""
    overlaid: tuple[str, ...] | None = None


class Report(_Part, frozen=True, kw_only=True, omit_defaults=True):
    """What the report says of its subject, and which further `sections` it has. None of it changes a result."""

    number: str = ""
    revision: str = ""
    part: str = ""
    material: str = ""
    conditions: str = ""
    sections: tuple[Appendix, ...] = ()


class ImportedFile(_Part, frozen=True, kw_only=True):
    """A table that specimens were read from. `name` has no folder, and is "" for pasted text.

    `assumed` is whatever the reader noted in reading it.
    """

    name: str
    sha256: str
    specimens: int
    assumed: tuple[str, ...] = ()


class Origin(_Part, frozen=True, kw_only=True, omit_defaults=True):
    """Where the specimens came from. `checksum` is that of their rows as imported, to tell whether they still are."""

    files: tuple[ImportedFile, ...] = ()
    checksum: str = ""


class Study(_Part, frozen=True, kw_only=True):
    """Everything that decides the results. Levels missing from `lives` are fitted to the specimens.

    `notice` is shown with every result and figure: the place for "synthetic data" or a credit.
    `import_notes` are what the reader had to assume; every run repeats them among its warnings.
    """

    title: str = ""
    notice: str = ""
    notes: str = ""
    import_notes: tuple[str, ...] = ()
    question: Question = Question()
    load: Load = Load()
    mean_stress: MeanStress = MeanStress()
    lives: tuple[Life, ...] = ()
    parameters: Parameters = Parameters()
    sequence: Sequence = Sequence()
    design: Design = Design()
    sn_curve: SNCurve = SNCurve()
    program: Program = Program()
    simulation: Simulation = Simulation()
    series: SeriesChoice = SeriesChoice()
    level_groups: tuple[LevelGroup, ...] = ()
    specimens: tuple[Specimen, ...] = ()
    report: Report = Report()
    origin: Origin = Origin()
