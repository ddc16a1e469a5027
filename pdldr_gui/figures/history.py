"""A history's signal and its rainflow matrix."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.loading.overview import Overview
from pdldr_core.study.description import Load
from pdldr_core.study.histories import History, cycle_loads
from pdldr_gui.figures.model import BLUE, ORANGE, Axis, Figure, Layer, Line, Tiles, Waveform

# About one for each pixel across a plot.
_SLICES = 700
_CLASSES = 32
_MOST_SHADES = 5
_FAINTEST = 0.32


def load_axis(what: str, load: Load, low: float | None = None) -> Axis:
    """An axis for a load that is not in the study's measure: "Stress range (MPa)". `what` holds {} for its name."""
    label = what.format((load.name or "Load").lower())
    return Axis(label[0].upper() + label[1:] + (f" ({load.unit})" if load.unit else ""), low)


@dataclass(frozen=True, eq=False)
class SignalPicture:
    """Makes the figure of a history's signal anew for each zoom.

    Attributes:
        number: The history's place in the duty cycle, from 1.
        overview: The whole signal before any crop, while its file's values are at hand. Without it, the figure shows
            the outline that the history keeps.
    """

    history: History
    load: Load
    number: int = 1
    overview: Overview | None = None

    def figure(self, between: tuple[float, float] | None = None) -> Figure | None:
        """The whole signal, with more detail `between` two places. None if there is no signal, only cycles."""
        history, source = self.history, self.history.source
        if self.overview:
            places, values = self.overview.points(_SLICES, between)
        elif history.outline:
            places, values = np.array(history.outline).T
        else:
            return None
        loads = history.scale * values + history.offset
        # A pen of one pixel draws thousands of strokes many times faster than a wider one.
        layers: list[Layer] = [Waveform("Signal", places, loads, BLUE, width=0.66, in_legend=False)]
        if source.crop and self.overview:
            ends = np.array([np.nanmin(loads), np.nanmax(loads)])
            layers += [Line("Crop", np.full(2, at), ends, ORANGE, "dash", labels=(None, "")) for at in source.crop]
        caption = ""
        if not self.overview and places.size < source.points:
            caption = f"An outline of its {source.points:,} points: the highest and the lowest of each short stretch."
        x = Axis("Time (s)" if source.crop_unit == "s" else "Point", float(places[0]), float(places[-1]))
        title = f"Signal: {history.label()}"
        return Figure(f"history-{self.number}-signal", title, x, load_axis("{}", self.load), layers, caption)


def matrix_figure(history: History, load: Load, number: int = 1) -> Figure | None:
    """The cycles of one pass, by mean and range. None if the loads are too large to draw."""
    with np.errstate(over="ignore", invalid="ignore"):
        ranges, means, counts, _ = cycle_loads(history)
    if not (ranges.size and 1e-100 < ranges.max() < 1e100 and np.abs(means).max() < 1e100):
        return None
    layers = matrix_tiles(ranges, means, counts, "Cycles", BLUE)
    caption = "Cycles in one pass. Only this picture uses classes."
    x, y = load_axis("mean {}", load), load_axis("{} range", load, 0)
    return Figure(f"history-{number}-matrix", f"Rainflow matrix: {history.label()}", x, y, layers, caption)


def matrix_tiles(
    ranges: Array, means: Array, amounts: Array, what: str, colour: str, steps: list[float] | None = None
) -> list[Layer]:
    """The `amounts` summed in classes of mean and range, as one layer for each shade.

    A shade starts at each of the rising `steps`, and less than the first is left out. By default they are round
    numbers from 0 up.
    """
    height = ranges.max() / _CLASSES
    lowest = means.min()
    width = max((means.max() - lowest) / (_CLASSES - 1), height / 2)
    across = np.rint((means - lowest) / width).astype(int)
    up = np.minimum(ranges / height, _CLASSES - 1).astype(int)
    cells, cell_of = np.unique(across * _CLASSES + up, return_inverse=True)
    totals = np.bincount(cell_of, amounts)
    x, y = lowest + width * (cells // _CLASSES), height * (cells % _CLASSES + 0.5)
    steps = steps or _round_steps(totals)
    shade = np.searchsorted(steps, totals, "right") - 1
    layers: list[Layer] = []
    for index, opacity in enumerate(np.linspace(1, _FAINTEST, len(steps))[::-1].tolist()):
        name, shown = _shade_name(steps, index), shade == index
        size, amount = (float(width), float(height)), (what, totals[shown])
        layers.append(Tiles(name, x[shown], y[shown], colour, opacity, size=size, amount=amount))
    return layers


def _round_steps(totals: Array) -> list[float]:
    """0, and then the finest of 1, 2, 5, 10 …, of 1, 3, 10 … and of the powers of ten that make few enough shades."""
    lowest, highest = totals.min(), totals.max()
    powers = range(math.floor(math.log10(lowest)), math.floor(math.log10(highest)) + 1)
    for factors in ((1, 2, 5), (1, 3), (1,)):
        steps = [step for power in powers for factor in factors if lowest < (step := factor * 10.0**power) <= highest]
        if len(steps) < _MOST_SHADES:
            break
    return [0, *steps[:: len(steps) // _MOST_SHADES + 1]]


def _shade_name(steps: list[float], index: int) -> str:
    if len(steps) == 1:
        return "Cycles"
    return f"≥ {steps[index]:,.10g}" if steps[index] else f"< {steps[1]:,.10g}"
