"""The life at each level: typed, or fitted to the specimens."""

from dataclasses import dataclass, replace

from pdldr_core import distributions, limits
from pdldr_core.convergence import KDE_MIN_FAILURES, choose_family
from pdldr_core.distributions.base import Distribution
from pdldr_core.distributions.parametric import Constant
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.errors import InputError
from pdldr_core.formatting import plural
from pdldr_core.observations import Observations
from pdldr_core.specs import Fitted, LifeSpec, MaxEnt, TypedSpec
from pdldr_core.study import Study

MIN_FAILURES = 2
FEW_FAILURES = 5


@dataclass(frozen=True, eq=False)
class FittedInput:
    """An input's distribution and the reason for it, or no distribution and what is lacking."""

    distribution: Distribution | None
    reason: str
    warnings: tuple[str, ...] = ()
    sample: LifeSample | None = None

    @property
    def known(self) -> Distribution:
        if self.distribution is None:
            raise InputError(self.reason)
        return self.distribution


def positive_distribution(spec: TypedSpec) -> Distribution:
    if isinstance(spec, MaxEnt) and (spec.support[0] is None or spec.support[0] < 0):
        raise InputError("It cannot be negative. Start its support at 0 or above.")
    distribution = distributions.build(spec)
    if not limits.MIN_LIFE <= distribution.mean <= limits.MAX_CYCLES:
        raise InputError(f"It must be above 0: use a value from {limits.MIN_LIFE:g} to {limits.MAX_CYCLES:.0e}.")
    return distribution


class Lives:
    """Fits a level when it is first asked for."""

    def __init__(self, study: Study, tests: Observations) -> None:
        self.study, self.tests = study, tests
        self._specs = {life.stress: life.distribution for life in study.lives}
        self._fitted: dict[float, FittedInput] = {}
        self.levels = sorted({*tests.levels, *self._specs}, reverse=True)

    def spec(self, stress: float) -> LifeSpec:
        return self._specs.get(stress, Fitted())

    def __getitem__(self, stress: float) -> FittedInput:
        if stress not in self._fitted:
            spec = self.spec(stress)
            sample = self.tests.sample(stress, isinstance(spec, Fitted) and spec.first_blocks)
            try:
                fitted = self._fit(spec, sample)
            except InputError as error:
                fitted = FittedInput(None, str(error))
            self._fitted[stress] = replace(fitted, sample=sample)
        return self._fitted[stress]

    def has_own_life(self, stress: float) -> bool:
        """Whether the level is typed, or has the failures for a fit of its own."""
        spec = self.spec(stress)
        if not isinstance(spec, Fitted):
            return True
        return self.tests.sample(stress, spec.first_blocks).failures.size >= MIN_FAILURES

    def _fit(self, spec: LifeSpec, sample: LifeSample) -> FittedInput:
        if isinstance(spec, Fitted):
            return fit_level(spec, sample)
        return FittedInput(positive_distribution(spec), "As typed.")


def describe_sample(sample: LifeSample) -> str:
    failures = plural(sample.failures.size, "failure")
    return f"{failures} and {plural(sample.censored.size, 'run-out')}" if sample.censored.size else failures


def fit_level(spec: Fitted, sample: LifeSample) -> FittedInput:
    failures = sample.failures.size
    if failures < MIN_FAILURES:
        raise InputError(
            f"It has {describe_sample(sample)}, and a fit needs {MIN_FAILURES} failures. "
            "Add specimens, or type its mean life and COV."
        )
    if sample.log_fit[1] < 1e-9:
        warning = "All its lives are identical, so it has no scatter and the bands are too narrow. Type a COV."
        return FittedInput(Constant(float(sample.failures[0])), "Fixed, as all lives are identical.", (warning,))
    if spec.family == "auto":
        family, reason = choose_family(sample)
    else:
        family, reason = spec.family, f"{distributions.FITTED[spec.family][0]}, by your choice."
    warnings = []
    if sample.censored.size:
        unbroken = plural(sample.censored.size, "unbroken first block or run-out" if spec.first_blocks else "run-out")
        warnings.append(f"{unbroken} entered the fit as censored lives (maximum likelihood).")
    if failures < FEW_FAILURES:
        warnings.append(f"Its scatter rests on {failures} failures, yet the published method takes it as exact.")
    elif family == "kde" and failures < KDE_MIN_FAILURES:
        warnings.append(f"A KDE of only {failures} failures says little about the tails. MaxEnt is safer.")
    return FittedInput(distributions.FITTED[family][1](sample), reason, tuple(warnings))
