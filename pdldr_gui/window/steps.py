"""The questions that the window can ask, and the steps that each needs. A new one is registered here."""

from collections.abc import Callable
from dataclasses import dataclass

from pdldr_core.fitting.pair import is_only_a_program
from pdldr_core.study.blocks import has_program
from pdldr_core.study.description import QuestionKind
from pdldr_gui.frame.answer_card import AnswerView
from pdldr_gui.frame.curve_bar import CurveBar
from pdldr_gui.frame.program_bar import ProgramBar
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.frame.two_level_bar import TwoLevelBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.pages.base import Page
from pdldr_gui.pages.evidence import EvidencePage
from pdldr_gui.pages.histories import HistoriesPage
from pdldr_gui.pages.inputs import InputsPage
from pdldr_gui.pages.life_and_strength import LifeAndStrengthPage
from pdldr_gui.pages.mean_stress import MeanStressPage
from pdldr_gui.pages.one_load import OneLoadPage
from pdldr_gui.pages.program import ProgramPage
from pdldr_gui.pages.published import PublishedPage
from pdldr_gui.pages.report import ReportPage
from pdldr_gui.pages.results import ResultsPage
from pdldr_gui.pages.series import SeriesPage
from pdldr_gui.pages.sn_curve import CurvePage
from pdldr_gui.pages.specimens import SpecimensPage
from pdldr_gui.window import status


@dataclass(frozen=True)
class Step:
    """An entry in the list on the left.

    Attributes:
        key: Its name in code, which is also that of its page in resources/help.
        title: Its name in the list.
        page: What it shows. A page is built when it is first opened.
        status: What the list says of it.
        has_bar: Whether the question bar stands above the page.
        has_card: Whether the answer card does.
        listed_if: For a step that belongs to every question, whether the study needs it.
    """

    key: str
    title: str
    page: type[Page]
    status: Callable[[Computation], status.Status]
    has_bar: bool = False
    has_card: bool = False
    listed_if: Callable[[Computation], bool] | None = None


@dataclass(frozen=True)
class Question:
    """One of the things that a user comes to find out.

    Attributes:
        kind: Its value of `question.kind`. Its picture is resources/icons/question-KIND.svg.
        name: Its name above the steps.
        title: The title of its card on the start page.
        sentence: The text of that card.
        steps: The keys of the steps that it needs.
        answer_step: The one of them that gives the answer.
        handbook_step: Where to start without specimens.
        bar: Its question bar, if it has one.
        card: Its answer card, if it has one.
    """

    kind: QuestionKind
    name: str
    title: str
    sentence: str
    steps: tuple[str, ...]
    answer_step: str
    handbook_step: str = "curve"
    bar: type[QuestionBar] | None = None
    card: type[AnswerView] | None = None


# In the order of the list.
STEPS = {
    step.key: step
    for step in (
        Step("specimens", "Specimens", SpecimensPage, status.of_specimens),
        Step("series", "Series", SeriesPage, status.of_series, listed_if=status.has_several_series),
        Step("curve", "S-N curve", CurvePage, status.of_curve),
        Step("mean-stress", "Mean stress", MeanStressPage, status.of_mean_stress, listed_if=status.has_mean_stress),
        Step("life", "Life and strength", LifeAndStrengthPage, status.of_answer, has_bar=True, has_card=True),
        Step("one-load", "Life at one load", OneLoadPage, status.of_one_load, has_bar=True),
        Step("inputs", "Inputs", InputsPage, status.of_inputs, has_bar=True),
        Step("results", "Remaining life", ResultsPage, status.of_remaining_life, has_bar=True, has_card=True),
        Step("published", "Dias et al.", PublishedPage, status.of_published, has_bar=True),
        Step("evidence", "Evidence", EvidencePage, status.of_evidence, has_bar=True),
        Step("histories", "Histories", HistoriesPage, status.of_histories),
        Step("program", "Load program", ProgramPage, status.of_program, has_bar=True, has_card=True),
        Step("report", "Report", ReportPage, status.of_report, has_bar=True),
    )
}

QUESTIONS = {
    question.kind: question
    for question in (
        Question(
            "sn-curve",
            "S-N curve",
            "S-N curve and life at one load",
            "How long does a part last at a constant load?",
            steps=("specimens", "curve", "life", "one-load", "report"),
            answer_step="life",
            bar=CurveBar,
            card=AnswerView,
        ),
        Question(
            "two-level",
            "Remaining life",
            "Remaining life after n1 cycles",
            "A part has run at one load. How many cycles remain at another?",
            steps=("specimens", "curve", "inputs", "results", "published", "evidence", "report"),
            answer_step="results",
            handbook_step="inputs",
            bar=TwoLevelBar,
            card=AnswerView,
        ),
        Question(
            "program",
            "Load program",
            "Life under a load program",
            "How long does a part last under load blocks or a measured history?",
            steps=("specimens", "curve", "inputs", "histories", "program", "report"),
            answer_step="program",
            bar=ProgramBar,
            card=AnswerView,
        ),
    )
}


def steps_of(computation: Computation) -> list[Step]:
    """Those of the study's question. A study that names no question also gets those of all else that it runs."""
    study, fit = computation.study, computation.fit
    keys = set(QUESTIONS[computation.question].steps)
    if not study.question.kind and has_program(study):
        keys.update(QUESTIONS["program"].steps)
        if not is_only_a_program(study, fit.lives if fit else None):
            keys.update(QUESTIONS["two-level"].steps)
    return [step for key, step in STEPS.items() if key in keys or (step.listed_if and step.listed_if(computation))]
