"""Input distributions. A new one is a module here, a spec or family name in `specs`, and a line below."""

from collections.abc import Callable
from typing import Any

from pdldr_core.distributions import parametric
from pdldr_core.distributions.base import Distribution
from pdldr_core.distributions.kde import KernelDensity
from pdldr_core.distributions.maxent import fit_maxent, maxent
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.study import specs

# Per spec: the name shown, and how to build it.
TYPED: dict[type, tuple[str, Callable[[Any], Distribution]]] = {
    specs.MaxEnt: ("MaxEnt", maxent),
    specs.Lognormal: ("Lognormal", lambda spec: parametric.lognormal_from_moments(spec.mean, spec.cov)),
    specs.Weibull: ("Weibull", lambda spec: parametric.weibull_from_moments(spec.mean, spec.cov)),
    specs.Fixed: ("Fixed value", lambda spec: parametric.Constant(spec.value)),
}

# Per family: the name shown, and how to fit it.
FITTED: dict[specs.Family, tuple[str, Callable[[LifeSample], Distribution]]] = {
    "maxent": ("MaxEnt", fit_maxent),
    "kde": ("KDE", KernelDensity),
    "lognormal": ("Lognormal", parametric.fit_lognormal),
    "weibull": ("Weibull", parametric.fit_weibull),
}


def build(spec: specs.TypedSpec) -> Distribution:
    """The distribution that a typed spec describes. It raises `InputError` if there can be no such one."""
    _, builder = TYPED[type(spec)]
    return builder(spec)
