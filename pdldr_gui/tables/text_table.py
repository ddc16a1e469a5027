"""A read-only table of text."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from pdldr_core.wording.parts import TextTable, explanation_of, is_numeric
from pdldr_gui.tables.clipboard import to_clipboard_text
from pdldr_gui.widgets.labels import tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def compact(view: QTableView) -> None:
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    view.horizontalHeader().setHighlightSections(False)
    view.setAlternatingRowColors(True)
    view.setWordWrap(False)


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table: TextTable = [[]]

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.table) - 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.table[0])

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        text = self.table[index.row() + 1][index.column()]
        if role == Qt.ItemDataRole.TextAlignmentRole and is_numeric(text):
            return RIGHT
        if role == Qt.ItemDataRole.ToolTipRole and len(text) > 30:
            return tip(text)
        return text if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table[0]):
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return tip(explanation_of(self.table[0][section]))
        return self.table[0][section] if role == Qt.ItemDataRole.DisplayRole else None


class TextTableView(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setResizeContentsPrecision(30)
        compact(self)

    @property
    def table(self) -> TextTable:
        return self._model.table

    def show_table(self, table: TextTable) -> None:
        if table != self.table:
            self._model.beginResetModel()
            self._model.table = table
            self._model.endResetModel()
            self.resizeColumnsToContents()
            for section in range(len(table[0])):
                self.setColumnWidth(section, min(self.columnWidth(section) + 8, 420))

    def fit_height(self, most_rows: int) -> None:
        rows = min(len(self.table) - 1, most_rows) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth() + 2)
        self.setVisible(len(self.table) > 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            rows = sorted({index.row() + 1 for index in self.selectedIndexes()})
            QApplication.clipboard().setText(to_clipboard_text([self.table[row] for row in (0, *rows)]))
        else:
            super().keyPressEvent(event)
