"""The life at each level: typed, fitted to its specimens, or taken from the S-N curve."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pdldr_core import distributions
from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import percent, plural
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.base import Distribution
from pdldr_core.distributions.parametric import Constant, LognormalDistribution
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.fitting.convergence import KDE_MIN_FAILURES, choose_family
from pdldr_core.fitting.curve_life import FEW_NEVER_FAIL, CurveLife, curve_life_checks
from pdldr_core.fitting.observations import Observations, level_of
from pdldr_core.fitting.ratios import Converted
from pdldr_core.fitting.sn_curve import Curve, make_curve
from pdldr_core.study.description import BelowLimit, Study
from pdldr_core.study.question import runs_a_program
from pdldr_core.study.specs import Family, Fitted, LifeSpec, MaxEnt, TypedSpec

MIN_FAILURES = 2
FEW_FAILURES = 5
# Loads within this ratio count as nearly the same.
NEARBY = 0.02
# From this share on, the parts that never fail shape the lives at a level.
_MANY_NEVER_FAIL = 0.05
# No draw has a normal score further out.
_WEAKEST_SCORE = 6.5


@dataclass(frozen=True, eq=False)
class FittedInput:
    """An input's distribution and the reason for it, or no distribution and what is lacking."""

    distribution: Distribution | None
    reason: str
    checks: tuple[Check, ...] = ()
    sample: LifeSample | None = None

    @property
    def known(self) -> Distribution:
        """The distribution; an InputError with what is lacking if there is none."""
        if self.distribution is None:
            raise InputError(self.reason)
        return self.distribution


def positive_distribution(spec: TypedSpec) -> Distribution:
    """A typed distribution of a quantity that must be above 0, such as a life."""
    if isinstance(spec, MaxEnt) and (spec.support[0] is None or spec.support[0] < 0):
        raise InputError("It cannot be negative. Start its support at 0 or above.")
    distribution = distributions.build(spec)
    if not limits.MIN_LIFE <= distribution.mean <= limits.MAX_CYCLES:
        raise InputError(f"It must be above 0: use a value from {limits.MIN_LIFE:g} to {limits.MAX_CYCLES:.0e}.")
    return distribution


def _specs_by_level(study: Study) -> dict[float, LifeSpec]:
    """A life given at a load within a group is that of its level, unless the level has one itself."""
    given = {life.stress: life.distribution for life in study.lives}
    specs: dict[float, LifeSpec] = {}
    for stress, level in zip(given, level_of(np.array(list(given)), study.level_groups).tolist(), strict=True):
        spec = given.get(level, given[stress])
        if specs.setdefault(level, spec) != spec:
            raise InputError(
                f"Different lives are given for loads that are grouped as {study.load.at(level)}.",
                "Ungroup them, or keep only one of the lives.",
                place="lives",
            )
    return specs


class Lives:
    """Fits a level when it is first asked for."""

    # False where the loads only stand for cycles at other ratios.
    loads_are_applied = True

    def __init__(
        self, study: Study, tests: Observations, monitor: Monitor = SILENT, converted: Converted | None = None
    ) -> None:
        """The curve is fitted at once, since its search can take long enough to need the `monitor`.

        `converted` says how the `tests` came about, where their loads are equivalent ones.
        """
        self.study, self.tests, self.converted = study, tests, converted
        self._curve_or_lack = self._fit_curve(monitor)
        self._specs = _specs_by_level(study)
        self._fitted: dict[float, FittedInput] = {}
        self.levels = sorted({*tests.levels, *self._specs}, reverse=True)

    @property
    def entered(self) -> Observations:
        """The usable tests with their loads as they were entered."""
        return self.converted.entered if self.converted else self.tests

    def spec(self, stress: float) -> LifeSpec:
        """How the study describes the life at this level; fitted, unless it says otherwise."""
        return self._specs.get(stress, Fitted())

    def __getitem__(self, stress: float) -> FittedInput:
        if stress not in self._fitted:
            sample = self.tests.sample(stress, self.counts_first_blocks(stress))
            try:
                fitted = self._fit(stress, sample)
            except InputError as error:
                fitted = FittedInput(None, str(error))
            self._fitted[stress] = replace(fitted, sample=sample)
        return self._fitted[stress]

    def has_own_life(self, stress: float) -> bool:
        """Whether the level is typed, or has the failures for a fit of its own."""
        spec = self.spec(stress)
        if not isinstance(spec, Fitted):
            return True
        return self.tests.sample(stress, first_blocks=True).failures.size >= MIN_FAILURES

    def counts_first_blocks(self, stress: float) -> bool:
        """By choice, or because only they give the level enough failures."""
        spec = self.spec(stress)
        if not isinstance(spec, Fitted):
            return False
        return spec.first_blocks or (
            self.tests.sample(stress).failures.size < MIN_FAILURES and self.has_own_life(stress)
        )

    def is_from_curve(self, stress: float) -> bool:
        """By choice, for lack of failures, or because the level lies at the fatigue limit."""
        spec = self.spec(stress)
        if not isinstance(spec, Fitted):
            return False
        needs_curve = spec.family == "auto" and (not self.has_own_life(stress) or self._is_at_the_limit(stress))
        return spec.family == "sn-curve" or needs_curve

    def _is_at_the_limit(self, stress: float) -> bool:
        """Whether its run-outs are parts that never fail, which a distribution of its own would take for scatter."""
        if not self.tests.sample(stress).censored.size or self.curve is None:
            return False
        return self.curve.fit.model.has_limit and self.curve.p_never(stress) >= _MANY_NEVER_FAIL

    @cached_property
    def below_limit(self) -> BelowLimit:
        """What loads below a fitted limit do in this study."""
        chosen = self.study.sn_curve.below_fitted_limit
        return chosen if chosen != "auto" else "haibach" if runs_a_program(self.study) else "no-damage"

    @property
    def can_be_endless(self) -> bool:
        """Whether the curve lets some parts at a load never fail, and others fail."""
        if self.curve is None or not self.curve.model.has_limit:
            return False
        return self.below_limit == "no-damage" if self.curve.fit.model.has_limit else bool(self.curve.limit_scatter)

    def is_from_specimens(self, stress: float) -> bool:
        """Whether the life rests on tests, directly or through the curve, and so has a confidence."""
        if not self.is_from_curve(stress):
            return isinstance(self.spec(stress), Fitted)
        anchor = self.anchor(stress)
        return self.study.sn_curve.known is None or (anchor is not None and self.is_from_specimens(anchor[0]))

    def is_harmless(self, stress: float) -> bool:
        """Below the typed limit of every part. A level's own failures, or its typed life, overrule that."""
        limit = self.study.sn_curve
        below = stress < (limit.endurance_limit or 0) * math.exp(-_WEAKEST_SCORE * limit.limit_scatter)
        return below and limit.below_limit == "no-damage" and self.is_from_curve(stress)

    def is_supported(self, stress: float) -> bool:
        """Whether the level has a life that is no extrapolation, and that few parts escape."""
        if self.is_from_curve(stress) and (self.curve is None or self.curve.is_extrapolated(stress)):
            return False
        return (known := self[stress].distribution) is not None and known.p_never < _MANY_NEVER_FAIL

    def _fit_curve(self, monitor: Monitor) -> Curve | str:
        try:
            curve = make_curve(self.study.sn_curve, self.tests, monitor)
        except InputError as error:
            return str(error)
        return curve if curve.model.gives_lives else f"The S-N curve gives no lives. {curve.reason}"

    @property
    def curve(self) -> Curve | None:
        """The S-N curve, if there is one that gives lives."""
        return self._curve_or_lack if isinstance(self._curve_or_lack, Curve) else None

    @property
    def why_no_curve(self) -> str:
        """The reason as a sentence; empty if there is a curve."""
        return self._curve_or_lack if isinstance(self._curve_or_lack, str) else ""

    @cached_property
    def own_levels(self) -> Array:
        """The levels whose lives are typed or fitted to their own specimens."""
        return np.array([level for level in self.levels if not self.is_from_curve(level)])

    def anchor(self, stress: float) -> tuple[float, float] | None:
        """A level with a life of its own close by, and the weight that it keeps.

        Its difference from the curve fades out over 2% of the load, so that nudging a load changes no life by a jump.
        """
        if self.spec(stress) != Fitted() or not self.own_levels.size:
            return None
        distances = np.abs(np.log(self.own_levels / stress))
        nearest = float(self.own_levels[distances.argmin()])
        beyond = self.own_levels[(self.own_levels - stress) * (nearest - stress) < 0]
        weight = 1 - distances.min() / np.min(np.abs(np.log(beyond / nearest)) / 2, initial=NEARBY)
        return (nearest, float(weight)) if weight > 0 and self[nearest].distribution else None

    def _fit(self, stress: float, sample: LifeSample) -> FittedInput:
        spec = self.spec(stress)
        if not isinstance(spec, Fitted):
            known = positive_distribution(spec)
            if known.std <= 3 * known.mean:
                return FittedInput(known, "As typed.")
            text = f"Its COV is {known.std / known.mean:.0%}. For 20%, type 0.2 or 20%."
            return FittedInput(known, "As typed.", (Check("cov-as-percent", "grave", text, "lives"),))
        if not self.is_from_curve(stress):
            return fit_level(spec.family, sample, self.counts_first_blocks(stress))
        if self.is_harmless(stress):
            raise InputError(
                "It lies below the endurance limit, where by your choice loads do no damage, so the part never fails "
                "there. To get a life, choose Haibach's slope below the limit."
            )
        if self.curve is None:
            raise InputError(self.why_no_curve if spec.family == "sn-curve" else _too_few(sample))
        why = "by your choice" if spec.family == "sn-curve" else f"since this load has {describe_sample(sample)}"
        if spec.family == "auto" and self.has_own_life(stress):
            why = "since this load lies at the fatigue limit, where specimens ran out"
        return self._from_curve(self.curve, stress, f"From the S-N curve, {why}.")

    def _from_curve(self, curve: Curve, stress: float, reason: str) -> FittedInput:
        below, anchor = self.below_limit, self.anchor(stress)
        if not curve.has_slope and curve.is_extrapolated(stress):
            raise InputError("The failures do not show how life falls with load. Test this load, or type its life.")
        centre = float(curve.finite_log_life(stress, 0.0, below=below))
        if not math.log(limits.MIN_LIFE) <= centre <= math.log(limits.MAX_CYCLES) and not (
            centre > 0 and curve.fit.model.has_limit
        ):
            raise InputError(
                f"The S-N curve gives about 10^{centre / math.log(10):.0f} cycles here. Check the load, or set an "
                "endurance limit."
            )
        checks = tuple(curve_life_checks(curve, stress, below))
        if anchor is None and not curve.fit.model.has_limit and not curve.limit_scatter:
            known = LognormalDistribution(centre, curve.deviation) if curve.deviation else Constant(math.exp(centre))
            return FittedInput(known, reason, checks)

        def shift(scores: Array) -> Array | float:
            if anchor is None:
                return 0.0
            own_logs = np.log(np.maximum(self[anchor[0]].known.at_score(scores), 1e-300))
            return anchor[1] * (own_logs - curve.finite_log_life(anchor[0], scores, below=below))

        life = CurveLife(
            "S-N curve, adjusted" if anchor else "S-N curve",
            lambda scores: curve.log_life(stress, scores, below=below) + shift(scores),
            lambda scores: curve.finite_log_life(stress, scores, below=below) + shift(scores),
            curve.p_never(stress) if self.can_be_endless else 0.0,
        )
        if anchor:
            reason += f" Adjusted toward the life at {self.study.load.at(anchor[0])}, close by."
        if life.p_never >= FEW_NEVER_FAIL:
            reason += f" {percent(life.p_never)} of parts never fail here; the mean is for a typical part that does."
        return FittedInput(life, reason, checks)


def _too_few(sample: LifeSample) -> str:
    return (
        f"It has {describe_sample(sample)}, and a fit needs {MIN_FAILURES} failures. "
        "Add specimens, type its mean life and COV, or give an S-N curve."
    )


def describe_sample(sample: LifeSample) -> str:
    """Its counts for a sentence: "3 failures and 1 run-out", for example."""
    failures = plural(sample.failures.size, "failure")
    return f"{failures} and {plural(sample.censored.size, 'run-out')}" if sample.censored.size else failures


def fit_level(choice: Family, sample: LifeSample, first_blocks: bool) -> FittedInput:
    """The published method's distribution of one level's own specimens, with the reason and its checks."""
    failures = sample.failures.size
    if failures < MIN_FAILURES:
        raise InputError(_too_few(sample))
    if sample.log_fit[1] < 1e-9:
        text = "All its lives are identical, so it has no scatter and the bands are too narrow. Type a COV."
        check = Check("no-scatter", "grave", text, "lives")
        return FittedInput(Constant(float(sample.failures[0])), "Fixed, as all lives are identical.", (check,))
    if choice == "auto":
        family, reason = choose_family(sample)
    else:
        family, reason = choice, f"{distributions.FITTED[choice][0]}, by your choice."
    if first_blocks:
        reason += " The first blocks of two-level tests count too."
    checks = []
    if sample.censored.size:
        unbroken = plural(sample.censored.size, "unbroken specimen" if first_blocks else "run-out")
        text = f"{unbroken} entered the fit as censored lives (maximum likelihood)."
        checks.append(Check("runouts-censored", "note", text, "lives", published_only=True))
    if failures < FEW_FAILURES:
        text = f"Its scatter rests on {failures} failures, yet the published method takes it as exact."
        checks.append(Check("published-few-failures", "caution", text, "lives", published_only=True))
    elif family == "kde" and failures < KDE_MIN_FAILURES:
        text = f"A KDE of only {failures} failures says little about the tails. MaxEnt is safer."
        checks.append(Check("kde-few-failures", "caution", text, "lives", published_only=True))
    return FittedInput(distributions.FITTED[family][1](sample), reason, tuple(checks))
