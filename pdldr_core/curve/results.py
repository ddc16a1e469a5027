"""What the S-N question gives. A life is math.inf where so many parts never fail, and None where it is not known."""

from dataclasses import dataclass

from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check
from pdldr_core.curve.level_fit import LevelFit
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.ratios import Converted
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.fitting.sn_models.base import SNModel
from pdldr_core.fitting.staircase import Staircase
from pdldr_core.series.overview import SeriesOverview
from pdldr_core.study.description import Study
from pdldr_core.study.notations import Term

# The shares of parts, failed, at which lives and strengths are given.
SHARES = (0.01, 0.05, 0.1, 0.5, 0.9, 0.95, 0.99)
Quantiles = dict[float, float | None]


@dataclass(frozen=True)
class Parameter:
    """A value at the maximum likelihood, and its two-sided interval at the study's confidence; None if typed."""

    term: Term
    value: float | None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class ParameterSet:
    """The curve in one notation."""

    key: str
    label: str
    equation: str
    parameters: tuple[Parameter, ...]


@dataclass(frozen=True)
class FatigueLimit:
    """The limit among the parts.

    Attributes:
        median: The load below which half of the parts never fail.
        scatter: The standard deviation of the limit's logarithm.
        design: The load below which the share R of parts never fails, with confidence C; 0 if the tests allow
            that there is no limit.
        estimate: The same without the confidence margin.
    """

    median: Parameter
    scatter: Parameter
    design: float
    estimate: float


@dataclass(frozen=True)
class ComparedModel:
    """One model's fit to the same tests; or, with None for its numbers, what it `lacks`.

    `weight` is its probability, and so its share in the bounds; None where they rest on one model alone.
    """

    model: SNModel
    is_chosen: bool
    lacks: str = ""
    log_likelihood: float | None = None
    slope: float | None = None
    scatter: float | None = None
    fatigue_limit: float | None = None
    limit_scatter: float | None = None
    weight: float | None = None


@dataclass(frozen=True)
class LifeAtLoad:
    """Lives in cycles at one load.

    Attributes:
        stress: The load.
        quantiles: By share failed, with the curve at its maximum likelihood.
        predictive: The same for a new part, allowing for how little the tests fix the curve; None for a typed curve.
        design: The life that the share R of parts reaches, with confidence C.
        estimate: The same without the confidence margin, from the same draws.
        p_never: The share of parts that never fails, at the maximum likelihood.
        p_never_bound: Its lower bound at the confidence.
        own_fit: The fit to the load's own specimens, where that and not the curve gives all these.
    """

    stress: float
    quantiles: Quantiles
    predictive: Quantiles | None
    design: float | None
    estimate: float | None
    p_never: float
    p_never_bound: float
    own_fit: LevelFit | None = None


@dataclass(frozen=True)
class StrengthAtLife:
    """Loads for one life.

    Attributes:
        cycles: The life.
        quantiles: By share failed within it, with the curve at its maximum likelihood.
        design: The load at which the design life is this life.
        estimate: The same without the confidence margin, from the same draws.
        median_interval: The two-sided interval of the median strength, at the study's confidence.
    """

    cycles: float
    quantiles: Quantiles
    design: float | None
    estimate: float | None
    median_interval: tuple[float | None, float | None]


@dataclass(frozen=True, eq=False)
class Trace:
    """A line on the S-N diagram, from high loads to low. All its points are finite; there may be none."""

    cycles: Array
    loads: Array


@dataclass(frozen=True, eq=False)
class LimitShares:
    """The share of parts that ever fail at each of the `loads`: at the best fit, and the ends of its interval."""

    loads: Array
    shares: Array
    band: Array | None


@dataclass(frozen=True, eq=False)
class Diagram:
    """The lines of the S-N diagram. Each band is its short-lived and its long-lived edge.

    Attributes:
        quantiles: The lives by which 10%, 50% and 90% of parts fail, at the maximum likelihood.
        design: The design curve at the study's reliability and confidence.
        median_band: Where the median curve lies, at the study's confidence; None for a typed curve.
        band: Where a new part's life lies, with the probability `simulation.band`.
        tests: All the specimens, whether or not the curve is fitted to them.
        medians: The median curve of each model that was fitted, by its key.
        limit: None where the curve has no fatigue limit.
    """

    quantiles: dict[float, Trace]
    design: Trace
    median_band: tuple[Trace, Trace] | None
    band: tuple[Trace, Trace]
    tests: Observations
    medians: dict[str, Trace]
    limit: LimitShares | None


@dataclass(frozen=True, eq=False)
class Residuals:
    """One entry per specimen that the curve should hold, in the order of their scores.

    Attributes:
        rows: Its row in the study, from 0.
        loads: Its load.
        cycles: Its life.
        runout: Whether it ran out, so that its true score is higher.
        scores: The normal score of the share of parts that the curve has failed by then; on a line, residual/σ.
        expected: For the probability plot, the normal score of its Kaplan-Meier rank; NaN for a run-out. Failures
            lie along scores = expected if the model holds.
    """

    rows: Array
    loads: Array
    cycles: Array
    runout: Array
    scores: Array
    expected: Array


@dataclass(frozen=True, eq=False, repr=False)
class CurveResults:
    """The outcome of `run_curve`. Read it with `to_dict` and `summary`.

    `study` and `warnings` are public; the other attributes are internal.

    Attributes:
        curve: The estimate, with its model and the reason for that.
        models: Every model on the same tests; empty for a typed curve.
        notations: The parameters, in each notation that suits the model.
        limit: None where the curve has no fatigue limit.
        not_fixed: The quantities that the tests do not fix, in words.
        lives: At the study's `sn_curve.at_loads`, or else at tested loads.
        strengths: At the study's `sn_curve.at_lives`, or else at round lives and at that of the run-outs.
        runout_life: The cycles at which tests were usually stopped, if any were.
        staircase: Dixon and Mood's figures, where the tests form a staircase.
        at_runout_life: The strength that those figures estimate.
        residuals: None without specimens, or without lives.
        diagram: None if it was not asked for.
        series: The study's series compared, where it has several and that was asked for.
        levels: The loads that have fits of their own, highest first.
    """

    study: Study
    curve: Curve
    models: tuple[ComparedModel, ...]
    notations: tuple[ParameterSet, ...]
    limit: FatigueLimit | None
    not_fixed: tuple[str, ...]
    lives: tuple[LifeAtLoad, ...]
    strengths: tuple[StrengthAtLife, ...]
    runout_life: float | None
    staircase: Staircase | None
    at_runout_life: StrengthAtLife | None
    residuals: Residuals | None
    diagram: Diagram | None
    levels: tuple[LevelFit, ...] = ()
    checks: tuple[Check, ...] = ()
    series: SeriesOverview | None = None
    # Where the specimens have several ratios, how they were brought to the one at which every load here is.
    converted: Converted | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each check."""
        return tuple(check.text for check in self.checks)

    @property
    def has_confidence(self) -> bool:
        """False for a typed curve, which is taken as exact."""
        return self.curve.tests is not None

    @property
    def asked_life(self) -> LifeAtLoad | None:
        """The answer, if the study names a load."""
        return self.lives[0] if self.study.sn_curve.at_loads else None

    @property
    def asked_strength(self) -> StrengthAtLife:
        """The answer otherwise: at the first life that the study names, or at the longest tested."""
        return self.strengths[0 if self.study.sn_curve.at_lives else -1]

    @property
    def own_loads(self) -> set[float]:
        """The levels whose life comes from their own specimens, and not from the curve."""
        instead = {level.stress for level in self.levels if level.chosen or not self.curve.model.gives_lives}
        return instead | {row.own_fit.stress for row in self.lives if row.own_fit}

    @property
    def is_met(self) -> bool | None:
        """Whether the design life at the first load asked for reaches `design.required_life`; None without either."""
        return _reaches(self.asked_life, self.study.design.required_cycles)


@dataclass(frozen=True, eq=False, repr=False)
class OneLoadResults:
    """The outcome of `run_curve` for tests that give no curve. Its attributes are as those of `CurveResults`."""

    study: Study
    levels: tuple[LevelFit, ...]
    lives: tuple[LifeAtLoad, ...]
    checks: tuple[Check, ...] = ()
    series: SeriesOverview | None = None
    converted: Converted | None = None
    has_confidence = True

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each check."""
        return tuple(check.text for check in self.checks)

    @property
    def asked_life(self) -> LifeAtLoad:
        """The answer: at the first load that the study names, or at the best tested."""
        return self.lives[0]

    @property
    def is_met(self) -> bool | None:
        """Whether that design life reaches `design.required_life`; None without either."""
        return _reaches(self.asked_life, self.study.design.required_cycles)


# The answers to the S-N question.
SNResults = CurveResults | OneLoadResults


def _reaches(row: LifeAtLoad | None, required: float | None) -> bool | None:
    return None if row is None or row.design is None or required is None else row.design >= required
