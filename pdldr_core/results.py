"""What a run gives."""

from dataclasses import dataclass, replace

from pdldr_core.answer import Answer, program_answer, two_level_answer
from pdldr_core.common.checks import Check
from pdldr_core.common.errors import InputError
from pdldr_core.curve.results import CurveResults, SNResults
from pdldr_core.evidence import Evidence
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.fitting.lives import Lives
from pdldr_core.fitting.sn_curve import Curve
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.program.results import ProgramResults
from pdldr_core.published.knee import Probability, Region
from pdldr_core.spectrum.results import SpectrumResults
from pdldr_core.study.description import Study
from pdldr_core.study.question import asks_about_a_program
from pdldr_core.two_level.simulation import TwoLevelResults


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """The outcome of `run`. Read it with `to_dict`, `summary` and `knee_probability`.

    `study` and `warnings` are public; the other attributes are internal.
    """

    study: Study
    posteriors: LifePosteriors
    comparison: Comparison
    two_level: TwoLevelResults | None = None
    program: ProgramResults | None = None
    evidence: Evidence | None = None
    checks: tuple[Check, ...] = ()
    is_preview: bool = False
    # Set by `run` where the study asks only about its S-N curve. Two levels then need not have run.
    curve: SNResults | None = None
    # Set by `for_export` where two levels or a program take lives from the curve, for its figures.
    curve_beside: CurveResults | None = None
    # Set for a history, or for blocks with means. The loads of `program` and `lives` are then equivalent amplitudes.
    spectrum: SpectrumResults | None = None

    @property
    def lives(self) -> Lives:
        """The specimens, and the published method's life at each level."""
        return self.posteriors.lives

    @property
    def warnings(self) -> tuple[str, ...]:
        """The text of each check."""
        return tuple(check.text for check in self.checks)

    @property
    def curve_first(self) -> SNResults | None:
        """`curve`, led by what was found on opening the project, and without the checks of two levels beside it."""
        opening = [check for check in self.checks if check.kind == "results-changed"]
        return self.curve and replace(self.curve, checks=(*opening, *self.curve.checks))

    @property
    def answer(self) -> Answer:
        """The answer to the study's question."""
        if self.program and (asks_about_a_program(self.study) or not self.two_level):
            return program_answer(self.program)
        assert self.two_level is not None
        return two_level_answer(self.two_level)

    @property
    def answer_levels(self) -> list[float]:
        """The loads whose lives the answer rests on."""
        if self.two_level and self.answer.n1 is not None:
            return [self.two_level.inputs.pair.first, self.two_level.inputs.pair.second]
        assert self.program is not None
        return self.program.inputs.loading.drawn_levels

    @property
    def miner_sum(self) -> float | None:
        """Σ n/N over one repeat of the program, at the median lives; None without a program."""
        if self.spectrum:
            return self.spectrum.miner_sum
        return self.program.inputs.loading.miner_sum if self.program else None

    @property
    def is_predictive(self) -> bool:
        """Whether any of the results allow for few specimens."""
        return bool(
            (self.two_level and self.two_level.is_predictive) or (self.program and self.program.main.predictive)
        )

    @property
    def curve_in_use(self) -> Curve | None:
        """The S-N curve, if a life is taken from it."""
        levels = [self.two_level.inputs.pair.first, self.two_level.inputs.pair.second] if self.two_level else []
        levels += self.program.inputs.loading.schedule.stresses.tolist() if self.program else []
        return self.lives.curve if any(map(self.lives.is_from_curve, levels)) else None


def knee_probability(
    results: Results, region: Region | None = None, *, given_beta1: float | None = None
) -> Probability:
    """The probability that the knee point lies in a region of the cycle-ratio diagram (Dias et al., Eq. 9-10).

    Args:
        results: From `run`, for a study with two levels.
        region: Takes arrays of β1 and β2 at the knee, and says for each draw whether it counts. By default it is the
            high-low area, below Miner's line.
        given_beta1: If given, the probability is conditional on this β1 at the knee.

    Returns:
        Its `value`, its 95% interval from `low` to `high`, and the number of `draws` behind it. The first three are
        None where too few draws fall near `given_beta1`.

    Raises:
        InputError: The results are for a load program alone, and so have no knee.
    """
    if results.two_level is None:
        raise InputError("These results have no knee. Run a study with two levels.")
    return results.two_level.knee.probability(region, given_beta1=given_beta1)
