"""The list of steps on the left."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPalette
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from pdldr_gui.model.computation import Computation
from pdldr_gui.support import theme
from pdldr_gui.tables.text_table import Index
from pdldr_gui.widgets.labels import tip
from pdldr_gui.window.steps import STEPS

_MARKS = {"ready": "✓", "stale": "↻", "blocked": "✕", "optional": "○"}
_COLOURS = {"blocked": theme.ERROR, "stale": theme.WARNING}
_STATE, _REASON = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole


class _Delegate(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, 2 * option.fontMetrics.height() + 20)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        palette, box, line = option.palette, option.rect, option.fontMetrics.height()
        state, selected = index.data(_STATE) or "optional", option.state & QStyle.StateFlag.State_Selected
        roles = QPalette.ColorRole.Text, _COLOURS.get(state, theme.QUIET)
        ink, detail = (palette.color(QPalette.ColorRole.HighlightedText if selected else role) for role in roles)
        painter.save()
        if selected:
            painter.fillRect(box, palette.highlight())
        text = QRect(box.left() + 2 * line, box.top() + 9, box.width() - 2 * line - 4, line)
        painter.setPen(detail)
        painter.drawText(QRect(box.left(), text.top(), 2 * line, line), Qt.AlignmentFlag.AlignCenter, _MARKS[state])
        reason = option.fontMetrics.elidedText(
            (index.data(_REASON) or "").partition("\n")[0], Qt.TextElideMode.ElideRight, text.width()
        )
        painter.drawText(text.translated(0, line + 2), reason)
        bold = QFont(option.font)
        bold.setBold(True)
        bold.setUnderline(bool(option.state & QStyle.StateFlag.State_HasFocus))
        painter.setFont(bold)
        painter.setPen(ink)
        painter.drawText(text, index.data())
        painter.restore()


class StepList(QListWidget):
    def __init__(self, computation: Computation) -> None:
        super().__init__()
        self._computation = computation
        self.setAccessibleName("Steps")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setItemDelegate(_Delegate(self))
        self.setFixedWidth(23 * self.fontMetrics().horizontalAdvance("0"))
        for step in STEPS:
            QListWidgetItem(step.title, self)
        computation.updated.connect(self._refresh)

    def _refresh(self) -> None:
        for index, step in enumerate(STEPS):
            state, reason = step.status(self._computation)
            item = self.item(index)
            item.setData(_STATE, state)
            item.setData(_REASON, reason)
            item.setToolTip(tip(reason.rpartition("\n")[2]))
