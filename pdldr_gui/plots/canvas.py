"""A figure drawn by pyqtgraph, with zoom and a cursor read-out."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainterPath, QPalette, QPen
from PySide6.QtWidgets import QApplication, QGraphicsPathItem, QVBoxLayout, QWidget

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import rounded
from pdldr_gui.figures.model import AMBER, Area, Axis, Figure, Layer, Line, Points
from pdldr_gui.figures.ticks import ticks
from pdldr_gui.plots.drawing import Style, marker_path

_PAN = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOM = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}


def screen_style() -> Style:
    palette = QApplication.palette()
    return Style(palette.color(QPalette.ColorRole.Text), palette.color(QPalette.ColorRole.Base), 1.5)


class _Ticks(pg.AxisItem):  # type: ignore[misc]
    """Our own ticks on plain coordinates, since pyqtgraph's log mode skips some kinds of item."""

    def __init__(self, orientation: str) -> None:
        self.axis = Axis("")
        self._labels: dict[float, str] = {}
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setGrid(128)
        self.setZValue(0.5)
        self.setStyle(tickAlpha=30, hideOverlappingLabels=False, tickTextOffset=6)

    def show_axis(self, axis: Axis, ink: QColor) -> None:
        # Each of these lays the label out again, which is slow enough to feel on the slider.
        if ink != self.pen().color() or not self.axis.label:
            self.setPen(ink)
            self.setTextPen(ink)
        if axis.label != self.axis.label:
            self.setLabel(html.escape(axis.label))
        self.axis, self.picture = axis, None
        self.update()

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        room = 72 if self.orientation == "bottom" and not self.axis.names else 28
        self._labels = dict(ticks(self.axis, min(low, high), max(low, high), int(size / room)))
        return [(1.0, list(self._labels))]

    def boundingRect(self) -> QRectF:
        # With a grid on, pyqtgraph would drop the labels at the ends of the axis, such as the 0.
        return super().boundingRect().adjusted(-30, -10, 30, 10)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._labels.get(value, "") for value in values]


class Canvas(QWidget):
    hovered = Signal(str)
    row_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.figure: Figure | None = None
        self._zoomed = False
        self._spans = (0.0, 1.0), (0.0, 1.0)
        self._selection: Any = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def _build_plot(self) -> None:
        """Not before the first figure: it is slow, and a page has plots on tabs that may never be opened."""
        # Put together here, since a PlotWidget would also build a settings dialog and two more axes.
        self.view, grid = pg.GraphicsView(), pg.GraphicsLayout()
        self.view.setCentralItem(grid)
        self.view.setAntialiasing(True)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.viewport().installEventFilter(self)
        self.view.scene().sigMouseMoved.connect(self._read_out)
        grid.setContentsMargins(2, 10, 28, 2)
        grid.setSpacing(0)
        self.box = grid.addViewBox(0, 1, enableMenu=False)
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(self._note_zoom)
        self.axes = {side: _Ticks(side) for side in ("bottom", "left")}
        for axis, place in zip(self.axes.values(), ((1, 1), (0, 0)), strict=True):
            grid.addItem(axis, *place)
            axis.linkToView(self.box)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)

    def show_figure(self, figure: Figure) -> None:
        if self.figure is None:
            self._build_plot()
        same_axes = self.figure is not None and (self.figure.key, self.figure.x, self.figure.y) == (
            figure.key,
            figure.x,
            figure.y,
        )
        self.figure, style = figure, screen_style()
        self._spans = figure.spans()
        self.view.setBackground(style.paper)
        self.box.clear()
        for item, axis in zip(self.axes.values(), (figure.x, figure.y), strict=True):
            item.show_axis(axis, style.ink)
        for layer in figure.drawn:
            self.box.addItem(self._item(figure, layer, style), ignoreBounds=True)
        self._selection = pg.ScatterPlotItem(size=15, pen=pg.mkPen(AMBER, width=2.5), brush=None)
        self._selection.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._selection.setZValue(-1)
        self.box.addItem(self._selection, ignoreBounds=True)
        if not (same_axes and self._zoomed):
            self.reset_zoom()

    def reset_zoom(self) -> None:
        if self.figure is None:
            return
        self.box.setRange(xRange=self._spans[0], yRange=self._spans[1], padding=0)
        self._zoomed = False

    def highlight(self, rows: Array) -> None:
        """Ring the points of these specimen rows."""
        if self.figure is None:
            return
        places = [np.empty((2, 0))]
        for layer in self.figure.drawn:
            if isinstance(layer, Points) and layer.rows is not None:
                chosen = np.flatnonzero(np.isin(layer.rows, rows))[:500]
                places.append(np.stack([self.figure.x.place(layer.x[chosen]), self.figure.y.place(layer.y[chosen])]))
        self._selection.setData(*np.concatenate(places, axis=1))

    def _item(self, figure: Figure, layer: Layer, style: Style) -> Any:
        # Far outside the view, a dashed line would be cut into millions of dashes.
        x, y = (
            np.clip(axis.place(values), low - 20 * (high - low), high + 20 * (high - low))
            for axis, values, (low, high) in zip((figure.x, figure.y), (layer.x, layer.y), self._spans, strict=True)
        )
        if isinstance(layer, Line):
            curve = pg.PlotCurveItem(x, y, pen=self._cosmetic(style.pen(layer)), antialias=True, connect="finite")
            curve.setSegmentedLineMode("off")
            return curve
        if isinstance(layer, Points):
            shown = figure.visible_points(layer)
            scatter = pg.ScatterPlotItem(
                x[shown],
                y[shown],
                symbol=marker_path(layer.marker),
                size=style.marker_size * 1.15,
                pen=pg.mkPen(style.marker_edge(layer), width=0.6),
                brush=style.colour(layer),
                data=None if layer.rows is None else layer.rows[shown],
                antialias=True,
            )
            scatter.sigClicked.connect(self._point_clicked)
            return scatter
        assert isinstance(layer, Area)
        outline: QPainterPath = pg.arrayToQPath(x, y)
        area = QGraphicsPathItem(outline)
        area.setPen(self._cosmetic(style.edge(layer)))
        area.setBrush(style.fill(layer))
        return area

    def _cosmetic(self, pen: QPen) -> QPen:
        pen.setCosmetic(True)
        # A cosmetic pen counts device pixels, so it would be half as thick at 200%.
        pen.setWidthF(pen.widthF() * self.devicePixelRatioF())
        return pen

    def _point_clicked(self, _scatter: Any, points: Any, event: Any) -> None:
        spot = self.box.mapViewToScene
        nearest = min(points, key=lambda point: (spot(point.pos()) - event.scenePos()).manhattanLength())
        if nearest.data() is not None:
            self.row_clicked.emit(int(nearest.data()))

    def _note_zoom(self) -> None:
        self._zoomed = True

    def _read_out(self, position: QPointF) -> None:
        if self.figure is None or not self.box.sceneBoundingRect().contains(position):
            self.hovered.emit("")
            return
        place = self.box.mapSceneToView(position)
        readings = [
            f"{axis.label}: {rounded(10 ** min(value, 300) if axis.log else value)}"
            for axis, value in ((self.figure.x, place.x()), (self.figure.y, place.y()))
            if not axis.names
        ]
        self.hovered.emit("   ".join(readings))

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.hovered.emit("")
        elif isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonDblClick:
            self.reset_zoom()
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _ZOOM:
            self.box.scaleBy((_ZOOM[key], _ZOOM[key]))
            self._note_zoom()
        elif key in _PAN:
            size = self.box.viewRect()
            self.box.translateBy((0.1 * _PAN[key][0] * size.width(), 0.1 * _PAN[key][1] * size.height()))
            self._note_zoom()
        elif key == Qt.Key.Key_Home:
            self.reset_zoom()
        else:
            super().keyPressEvent(event)
