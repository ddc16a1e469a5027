"""The point of a figure that is nearest to the pointer, and its own values in words."""

from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import rounded
from pdldr_gui.figures.axis_choices import along, cut_positions
from pdldr_gui.figures.model import Area, Axis, Figure, Layer, Points, Spans, Tiles

# In pixels. A marker this near the pointer wins over any line through it. A line is read at its own point, unless
# that is further along it than this.
_MARKER_REACH, _CORNER_REACH = 9, 25


@dataclass(frozen=True)
class Reading:
    """Where a point is drawn, in the axes' units, and the lines of text about it."""

    x: float
    y: float
    lines: list[str]


class PointFinder:
    """Searches a figure as it is `shown`, and answers with the numbers of the figure's `own` layers."""

    def __init__(self, own: Figure, shown: Figure) -> None:
        self._own, self._shown = own, shown
        self._outlines = []
        # A layer without a name is only shading.
        for layer in (layer for layer in own.drawn if layer.name):
            positions = cut_positions(layer, own, shown)
            self._outlines.append((layer, positions, self._places(*along(layer, own, positions))))

    def nearest(self, pointer: tuple[float, float], spans: Spans, size: tuple[float, float]) -> Reading | None:
        """The nearest point in sight, on a plot of `size` pixels. `pointer` and `spans` are places on the axes."""
        low, high = np.array(spans).T
        scale = np.array(size) / (high - low)
        # From here on everything is in pixels, with the pointer at the origin.
        frame = (np.array([low, high]) - pointer) * scale + [[-1], [1]]
        found = []
        for layer, positions, places in self._outlines:
            distance, position = _closest(layer, positions, (places - pointer) * scale, frame)
            if np.isfinite(distance):
                found.append((distance, position, layer))
        if not found:
            return None
        _, position, layer = min(found, key=lambda entry: entry[0])
        corner = float(round(position))
        pixels = (self._places(*along(layer, self._own, np.array([corner, position]))) - pointer) * scale
        is_near = np.hypot(*(pixels[0] - pixels[1])) <= _CORNER_REACH and _in_frame(pixels, frame)[0]
        return self._reading(layer, corner if is_near else position)

    def _places(self, x: Array, y: Array) -> Array:
        return np.column_stack([self._shown.x.place(x), self._shown.y.place(y)])

    def _reading(self, layer: Layer, position: float) -> Reading:
        x, y = (float(column[0]) for column in along(layer, self._own, np.array([position])))
        name, values, index = layer.name, (x, y), round(position)
        if layer.data is not None:
            entry = _data_index(index, len(layer.x), len(layer.data[0]))
            values = float(layer.data[0][entry]), float(layer.data[1][entry])
        elif position != index:
            name += ", read off the line"
        if isinstance(layer, Points) and layer.rows is not None:
            name += f", row {layer.rows[index] + 1:,}"
        if isinstance(layer, Tiles):
            name = f"{layer.amount[0]}: {_number(float(layer.amount[1][index]))}"
        lines = [name]
        for axis, label, value, drawn in zip(self._own.axes, layer.labels, values, (x, y), strict=True):
            if label != "":
                text = _name_at(axis, drawn) if axis.names else _number(value)
                lines.append(f"{label or axis.label}: {text}")
        return Reading(x, y, lines)


def _closest(layer: Layer, positions: Array, pixels: Array, frame: Array) -> tuple[float, float]:
    """How far a layer is from the origin, less any head start, and the position on it. `pixels` is (points, 2)."""
    if isinstance(layer, Points | Tiles) or len(pixels) == 1:
        candidates = pixels
    else:
        start, step = pixels[:-1], np.diff(pixels, axis=0)
        with np.errstate(divide="ignore", invalid="ignore"):
            share = np.clip(np.nan_to_num(-(start * step).sum(axis=1) / (step**2).sum(axis=1)), 0, 1)
        candidates = start + share[:, None] * step
        positions = positions[:-1] + share * np.diff(positions)
    distances = np.where(_in_frame(candidates, frame), np.hypot(*candidates.T), np.inf)
    if isinstance(layer, Area) and layer.data is not None and len(pixels) > 1:
        # The floor that joins one bar to the next is no part of either.
        is_floor = (layer.y[np.floor(positions).astype(np.intp)] == 0) & (step[:, 1] == 0)
        distances[is_floor] = np.inf
    best = int(distances.argmin())
    distance = float(distances[best])
    if isinstance(layer, Points) and distance <= _MARKER_REACH:
        distance -= _MARKER_REACH
    elif isinstance(layer, Area) and layer.data is not None and _encloses_origin(pixels):
        # Bars share their edges, so the one under the pointer needs a head start.
        distance -= 1
    return distance, float(positions[best])


def _in_frame(pixels: Array, frame: Array) -> Array:
    return np.asarray(((pixels >= frame[0]) & (pixels <= frame[1])).all(axis=1))


def _encloses_origin(outline: Array) -> bool:
    """By the even-odd rule: a ray to the right crosses the outline an odd number of times."""
    (x1, y1), (x2, y2) = outline.T, np.roll(outline, -1, axis=0).T
    crosses = ((y1 > 0) != (y2 > 0)) & ((x1 * y2 - x2 * y1 > 0) == (y2 > y1))
    return bool(np.count_nonzero(crosses) % 2)


def _data_index(corner: int, corners: int, entries: int) -> int:
    """The entry of `data` that a drawn corner stands for: a bar has four corners, and a filled curve two feet."""
    if corners == entries + 2:
        return min(max(corner - 1, 0), entries - 1)
    return corner * entries // corners


def _name_at(axis: Axis, place: float) -> str:
    return axis.names[min(max(round(place), 0), len(axis.names) - 1)]


def _number(value: float) -> str:
    """A number that was typed or measured, in full; a computed one to four digits."""
    was_typed = value.is_integer() or float(f"{value:.8g}") == value
    return (f"{value:,.15g}" if was_typed else rounded(value, 4)).replace("-", "−")
