"""What the pages of two-level results share: without such results, they say why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from pdldr_core.results import Results
from pdldr_core.two_level.simulation import TwoLevelResults
from pdldr_gui.frame import cures
from pdldr_gui.frame.answer_card import provisional_note
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.base import Page
from pdldr_gui.support import theme
from pdldr_gui.widgets.form import Tabs, column, panel, row
from pdldr_gui.widgets.labels import Text


class OutcomePage(Page):
    """Tabs that give way to a message while there are no results.

    The widgets in `answers` are greyed while their numbers are stale or a preview.
    """

    # Under the answer card, a page leaves it to the card to say what is wrong and what is provisional.
    is_under_the_card = False

    def __init__(self, document: Document, computation: Computation) -> None:
        super().__init__(document, computation)
        self.message, self.state, self.cure_button = Text(role="quiet"), Text(role="warning"), QPushButton()
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.state.setWordWrap(False)
        self.cure_button.clicked.connect(lambda: self.cure_requested.emit(computation.blocker))
        self.answers: list[QWidget] = []
        self.tabs = Tabs()
        self.tabs.setCornerWidget(self.state)
        self._stack = QStackedWidget()
        self._stack.addWidget(panel(column(None, self.message, row(None, self.cure_button, None), None), theme.WIDE))
        self._stack.addWidget(self.tabs)
        self.body = column((self._stack, 1))
        self.setLayout(self.body)
        self.setFocusProxy(self.tabs)
        self.tabs.currentChanged.connect(self._refresh_if_visible)

    def lack(self, results: Results) -> str | None:
        """Why these two-level results do not hold what this page needs yet."""
        return None

    def show_results(self, results: Results, two_level: TwoLevelResults) -> None:
        """Fill the tab that is in sight."""
        raise NotImplementedError

    def refresh(self) -> None:
        """Show the latest results, or why there are none."""
        computation = self.computation
        results, blocker = computation.results, computation.blocker
        offers_cure = blocker is not None and not self.is_under_the_card
        self.cure_button.setVisible(offers_cure)
        if blocker and offers_cure:
            self.cure_button.setText(cures.cure_at(blocker.place, computation.study, blocker.level).label)
            self._say(blocker.text)
        elif blocker:
            self._say("The plots appear here once there is an answer.")
        elif results is None or results.two_level is None:
            self._say("Working…" if computation.busy else "Press Run to compute the results.")
        elif lack := self.lack(results):
            self._say(lack)
        else:
            self._stack.setCurrentWidget(self.tabs)
            self.state.setText("" if self.is_under_the_card else provisional_note(computation))
            for answer in self.answers:
                answer.setEnabled(self.is_current())
            self.show_results(results, results.two_level)

    def _say(self, text: str) -> None:
        self._stack.setCurrentIndex(0)
        self.message.setText(text)
