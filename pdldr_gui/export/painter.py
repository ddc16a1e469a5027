"""Paints a figure for paper. One routine serves PNG, SVG, PDF and the clipboard, so they cannot differ.

pyqtgraph's own exporters crash or misplace the axes with current Qt. Sizes are in tenths of a point, so
that fonts can be given in whole units and need no hinting.
"""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from pdldr_core.common.arrays import Array
from pdldr_gui.figures.model import Area, Figure, Layer, Line, Points, Tiles
from pdldr_gui.figures.ticks import ticks
from pdldr_gui.plots.drawing import Legend, Style

UNITS_PER_MM = 720 / 25.4
BLACK, WHITE, GREY, RULING = QColor("black"), QColor("white"), QColor("#555555"), QColor("#E2E2E2")
PAPER = Style(BLACK, WHITE, 8.5)
WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
_GAP = 30.0


def paper_font(points: float, bold: bool = False) -> QFont:
    """The sans-serif font of exports, for a painter whose unit is a tenth of a point."""
    font = QFont()
    # Families that other programs have too, or replace with one of the same widths.
    font.setFamilies(["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"])
    font.setStyleHint(QFont.StyleHint.SansSerif)
    # An SVG names only the first family, which must be the one that the text was measured in.
    font.setFamily(QFontInfo(font).family())
    font.setPixelSize(round(10 * points))
    font.setBold(bold)
    # A ligature would hide "fit" from a search of the PDF.
    font.setFeature(QFont.Tag("liga"), 0)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _text_height(text: str, font: QFont, width: float) -> float:
    return QFontMetricsF(font).boundingRect(QRectF(0, 0, width, 1e6), WRAPPED, text).height() if text else 0.0


def paint_figure(painter: QPainter, figure: Figure, frame: QRectF, notice: str = "") -> None:
    """The title and legend above the plot; the caption and the study's notice below it."""
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    painter.fillRect(frame, WHITE)
    room = frame.adjusted(_GAP, _GAP, -_GAP, -_GAP)
    heading, body, small = paper_font(8.5, True), paper_font(7.5), paper_font(6.5)
    footnote = "\n".join(filter(None, [figure.caption, notice[:300]]))
    painter.setPen(BLACK)
    painter.setFont(heading)
    painter.drawText(room, WRAPPED, figure.title)
    room.setTop(room.top() + _text_height(figure.title, heading, room.width()) + _GAP / 2)
    room.setBottom(room.bottom() - _text_height(footnote, small, room.width()))
    painter.setPen(GREY)
    painter.setFont(small)
    painter.drawText(QRectF(room.bottomLeft(), frame.bottomRight() - QPointF(_GAP, 0)), WRAPPED, footnote)
    painter.setFont(body)
    legend = Legend(figure.legend, QFontMetricsF(body), room.width())
    legend.draw(painter, room.topLeft(), PAPER)
    _Plot(painter, figure, room.adjusted(0, legend.height + 1.5 * _GAP, 0, -_GAP), QFontMetricsF(body)).paint()
    painter.restore()


class _Plot:
    """The axes and the layers, in a box that leaves room for the labels."""

    def __init__(self, painter: QPainter, figure: Figure, room: QRectF, metrics: QFontMetricsF) -> None:
        self._painter, self._figure, self._room, self._metrics = painter, figure, room, metrics
        self._across, self._up = figure.spans()
        line = metrics.height()
        self._box = room.adjusted(0, 0, 0, -2 * line - 1.5 * _GAP)
        self._y_ticks = ticks(figure.y, *self._up, int(self._box.height() / (2.2 * line)))
        self._box.setLeft(room.left() + line + 2 * _GAP + self._widest(self._y_ticks))
        # The most ticks whose labels stay clear of one another.
        for most in range(9, 1, -1):
            self._x_ticks = ticks(figure.x, *self._across, most)
            gaps = np.diff(self._x(np.array([place for place, _ in self._x_ticks])))
            if gaps.min(initial=np.inf) > self._widest(self._x_ticks) + line:
                break
        self._box.setRight(room.right() - self._widest(self._x_ticks[-1:]) / 2)

    def _widest(self, labelled: list[tuple[float, str]]) -> float:
        return max((self._metrics.horizontalAdvance(label) for _, label in labelled), default=0.0)

    def _x(self, places: Array) -> Array:
        return self._box.left() + self._box.width() * _share(places, self._across)

    def _y(self, places: Array) -> Array:
        return self._box.bottom() - self._box.height() * _share(places, self._up)

    def paint(self) -> None:
        painter = self._painter
        self._axes()
        painter.save()
        for layer in self._figure.drawn:
            painter.setClipRect(self._box)
            # A marker on the frame is drawn whole.
            painter.setClipping(not isinstance(layer, Points))
            self._layer(layer)
        painter.restore()
        painter.setPen(QPen(BLACK, 5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(self._box)

    def _axes(self) -> None:
        painter, box, metrics = self._painter, self._box, self._metrics
        for place, label in self._x_ticks:
            x = float(self._x(np.array(place)))
            self._ruling(QPointF(x, box.top()), QPointF(x, box.bottom()), QPointF(0, _GAP / 2))
            painter.drawText(
                QPointF(x - metrics.horizontalAdvance(label) / 2, box.bottom() + _GAP + metrics.ascent()), label
            )
        for place, label in self._y_ticks:
            y = float(self._y(np.array(place)))
            self._ruling(QPointF(box.right(), y), QPointF(box.left(), y), QPointF(-_GAP / 2, 0))
            painter.drawText(
                QPointF(box.left() - _GAP - metrics.horizontalAdvance(label), y + metrics.capHeight() / 2), label
            )
        painter.setPen(BLACK)
        self._axis_label(
            self._figure.x.label, QPointF(box.center().x(), self._room.bottom() - metrics.descent()), 0, box.width()
        )
        self._axis_label(
            self._figure.y.label, QPointF(self._room.left() + metrics.ascent(), box.center().y()), -90, box.height()
        )

    def _ruling(self, start: QPointF, end: QPointF, tick: QPointF) -> None:
        self._painter.setPen(QPen(RULING, 4))
        self._painter.drawLine(start, end)
        self._painter.setPen(QPen(BLACK, 5))
        self._painter.drawLine(end, end + tick)

    def _axis_label(self, text: str, middle: QPointF, angle: float, length: float) -> None:
        width = self._metrics.horizontalAdvance(text)
        shrink = min(1.0, (length + 4 * _GAP) / max(width, 1))
        self._painter.save()
        self._painter.translate(middle)
        self._painter.rotate(angle)
        self._painter.scale(shrink, shrink)
        self._painter.drawText(QPointF(-width / 2, 0), text)
        self._painter.restore()

    def _layer(self, layer: Layer) -> None:
        painter = self._painter
        shown = self._figure.visible_points(layer) if isinstance(layer, Points) else slice(None)
        xs, ys = self._x(self._figure.x.place(layer.x[shown])), self._y(self._figure.y.place(layer.y[shown]))
        known = ~(np.isnan(xs) | np.isnan(ys))
        places = [QPointF(x, y) for x, y in zip(xs[known].tolist(), ys[known].tolist(), strict=True)]
        if isinstance(layer, Line):
            painter.setPen(PAPER.pen(layer))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawPolyline(QPolygonF(places))
        elif isinstance(layer, Tiles):
            across, up = self._x(self._figure.x.place(layer.edges(0))), self._y(self._figure.y.place(layer.edges(1)))
            # As one path, so that no seam shows between neighbours.
            path = QPainterPath()
            for (left, right), (bottom, top) in zip(across.T.tolist(), up.T.tolist(), strict=True):
                path.addRect(left, top, right - left, bottom - top)
            painter.fillPath(path, PAPER.fill(layer))
        elif isinstance(layer, Area):
            painter.setPen(PAPER.edge(layer))
            painter.setBrush(PAPER.fill(layer))
            painter.drawPolygon(QPolygonF(places))
        elif isinstance(layer, Points):
            PAPER.draw_markers(
                painter, layer, [place for place in places if self._box.adjusted(-1, -1, 1, 1).contains(place)]
            )


def _share(places: Array, span: tuple[float, float]) -> Array:
    # Renderers overflow on coordinates far outside the page.
    return np.clip((places - span[0]) / (span[1] - span[0]), -50, 50)
