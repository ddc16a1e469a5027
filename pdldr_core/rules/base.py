"""What a damage rule is given, and what it must offer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from pdldr_core.arrays import Array, Numbers

# N1, N2 and the parameters by name, as arrays that broadcast together.
Values = Mapping[str, Array]
Terms = tuple[Array, ...]


@dataclass(frozen=True)
class Rule:
    """`terms` does the work that is the same for every n1; `after(n1, *terms)` gives n2 for 0 ≤ n1 < N1."""

    key: str
    label: str
    colour: str
    needs: tuple[str, ...]
    terms: Callable[[Values, bool], Terms]
    after: Callable[..., Array]
    defined: Callable[[Values], Array] | None = None
    undefined_because: str = ""

    def remaining(self, n1: Numbers, values: Values, high_low: bool) -> Array:
        """n2 for any n1: 0 where the part broke in the first block, NaN where the rule is undefined."""
        cycles = self.after(np.minimum(n1, values["N1"]), *self.terms(values, high_low))
        if self.defined is not None:
            cycles = np.where(self.defined(values), cycles, np.nan)
        return np.where(values["N1"] > n1, cycles, 0)
