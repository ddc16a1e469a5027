"""The answer in the few phrases that the window, the report and the command all lead with."""

from dataclasses import dataclass

from pdldr_core.answer import Answer, announced_answer
from pdldr_core.common.checks import Offer
from pdldr_core.common.formatting import plural
from pdldr_core.fitting.lives import FEW_FAILURES
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.predictive.level_posterior import WEIBULL
from pdldr_core.results import Results
from pdldr_core.wording import program as program_words
from pdldr_core.wording import service as service_words
from pdldr_core.wording import spectrum as spectrum_words
from pdldr_core.wording import two_level as two_level_words
from pdldr_core.wording.parts import design_label
from pdldr_core.wording.requirement import shown_life, shown_margin

# The failures at each load from which on the evidence can count as good.
_AMPLE_FAILURES = 10


@dataclass(frozen=True)
class AnswerCard:
    """What an answer card shows.

    Attributes:
        question: The question as a sentence, with its loads and n1.
        number: The big number with its unit: "5,350 cycles".
        meaning: What that number is: "Design life at R90/C90, by DLDR".
        verdict: "Met, margin 1.07" or "Not met, margin 0.82"; empty without a requirement, and for a preview.
        is_met: The verdict as a value; None where there is none.
        trust: How far to trust the answer, in a few words: "Weak evidence: 3 failures".
        is_doubtful: Whether `trust` is a warning.
        details: A few sentences, on the band and the probability of failure.
        advice: For a design life of 0 or a requirement that is not met, what would cure that. Under a history,
            the factor on the loads that just meets the requirement.
        offer: That cure as one edit, where there is one.
    """

    question: str
    number: str
    meaning: str
    verdict: str = ""
    is_met: bool | None = None
    trust: str = ""
    is_doubtful: bool = False
    details: tuple[str, ...] = ()
    advice: str = ""
    offer: Offer | None = None

    @property
    def paragraphs(self) -> list[str]:
        """The card as running text."""
        lines = [
            self.question,
            f"{self.meaning}: {self.number}.",
            *(f"{part}." for part in (self.verdict, self.trust) if part),
        ]
        return list(filter(None, [" ".join(lines), " ".join(self.details), self.advice]))


def answer_card(results: Results, announced: DesignPoint | None = None) -> AnswerCard:
    """The card for the study's question.

    A preview of an answer that will have a confidence shows no number, until the full run has `announced` its own.
    """
    study, answer = results.study, results.answer
    two_level = results.two_level if answer.n1 is not None else None
    has_confidence = any(map(results.lives.is_from_specimens, results.answer_levels))
    meaning = f"Design life at {design_label(study.design, has_confidence)}, by {answer.rule.label}"
    if two_level:
        question, details = two_level_words.question(two_level), two_level_words.details(two_level)
    else:
        question, details = _about_the_program(results)
    if results.is_preview and announced:
        final = announced_answer(answer, announced)
        return AnswerCard(question, _number(results, final), meaning, _verdict(final), final.is_met)
    if results.is_preview and has_confidence:
        return AnswerCard(question, "…", meaning)
    if results.is_preview:
        return AnswerCard(question, _number(results, answer), meaning, details=details)
    advice, offer = two_level_words.cure(two_level) if two_level else ("", None)
    if results.spectrum:
        advice = spectrum_words.describe_scale(results.spectrum)
    trust, is_doubtful = _trust(results)
    if has_confidence and _has_weibull_lives(results):
        meaning += ", Weibull lives"
    return AnswerCard(
        question=question,
        number=_number(results, answer),
        meaning=meaning,
        verdict=_verdict(answer),
        is_met=answer.is_met,
        trust=trust,
        is_doubtful=is_doubtful,
        details=details,
        advice=advice,
        offer=offer,
    )


def _about_the_program(results: Results) -> tuple[str, tuple[str, ...]]:
    """The question and the details."""
    program = results.program
    assert program is not None
    question = spectrum_words.question(results.spectrum) if results.spectrum else program_words.question(program)
    if program.service or results.spectrum:
        return question, service_words.details(results.study, program)
    return question, program_words.details(program)


def _has_weibull_lives(results: Results) -> bool:
    levels = filter(results.lives.is_from_specimens, results.answer_levels)
    return any(fit.family is WEIBULL for fit in map(results.posteriors.own_fit, levels) if fit)


def _number(results: Results, answer: Answer) -> str:
    if answer.point.cycles is None:
        return "Unlimited" if answer.is_unlimited else "Not available"
    if results.program and results.program.service and answer.n1 is None:
        return service_words.design_life(results.study, results.program, answer.point.cycles)
    return f"{shown_life(answer.point.cycles, answer.required)} cycles"


def _verdict(answer: Answer) -> str:
    if answer.is_met is None or answer.required is None:
        return ""
    word = "Met" if answer.is_met else "Not met"
    return f"{word}, margin {shown_margin(answer.point.cycles, answer.required)}" if answer.point.cycles else word


def _trust(results: Results) -> tuple[str, bool]:
    """The weakest point of the evidence, and whether it is a warning."""
    if grave := sum(check.severity == "grave" for check in results.checks):
        return f"In doubt: see the {'grave check' if grave == 1 else f'{grave} grave checks'}", True
    if not results.answer.is_predictive:
        return "Typed lives, taken as exact", False
    fewest = _fewest_failures(results)
    kinds = {check.kind for check in results.checks}
    if fewest < FEW_FAILURES:
        return f"Weak evidence: {plural(fewest, 'failure')} at a load", True
    if "curve-extrapolated" in kinds:
        return "Weak evidence: extrapolated", True
    if any(check.kind == "family-matters" and check.severity != "note" for check in results.checks):
        return "Weak evidence: Weibull lives give less", True
    if "ratios-untested" in kinds:
        return "Weak evidence: means not tested", True
    if "rule-uncalibrated" in kinds:
        return "Fair evidence: no two-level tests", False
    if "n1-untested" in kinds:
        return "Fair evidence: no tests near this n1", False
    if "pair-untested" in kinds or results.answer.n1 is None:
        return "Fair evidence: no tests of this loading", False
    if fewest < _AMPLE_FAILURES:
        return f"Fair evidence: {plural(fewest, 'failure')} at a load", False
    if any(check.severity == "caution" for check in results.checks):
        return "Fair evidence: see the cautions", False
    return "Good evidence: loading tested", False


def _fewest_failures(results: Results) -> int:
    """The number of failures behind the answer's least known life: a level's own, or all those of the S-N curve."""
    curve, numbers = results.lives.curve, []
    for level in filter(results.lives.is_from_specimens, results.answer_levels):
        if fit := results.posteriors.own_fit(level):
            numbers.append(fit.sample.failures.size)
        elif curve and curve.tests:
            numbers.append(int((~curve.tests.runout).sum()))
    return min(numbers, default=FEW_FAILURES)
