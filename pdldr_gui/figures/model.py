"""What a figure is made of."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import scipy

from pdldr_core.common.arrays import Array

# Drawn in the text colour of the theme, or black on paper.
INK = "ink"
GREY = "#8C8C8C"
BLUE, ORANGE, GREEN, PINK, SKY, AMBER = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#56B4E9", "#E69F00"
# Okabe and Ito's colours, which stay apart under colour blindness.
PALETTE = (BLUE, ORANGE, GREEN, PINK, SKY, AMBER)

Dash = Literal["solid", "dash", "dot", "dash-dot"]
Marker = Literal["circle", "arrow", "diamond", "cross"]
DASHES: tuple[Dash, ...] = ("solid", "dash", "dash-dot", "dot")
MARKERS: tuple[Marker, ...] = ("circle", "diamond", "cross", "arrow")
Paper = Literal["", "normal", "weibull"]
Spans = tuple[tuple[float, float], tuple[float, float]]
# Many points are thinned to one in each cell of a grid, with this many cells across the range in sight.
_CELLS = 250
# Probability paper has no place for 0% or 100%, and ends this near to them.
_RAREST = 1e-9


@dataclass(frozen=True, eq=False)
class Layer:
    """Layers that share a name share a legend entry; one without a name, or with `in_legend=False`, has none.

    `data` holds the true numbers for the CSV where `x` and `y` are scaled to fit the picture.
    `labels` name the two numbers at the pointer where the axes' titles do not; "" leaves one out.
    """

    name: str
    x: Array
    y: Array
    colour: str = INK
    in_legend: bool = field(default=True, kw_only=True)
    data: tuple[Array, Array] | None = field(default=None, kw_only=True)
    labels: tuple[str | None, str | None] = field(default=(None, None), kw_only=True)


@dataclass(frozen=True, eq=False)
class Line(Layer):
    """Points joined in order. `width` is a multiple of an ordinary line's."""

    dash: Dash = "solid"
    width: float = 1.0


@dataclass(frozen=True, eq=False)
class Waveform(Line):
    """A signal, whose points are too many and too close to need more corners on other axes."""


@dataclass(frozen=True, eq=False)
class Area(Layer):
    """A filled outline. `edged` also draws the outline, for a fill too pale to show where it ends."""

    opacity: float = 0.25
    edged: bool = False


@dataclass(frozen=True, eq=False)
class Tiles(Area):
    """Filled rectangles of one `size`, centred on `x` and `y`. `amount` names and holds the number in each."""

    size: tuple[float, float] = field(kw_only=True)
    amount: tuple[str, Array] = field(kw_only=True)

    def edges(self, side: int) -> Array:
        """Where each starts and ends in x (`side` 0) or in y (1), of shape (2, tiles)."""
        return (self.y if side else self.x) + self.size[side] * np.array([[-0.5], [0.5]])


@dataclass(frozen=True, eq=False)
class Points(Layer):
    """Separate markers. `rows` gives each one's row in the specimen table, counted from 0."""

    marker: Marker = "circle"
    rows: Array | None = None


@dataclass(frozen=True)
class Axis:
    """An end that is None is fitted to the layers. `names` label the positions 0, 1, 2 … in place of numbers.

    With a `paper`, the values are percentages, spaced so that the CDF of that distribution is a straight line.
    """

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    names: tuple[str, ...] = ()
    paper: Paper = ""

    def place(self, values: Array) -> Array:
        """Where values lie along the axis: their logarithms, if it is logarithmic."""
        values = np.asarray(values, dtype=float)
        if self.paper:
            shares = np.clip(values / 100, _RAREST, 1 - _RAREST)
            return scipy.special.ndtri(shares) if self.paper == "normal" else np.log(-np.log1p(-shares))
        return np.log10(np.maximum(values, 1e-30)) if self.log else values

    def value(self, places: Array) -> Array:
        """The values that lie at these places: the inverse of `place`."""
        if self.paper == "normal":
            return 100 * scipy.special.ndtr(places)
        if self.paper == "weibull":
            return -100 * np.expm1(-np.exp(np.minimum(places, 5)))
        return 10 ** np.clip(places, -300, 300) if self.log else places

    def span(self, columns: list[Array]) -> tuple[float, float]:
        """The places of the two ends: as given, or 5% beyond the values in `columns` that the scale can show."""
        values = np.concatenate([np.asarray(column, dtype=float) for column in columns] or [np.empty(0)])
        places = self.place(values[np.isfinite(values) & ((values > 0) | (not self.log))])
        low, high = (places.min(), places.max()) if places.size else (0.0, 1.0)
        margin = 0.05 * (high - low) or (0.3 if self.log else 0.1 * abs(high) or 1.0)
        low = low - margin if self.low is None else self.place(np.array(self.low))
        high = high + margin if self.high is None else self.place(np.array(self.high))
        return float(low), float(high if high > low else low + 1)


@dataclass(frozen=True, eq=False)
class Figure:
    """One definition for the screen, the exported image and its CSV. `key` names its files."""

    key: str
    title: str
    x: Axis
    y: Axis
    layers: list[Layer]
    caption: str = ""

    @property
    def axes(self) -> tuple[Axis, Axis]:
        """x and y, for code that treats both alike and calls them side 0 and side 1."""
        return self.x, self.y

    @property
    def drawn(self) -> list[Layer]:
        """The layers that have any points, from back to front."""
        return [layer for layer in self.layers if len(layer.x)]

    @property
    def legend(self) -> list[Layer]:
        """One layer for each entry of the legend."""
        return list({layer.name: layer for layer in self.drawn if layer.in_legend and layer.name}.values())

    @property
    def texts(self) -> list[str]:
        """All the words in the figure, for the glossary to explain."""
        return [self.title, self.x.label, self.y.label, *(layer.name for layer in self.legend), self.caption]

    def columns(self, side: int) -> list[Array]:
        """The x values (`side` 0) or the y values (1) of each drawn layer."""
        return [
            layer.edges(side).ravel() if isinstance(layer, Tiles) else np.asarray(layer.y if side else layer.x, float)
            for layer in self.drawn
        ]

    def spans(self) -> Spans:
        """The places at which x and y start and end."""
        return self.x.span(self.columns(0)), self.y.span(self.columns(1))

    def visible_points(self, points: Points) -> Array:
        """Indices of the points to draw: where they are thousands, one of each that would cover the others."""
        if len(points.x) <= 2000:
            return np.arange(len(points.x))
        across, up = (
            (np.clip((axis.place(values) - low) / (high - low), -0.5, 1.5) * _CELLS + _CELLS).astype(np.intp)
            for axis, values, (low, high) in zip(self.axes, (points.x, points.y), self.spans(), strict=True)
        )
        return np.unique(across * 3 * _CELLS + up, return_index=True)[1]


def band(name: str, x: Array, low: Array, high: Array, colour: str, opacity: float = 0.25, edged: bool = False) -> Area:
    """The area between two curves over the same `x`."""
    return Area(name, np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]), colour, opacity, edged)


def steps(x: Array, y: Array) -> tuple[Array, Array]:
    """The outline of an empirical CDF that reaches `y` at each `x`; at most a thousand steps."""
    kept = np.unique(np.linspace(0, len(x) - 1, min(len(x), 1000)).round().astype(np.intp))
    return np.repeat(x[kept], 2), np.concatenate([[0], np.repeat(y[kept], 2)[:-1]])[: 2 * kept.size]


def point(name: str, x: float, y: float, colour: str = INK, marker: Marker = "cross") -> Points:
    """A single marker."""
    return Points(name, np.array([x]), np.array([y]), colour, marker)


def upright(name: str, x: float, low: float, high: float, colour: str = GREY, dash: Dash = "dot") -> Line:
    """A vertical line that marks one value of x."""
    return Line(name, np.array([x, x]), np.array([low, high]), colour, dash, labels=(None, ""))


def rug(name: str, x: Array, height: float, colour: str = INK, marker: Marker = "circle") -> Points:
    """Markers in a row along the x axis, at a height that means nothing."""
    return Points(name, x, np.full(len(x), height), colour, marker, labels=(None, ""))
