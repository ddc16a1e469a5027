"""How a study describes the distribution of an input. Each class is one `kind` of the project file."""

from typing import Literal

from msgspec import Struct

Support = tuple[float | None, float | None]
Cov = float | tuple[float, float]
Family = Literal["auto", "maxent", "kde", "lognormal", "weibull", "sn-curve"]


class _Spec(Struct, frozen=True, kw_only=True, tag_field="kind", forbid_unknown_fields=True):
    pass


class Fixed(_Spec, tag="fixed", frozen=True, kw_only=True):
    """One value, without scatter."""

    value: float


class Lognormal(_Spec, tag="lognormal", frozen=True, kw_only=True):
    """The lognormal with this arithmetic mean and coefficient of variation."""

    mean: float
    cov: float


class Weibull(_Spec, tag="weibull", frozen=True, kw_only=True):
    """The two-parameter Weibull with this mean and coefficient of variation."""

    mean: float
    cov: float


class MaxEnt(_Spec, tag="maxent", frozen=True, kw_only=True):
    """The maximum-entropy density for what is known (Eq. 11-13).

    `None` in `support` is unbounded. Give `cov` (a number, or a range over which it is uniform) or `std`.
    """

    support: Support = (0.0, None)
    mean: float | None = None
    cov: Cov | None = None
    std: float | None = None


class Fitted(_Spec, tag="fitted", frozen=True, kw_only=True):
    """A life fitted to the specimens at its level, or taken from the S-N curve.

    "auto" takes the curve where the level has fewer than two failures.
    `first_blocks` adds the first block of every two-level test: its failures and its survivors together.
    """

    family: Family = "auto"
    first_blocks: bool = False


class Calibrated(_Spec, tag="calibrated", frozen=True, kw_only=True):
    """A MaxEnt parameter whose mean is fitted to the two-level tests."""

    cov: Cov = (0.05, 0.10)


TypedSpec = Fixed | Lognormal | Weibull | MaxEnt
LifeSpec = TypedSpec | Fitted
ParameterSpec = TypedSpec | Calibrated
