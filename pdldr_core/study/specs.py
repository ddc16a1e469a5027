"""How a study describes the distribution of an input. Each class is one `kind` of the project file."""

from typing import Literal

from msgspec import Struct

# The lower and upper end of the possible values; None where there is no end.
Support = tuple[float | None, float | None]
# A coefficient of variation (deviation / mean), or a range over which it is uniform.
Cov = float | tuple[float, float]
Family = Literal["auto", "maxent", "kde", "lognormal", "weibull", "sn-curve"]


class _Spec(Struct, frozen=True, kw_only=True, tag_field="kind", forbid_unknown_fields=True):
    """A spec is only a description. Its numbers are checked when a run builds the distribution."""


class Fixed(_Spec, tag="fixed", frozen=True, kw_only=True):
    """One value, without scatter.

    Attributes:
        value: In cycles for a life, and without a unit for α, B or q.
    """

    value: float


class Lognormal(_Spec, tag="lognormal", frozen=True, kw_only=True):
    """The lognormal with this mean and coefficient of variation, both of the value itself and not of its logarithm.

    Attributes:
        mean: The arithmetic mean, above 0: in cycles for a life, and without a unit for α, B or q.
        cov: The standard deviation over the mean, from 0 to 10. For 20%, give 0.2.
    """

    mean: float
    cov: float


class Weibull(_Spec, tag="weibull", frozen=True, kw_only=True):
    """The two-parameter Weibull with this mean and coefficient of variation.

    Attributes:
        mean: The arithmetic mean, above 0: in cycles for a life, and without a unit for α, B or q.
        cov: The standard deviation over the mean, from 0 to 10. For 20%, give 0.2.
    """

    mean: float
    cov: float


class MaxEnt(_Spec, tag="maxent", frozen=True, kw_only=True):
    """The maximum-entropy density for what is known (Dias et al., Eq. 11-13).

    A run raises `InputError` if no density on the support has these moments (docs/method.md, "Inputs").

    Attributes:
        support: The lower and upper end of the possible values; None where there is no end.
        mean: The mean, inside the support. Without one the density is uniform, and needs both ends.
        cov: The standard deviation over the mean, or a range (low, high) over which that is uniform.
        std: The standard deviation, in place of `cov`. With neither, only the mean is taken as known.
    """

    support: Support = (0.0, None)
    mean: float | None = None
    cov: Cov | None = None
    std: float | None = None


class Fitted(_Spec, tag="fitted", frozen=True, kw_only=True):
    """A life fitted to the specimens at its level, or taken from the S-N curve (docs/method.md, "Inputs").

    Attributes:
        family: "maxent", "kde", "lognormal", "weibull" or "sn-curve". "auto" chooses by the specimens, and takes
            the curve where the level has fewer than two failures.
        first_blocks: Whether to add the first block of every two-level test: its failures and its survivors together.
    """

    family: Family = "auto"
    first_blocks: bool = False


class Calibrated(_Spec, tag="calibrated", frozen=True, kw_only=True):
    """A rule's parameter with a MaxEnt density, whose mean is fitted to the two-level tests.

    Attributes:
        cov: The standard deviation over the mean, or a range (low, high) over which that is uniform.
    """

    cov: Cov = (0.05, 0.10)


TypedSpec = Fixed | Lognormal | Weibull | MaxEnt
LifeSpec = TypedSpec | Fitted
ParameterSpec = TypedSpec | Calibrated
