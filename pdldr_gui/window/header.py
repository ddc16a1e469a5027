"""What stands above a page: the bar and the card of the study's question."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from pdldr_gui.frame.answer_card import AnswerView
from pdldr_gui.frame.question_bar import QuestionBar
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.support import theme
from pdldr_gui.widgets.form import column
from pdldr_gui.widgets.labels import Banner
from pdldr_gui.widgets.unfinished import drop_unfinished
from pdldr_gui.window.steps import QUESTIONS, Question, Step


class Header(QWidget):
    """Holds one bar and one card for each question, built when first needed and shared by all its pages."""

    cure_requested = Signal(object)
    bar_wanted = Signal()

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self._document, self._computation = document, computation
        self._bars: dict[str, QuestionBar] = {}
        self._cards: dict[str, AnswerView] = {}
        self._other: Question | None = None
        self.aside, self.ask_instead = Banner(), QPushButton("Ask this question instead")
        self.aside.row.addWidget(self.ask_instead)
        self.ask_instead.clicked.connect(self._ask_other)
        self._layout = column(self.aside)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(theme.GAP)
        self.setLayout(self._layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    @property
    def bar(self) -> QuestionBar | None:
        """The bar of the study's question, once a page has shown it."""
        return self._bars.get(self._document.question)

    @property
    def card(self) -> AnswerView | None:
        """The card of the study's question, once a page has shown it."""
        return self._cards.get(self._document.question)

    def arrange_for(self, step: Step) -> None:
        """Show what this step has above it. A step of another question gets no verdict, and says so."""
        question = QUESTIONS[self._document.question]
        is_own = step.key in question.steps or step.listed_if is not None
        self._other = None if is_own else next(each for each in QUESTIONS.values() if step.key in each.steps)
        self.aside.say(
            "" if is_own else f"These results are for comparison. The study's answer is under “{question.name}”."
        )
        has_bar, has_card = is_own and step.has_bar, is_own and step.has_card
        if has_bar and question.bar and question.kind not in self._bars:
            self._bars[question.kind] = bar = question.bar(self._document, self._computation)
            bar.wanted.connect(self.bar_wanted)
            self._layout.insertWidget(0, bar)
        if has_card and question.card and question.kind not in self._cards:
            self._cards[question.kind] = card = question.card(self._document, self._computation)
            card.cure_requested.connect(self.cure_requested)
            self._layout.addWidget(card)
        for kind, bar in self._bars.items():
            bar.setVisible(has_bar and kind == question.kind)
            if kind != question.kind:
                drop_unfinished(bar)
        for kind, card in self._cards.items():
            card.setVisible(has_card and kind == question.kind)
        self.setVisible(not is_own or bool(has_bar and self.bar) or bool(has_card and self.card))

    def _ask_other(self) -> None:
        if self._other:
            self._document.set("question.kind", self._other.kind, "Change the question")
