"""The small texts around and over a plot: its title and caption, its legend, and the values at the pointer."""

import math

from PySide6.QtCore import QPoint, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPaintEvent, QPalette, QPen, QResizeEvent
from PySide6.QtWidgets import QApplication, QLabel, QSizePolicy, QWidget

from pdldr_gui.figures.model import Layer
from pdldr_gui.plots.drawing import Legend, screen_style
from pdldr_gui.support import theme

_PADDING, _RING = 5, 6


def small_font() -> QFont:
    """The font of a plot's ticks, legend and caption."""
    return theme.scaled(QApplication.font(), theme.SMALL)


class Shortened(QLabel):
    """Plain text that wraps if `wordWrap` is on, and otherwise ends in "…" where its one line is too short."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setMinimumWidth(1)

    def set_wrapping(self, wraps: bool) -> None:
        """Either way the text never asks for more width, so it cannot move the plot's neighbours."""
        self.setWordWrap(wraps)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(wraps)
        self.setSizePolicy(policy)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Shorten only what is painted, so that `text` stays whole for screen readers."""
        if self.wordWrap():
            super().paintEvent(event)
            return
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, text)


class LegendStrip(QWidget):
    """The legend above a plot, as high as its rows."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(small_font())
        self._layers: list[Layer] = []
        self._most_rows: int | None = None

    def show_layers(self, layers: list[Layer], most_rows: int | None) -> None:
        """Entries beyond `most_rows` are only counted."""
        self._layers, self._most_rows = layers, most_rows
        self._fit()
        self.update()

    def _legend(self) -> Legend:
        return Legend(self._layers, QFontMetricsF(self.font()), self.width(), self._most_rows)

    def _fit(self) -> None:
        self.setFixedHeight(math.ceil(self._legend().height))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Another width wraps the entries differently."""
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        """With the routine that also paints the exported legend."""
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._legend().draw(painter, QPointF(0, 0), screen_style())


class ReadOut(QWidget):
    """A ring around one point of a plot, and beside it a box with the point's values."""

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFont(small_font())
        self._canvas = canvas
        self.lines: list[str] = []
        self._point, self._box = QPoint(), QRect()
        self.hide()

    def show_at(self, point: QPoint, lines: list[str]) -> None:
        """`point` is in the canvas's pixels. The box goes up and to the right of it, where there is room."""
        self.lines, room, gap = lines, self._canvas.rect(), 2 * _RING
        size = self.fontMetrics().size(0, "\n".join(lines)) + QSize(2 * _PADDING, 2 * _PADDING)
        left = point.x() + gap if point.x() + gap + size.width() < room.width() else point.x() - gap - size.width()
        top = point.y() - gap - size.height() if point.y() > gap + size.height() else point.y() + gap
        box = QRect(QPoint(max(left, 0), max(min(top, room.height() - size.height()), 0)), size)
        covered = box.united(QRect(point, point).adjusted(-gap, -gap, gap, gap))
        self._point, self._box = point - covered.topLeft(), box.translated(-covered.topLeft())
        self.setGeometry(covered)
        self.setAccessibleName(". ".join(lines))
        self.show()
        self.raise_()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Painted as plain text, since names and units are the user's."""
        palette = self.palette()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(palette.color(theme.QUIET))
            painter.setBrush(palette.color(QPalette.ColorRole.Window))
            painter.drawRoundedRect(self._box.toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.setPen(QPen(palette.color(QPalette.ColorRole.Text), 1.5))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self._point, _RING, _RING)
            painter.drawText(self._box.adjusted(_PADDING, _PADDING, 0, 0), 0, "\n".join(self.lines))
