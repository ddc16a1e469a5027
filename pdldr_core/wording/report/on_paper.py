"""The window's sentences for a reader who holds a sheet of paper, and can press nothing."""

import re

from pdldr_core.wording.card import AnswerCard

# A sentence ends at a full stop before a capital, unless that lies within a name in quotation marks.
_SENTENCE = re.compile(r"(?:“[^”]*”|.)+?(?:(?<=\.)(?<!et al\.)\s+(?=[A-Z“])|$)", re.DOTALL)
# What a user is told to do to the study. Advice to test, to check or not to rely on a result holds on paper too.
_EDITS = (
    "add|ask|choose|clear|click|compare|consider using|enter|give|import|leave|let|lower|mark|press|raise|repeat|say|"
    "see|skip|state|tick|try|type|use|write"
)
_INSTRUCTION = re.compile(rf"(?:(?:If|To|For) [^:;]*?, |Or )?(?i:{_EDITS}) (?!of\b)")
_FLAG = re.compile(r"\s--[a-z]")
_OR_AN_EDIT = re.compile(r", or (?:type|fit|choose|lower|try) .*(?=\.$)")
_IMPERSONAL = {
    "Compare the other rules, or test near this n1.": "Tests near this n1 would confirm it.",
    "Excluded by you": "Excluded",
    "y your choice": "y choice",
    "your two-level tests": "the two-level tests",
    "your own loads": "these loads",
    "which you have pooled": "which were pooled on purpose",
    "as in the paper": "as in Dias et al",
    "as you stated": "as stated",
    " unless they are ticked": " unless they are asked for",
}
# The cure for a design life of 0 ends with another n1's answer, which the report was not asked for.
_ANOTHER_ANSWER = re.compile(r" After [\d,.e+]+ cycles, for example, it is \S+\.$")


def _without_instructions(sentences: list[str]) -> list[str]:
    kept = (sentence for sentence in sentences if not (_INSTRUCTION.match(sentence) or _FLAG.search(sentence)))
    return [_OR_AN_EDIT.sub("", sentence) for sentence in kept]


def _sentences(text: str) -> list[str]:
    for personal, impersonal in _IMPERSONAL.items():
        text = text.replace(personal, impersonal)
    return [sentence.strip() for sentence in _SENTENCE.findall(text)]


def on_paper(text: str) -> str:
    """The text without its instructions, such as "Lower n1." The first sentence is the finding, and always stays."""
    sentences = _sentences(text)
    return " ".join([*sentences[:1], *_without_instructions(sentences[1:])])


def without_instructions(text: str) -> str:
    """As `on_paper`, for a text that may be nothing but an instruction."""
    return " ".join(_without_instructions(_sentences(text)))


def advice_on_paper(card: AnswerCard) -> str:
    """The card's advice. Beside "Not met", what would meet the requirement must not read as a second verdict."""
    text = without_instructions(_ANOTHER_ANSWER.sub("", card.advice))
    if card.is_met is False:
        text = text.replace("requirement is met", "requirement would be met")
    return text
