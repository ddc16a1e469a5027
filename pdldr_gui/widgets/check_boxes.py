"""Check boxes with an outline that shows on a dark background, which Fusion's does not."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionButton,
    QStyleOptionViewItem,
)

from pdldr_gui.support import theme


def _outline(painter: QPainter, box: QRect, palette: QPalette) -> None:
    painter.save()
    painter.setPen(palette.color(theme.QUIET))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box.adjusted(0, 0, -1, -1))
    painter.restore()


class CheckBox(QCheckBox):
    """A check box for forms, outlined in the theme's quiet colour."""

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint as usual, then outline the box unless it is disabled."""
        super().paintEvent(event)
        option = QStyleOptionButton()
        self.initStyleOption(option)
        if self.isEnabled():
            with QPainter(self) as painter:
                _outline(
                    painter,
                    self.style().subElementRect(QStyle.SubElement.SE_CheckBoxIndicator, option, self),
                    self.palette(),
                )


class CheckDelegate(QStyledItemDelegate):
    """Gives the check boxes in a table's cells the same outline."""

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        """Paint the cell as usual, then outline its box."""
        super().paint(painter, option, index)
        if index.data(Qt.ItemDataRole.CheckStateRole) is not None:
            cell = QStyleOptionViewItem(option)
            cell.features |= QStyleOptionViewItem.ViewItemFeature.HasCheckIndicator
            box = QApplication.style().subElementRect(QStyle.SubElement.SE_ItemViewItemCheckIndicator, cell, None)
            _outline(painter, box, option.palette)
