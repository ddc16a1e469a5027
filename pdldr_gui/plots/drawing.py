"""Pens, markers and the legend, shared by the screen and the exported files."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPalette, QPen, QPolygonF, QTransform
from PySide6.QtWidgets import QApplication

from pdldr_gui.figures.model import INK, Area, Layer, Line, Marker, Points

_DASHES = {"solid": [], "dash": [4.0, 2.5], "dot": [1.0, 2.0], "dash-dot": [5.0, 2.0, 1.0, 2.0]}
_CROSS_ARM = 0.11
_OUTLINES = {
    "arrow": [(-0.45, -0.55), (0.65, 0.0), (-0.45, 0.55)],
    "diamond": [(0.0, -0.6), (0.6, 0.0), (0.0, 0.6), (-0.6, 0.0)],
    "cross": [
        corner
        for x, y in ((1, 0), (0, 1), (-1, 0), (0, -1))
        for corner in (
            (0.7 * x + _CROSS_ARM * y, 0.7 * y - _CROSS_ARM * x),
            (0.7 * x - _CROSS_ARM * y, 0.7 * y + _CROSS_ARM * x),
            (_CROSS_ARM * (x - y), _CROSS_ARM * (y + x)),
        )
    ],
}


def marker_path(marker: Marker) -> QPainterPath:
    """One unit across, centred on the origin."""
    path = QPainterPath()
    if marker == "circle":
        path.addEllipse(QPointF(0, 0), 0.45, 0.45)
    else:
        path.addPolygon(QPolygonF([QPointF(*corner) for corner in _OUTLINES[marker]]))
        path.closeSubpath()
    return path


@dataclass(frozen=True)
class Style:
    """`stroke` is the width of an ordinary line, in the painter's units."""

    ink: QColor
    paper: QColor
    stroke: float

    @property
    def marker_size(self) -> float:
        """The width of a marker, which grows with the lines'."""
        return 5.5 * self.stroke

    def colour(self, layer: Layer) -> QColor:
        """A layer's colour, lightened on dark paper."""
        if layer.colour == INK:
            return QColor(self.ink)
        return QColor(layer.colour).lighter(125 if self.paper.lightness() < 128 else 100)

    def pen(self, line: Line) -> QPen:
        """The pen of a line, with its width and dashes."""
        pen = QPen(self.colour(line), line.width * self.stroke)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if pattern := _DASHES[line.dash]:
            pen.setDashPattern(pattern)
        return pen

    def fill(self, area: Area) -> QColor:
        """The see-through colour inside an area."""
        colour = self.colour(area)
        colour.setAlphaF(area.opacity)
        return colour

    def edge(self, area: Area) -> QPen:
        """The pen around an area, which most lack."""
        return QPen(self.colour(area), 0.6 * self.stroke) if area.edged else QPen(Qt.PenStyle.NoPen)

    def marker_edge(self, points: Points) -> QColor:
        """The paper's colour parts markers that overlap, but would paint over the thin arms of a cross."""
        return self.colour(points) if points.marker == "cross" else self.paper

    def draw_markers(self, painter: QPainter, points: Points, places: list[QPointF]) -> None:
        """Paint a layer's marker at each of `places`, in the painter's units."""
        shape = QTransform.fromScale(self.marker_size, self.marker_size).map(marker_path(points.marker))
        painter.setPen(QPen(self.marker_edge(points), self.stroke / 3))
        painter.setBrush(self.colour(points))
        for place in places:
            painter.drawPath(shape.translated(place))


def screen_style() -> Style:
    """The ink and paper of the theme in use."""
    palette = QApplication.palette()
    return Style(palette.color(QPalette.ColorRole.Text), palette.color(QPalette.ColorRole.Base), 1.5)


class Legend:
    """Entries that flow from left to right and wrap. It stands outside the plot, so it hides no data.

    Entries that do not fit in `most_rows` give way to their count, as in "+3 more".
    """

    def __init__(self, layers: list[Layer], metrics: QFontMetricsF, width: float, most_rows: int | None = None) -> None:
        self._line = metrics.height() * 1.1
        self._swatch, self._metrics = 1.5 * self._line, metrics
        self._entries = self._flow(layers, width)
        kept = len(layers)
        while most_rows and kept > 1 and self._entries[-1][1].y() > (most_rows - 0.5) * self._line:
            kept -= 1
            count = Layer(f"+{len(layers) - kept} more", layers[0].x, layers[0].y)
            self._entries = self._flow([*layers[:kept], count], width)
        self.height = self._entries[-1][1].y() + self._line if layers else 0.0

    def _flow(self, layers: list[Layer], width: float) -> list[tuple[Layer, QPointF]]:
        """Each entry with its top left corner."""
        entries = []
        x = y = 0.0
        for layer in layers:
            needed = self._swatch + 0.3 * self._line + self._metrics.horizontalAdvance(layer.name)
            if x and x + needed > width:
                x, y = 0.0, y + self._line
            entries.append((layer, QPointF(x, y)))
            x += needed + 0.7 * self._line
        return entries

    def draw(self, painter: QPainter, origin: QPointF, style: Style) -> None:
        """Paint the entries, with the legend's top left corner at `origin`."""
        for layer, offset in self._entries:
            box = QRectF(origin + offset, origin + offset + QPointF(self._swatch, self._line))
            middle = box.center()
            if isinstance(layer, Line):
                painter.setPen(style.pen(layer))
                painter.drawLine(QPointF(box.left(), middle.y()), QPointF(box.right(), middle.y()))
            elif isinstance(layer, Area):
                painter.setPen(style.edge(layer))
                painter.setBrush(style.fill(layer))
                painter.drawRect(box.adjusted(style.stroke / 2, 0.2 * self._line, 0, -0.2 * self._line))
            elif isinstance(layer, Points):
                style.draw_markers(painter, layer, [middle])
            painter.setPen(style.ink)
            baseline = middle.y() + self._metrics.capHeight() / 2
            painter.drawText(QPointF(box.right() + 0.3 * self._line, baseline), layer.name)
