"""The graded checks of the latest full run: a line that counts them, and the list that it opens."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QWidget

from pdldr_core.common.checks import Check, Offer, Severity, gravest_first
from pdldr_core.common.formatting import plural
from pdldr_gui.frame import cures
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.support import icons, theme
from pdldr_gui.widgets.cards import Card, Glyph, IconButton
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Explained, Text, tip

TONES: dict[Severity, theme.Tone] = {"grave": "error", "caution": "warning", "note": "quiet"}
_MEANINGS = {
    "grave": "The answer may be wrong.",
    "caution": "The answer rests on something weak.",
    "note": "This records what was done.",
}
_LONGEST_LINE = "Earlier checks: 1 grave, 2 cautions, 14 notes"


def count_checks(checks: Sequence[Check]) -> str:
    """As in "1 grave, 2 cautions, 4 notes"."""
    found = Counter(check.severity for check in checks)
    parts = [f"{found['grave']} grave"] if found["grave"] else []
    parts += [plural(found[severity], severity) for severity in ("caution", "note") if found[severity]]
    return ", ".join(parts) or "nothing to report"


class CheckRow(QWidget):
    """One check: its grade, its text, and a button for each way to cure it."""

    def __init__(self, check: Check, actions: dict[str, Callable[[], None]]) -> None:
        super().__init__()
        self.check, self.buttons = check, []
        grade = Text(check.severity.capitalize(), "strong")
        grade.setFixedWidth(grade.fontMetrics().horizontalAdvance("Caution") + theme.GAP)
        grade.setToolTip(tip(_MEANINGS[check.severity]))
        for label, action in actions.items():
            button = QPushButton(cures.button_text(label))
            button.clicked.connect(action)
            self.buttons.append(button)
        mark, cure = row(Glyph(check.severity, TONES[check.severity]), grade), column(*self.buttons)
        cure.setSpacing(theme.TIGHT)
        for button in self.buttons:
            button.setMinimumWidth(max(button.sizeHint().width(), 25 * grade.fontMetrics().horizontalAdvance("0")))
        layout = row(mark, (Explained(check.text), 1), cure)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.MARGIN)
        self.setLayout(layout)


class ChecksPanel(QWidget):
    """The counting line. Its list opens upwards over `covered`, so that no plot has to shrink."""

    # The Check whose place the user wants to go to.
    cure_requested = Signal(object)

    def __init__(self, document: Document, computation: Computation, covered: QWidget) -> None:
        super().__init__()
        self._document, self._computation, self._covered = document, computation, covered
        self.checks: tuple[Check, ...] | None = None
        self.rows: list[CheckRow] = []
        self._listed: tuple[Check, ...] | None = None
        self.toggle, self.gravest = IconButton("Checks", "closed"), Glyph("note", "quiet")
        self.toggle.setFlat(True)
        self.toggle.setCheckable(True)
        self.toggle.setFont(theme.scaled(self.font(), theme.BODY, bold=True))
        self.toggle.toggled.connect(self._open_or_close)
        layout = row(self.toggle, self.gravest, None)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.TIGHT)
        # Whatever shares this line must not have to wrap anew as the counts change.
        self.setFixedWidth(self.toggle.fontMetrics().horizontalAdvance(_LONGEST_LINE) + 4 * icons.SIZE)
        self.setLayout(layout)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setBackgroundRole(QPalette.ColorRole.Base)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroller.setAccessibleName("Checks")
        self.sheet = Card(covered)
        self.sheet.setLayout(inside := column(self._scroller))
        inside.setContentsMargins(*[theme.TIGHT] * 4)
        self.sheet.hide()
        for watched in (covered, self.sheet, self.toggle):
            watched.installEventFilter(self)
        document.replaced.connect(self._forget)
        computation.updated.connect(self._refresh)
        self._refresh()

    def close_list(self) -> None:
        """Fold the list away."""
        self.toggle.setChecked(False)

    def _forget(self) -> None:
        self.checks = None

    def _refresh(self) -> None:
        results = self._computation.results
        # Those of the last full run stay through a preview, whose own would be about its few draws.
        if results is None or self._computation.blocker:
            self.checks = None
        elif not results.is_preview:
            self.checks = results.checks
        is_current = self._computation.current is not None
        if self.checks is None:
            self.toggle.setText("Checks: these come with the answer")
        else:
            self.toggle.setText(f"{'Checks' if is_current else 'Earlier checks'}: {count_checks(self.checks)}")
        gravest = gravest_first(self.checks)[0].severity if self.checks and is_current else "note"
        self.gravest.show_icon(gravest, TONES[gravest])
        self.gravest.setToolTip(tip(_MEANINGS[gravest]))
        self.gravest.setVisible(gravest != "note")
        self.toggle.setEnabled(bool(self.checks))
        if not self.checks:
            self.close_list()
        elif self.toggle.isChecked():
            self._list_checks()

    def _open_or_close(self, opened: bool) -> None:
        self.toggle.show_icon("opened" if opened else "closed")
        self.sheet.setVisible(opened)
        if opened:
            self._list_checks()
            self.sheet.raise_()

    def _list_checks(self) -> None:
        if self.checks != self._listed:
            self._listed = self.checks
            self.rows = [CheckRow(check, self._actions(check)) for check in self.checks or ()]
            layout = column(*self.rows, None)
            layout.setSpacing(theme.MARGIN)
            if earlier := self._scroller.takeWidget():
                # The click that led here may still be in one of its buttons.
                earlier.deleteLater()
            self._scroller.setWidget(panel(layout, theme.GAP))
            chain = [self.toggle, *(button for each in self.rows for button in each.buttons)]
            for index in range(1, len(chain)):
                QWidget.setTabOrder(chain[index - 1], chain[index])
        # An offer was worked out for the study as it was run.
        for each in self.rows:
            if each.check.offer:
                each.buttons[0].setEnabled(self._computation.current is not None)
        self._place_sheet()

    def _actions(self, check: Check) -> dict[str, Callable[[], None]]:
        if check.offer:
            return {check.offer.label: partial(self._accept, check.offer)}
        label = cures.cure_at(check.place, self._document.study, check.level).label
        actions: dict[str, Callable[[], None]] = {label: partial(self._go_to_cure, check)}
        if check.place == "import_notes":
            actions["Mark as checked"] = partial(self._mark_as_checked, check)
        return actions

    def _accept(self, offer: Offer) -> None:
        self.close_list()
        cures.accept(offer, self._document)

    def _go_to_cure(self, check: Check) -> None:
        self.close_list()
        self.cure_requested.emit(check)

    def _mark_as_checked(self, check: Check) -> None:
        others = tuple(note for note in self._document.study.import_notes if note != check.text)
        self._document.set("import_notes", others, "Mark an assumption as checked")

    def _place_sheet(self) -> None:
        if content := self._scroller.widget():
            room, edges = self._covered.rect(), 2 * theme.TIGHT
            height = min(content.heightForWidth(room.width() - edges) + edges, room.height())
            self.sheet.setGeometry(0, room.height() - height, room.width(), height)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Keep the list at the foot of what it covers, and let Esc close it."""
        if watched is self._covered:
            if event.type() == QEvent.Type.Resize:
                self._place_sheet()
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            self.close_list()
            return True
        return False
