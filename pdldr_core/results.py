"""What a run gives."""

from dataclasses import dataclass

from pdldr_core.answer import Answer, program_answer, two_level_answer
from pdldr_core.common.checks import Check
from pdldr_core.common.errors import InputError
from pdldr_core.evidence import Evidence
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.program.results import ProgramResults
from pdldr_core.published.knee import Probability, Region
from pdldr_core.study.description import Study
from pdldr_core.study.question import asks_about_a_program
from pdldr_core.two_level.simulation import TwoLevelResults


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The outcome of `run`. Read it with `to_dict`, `summary` and `knee_probability`.

    `study` and `warnings` are public; the other attributes are internal.
    """

    study: Study
    checks: tuple[Check, ...]
    lives: Lives
    two_level: TwoLevelResults | None = None
    program: ProgramResults | None = None
    evidence: Evidence | None = None
    is_preview: bool = False

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each check."""
        return tuple(check.text for check in self.checks)

    @property
    def answer(self) -> Answer:
        """The answer to the study's question."""
        if self.program and (asks_about_a_program(self.study) or not self.two_level):
            return program_answer(self.program)
        assert self.two_level is not None
        return two_level_answer(self.two_level)

    @property
    def is_predictive(self) -> bool:
        return bool(
            (self.two_level and self.two_level.is_predictive) or (self.program and self.program.main.predictive)
        )

    @property
    def curve_in_use(self) -> Curve | None:
        levels = [self.two_level.inputs.pair.first, self.two_level.inputs.pair.second] if self.two_level else []
        levels += self.program.inputs.loading.schedule.stresses.tolist() if self.program else []
        return self.lives.curve if any(map(self.lives.is_from_curve, levels)) else None


def knee_probability(
    results: Results, region: Region | None = None, *, given_beta1: float | None = None
) -> Probability:
    """The probability that the knee lies in `region(beta1, beta2)`, by default the high-low area (Eq. 10).

    Returns `value`, its 95% interval `low` to `high`, and the number of `draws` behind it. The first three
    are None where too few draws fall near `given_beta1`.
    """
    if results.two_level is None:
        raise InputError("These results have no knee. Run a study with two levels.")
    return results.two_level.knee.probability(region, given_beta1=given_beta1)
