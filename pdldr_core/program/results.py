"""What simulating a load program gives."""

from dataclasses import dataclass

from pdldr_core.common.arrays import Array
from pdldr_core.common.checks import Check
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.schedule import is_never
from pdldr_core.rules import MAIN_RULE
from pdldr_core.rules.base import Rule
from pdldr_core.study.description import LifeUnit
from pdldr_core.study.service import Service


@dataclass(frozen=True, eq=False)
class ProgramLife:
    """Total cycles to failure; a quantile that `is_never` lies among the parts that never fail."""

    distribution: LifeDistribution
    errors: dict[float, float]
    p_never: float
    design: DesignPoint

    def quantile(self, share: float) -> float | None:
        """The cycles within which this share of the parts fail; None if they never do."""
        return finite(self.distribution.quantile(share))


@dataclass(frozen=True, eq=False)
class ProgramRule:
    """`shares` is each block's mean share of the damage; `share_held` the draws whose knee left the unit square."""

    rule: Rule
    published: ProgramLife
    predictive: ProgramLife | None = None
    shares: Array | None = None
    share_held: float = 0.0

    @property
    def leading(self) -> ProgramLife:
        """The life that answers: the predictive one, where there is one."""
        return self.predictive or self.published


@dataclass(frozen=True, eq=False)
class ProgramResults:
    """A program's inputs, the life by each rule that ran (by the rule's key), and the checks."""

    inputs: ProgramInputs
    rules: dict[str, ProgramRule]
    checks: tuple[Check, ...]
    # Set where a life is told in more than cycles and repeats of the blocks: for a history, or in hours or km.
    service: Service | None = None

    @property
    def period(self) -> float | None:
        """The cycles in one repeat; None for blocks that are run once."""
        schedule = self.inputs.loading.schedule
        return self.service.period if self.service else schedule.period if schedule.repeat else None

    def in_unit(self, cycles: float | None, unit: LifeUnit) -> float | None:
        """A life in cycles, or in one of the units of the `service`."""
        return self.service.convert(cycles, "cycles", unit) if self.service and cycles else cycles

    @property
    def main(self) -> ProgramRule:
        """The results by the study's rule; by the DLDR if that rule cannot give a program's design life."""
        chosen = self.rules.get(self.inputs.lives.study.question.rule)
        return chosen if chosen and chosen.rule.phases else self.rules[MAIN_RULE.key]


def finite(cycles: float | None) -> float | None:
    """The cycles, or None for a life that never ends."""
    return None if cycles is None or is_never(cycles) else cycles
