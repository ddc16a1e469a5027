"""The pop-up in which a plot's ranges are typed and its scales are switched."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QPushButton, QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import parse_number
from pdldr_gui.figures.axis_choices import AUTOMATIC, AxisChoice, can_be_log
from pdldr_gui.figures.model import Figure
from pdldr_gui.plots.canvas import Canvas
from pdldr_gui.support import theme
from pdldr_gui.widgets.check_boxes import CheckBox
from pdldr_gui.widgets.form import column, label_for, row
from pdldr_gui.widgets.labels import Text


def _number_text(value: float, digits: int = 10) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


class AxisRow(QWidget):
    """The two ends and the log switch of one axis. An empty end is automatic, and shows its value in grey."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._choice, self._counts_cycles = AxisChoice(), False
        self._title, self.error = Text(role="strong"), Text(role="error")
        self.low, self.high, self.log = QLineEdit(), QLineEdit(), CheckBox("Log")
        for end in (self.low, self.high):
            end.setFixedWidth(13 * self.fontMetrics().horizontalAdvance("0"))
            end.editingFinished.connect(self.commit)
        self.log.clicked.connect(lambda log: self.chosen.emit(self._choice.on_scale(log)))
        ends = row(label_for("From", self.low), self.low, label_for("to", self.high), self.high, self.log)
        layout = column(self._title, ends, self.error)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(theme.TIGHT)
        self.setLayout(layout)

    def show_axis(self, figure: Figure, side: int, choice: AxisChoice, keep_typing: bool) -> None:
        """Show the x axis (`side` 0) or the y axis (1) of the figure as it is drawn under `choice`."""
        axis = figure.axes[side]
        self._choice, self._counts_cycles = choice, "(cycles)" in axis.label or axis.label.endswith("ycles")
        self._title.setText(f"{'xy'[side]}: {axis.label}" + (" (named, so it has no scale)" if axis.names else ""))
        self.setEnabled(not axis.names)
        self.log.setEnabled(can_be_log(figure, side))
        self.log.setChecked(axis.log)
        in_sight = axis.value(np.array(figure.spans()[side])).tolist()
        for end, typed, value in zip((self.low, self.high), (choice.low, choice.high), in_sight, strict=True):
            end.setPlaceholderText("" if axis.names else _number_text(value, 3))
            if not (keep_typing and end.isModified()):
                end.setText("" if typed is None or axis.names else _number_text(typed))
                end.setCursorPosition(0)
        if not (self.low.isModified() or self.high.isModified()):
            self.error.setText("")

    def commit(self) -> None:
        """Pass on the typed ends, or say what is wrong with them. Both are read, as one may cure the other."""
        if not (self.low.isModified() or self.high.isModified()):
            return
        try:
            choice = replace(
                self._choice, low=self._read(self.low, self._choice.low), high=self._read(self.high, self._choice.high)
            )
            choice.check(self.log.isChecked())
        except InputError as error:
            self.error.setText(str(error))
            return
        self.forget_typing()
        self.chosen.emit(choice)

    def forget_typing(self) -> None:
        """Let the next `show_axis` overwrite what was typed, and `commit` ignore it."""
        self.low.setModified(False)
        self.high.setModified(False)

    def _read(self, end: QLineEdit, untouched: float | None) -> float | None:
        if not end.isModified():
            return untouched
        return parse_number(end.text(), count=self._counts_cycles) if end.text().strip() else None


class AxesEditor(QFrame):
    """Each entry redraws the canvas at once. A click outside closes it, and Esc also drops what is half typed."""

    def __init__(self, canvas: Canvas, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setFrameShape(QFrame.Shape.Box)
        self.setAccessibleName("Axes")
        self._canvas = canvas
        self.rows = AxisRow(), AxisRow()
        for side, axis_row in enumerate(self.rows):
            axis_row.chosen.connect(lambda choice, side=side: self._choose(side, choice))
        self.automatic, self.done = QPushButton("&Automatic"), QPushButton("&Close")
        self.automatic.clicked.connect(self._reset)
        self.done.clicked.connect(self._close_if_valid)
        hint = Text("An empty end is automatic.", "small")
        hint.setWordWrap(False)
        hint.setMinimumWidth(hint.sizeHint().width())
        self.setLayout(column(*self.rows, row((hint, 1), self.automatic, self.done)))
        canvas.drawn.connect(self._follow)

    def open_at(self, button: QWidget, side: int) -> None:
        """Open by the button, with the cursor in the row of that axis: above it if there is room, clear of the plot."""
        self._follow(keep_typing=False)
        self.adjustSize()
        corner, screen = button.mapToGlobal(QPoint(button.width(), 0)), button.screen().availableGeometry()
        above = corner.y() - self.height()
        left = min(max(corner.x() - self.width(), screen.left()), screen.right() - self.width())
        self.move(left, above if above >= screen.top() else corner.y() + button.height())
        self.show()
        self.rows[side if self.rows[side].isEnabled() else 1 - side].low.setFocus()

    def _follow(self, keep_typing: bool = True) -> None:
        if (figure := self._canvas.figure) is None or (keep_typing and not self.isVisible()):
            return
        for side, axis_row in enumerate(self.rows):
            axis_row.show_axis(figure, side, self._canvas.choices[side], keep_typing)

    def _choose(self, side: int, choice: AxisChoice) -> None:
        x, y = self._canvas.choices
        self._canvas.choose((x, choice) if side else (choice, y))
        # An entry that the other scale refused may suit this one.
        self.rows[side].commit()

    def _reset(self) -> None:
        for axis_row in self.rows:
            axis_row.forget_typing()
        self._canvas.choose(AUTOMATIC)

    def _close_if_valid(self) -> None:
        for axis_row in self.rows:
            axis_row.commit()
        if not any(axis_row.error.text() for axis_row in self.rows):
            self.close()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc closes the pop-up without taking what is being typed."""
        if event.key() == Qt.Key.Key_Escape:
            for axis_row in self.rows:
                axis_row.forget_typing()
        super().keyPressEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        """A click outside ends the entry, as leaving any field does."""
        for axis_row in self.rows:
            axis_row.commit()
            axis_row.forget_typing()
