"""The one card that shows the answer to the study's question, or why there is none."""

import math

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QFontMetricsF, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy

from pdldr_core.common.checks import Offer
from pdldr_core.wording import card_of
from pdldr_core.wording.card import AnswerCard, answer_card
from pdldr_gui.frame import cures
from pdldr_gui.model.blocker import Blocker
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.support import theme
from pdldr_gui.widgets.cards import Card, Pill, Remark
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Explained, Text, tip

# Lines kept free for the sentences, so that the plots below stay put as answers arrive.
_RESERVED_LINES = 4


def provisional_note(computation: Computation) -> str:
    """Why the results in sight cannot be relied on yet; empty if they can."""
    results = computation.results
    if results is None or computation.current:
        return ""
    what = "From before the last edit." if computation.stale else "Preview from few draws."
    return f"{what} {'Updating…' if computation.busy else 'Press Run.'}"


class AnswerView(Card):
    """Shows `wording.card_of`. Only the full run of the study as it stands gives a verdict, as soon as it has one."""

    # The Blocker whose cure the user wants to go to.
    cure_requested = Signal(object)

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__()
        self._document, self._computation = document, computation
        self._offer: Offer | None = None
        self.number, self.meaning = Text(role="number"), Explained(role="quiet")
        self.number.setWordWrap(False)
        self.verdict, self.trust, self.state = Pill(bold=True), Remark(), Remark()
        self.details, self.advice, self.button = Explained(), Text(role="warning"), QPushButton()
        self.button.clicked.connect(self._cure)
        self.meaning.setFixedWidth(19 * self.fontMetrics().horizontalAdvance("0"))
        self.number.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        line = row(self.number, self.meaning, self.verdict, (self.state, 100), (self.trust, 100), None)
        line.setSpacing(theme.MARGIN)
        headline = panel(line)
        headline.setFixedHeight(max(self.number.fontMetrics().height(), 2 * self.fontMetrics().lineSpacing() + 2))
        cure = row((self.advice, 100), None, self.button)
        cure.setSpacing(theme.GAP)
        sentences = column(self.details, cure, None)
        sentences.setSpacing(0)
        self._body = panel(sentences)
        layout = column(headline, self._body)
        layout.setContentsMargins(theme.MARGIN, theme.TIGHT, theme.MARGIN, theme.TIGHT)
        layout.setSpacing(theme.TIGHT)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setAccessibleName("Answer")
        computation.updated.connect(self._refresh)
        document.replaced.connect(self._reserve_lines)
        self._reserve_lines()

    def card(self) -> AnswerCard | None:
        """What there is to show."""
        results, announced = self._computation.results, self._computation.announced
        if results and announced:
            return answer_card(results, announced)
        return card_of(results) if results else None

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        if blocker := self._computation.blocker:
            self._show_blocker(blocker)
        elif card := self.card():
            self._show_card(card, provisional_note(self._computation))
        else:
            waiting = "" if self._computation.busy else "Press Run to compute it."
            self._show_no_answer("Working…" if self._computation.busy else "No answer yet", waiting)
        self._make_room()

    def _show_card(self, card: AnswerCard, provisional: str) -> None:
        is_final = not provisional or self._computation.announced is not None
        if is_final and provisional:
            provisional = "Checking how far to trust it…" if self._computation.busy else "Not checked yet. Press Run."
        self.number.setText(card.number)
        self.number.setToolTip(tip(card.question))
        self.meaning.setText(card.meaning)
        self.details.setText(" ".join(card.details))
        self._set_ink(is_quiet=not is_final)
        self.state.say(provisional, "quiet", "working")
        verdict = card.verdict if is_final else ""
        if card.is_met is None:
            self.verdict.say(verdict)
        else:
            self.verdict.say(verdict, "good" if card.is_met else "error", "done" if card.is_met else "failed")
        trust = card.trust if is_final else ""
        self.trust.say(trust, "warning" if card.is_doubtful else "quiet", "caution" if card.is_doubtful else "note")
        self.trust.setToolTip(tip(trust))
        self.advice.setText(card.advice if is_final else "")
        self._offer = card.offer if is_final else None
        self._show_button(self._offer.label if self._offer else "")

    def _show_blocker(self, blocker: Blocker) -> None:
        self._show_no_answer("No answer yet", blocker.text)
        self._show_button(cures.cure_at(blocker.place, self._document.study, blocker.level).label)

    def _show_no_answer(self, headline: str, why: str) -> None:
        self._show_card(AnswerCard("", headline, "", details=(why,)), "")
        self.number.setForegroundRole(theme.QUIET)

    def _set_ink(self, is_quiet: bool) -> None:
        for label in (self.number, self.details):
            label.setForegroundRole(theme.QUIET if is_quiet else QPalette.ColorRole.WindowText)

    def _show_button(self, label: str) -> None:
        self.button.setText(cures.button_text(label))
        self.button.setVisible(bool(label))

    def _cure(self) -> None:
        if blocker := self._computation.blocker:
            self.cure_requested.emit(blocker)
        elif self._offer:
            cures.accept(self._offer, self._document)

    def _reserve_lines(self) -> None:
        line = math.ceil(QFontMetricsF(self.details.font()).lineSpacing())
        self._body.setFixedHeight(_RESERVED_LINES * line)

    def _make_room(self) -> None:
        """Grow for a text that would be cut off, and stay that tall, so that the next edit moves nothing."""
        width = self.width() - 2 * theme.MARGIN
        button = QSize(0, 0) if self.button.isHidden() else self.button.sizeHint()
        advice = self.advice.heightForWidth(width - button.width() - 2 * theme.GAP) if self.advice.text() else 0
        needed = self.details.heightForWidth(width) + max(advice, button.height())
        self._body.setFixedHeight(max(self._body.maximumHeight(), needed))

    def showEvent(self, event: QShowEvent) -> None:
        """Catch up with what changed while the card was out of sight."""
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """At another width, the sentences take another number of lines."""
        if event.size().width() != event.oldSize().width():
            self._reserve_lines()
            self._make_room()
