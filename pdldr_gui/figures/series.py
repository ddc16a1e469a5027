"""Several series on one S-N diagram."""

import numpy as np

from pdldr_core.series.overview import OneSeries, SeriesOverview
from pdldr_gui.figures.model import DASHES, GREY, PALETTE, Axis, Figure, Layer, Line, Marker, Points

# With the colours and the dashes, these keep series apart in grey print too. The arrow is for run-outs.
_MARKERS: tuple[Marker, ...] = ("circle", "diamond", "cross")
_LONGEST_NAME = 40


def series_figure(overview: SeriesOverview) -> Figure:
    """The overlaid series in colour, each with its median line, and the failures of all others in grey."""
    overlaid = overview.overlaid
    layers = _background([series for name, series in overview.series.items() if name not in overlaid])
    for index, name in enumerate(overlaid):
        layers += _layers(overview.series[name], index)
    x, y = Axis("Life (cycles)", log=True), Axis(overview.study.load.label(), log=True)
    caption = "Single-level tests and their median lines. Arrows mark run-outs."
    return Figure("series", "Series compared", x, y, layers, caption)


def _background(others: list[OneSeries]) -> list[Layer]:
    if not others:
        return []
    failures = [series.tests.select(series.tests.single & ~series.tests.runout) for series in others]
    cycles, loads, rows = map(
        np.concatenate, zip(*((each.n1, each.measured, each.row) for each in failures), strict=True)
    )
    return [Points("Other series", cycles, loads, GREY, "cross", rows)]


def _layers(series: OneSeries, index: int) -> list[Layer]:
    tests, colour = series.tests.select(series.tests.single), PALETTE[index]
    # Names often differ only at their ends, so a long one loses its middle.
    half = _LONGEST_NAME // 2
    name = series.name if len(series.name) <= _LONGEST_NAME else f"{series.name[:half]}…{series.name[-half:]}"
    failed, stopped = tests.select(~tests.runout), tests.select(tests.runout)
    layers: list[Layer] = [
        Points(name, failed.n1, failed.measured, colour, _MARKERS[index % len(_MARKERS)], failed.row),
        Points(
            f"{name}, run-out",
            stopped.n1,
            stopped.measured,
            colour,
            "arrow",
            stopped.row,
            in_legend=not failed.row.size,
        ),
    ]
    if (line := series.line) and line.has_slope:
        loads = np.geomspace(*line.failed_range, 9)
        lives = np.exp(line.log_median(loads[0]).value - line.slope().value * np.log(loads / loads[0]))
        layers.insert(0, Line(f"{name}, median", lives, loads, colour, DASHES[index % len(DASHES)], in_legend=False))
    return layers
