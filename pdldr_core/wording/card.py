"""The answer in the few phrases that the window, the report and the command all lead with."""

from dataclasses import dataclass

from pdldr_core.common.checks import Offer
from pdldr_core.common.formatting import rounded
from pdldr_core.results import Results
from pdldr_core.wording.parts import design_label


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
        details: One to three sentences, on the band and the probability of failure.
        advice: For a design life of 0 or a requirement that is not met, what would cure that.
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


def answer_card(results: Results) -> AnswerCard:
    """The card for the study's question."""
    answer = results.answer
    meaning = f"Design life at {design_label(results.study.design, answer.is_predictive)}, by {answer.rule.label}"
    is_met = None if results.is_preview else answer.is_met
    verdict = {True: "Met", False: "Not met", None: ""}[is_met]
    return AnswerCard("", f"{rounded(answer.point.cycles)} cycles", meaning, verdict, is_met)
