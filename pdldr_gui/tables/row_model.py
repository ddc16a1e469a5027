"""A tuple of rows in the study as a Qt table. A spare row at the end takes new entries."""

from functools import lru_cache
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QAbstractTableModel, QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QApplication

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT
from pdldr_core.study.series import is_analysed
from pdldr_core.study.specimens import Specimen
from pdldr_gui.model.document import Document, value_at
from pdldr_gui.support import theme
from pdldr_gui.tables.columns import Rows, Schema, pasted
from pdldr_gui.tables.text_table import RIGHT, ROOT, Index
from pdldr_gui.widgets.labels import tip

# Plain numbers: looking up an enum for each of thousands of calls in a repaint is slow.
_DISPLAY, _EDIT, _TIP, _FONT, _ALIGN, _BACKGROUND, _FOREGROUND, _CHECK = (
    getattr(Qt.ItemDataRole, f"{name}Role").value
    for name in ("Display", "Edit", "ToolTip", "Font", "TextAlignment", "Background", "Foreground", "CheckState")
)
_SELECTABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_CHECKABLE, _EDITABLE = _SELECTABLE | Qt.ItemFlag.ItemIsUserCheckable, _SELECTABLE | Qt.ItemFlag.ItemIsEditable
_BAD_CELL = QColor(230, 60, 50, 80)


def _series_tag(row: Any) -> str:
    """The series beside the row's number, since its own column is often out of sight. A long name loses its middle."""
    name = getattr(row, "series", "")
    return f"  {name if len(name) <= 9 else f'{name[:4]}…{name[-4:]}'}" if name else ""


class RowModel(QAbstractTableModel):
    """Follows the document. `refused` carries why an entry was not taken."""

    refused = Signal(str)

    def __init__(self, document: Document, schema: Schema, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.schema = document, schema
        self.rows: Rows = value_at(document.study, schema.path)
        self._chosen_series = document.study.series.chosen
        self._problems = lru_cache(maxsize=256)(schema.problems)
        self._struck = QFont()
        self._struck.setStrikeOut(True)
        document.changed.connect(self._follow)

    def store(self, text: str, rows: Rows) -> None:
        """Put these rows in the study, as one edit that Undo calls `text`."""
        self._document.set(self.schema.path, rows, text)

    def row(self, number: int) -> Any:
        """The row with this index, or a blank one for the spare row."""
        return self.rows[number] if number < len(self.rows) else self.schema.blank

    def problem(self, index: Index) -> str:
        """Why a cell cannot be used; empty if it can, or if its row is left out."""
        row = self.row(index.row())
        return (
            ""
            if getattr(row, "excluded", False)
            else self._problems(row).get(self.schema.columns[index.column()].field, "")
        )

    def _follow(self) -> None:
        rows = value_at(self._document.study, self.schema.path)
        chosen = self._document.study.series.chosen
        if rows is not self.rows or chosen != self._chosen_series:
            self._chosen_series = chosen
            before, after = len(self.rows), len(rows)
            # Growing or shrinking at the end, instead of a reset, keeps the cursor and the scroll position.
            if after > before:
                self.beginInsertRows(ROOT, before + 1, after)
                self.rows = rows
                self.endInsertRows()
            elif after < before:
                self.beginRemoveRows(ROOT, after + 1, before)
                self.rows = rows
                self.endRemoveRows()
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(after, self.columnCount() - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, after)
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        """The study's rows, and the spare one."""
        return len(self.rows) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        """One for each column of the schema."""
        return len(self.schema.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        """Yes-or-no cells are ticked, and all others typed in."""
        return _CHECKABLE if self.schema.columns[index.column()].kind == "flag" else _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        """Row numbers from 1 with their series, and the columns' headings with the load's unit."""
        if role == _DISPLAY and orientation == Qt.Orientation.Vertical:
            return f"{section + 1}{_series_tag(self.rows[section])}" if section < len(self.rows) else "new"
        if role in (_DISPLAY, _TIP) and orientation == Qt.Orientation.Horizontal:
            column = self.schema.columns[section]
            return column.heading(self._document.study.load) if role == _DISPLAY else tip(column.explanation)
        return None

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        """A cell's text or tick; red if it has a problem, struck through if left out, grey if of another series."""
        column, row = self.schema.columns[index.column()], self.row(index.row())
        if column.kind == "flag":
            if role == _CHECK and index.row() < len(self.rows):
                return Qt.CheckState.Checked if getattr(row, column.field) else Qt.CheckState.Unchecked
        elif role in (_DISPLAY, _EDIT):
            return column.show(getattr(row, column.field))
        elif role == _ALIGN and column.kind != "text":
            return RIGHT
        elif role == _BACKGROUND and self.problem(index):
            return _BAD_CELL
        elif role == _TIP:
            return tip(self.problem(index) or (getattr(row, column.field) if column.kind == "text" else ""))
        elif role in (_FONT, _FOREGROUND) and getattr(row, "excluded", False):
            return self._struck if role == _FONT else QApplication.palette().color(theme.QUIET)
        elif role == _FOREGROUND and isinstance(row, Specimen) and not is_analysed(row, self._document.study):
            return QApplication.palette().color(theme.QUIET)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        """Take a tick or typed text into the study."""
        number, column = index.row(), self.schema.columns[index.column()]
        if role == _CHECK:
            row = replace(self.row(number), **{column.field: Qt.CheckState(value) == Qt.CheckState.Checked})
            self.store("Change a mark", (*self.rows[:number], row, *self.rows[number + 1 :]))
        elif value != self.data(index):
            try:
                self.store("Edit a cell", pasted(self.schema, self.rows, number, index.column(), [[value]], SILENT))
            except InputError as error:
                self.refused.emit(str(error))
                return False
        return True
