"""A read-only table of text."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QTableView

from pdldr_core.wording.parts import TextTable, explanation_of, is_numeric
from pdldr_gui.tables.clipboard import copied_table, decimal_mark, put_on_clipboard, result_cell
from pdldr_gui.widgets.labels import tip

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def compact(view: QTableView) -> None:
    """Give a table the low, striped rows that all tables share."""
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
    """A table of results. `name` is what a screen reader calls it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self._fitted_height = 0
        self.horizontalScrollBar().rangeChanged.connect(self._keep_height)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setResizeContentsPrecision(30)
        compact(self)
        # A number means little without the rest of its row.
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        copy, copy_all = QAction("&Copy", self), QAction("Copy the &whole table", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        copy_all.triggered.connect(lambda: self._copy_rows([]))
        self.addActions([copy, copy_all])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def table(self) -> TextTable:
        """The rows in sight, the headings first."""
        return self._model.table

    def show_table(self, table: TextTable) -> None:
        """Show other rows. The same ones again keep the selection and the scroll position."""
        if table != self.table:
            self._model.beginResetModel()
            self._model.table = table
            self._model.endResetModel()
            self.resizeColumnsToContents()
            for section in range(len(table[0])):
                self.setColumnWidth(section, min(self.columnWidth(section) + 8, 420))

    def fit_height(self, most_rows: int) -> None:
        """Be as high as the rows, up to `most_rows` of them, and hide if there are none."""
        rows = min(len(self.table) - 1, most_rows) * self.verticalHeader().defaultSectionSize()
        self._fitted_height = rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth() + 2
        self._keep_height()
        self.setVisible(len(self.table) > 1)

    def _keep_height(self) -> None:
        """A scroll bar under a narrow table must not hide its last row."""
        if self._fitted_height:
            bar = self.horizontalScrollBar()
            self.setFixedHeight(self._fitted_height + (bar.sizeHint().height() if bar.maximum() else 0))

    def copy(self) -> None:
        """Put the headings and the selected rows on the clipboard; every row, if none is selected."""
        self._copy_rows(sorted({index.row() + 1 for index in self.selectedIndexes()}))

    def _copy_rows(self, numbers: list[int]) -> None:
        rows, decimal = [self.table[number] for number in numbers] or self.table[1:], decimal_mark()
        put_on_clipboard(copied_table(([result_cell(text, decimal) for text in row] for row in rows), self.table[0]))
