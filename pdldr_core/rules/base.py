"""What a damage rule is given, and what it must offer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pdldr_core.common.arrays import Array, Numbers

# N1, N2 and the parameters by name, as arrays that broadcast together.
Values = Mapping[str, Array]
Terms = tuple[Array, ...]


@dataclass(frozen=True, eq=False)
class Rule:
    """`precompute` does the work that is the same for every n1; `n2_after(n1, *terms)` gives n2 for 0 ≤ n1 < N1.

    For the predictive model, `priors` turn a normal score into each parameter that tests can calibrate, and
    `admissible` keeps those within the rule's own logic. Parameters that belong to one pair of levels, not to
    the material, come with `reversed`: their values for the other load order.

    For load programs, given lives with a row per level: `phases` splits them into phases within which damage
    adds linearly, and says in which draws it had to hold the split to its limits; or `exponents` gives each
    level's power in D = (n/N)^power. A rule with neither serves two levels only.
    """

    key: str
    label: str
    colour: str
    needs: tuple[str, ...]
    precompute: Callable[[Values, bool], Terms]
    n2_after: Callable[..., Array]
    defined: Callable[[Values], Array] | None = None
    undefined_because: str = ""
    priors: Mapping[str, Callable[[Array], Array]] = field(default_factory=dict)
    admissible: Callable[[Values, bool], Values] = lambda values, high_low: values
    reversed: Callable[[Values], Values] | None = None
    phases: Callable[[Array, Values], tuple[list[Array], Array]] | None = None
    exponents: Callable[[Array], Array] | None = None

    def remaining(self, n1: Numbers, values: Values, high_low: bool) -> Array:
        """n2 for any n1: 0 where the part broke in the first block, NaN where the rule is undefined."""
        cycles = self.n2_after(np.minimum(n1, values["N1"]), *self.precompute(values, high_low))
        if self.defined is not None:
            cycles = np.where(self.defined(values), cycles, np.nan)
        return np.where(values["N1"] > n1, cycles, 0)
