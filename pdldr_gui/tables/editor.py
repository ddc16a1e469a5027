"""The spreadsheet-like editor for specimens and for blocks."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QItemSelectionRange,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QToolButton, QWidget

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_gui.background.runner import Runner
from pdldr_gui.model.document import Document
from pdldr_gui.model.row_limit import QUICK_ROWS, check_row_count
from pdldr_gui.tables.clipboard import CopiedTable, copied_table, decimal_mark, from_clipboard_text, put_on_clipboard
from pdldr_gui.tables.columns import Rows, Schema, pasted, runout_remark, sorted_rows
from pdldr_gui.tables.row_model import RowModel
from pdldr_gui.tables.text_table import compact
from pdldr_gui.widgets.check_boxes import CheckDelegate

Change = Callable[[Rows, Monitor], Rows]


class TableEditor(QTableView):
    """One of the study's tables, in which every change is an undoable edit.

    `message` carries the current cell's problem, or why an action was refused. `table_pasted` carries pasted text
    that needs the import preview.
    """

    message = Signal(str)
    rows_selected = Signal()
    table_pasted = Signal(str)

    def __init__(self, document: Document, schema: Schema, name: str) -> None:
        super().__init__()
        self._document = document
        self.rows = RowModel(document, schema, self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        compact(self)
        for index, column in enumerate(schema.columns):
            self.setColumnWidth(index, column.width * self.fontMetrics().horizontalAdvance("0") + 8)
            if column.kind == "flag":
                self.setItemDelegateForColumn(index, CheckDelegate(self))
        self.horizontalHeader().setStretchLastSection(True)
        # To paint a selected column's heading, Qt would ask the model about every row of it.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.rows, self))
        self.horizontalHeader().sectionDoubleClicked.connect(self._sort_again)
        self._last_sort: tuple[int, bool] | None = None
        # Apart, since a cut is a copy and a change at once.
        self.runner, self.copier = Runner(self), Runner(self)
        self.runner.refused.connect(self.message)
        document.replaced.connect(self.runner.stop)
        self.rows.refused.connect(self.message)
        self.rows.dataChanged.connect(self._explain_cell)
        self.selectionModel().selectionChanged.connect(self.rows_selected)
        self.selectionModel().currentChanged.connect(self._explain_cell)
        self._add_actions()

    def _add_actions(self) -> None:
        keys = QKeySequence.StandardKey
        self._action("Cu&t", self.cut, keys.Cut)
        self._action("&Copy", self.copy, keys.Copy)
        self._action("Copy with &headings", lambda: self.copy(with_headings=True), "Ctrl+Shift+C")
        self._action("&Paste", self.paste, keys.Paste)
        self._action("C&lear cells", self.clear_cells, keys.Delete, "Backspace")
        self.insert_action = self._action("&Insert row", self.insert_rows, "Ctrl++", "Insert")
        self.delete_action = self._action("&Delete rows", self.delete_rows, "Ctrl+-")
        self.sort_actions = [
            self._action("Sort ↑", lambda: self.sort(self._column(), False), "Alt+Up"),
            self._action("Sort ↓", lambda: self.sort(self._column(), True), "Alt+Down"),
        ]
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _action(self, text: str, work: Callable[[], None], *keys: QKeySequence.StandardKey | str) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.setToolTip(f"{text.replace('&', '')} ({action.shortcut().toString()})")
        action.triggered.connect(self._finish_typing)
        action.triggered.connect(lambda: work())
        self.addAction(action)
        return action

    def _finish_typing(self) -> None:
        """A tool button or a header takes no focus, so a cell's editor would stay open and be overwritten."""
        if self.state() == QTableView.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def buttons(self, *actions: QAction) -> list[QToolButton]:
        """A tool button for each of these actions, for the page to place."""
        buttons = [QToolButton() for _ in actions]
        for button, action in zip(buttons, actions, strict=True):
            button.setDefaultAction(action)
        return buttons

    def _spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(index) for index in range(selection.count())]

    def selected_rows(self) -> Array:
        """From the ranges: listing every index of 100,000 rows would take seconds."""
        chosen = np.zeros(len(self.rows.rows), bool)
        for span in self._spans():
            chosen[span.top() : span.bottom() + 1] = True
        return np.flatnonzero(chosen)

    def _selected_columns(self) -> list[int]:
        spans = self._spans()
        return sorted({column for span in spans for column in range(span.left(), span.right() + 1)})

    def _column(self) -> int:
        return max(self.currentIndex().column(), 0)

    def show_row(self, row: int, column: int = 0) -> None:
        """Select a row and scroll to it, with the cursor in this column."""
        self.setCurrentIndex(self.rows.index(row, column))
        self.selectRow(row)
        self.scrollTo(self.rows.index(row, column))

    def copy(self, with_headings: bool = False) -> None:
        """Put the selected cells on the clipboard. Without headings they paste back as they are."""
        decimal, rows, numbers = decimal_mark(), self.rows.rows, self.selected_rows().tolist()
        columns = [self.rows.schema.columns[index] for index in self._selected_columns()]
        headings = [column.one_line(self._document.study.load) for column in columns] if with_headings else []

        def table(monitor: Monitor) -> CopiedTable:
            chosen = (rows[number] for number in monitor.through(numbers))
            cells = ([column.copy(getattr(row, column.field), decimal) for column in columns] for row in chosen)
            return copied_table(cells, headings)

        if len(numbers) > QUICK_ROWS:
            self.message.emit("Copy: working…")
            self.copier.start(table, self._copied)
        else:
            self.copier.stop()
            put_on_clipboard(table(SILENT))

    def _copied(self, table: CopiedTable) -> None:
        put_on_clipboard(table)
        self.message.emit("")

    def cut(self) -> None:
        """Copy the selected cells, then empty them."""
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        """Lay the clipboard's cells over the table from the selection on. A single cell fills the selection."""
        if self.copier.busy:
            self.message.emit("The copy is not ready yet. Paste again in a moment.")
            return
        text, schema = QApplication.clipboard().text(), self.rows.schema
        spans = self._spans()
        top, left = (spans[0].top(), spans[0].left()) if spans else (len(self.rows.rows), 0)
        lines = [line for line in text[:5000].splitlines() if line.strip()]
        if len(lines) > 1 and schema.columns[left].kind in ("load", "cycles") and _needs_the_reader(lines[0]):
            self.table_pasted.emit(text)
        elif len(lines) == 1 and "\t" not in text and spans and len(text) < 5000:
            self._fill("Paste", from_clipboard_text(text, SILENT)[0][0])
        else:
            self._change(
                "Paste",
                text.count("\n"),
                lambda rows, monitor: pasted(
                    schema, rows, top, left, from_clipboard_text(text, monitor), monitor, from_clipboard=True
                ),
            )

    def clear_cells(self) -> None:
        """Empty the selected cells, and keep their rows."""
        self._fill("Clear cells", "")

    def _fill(self, name: str, text: str) -> None:
        spans = [(span.top(), span.left(), span.height(), span.width()) for span in self._spans()]
        schema = self.rows.schema

        def fill(rows: Rows, monitor: Monitor) -> Rows:
            for top, left, height, width in spans:
                # The spare row counts only where it alone is chosen, and something is entered.
                height = min(height, len(rows) - top) or int(bool(text))
                rows = pasted(schema, rows, top, left, [[text] * width] * height, monitor, from_clipboard=True)
            return rows

        self._change(name, sum(span[2] for span in spans), fill)

    def insert_rows(self) -> None:
        """Add as many empty rows as are selected, above the first of them."""
        selected, schema = self.selected_rows(), self.rows.schema
        at, number = (int(selected[0]), selected.size) if selected.size else (len(self.rows.rows), 1)

        def insert(rows: Rows, _: Monitor) -> Rows:
            check_row_count(len(rows) + number, schema.most_rows)
            return rows[:at] + (schema.blank,) * number + rows[at:]

        self._change("Insert rows", 0, insert)

    def delete_rows(self) -> None:
        """Remove every row that has a selected cell."""
        gone = set(self.selected_rows().tolist())
        self._change("Delete rows", 0, lambda rows, _: tuple(row for i, row in enumerate(rows) if i not in gone))

    def sort(self, column: int, descending: bool) -> None:
        """Reorder the study's rows by one column."""
        self._last_sort, by = (column, descending), self.rows.schema.columns[column]
        self._change("Sort", len(self.rows.rows), lambda rows, monitor: sorted_rows(rows, by, descending, monitor))

    def _sort_again(self, column: int) -> None:
        self._finish_typing()
        self.sort(column, self._last_sort == (column, False))

    def _change(self, name: str, size: int, change: Change) -> None:
        """Apply a change at once, or in the background if its `size` in rows is large."""
        rows = self.rows.rows
        if size > QUICK_ROWS:
            self.message.emit(f"{name}: working…")
            self.runner.start(lambda monitor: change(rows, monitor), partial(self._apply, name, change, rows))
            return
        try:
            self._store(name, change(rows, SILENT))
        except InputError as error:
            self.message.emit(str(error))

    def _apply(self, name: str, change: Change, started_from: Rows, rows: Rows) -> None:
        self._finish_typing()
        if started_from is self.rows.rows:
            self.message.emit("")
            self._store(name, rows)
        else:
            # A cell was edited meanwhile, and must not be lost.
            self._change(name, QUICK_ROWS + 1, change)

    def _store(self, name: str, rows: Rows) -> None:
        remark = runout_remark(self.rows.rows, rows) if name == "Paste" else ""
        self.rows.store(name, rows)
        if remark:
            self.message.emit(remark)

    def _explain_cell(self) -> None:
        index = self.currentIndex()
        problem = self.rows.problem(index) if index.isValid() else ""
        self.message.emit(f"Row {index.row() + 1}: {problem}" if problem else "")

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """After Enter, go on to the next row."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._move_down(self.currentIndex())

    def _move_down(self, index: QModelIndex | QPersistentModelIndex) -> None:
        """To the next row; on a new row, to its first cell, as a spreadsheet does after a run of tabs."""
        row = min(index.row() + 1, len(self.rows.rows))
        self.setCurrentIndex(self.rows.index(row, 0 if row == len(self.rows.rows) else index.column()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter moves down, also outside a cell's editor."""
        editing = self.state() == QTableView.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self._move_down(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        """Let Tab leave the table where `_leaves` says so."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._leaves(event):
            return QWidget.focusNextPrevChild(self, event.key() == Qt.Key.Key_Tab)
        return super().event(event)

    def _leaves(self, event: QKeyEvent) -> bool:
        """Tab walks the cells; it leaves the table with Ctrl, or at either end."""
        if event.key() not in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            return False
        end = (len(self.rows.rows), self.rows.columnCount() - 1) if event.key() == Qt.Key.Key_Tab else (0, 0)
        control = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier
        return bool(event.modifiers() & control) or self.currentIndex() == self.rows.index(*end)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Hold the interpreter for the whole repaint, by entering it from Python.

        Otherwise each of its thousands of calls into the model would queue behind a busy worker.
        """
        super().paintEvent(event)


def _needs_the_reader(first_line: str) -> bool:
    """A header row, or text that no spreadsheet split into cells."""
    cells = [cell.strip() for cell in first_line.split("\t") if cell.strip()]
    if len(cells) == 1:
        return not looks_numeric(cells[0]) and any(mark in cells[0] for mark in ",;")
    return not any(looks_numeric(cell) and not any(map(str.isalpha, cell[-2:])) for cell in cells)
