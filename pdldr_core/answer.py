"""The one number that a study's question asks for, and whether it meets the requirement."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import rounded
from pdldr_core.common.limits import is_endless
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.program.results import ProgramResults
from pdldr_core.rules.base import Rule
from pdldr_core.two_level.simulation import TwoLevelResults

# The relative Monte Carlo error of a design life from which on it is pointed out.
_NOISY = 0.05


@dataclass(frozen=True)
class Answer:
    """The design life by the study's rule.

    Attributes:
        rule: The rule that gives it.
        point: The design life in cycles, and the probabilities of failure that go with it.
        is_predictive: Whether it has a confidence. Typed lives give none, and the published method answers.
        required: The cycles that are required, if any.
        n1: The cycles already run at the first load; None under a program.
        is_unlimited: Whether the design life is missing because enough parts never fail.
    """

    rule: Rule
    point: DesignPoint
    is_predictive: bool
    required: float | None
    n1: float | None = None
    is_unlimited: bool = False

    @property
    def is_met(self) -> bool | None:
        """None without a requirement, or without a design life to hold against it."""
        if self.required is None:
            return None
        if self.point.cycles is None:
            return True if self.is_unlimited else None
        return self.point.cycles >= self.required


def two_level_answer(results: TwoLevelResults) -> Answer:
    """The design life at the second load, after the question's n1."""
    n1, main = results.inputs.answer_n1, results.main
    required = results.inputs.study.design.required_n2
    return _answer(main.rule, main.leading.design.points[n1], results.is_predictive, required, n1)


def program_answer(results: ProgramResults) -> Answer:
    """The design life under the program, in total cycles."""
    main, required = results.main, results.inputs.lives.study.design.required_life
    return _answer(main.rule, main.leading.design, main.predictive is not None, required, n1=None)


def announced_answer(previewed: Answer, point: DesignPoint) -> Answer:
    """The final answer to a preview's question, from the design point that the full run has announced."""
    return _answer(previewed.rule, point, True, previewed.required, previewed.n1)


def _answer(rule: Rule, point: DesignPoint, is_predictive: bool, required: float | None, n1: float | None) -> Answer:
    """Where enough parts never fail, a program gives no design life, and two levels give an endless one."""
    is_unlimited = point.cycles is None if n1 is None else bool(is_endless(point.cycles or 0))
    return Answer(
        rule, replace(point, cycles=None) if is_unlimited else point, is_predictive, required, n1, is_unlimited
    )


def answer_checks(answer: Answer) -> Iterator[Check]:
    """Whether the Monte Carlo error is large, or could turn the verdict."""
    cycles, error = answer.point.cycles, answer.point.error
    if cycles is None or cycles < 1 or not error:
        return
    if error > _NOISY * cycles:
        text = f"The design life has a Monte Carlo error of about {rounded(error, 2)} cycles. Raise the samples."
        yield Check("monte-carlo-error", "caution", text, "simulation")
    elif answer.required is not None and abs(cycles - answer.required) < error:
        text = (
            f"The design life is within its Monte Carlo error, {rounded(error, 2)} cycles, of the requirement, so "
            "another seed could turn the verdict. Raise the samples, or leave a larger margin."
        )
        yield Check("verdict-borderline", "note", text, "simulation")
