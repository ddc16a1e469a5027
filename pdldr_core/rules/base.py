"""What a damage rule is given, and what it must offer (docs/method.md, "Damage rules")."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pdldr_core.common.arrays import Array, Numbers
from pdldr_core.common.limits import is_endless

# The lives N1 and N2 in cycles, and the rule's parameters, by name. The arrays broadcast together; usually each
# has one entry per draw.
Values = Mapping[str, Array]
# Whatever arrays a rule's `precompute` hands to its `n2_after`.
Terms = tuple[Array, ...]


def never_fails(values: Values) -> Array:
    """The parts that lie below their own fatigue limit at either load, and so keep all of N2 whatever the rule."""
    return is_endless(values["N1"]) | is_endless(values["N2"])


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """A damage rule: how many cycles n2 remain at a second load, after n1 cycles at a first.

    The formula comes in two steps, because a band needs n2 at many n1 for the same draws. A rule with neither
    `phases` nor `exponents` serves two levels only, and not load programs.

    Attributes:
        key: The rule's name in project files, JSON and commands.
        label: Its name for people.
        colour: Its colour in every figure, as "#RRGGBB".
        needs: The names of its parameters, which `Values` holds beside N1 and N2. Any but alpha, B, q_ratio and Ne is
            the rule's own: it needs one of the `priors`, and its name is what users see.
        precompute: `precompute(values, high_low)` does the work that is the same for every n1. `high_low` is
            true when the higher load comes first.
        n2_after: `n2_after(n1, *terms)` gives n2 in cycles for 0 ≤ n1 ≤ N1, from the terms of `precompute`. Its
            callers take a negative value as 0.
        defined: Says for each draw whether the formula has a value. None if it always has.
        undefined_because: Why it may have none, and the cure. It completes the sentence "There is ...".
        priors: For the predictive model, a function for each parameter that tests can calibrate. It turns a
            standard normal score into a value of the parameter.
        admissible: `admissible(values, high_low)` holds the predictive model's parameters to the range in which
            the rule makes physical sense.
        reversed: Gives the values for the other load order. Only a rule whose parameters belong to one pair of
            levels, and not to the material, has it.
        phases: For load programs, `phases(lives, values)` splits lives of shape (levels, draws) into phases within
            which damage adds linearly. It also says in which draws it had to hold the split to its limits.
        exponents: For load programs, gives each level's power in D = (n/N)^power, from lives of that shape.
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
        """n2 in cycles for any n1, in the shape to which n1 and the values broadcast.

        It is 0 where the part broke in the first block (N1 ≤ n1), and NaN where the rule is undefined.
        """
        return self.remaining_after(values, high_low)(n1)

    def remaining_after(self, values: Values, high_low: bool) -> Callable[[Numbers], Array]:
        """`remaining` as a function of n1 alone, which is quicker where many n1 are asked."""
        terms, endless = self.precompute(values, high_low), never_fails(values)
        defined = np.True_ if self.defined is None else self.defined(values)

        def n2_at(n1: Numbers) -> Array:
            n2 = np.clip(self.n2_after(np.minimum(n1, values["N1"]), *terms), 0, np.inf)
            if np.any(endless):
                n2 = np.where(endless, values["N2"], n2)
            if not np.all(defined):
                n2 = np.where(defined, n2, np.nan)
            return np.where(values["N1"] > n1, n2, 0)

        return n2_at
