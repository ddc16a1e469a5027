import pytest

from pdldr_core.wording.card import AnswerCard
from pdldr_core.wording.report.on_paper import advice_on_paper, on_paper
from pdldr_core.wording.report.references import Citations


@pytest.mark.parametrize(
    ("screen", "paper"),
    [
        ("Nearly all parts break. Lower n1.", "Nearly all parts break."),
        ("The error is 1.5 cycles. Raise the samples, or leave a larger margin.", "The error is 1.5 cycles."),
        ("The means are ignored. State the ratio (--ratio).", "The means are ignored."),
        ("Its COV is 20. For 20%, type 0.2 or 20%.", "Its COV is 20."),
        ("Ignored “Lab”. If so, give it the role “series”.", "Ignored “Lab”."),
        ("It fails. Check it, or fit it to them.", "It fails. Check it."),
        ("Excluded by you from every fit: row 3.", "Excluded from every fit: row 3."),
    ],
)
def test_instructions_are_left_off_the_paper(screen, paper):
    assert on_paper(screen) == paper


@pytest.mark.parametrize(
    "text",
    [
        "Do not rely on it. Test more specimens there.",
        "The series “A. Lower flange” and “B. Type 2” are pooled.",
        "For the comparison with Dias et al. only. Typed lives are exact.",
        "Lower loads do no damage.",
    ],
)
def test_findings_and_engineering_advice_stay(text):
    assert on_paper(text) == text


@pytest.mark.parametrize(
    ("advice", "paper"),
    [
        ("Lower the load.", ""),
        ("The requirement is met for up to 90 cycles.", "The requirement would be met for up to 90 cycles."),
        ("The design life is 0. After 1,200 cycles, for example, it is 5,350.", "The design life is 0."),
    ],
)
def test_advice_gives_no_second_verdict(advice, paper):
    assert advice_on_paper(AnswerCard("", "", "", "Not met", False, advice=advice)) == paper


def test_references_are_numbered_as_first_cited():
    citations = Citations()
    assert [citations.cite("miner"), citations.cite("dias", "miner"), citations.cite("none")] == [" [1]", " [1, 2]", ""]
    assert [text.split()[0] for _, text in citations.entries] == ["Miner", "Dias"]
