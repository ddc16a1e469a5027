"""A figure drawn by pyqtgraph, on the axes that the user chose, with the nearest point's values at the pointer."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_gui.figures.axis_choices import AUTOMATIC, AxisChoice, Choices, with_choices
from pdldr_gui.figures.model import AMBER, Axis, Figure, Points
from pdldr_gui.figures.nearest import PointFinder
from pdldr_gui.plots.drawing import screen_style
from pdldr_gui.plots.items import AxisItem, layer_item, rings
from pdldr_gui.plots.strips import ReadOut, small_font

_PAN = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, 1), Qt.Key.Key_Down: (0, -1)}
_ZOOM = {Qt.Key.Key_Plus: 0.8, Qt.Key.Key_Equal: 0.8, Qt.Key.Key_Minus: 1.25}
_REDRAW_AFTER_MS = 150
_FIRST_DRAW_AFTER_MS = 1
_MOST_RINGS = 500
# Makes a figure anew with more detail between two values of x, or for None as a whole.
Detail = Callable[[tuple[float, float] | None], Figure | None]


class Canvas(QWidget):
    """The plot itself. Zooming and dragging are choices of range like typed ones, so they are kept and exported too.

    Choices are remembered by the titles of the two axes. They thus outlast a new run, n1 or rule, but do not pass to
    another quantity, load or unit. `axis_clicked` carries 0 for x and 1 for y.
    """

    drawn = Signal()
    row_clicked = Signal(int)
    axis_clicked = Signal(int)
    copy_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._own: Figure | None = None
        self._shown: Figure | None = None
        self._detail: Detail | None = None
        self._choices: dict[tuple[str, ...], Choices] = {}
        self._finder: PointFinder | None = None
        self._selected_rows: Array = np.empty(0)
        self._redraw_later = QTimer(self, singleShot=True)
        self._redraw_later.timeout.connect(self.redraw)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    @property
    def figure(self) -> Figure | None:
        """The figure as it is seen, with the chosen axes."""
        if self._own is not None and self._redraw_later.isActive():
            return with_choices(self._own, self.choices)
        return self._shown

    @property
    def choices(self) -> Choices:
        """What the user chose for the axes in sight."""
        return self._choices.get(self._titles(), AUTOMATIC)

    def show_figure(self, figure: Figure, detail: Detail | None = None) -> None:
        """Draw a figure, under any choices made for its axes. With `detail` it is a signal, and zooms in x alone."""
        self._own, self._detail = figure, detail
        if self._shown is None:
            # Building a page and drawing its plots in one turn of the event loop would stall the window.
            self._redraw_later.start(_FIRST_DRAW_AFTER_MS)
        else:
            self.redraw()

    def choose(self, choices: Choices) -> None:
        """Redraw on these axes."""
        if self._own is not None:
            # A scale that is the figure's own is no choice, and leaves nothing to reset.
            x, y = (
                replace(choice, log=None) if choice.log == axis.log else choice
                for choice, axis in zip(choices, self._own.axes, strict=True)
            )
            self._choices[self._titles()] = x, y
            self.redraw()

    def reset_axes(self) -> None:
        """Go back to the figure's own ranges and scales."""
        self.choose(AUTOMATIC)

    def forget_axes(self) -> None:
        """Drop the choices for every figure that was shown here."""
        if self._choices:
            self._choices.clear()
            self.redraw()

    def copy(self) -> None:
        """What Edit > Copy calls on the widget that has the focus."""
        self.copy_requested.emit()

    def redraw(self) -> None:
        """Make every item anew, in the colours of the theme."""
        self._redraw_later.stop()
        if self._own is None:
            return
        if self._shown is None:
            self._build_plot()
        self.box.setMouseEnabled(y=self._detail is None)
        if self._detail:
            low, high = self.choices[0].low, self.choices[0].high
            between = (-math.inf if low is None else low, math.inf if high is None else high)
            self._own = self._detail(None if low is None and high is None else between) or self._own
        self._shown = figure = with_choices(self._own, self.choices)
        self._finder, style, spans = None, screen_style(), figure.spans()
        self.read_out.hide()
        self.view.setBackground(style.paper)
        self.box.clear()
        for axis_item, axis in zip(self.axes.values(), figure.axes, strict=True):
            axis_item.show_axis(axis, style.ink)
        self._fit_titles()
        for layer in figure.drawn:
            item = layer_item(figure, layer, spans, style, self.devicePixelRatioF())
            if isinstance(layer, Points):
                item.sigClicked.connect(self._point_clicked)
            self.box.addItem(item, ignoreBounds=True)
        self._selection = rings(15, AMBER, 2.5)
        self.box.addItem(self._selection, ignoreBounds=True)
        self.highlight(self._selected_rows)
        self.box.setRange(xRange=spans[0], yRange=spans[1], padding=0)
        self.drawn.emit()

    def highlight(self, rows: Array) -> None:
        """Ring the points of these specimen rows."""
        self._selected_rows = rows
        if (figure := self._shown) is None:
            return
        places = [np.empty((2, 0))]
        for layer in figure.drawn:
            if isinstance(layer, Points) and layer.rows is not None:
                chosen = np.flatnonzero(np.isin(layer.rows, rows))[:_MOST_RINGS]
                places.append(np.stack([figure.x.place(layer.x[chosen]), figure.y.place(layer.y[chosen])]))
        self._selection.setData(*np.concatenate(places, axis=1))

    def _titles(self) -> tuple[str, ...]:
        return tuple(axis.label for axis in self._own.axes) if self._own else ()

    def _build_plot(self) -> None:
        """Not before the first figure: it is slow, and a page has plots on tabs that may never be opened."""
        # Put together here, since a PlotWidget would also build a settings dialog and two more axes.
        self.view, grid = pg.GraphicsView(), pg.GraphicsLayout()
        self.view.setCentralItem(grid)
        self.view.setAntialiasing(True)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.viewport().installEventFilter(self)
        self.view.scene().sigMouseClicked.connect(self._scene_clicked)
        grid.setContentsMargins(0, 7, 30, 0)
        grid.setSpacing(0)
        self.box = grid.addViewBox(0, 1, enableMenu=False)
        self.box.disableAutoRange()
        self.box.sigRangeChangedManually.connect(self._keep_zoom)
        self.axes = {side: AxisItem(side, small_font()) for side in ("bottom", "left")}
        for axis, place in zip(self.axes.values(), ((1, 1), (0, 0)), strict=True):
            grid.addItem(axis, *place)
            axis.linkToView(self.box)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view)
        self.read_out = ReadOut(self)

    def _fit_titles(self) -> None:
        # A title is centred on the plot, and not on the canvas, which also holds the other axis.
        self.axes["bottom"].fit_title(self.width() - 40)
        self.axes["left"].fit_title(self.height() - 28)

    def _keep_zoom(self) -> None:
        """Take the range in sight as the user's choice. Redrawing waits until the wheel or the drag pauses."""
        if self._shown is None:
            return
        x, y = map(_zoomed, self.choices, self._shown.axes, self.box.viewRange())
        self._choices[self._titles()] = x, self.choices[1] if self._detail else y
        self.read_out.hide()
        self._redraw_later.start(_REDRAW_AFTER_MS)

    def _point_clicked(self, _scatter: Any, points: Any, event: Any) -> None:
        spot = self.box.mapViewToScene
        nearest = min(points, key=lambda point: (spot(point.pos()) - event.scenePos()).manhattanLength())
        if nearest.data() is not None:
            self.row_clicked.emit(int(nearest.data()))

    def _scene_clicked(self, event: Any) -> None:
        frame, place = self.box.sceneBoundingRect(), event.scenePos()
        if event.button() == Qt.MouseButton.LeftButton and not event.double():
            if place.y() > frame.bottom():
                self.axis_clicked.emit(0)
            elif place.x() < frame.left():
                self.axis_clicked.emit(1)

    def _read_nearest(self, pointer: QPointF) -> None:
        self.read_out.hide()
        if self._own is None or self._shown is None or not self.box.sceneBoundingRect().contains(pointer):
            return
        self._finder = self._finder or PointFinder(self._own, self._shown)
        place, size = self.box.mapSceneToView(pointer), (self.box.width(), self.box.height())
        if reading := self._finder.nearest((place.x(), place.y()), self.box.viewRange(), size):
            x, y = self._shown.x.place(np.array(reading.x)), self._shown.y.place(np.array(reading.y))
            point = self.view.mapFromScene(self.box.mapViewToScene(QPointF(float(x), float(y))))
            self.read_out.show_at(point, reading.lines)

    def eventFilter(self, watched: Any, event: QEvent) -> bool:
        """Follow the pointer over the plot; a double click resets the axes."""
        if event.type() == QEvent.Type.Leave:
            self.read_out.hide()
        elif isinstance(event, QMouseEvent):
            if event.type() == QEvent.Type.MouseButtonDblClick:
                self.reset_axes()
            elif event.type() == QEvent.Type.MouseMove and event.buttons() == Qt.MouseButton.NoButton:
                self._read_nearest(self.view.mapToScene(event.position().toPoint()))
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Fit the axes' titles to the new size."""
        if self._shown is not None:
            self.read_out.hide()
            self._fit_titles()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """+ and − zoom, the arrows move, and Home resets."""
        key = Qt.Key(event.key())
        if self._shown is None:
            super().keyPressEvent(event)
        elif key in _ZOOM:
            self.box.scaleBy((_ZOOM[key], 1 if self._detail else _ZOOM[key]))
            self._keep_zoom()
        elif key in _PAN:
            size = self.box.viewRect()
            self.box.translateBy((0.1 * _PAN[key][0] * size.width(), 0.1 * _PAN[key][1] * size.height()))
            self._keep_zoom()
        elif key == Qt.Key.Key_Home:
            self.reset_axes()
        else:
            super().keyPressEvent(event)


def _zoomed(choice: AxisChoice, axis: Axis, span: list[float]) -> AxisChoice:
    """The choice with the ends in sight, rounded to less than a pixel; unchanged if no axis could have them."""
    ends = axis.value(np.array(span)).tolist()
    widths = [end * (span[1] - span[0]) for end in ends] if axis.log else [ends[1] - ends[0]] * 2
    if axis.paper:
        # Its scale is finest toward 0% and 100%.
        widths = [min(width, end, 100 - end) for width, end in zip(widths, ends, strict=True)]
    low, high = (round(end, 4 - math.floor(math.log10(width or 1))) for end, width in zip(ends, widths, strict=True))
    zoomed = replace(choice, low=low, high=high)
    try:
        zoomed.check(axis.log)
    except InputError:
        return choice
    return zoomed
