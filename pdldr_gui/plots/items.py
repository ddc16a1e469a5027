"""The pyqtgraph items that draw a figure's axes and layers."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainterPath, QPen
from PySide6.QtWidgets import QGraphicsPathItem

from pdldr_gui.figures.model import Area, Axis, Figure, Layer, Line, Points, Spans, Tiles
from pdldr_gui.figures.ticks import ticks
from pdldr_gui.plots.drawing import Style, marker_path

# Pixels for each tick's label, across the page and up it.
_ROOM_ACROSS, _ROOM_UP = 72, 28


class AxisItem(pg.AxisItem):  # type: ignore[misc]
    """Our own ticks on plain coordinates, since pyqtgraph's log mode skips some kinds of item."""

    def __init__(self, orientation: str, font: QFont) -> None:
        self.axis = Axis("")
        self._labels: dict[float, str] = {}
        self._title = ""
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setGrid(128)
        self.setZValue(0.5)
        self.setStyle(tickAlpha=30, hideOverlappingLabels=False, tickTextOffset=4, tickFont=font)
        self.label.setFont(font)

    def show_axis(self, axis: Axis, ink: QColor) -> None:
        """Take this axis's title, scale and names. The range comes from the view."""
        # Each of these lays the label out again, which is slow enough to feel on the slider.
        if ink != self.pen().color() or not self.axis.label:
            self.setPen(ink)
            self.setTextPen(ink)
        self.axis, self.picture = axis, None
        self.update()

    def fit_title(self, pixels: int) -> None:
        """Shorten a title that is longer than this in the middle, so that its symbol and its unit remain."""
        title = QFontMetrics(self.label.font()).elidedText(self.axis.label, Qt.TextElideMode.ElideMiddle, pixels)
        if title != self._title:
            self._title = title
            self.setLabel(html.escape(title))

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        """One level of ticks, as many as `size` pixels have room for."""
        room = _ROOM_ACROSS if self.orientation == "bottom" and not self.axis.names else _ROOM_UP
        if self.axis.names and self.orientation != "bottom":
            # Unlike a number, a name that is left out cannot be told from its neighbours.
            room = QFontMetrics(self.label.font()).height() + 2
        self._labels = dict(ticks(self.axis, min(low, high), max(low, high), int(size / room)))
        return [(1.0, list(self._labels))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        """The labels that came with the latest ticks."""
        return [self._labels.get(value, "") for value in values]

    def boundingRect(self) -> QRectF:
        """Widened, since with a grid on pyqtgraph would drop the labels at the ends of the axis, such as the 0."""
        return super().boundingRect().adjusted(-30, -10, 30, 10)


def layer_item(figure: Figure, layer: Layer, spans: Spans, style: Style, pixel_ratio: float) -> Any:
    """The item that draws one layer. A marker's `data` is its specimen's row, if it has one."""
    # Far outside the view, a dashed line would be cut into millions of dashes.
    x, y = (
        np.clip(axis.place(values), low - 20 * (high - low), high + 20 * (high - low))
        for axis, values, (low, high) in zip(figure.axes, (layer.x, layer.y), spans, strict=True)
    )
    if isinstance(layer, Line):
        curve = pg.PlotCurveItem(x, y, pen=_cosmetic(style.pen(layer), pixel_ratio), antialias=True, connect="finite")
        curve.setSegmentedLineMode("off")
        return curve
    if isinstance(layer, Points):
        shown = figure.visible_points(layer)
        return pg.ScatterPlotItem(
            x[shown],
            y[shown],
            symbol=marker_path(layer.marker),
            size=style.marker_size * 1.15,
            pen=pg.mkPen(style.marker_edge(layer), width=0.6),
            brush=style.colour(layer),
            data=None if layer.rows is None else layer.rows[shown],
            antialias=True,
        )
    assert isinstance(layer, Area)
    area = QGraphicsPathItem(_tiles(figure, layer) if isinstance(layer, Tiles) else pg.arrayToQPath(x, y))
    area.setPen(_cosmetic(style.edge(layer), pixel_ratio))
    area.setBrush(style.fill(layer))
    return area


def _tiles(figure: Figure, layer: Tiles) -> QPainterPath:
    path = QPainterPath()
    across, up = (axis.place(layer.edges(side)).T.tolist() for side, axis in enumerate(figure.axes))
    for (left, right), (bottom, top) in zip(across, up, strict=True):
        path.addRect(left, bottom, right - left, top - bottom)
    return path


def rings(size: int, colour: QColor | str, width: float) -> Any:
    """An item that rings the points given to its `setData`, and lets clicks through to them."""
    item = pg.ScatterPlotItem(size=size, pen=pg.mkPen(colour, width=width), brush=None)
    item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
    item.setZValue(-1)
    return item


def _cosmetic(pen: QPen, pixel_ratio: float) -> QPen:
    pen.setCosmetic(True)
    # A cosmetic pen counts device pixels, so it would be half as thick at 200%.
    pen.setWidthF(pen.widthF() * pixel_ratio)
    return pen
