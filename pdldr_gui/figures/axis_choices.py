"""A figure under the ranges and scales that the user chose, for the screen and for export alike."""

from dataclasses import dataclass, replace

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_gui.figures.model import Axis, Figure, Layer, Points, Tiles, Waveform

# A density's tail falls through hundreds of decades, which would flatten all else on a log axis.
_DECADES_OF_A_CURVE = 5
_CUTS_PER_AXIS = 65
_LARGEST, _SMALLEST_ON_LOG = 1e100, 1e-25


@dataclass(frozen=True)
class AxisChoice:
    """The ends of one axis, in its own units, and its scale. None leaves that to the figure."""

    low: float | None = None
    high: float | None = None
    log: bool | None = None

    def check(self, log: bool) -> None:
        """Refuse ends that an axis of this scale cannot have."""
        ends = [end for end in (self.low, self.high) if end is not None]
        if log and any(end < _SMALLEST_ON_LOG for end in ends):
            raise InputError("A log axis cannot reach 0.", "Use a larger number, or untick Log.")
        if any(abs(end) > _LARGEST for end in ends):
            raise InputError("That number is too large to draw.", "Check its exponent.")
        if len(ends) == 2 and ends[1] - ends[0] <= 1e-9 * abs(ends[0]):
            raise InputError("The axis must end above where it starts.", "Correct one of the two.")

    def on_scale(self, log: bool) -> "AxisChoice":
        """The choice on this scale. An end that a log axis cannot have goes back to automatic."""
        low, high = (None if log and (end or 0) < _SMALLEST_ON_LOG else end for end in (self.low, self.high))
        return AxisChoice(low, high, log)


Choices = tuple[AxisChoice, AxisChoice]
AUTOMATIC: Choices = AxisChoice(), AxisChoice()


def can_be_log(figure: Figure, side: int) -> bool:
    """Whether the x axis (`side` 0) or the y axis (1) has a plain scale of numbers, and any of them above 0."""
    axis = figure.axes[side]
    return not (axis.names or axis.paper) and any(np.any(column > 0) for column in figure.columns(side))


def with_choices(figure: Figure, choices: Choices) -> Figure:
    """The figure on the chosen axes. Each layer's `data` keeps its own points, for the CSV."""
    if choices == AUTOMATIC:
        return figure
    shown = replace(figure, x=_chosen_axis(figure, 0, choices[0]), y=_chosen_axis(figure, 1, choices[1]))
    layers = []
    for layer in figure.drawn:
        x, y = along(layer, figure, cut_positions(layer, figure, shown))
        layers.append(replace(layer, x=x, y=y, data=layer.data or (layer.x, layer.y)))
    caption = " ".join(filter(None, [_left_out(shown), figure.caption]))
    return replace(shown, layers=layers, caption=caption)


def _chosen_axis(figure: Figure, side: int, choice: AxisChoice) -> Axis:
    """An axis with both of its ends fixed."""
    axis = figure.axes[side]
    if choice.log is not None and choice.log != axis.log and can_be_log(figure, side):
        axis = _as_log(figure, side) if choice.log else _as_linear(figure, side)
    choice = choice.on_scale(axis.log)
    start, end = axis.span(figure.columns(side))
    low, high = (
        automatic if typed is None else float(axis.place(np.array(typed)))
        for typed, automatic in ((choice.low, start), (choice.high, end))
    )
    if high <= low:
        # One typed end lies beyond the automatic other, which gives way.
        width = max(end - start, 1e-3 * max(abs(low), abs(high)))
        low, high = (high - width, high) if choice.low is None else (low, low + width)
    low, high = axis.value(np.array([low, high])).tolist()
    return replace(axis, low=low, high=high)


def _as_log(figure: Figure, side: int) -> Axis:
    """Where the linear axis reached 0, this starts under the smallest positive marker, and cuts off curves' tails."""
    axis = figure.axes[side]
    high = axis.high if axis.high is not None and axis.high > 0 else None
    if axis.low is not None and axis.low > 0:
        return replace(axis, log=True)
    positive = [column[np.isfinite(column) & (column > 0)] for column in figure.columns(side)]
    top = high or max(column.max(initial=0) for column in positive)
    lowest = min(
        column.min(initial=top)
        if isinstance(layer, Points)
        else max(column.min(initial=top), top / 10**_DECADES_OF_A_CURVE)
        for layer, column in zip(figure.drawn, positive, strict=True)
    )
    margin = (top / lowest) ** 0.05 if lowest < top else 2.0
    return replace(axis, low=lowest / margin, high=high or top * margin, log=True)


def _as_linear(figure: Figure, side: int) -> Axis:
    """What suited a log axis is never negative, so the margin stops at 0."""
    axis = replace(figure.axes[side], log=False)
    return replace(axis, low=max(axis.span(figure.columns(side))[0], 0.0))


def _left_out(figure: Figure) -> str:
    hidden = sum(
        int(np.count_nonzero((figure.x.log & (layer.x <= 0)) | (figure.y.log & (layer.y <= 0))))
        for layer in figure.drawn
        if isinstance(layer, Points)
    )
    return f"The log scale leaves out {plural(hidden, 'point')} at 0 or less." if hidden else ""


def cut_positions(layer: Layer, own: Figure, shown: Figure) -> Array:
    """Where a layer needs corners to keep its shape on other axes: 2.5 is halfway from its point 2 to point 3.

    A segment is straight on the figure's `own` axes. On another scale it is a curve, and a painter that pulls in a
    far-off end would tilt it. So each slanted segment is cut where it crosses a grid over the `shown` ranges.
    """
    positions = [np.arange(len(layer.x), dtype=float)]
    if isinstance(layer, Points | Tiles | Waveform) or shown is own:
        return positions[0]
    slanted = np.flatnonzero((np.diff(layer.x) != 0) & (np.diff(layer.y) != 0))
    for values, own_axis, axis, span in zip((layer.x, layer.y), own.axes, shown.axes, shown.spans(), strict=True):
        grid = own_axis.place(axis.value(np.linspace(*span, _CUTS_PER_AXIS)))
        places = own_axis.place(values)
        start, end = places[slanted, None], places[slanted + 1, None]
        with np.errstate(divide="ignore", invalid="ignore"):
            share = (grid - start) / (end - start)
        positions.append((slanted[:, None] + share)[(share > 0) & (share < 1)])
    return np.unique(np.concatenate(positions))


def along(layer: Layer, own: Figure, positions: Array) -> tuple[Array, Array]:
    """x and y at these positions of a layer, whose segments are straight on the figure's `own` axes."""
    index = positions.astype(np.intp)
    x, y = (
        np.where(
            positions == index,
            values[index],
            axis.value(np.interp(positions, np.arange(len(values)), axis.place(values))),
        )
        for values, axis in zip((layer.x, layer.y), own.axes, strict=True)
    )
    return x, y
