"""The list of steps on the left."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from pdldr_gui.frame import cures
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.question import answered
from pdldr_gui.support import icons, theme
from pdldr_gui.tables.text_table import Index
from pdldr_gui.widgets.labels import tip
from pdldr_gui.window.status import Status, with_grave_checks
from pdldr_gui.window.steps import QUESTIONS, Step, steps_of

_TONES: dict[str, theme.Tone] = {"done": "good", "to-do": "accent", "failed": "error", "grave": "error"}
_STATE, _WORDS = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole


class _Delegate(QStyledItemDelegate):
    """Draws a step as its state's icon, its title, and a few words below."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, 2 * option.fontMetrics.height() + 2 * theme.GAP + 2)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, line = option.palette, option.fontMetrics.height()
        box = option.rect.adjusted(0, 1, 0, -1)
        state = index.data(_STATE) or "waiting"
        tone = _TONES.get(state, "quiet")
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            has_focus = option.state & QStyle.StateFlag.State_HasFocus
            painter.setPen(theme.ink("accent", palette) if has_focus else Qt.GlobalColor.transparent)
            painter.setBrush(theme.tint("accent", palette))
            painter.drawRoundedRect(
                QRectF(box).adjusted(0.5, 0.5, -0.5, -0.5), theme.CORNER_RADIUS, theme.CORNER_RADIUS
            )
            painter.fillRect(box.left(), box.top() + theme.GAP, 3, 2 * line, theme.ink("accent", palette))
        left = box.left() + theme.GAP + 2
        mark = QRectF(left, box.top() + (box.height() - icons.SIZE) / 2, icons.SIZE, icons.SIZE)
        icons.paint_icon(painter, state, mark, theme.ink(tone, palette))
        text = QRect(left + icons.SIZE + theme.GAP, box.top() + theme.GAP - 1, 0, line)
        text.setRight(box.right())
        painter.setFont(theme.scaled(option.font, theme.BODY, bold=True))
        painter.setPen(theme.ink("plain", palette))
        painter.drawText(text, index.data())
        painter.setFont(theme.scaled(option.font, theme.SMALL))
        painter.setPen(theme.ink("quiet" if tone == "good" else tone, palette))
        words = painter.fontMetrics().elidedText(index.data(_WORDS) or "", Qt.TextElideMode.ElideRight, text.width())
        painter.drawText(text.translated(0, line + 2), words)
        painter.restore()


class StepList(QListWidget):
    """The steps of the study's question, each with its status."""

    # The key of the step that is to be shown.
    chosen = Signal(str)
    listed_changed = Signal()

    def __init__(self, computation: Computation) -> None:
        super().__init__()
        self._computation = computation
        self.listed: list[Step] = []
        self.statuses: dict[str, Status] = {}
        self.setAccessibleName("Steps")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setItemDelegate(_Delegate(self))
        self.currentRowChanged.connect(lambda row: self.chosen.emit(self.listed[row].key))
        computation.updated.connect(self.refresh)

    @property
    def keys(self) -> list[str]:
        """The keys of the steps listed, from the top."""
        return [step.key for step in self.listed]

    def turn_to(self, key: str) -> None:
        """Choose this step, or the answer if the study's question has no such step. No other is shown on the way."""
        self._catch_up(key)
        self.setCurrentRow(self._row_for(key))

    def refresh(self) -> None:
        """Catch up with the study's question and its results. The step stays, if it is still there."""
        self._catch_up(self.keys[self.currentRow()] if self.listed else None)

    def _catch_up(self, key: str | None) -> None:
        """If the steps have changed, the new list opens at `key`, or for None at its top."""
        if (steps := steps_of(self._computation)) != self.listed:
            self._list(steps, key or steps[0].key)
        for row, step in enumerate(self.listed):
            status = with_grave_checks(step.status(self._computation), self._grave_checks(step))
            self.statuses[step.key] = status
            item = self.item(row)
            item.setData(_STATE, status.state)
            item.setData(_WORDS, status.words)
            item.setToolTip(tip(status.reason))

    def _row_for(self, key: str) -> int:
        return self.keys.index(key if key in self.keys else QUESTIONS[self._computation.question].answer_step)

    def _list(self, steps: list[Step], key: str) -> None:
        self.listed, self.statuses = steps, {}
        self.blockSignals(True)
        self.clear()
        for step in steps:
            QListWidgetItem(step.title, self)
        self.setCurrentRow(self._row_for(key))
        self.blockSignals(False)
        self.chosen.emit(self.keys[self.currentRow()])
        self.listed_changed.emit()

    def _grave_checks(self, step: Step) -> list[str]:
        """All of them for the step that gives the answer; for another step, those that are cured there."""
        if (results := self._computation.current) is None:
            return []
        gives_answer = step.key == QUESTIONS[answered(results)].answer_step
        return [
            check.text
            for check in results.checks
            if check.severity == "grave"
            and (gives_answer or cures.cure_at(check.place, results.study, check.level).step == step.key)
        ]
