"""Cycles with means against the S-N curve, where their damage comes from, and the mean-stress corrections."""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.results import Results
from pdldr_core.spectrum.pictures import Exceedance
from pdldr_core.spectrum.results import SpectrumResults
from pdldr_gui.figures.history import SignalPicture, load_axis, matrix_figure, matrix_tiles
from pdldr_gui.figures.model import (
    BLUE,
    DASHES,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    Area,
    Axis,
    Figure,
    Layer,
    Line,
    Points,
)

_SHARES_SHOWN = [0.01, 0.1, 1, 3, 10]
# Past this, a report would be mostly pictures of histories.
_MOST_HISTORIES = 12


def _stairs(spectrum: Exceedance, repeats: float, left: float) -> tuple[Array, Array]:
    """From the `left` edge at the largest amplitude, down to 0 at the total of the cycles."""
    cycles = np.repeat(repeats * spectrum.cycles, 2)
    return np.append(left, cycles), np.append(np.repeat(spectrum.amplitudes, 2), 0)


def exceedance_figure(results: Results) -> Figure | None:
    """The cycles that reach each amplitude, in one repeat and in the design life, beside the median S-N curve."""
    spectrum = results.spectrum
    if spectrum is None or not spectrum.exceedance.cycles.size:
        return None
    service, design_life = spectrum.inputs.service, results.answer.point.cycles
    repeats = design_life / service.period if service and design_life and 0 < design_life < 1e15 else None
    left = min(spectrum.exceedance.cycles[0] * min(repeats or 1, 1), 1) / 2
    layers: list[Layer] = [
        Line("One repeat" if service else "The blocks", *_stairs(spectrum.exceedance, 1, left), BLUE, width=1.4)
    ]
    if spectrum.inputs.material.converted.conversion.correction.key != "none":
        layers.append(Line("The same, uncorrected", *_stairs(spectrum.uncorrected, 1, left), BLUE, "dot"))
    if repeats:
        layers.append(Line("The design life", *_stairs(spectrum.exceedance, repeats, left), ORANGE, "dash", 1.4))
    tests = spectrum.inputs.material.lives.tests
    single = tests.single
    right = 10 * max(1e6, *(layer.x.max() for layer in layers), tests.n1[single].max(initial=0))
    top = 1.08 * max(*(layer.y.max() for layer in layers), *spectrum.curve.amplitudes[-1:] / 1.1)
    layers.append(Line("Median S-N curve", spectrum.curve.lives, spectrum.curve.amplitudes, INK, width=1.4))
    broken, stopped = single & ~tests.runout, single & tests.runout
    layers.append(Points("Failure", tests.n1[broken], tests.first[broken], GREY))
    layers.append(Points("Run-out", tests.n1[stopped], tests.first[stopped], GREY, "arrow"))
    x, y = Axis("Cycles", left, right, log=True), Axis(spectrum.load.label(), 0, top)
    caption = f"The cycles that reach at least each amplitude. Amplitudes are at R = {spectrum.load.ratio:g}."
    return Figure("spectrum", "The spectrum against the S-N curve", x, y, layers, caption.replace("= -", "= −"))


def damage_by_amplitude_figure(spectrum: SpectrumResults) -> Figure | None:
    """The share of the damage in each class of amplitude, and of the cycles."""
    damage = spectrum.damage
    if not damage.by_class.any():
        return None
    edges, middles = damage.edges, (damage.edges[:-1] + damage.edges[1:]) / 2
    x = np.column_stack([edges[:-1], edges[:-1], edges[1:], edges[1:]]).ravel()
    bars = (100 * damage.by_class[:, None] * [0, 1, 1, 0]).ravel()
    layers: list[Layer] = [
        Area("Damage", x, bars, ORANGE, 0.85, data=(middles, 100 * damage.by_class)),
        Line("Cycles", np.repeat(edges, 2)[1:-1], np.repeat(100 * damage.cycles_by_class, 2), BLUE),
    ]
    # Small cycles may be nearly all of them, and must not flatten the damage.
    top = min(1.08 * max(layer.y.max() for layer in layers), 2.5 * bars.max())
    x_axis, y_axis = Axis(spectrum.load.label(), 0), Axis("Share (%)", 0, top)
    caption = "By Miner's rule at the median lives."
    return Figure("damage-by-amplitude", "Damage by amplitude", x_axis, y_axis, layers, caption)


def damage_matrix_figure(spectrum: SpectrumResults) -> Figure | None:
    """The share of the damage by the cycles' own mean and range."""
    cycles, load = spectrum.cycles, spectrum.inputs.study.load
    if not spectrum.damage.by_row.any():
        return None
    shares = 100 * spectrum.damage.by_row
    layers = matrix_tiles(2 * cycles.amplitude, cycles.mean, shares, "Damage (%)", ORANGE, _SHARES_SHOWN)
    x, y = load_axis("mean {}", load), load_axis("{} range", load, 0)
    caption = "Each class's share of Miner's damage, in %."
    return Figure("damage-matrix", "Damage matrix", x, y, layers, caption)


def damage_along_figure(spectrum: SpectrumResults) -> Figure | None:
    """How each history's share of the damage grows through its pass."""
    histories, along = spectrum.inputs.study.program.histories, spectrum.damage.along
    if not along or not spectrum.damage.by_row.any():
        return None
    layers: list[Layer] = []
    for part, (positions, shares) in along.items():
        name = f"{part + 1}. {histories[part].label()}" if len(histories) > 1 else histories[part].label()
        colour, dash = PALETTE[part % len(PALETTE)], DASHES[part % len(DASHES)]
        layers.append(Line(name, 100 * positions, 100 * shares, colour, dash, 1.4))
    x, y = Axis("Part of the pass gone by (%)", 0, 100), Axis("Share of the damage (%)", 0)
    caption = "A step marks a damaging event. Each line counts all the passes of its history."
    return Figure("damage-along", "Damage along a pass", x, y, layers, caption)


def corrections_figure(spectrum: SpectrumResults) -> Figure | None:
    """The median life by Miner's rule under each correction that gives one."""
    rows = [row for row in reversed(spectrum.corrections) if row.cycles and np.isfinite(row.cycles)]
    if not rows:
        return None
    service = spectrum.inputs.service
    lives = np.array([row.cycles for row in rows], float) / (service.period if service else 1)
    places, in_use = np.arange(len(rows), dtype=float), np.array([row.is_in_use for row in rows])
    layers: list[Layer] = [
        Points("In use", lives[in_use], places[in_use], ORANGE, "diamond"),
        Points("For comparison", lives[~in_use], places[~in_use], BLUE),
    ]
    x = Axis(f"Median life ({'repeats' if service else 'cycles'})", lives.min() / 1.5, lives.max() * 1.5, log=True)
    y = Axis("Correction", -0.6, len(rows) - 0.4, names=tuple(row.correction.label for row in rows))
    caption = "By Miner's rule, with the S-N curve fitted anew under each."
    return Figure("mean-stress-corrections", "The life under each correction", x, y, layers, caption)


def spectrum_figures(results: Results) -> list[Figure | None]:
    """All of them, and the signal and the matrix of each history, in the order of the report."""
    spectrum, load = results.spectrum, results.study.load
    assert spectrum is not None
    makers = (damage_by_amplitude_figure, damage_matrix_figure, damage_along_figure, corrections_figure)
    figures = [exceedance_figure(results), *(make(spectrum) for make in makers)]
    for number, history in enumerate(results.study.program.histories[:_MOST_HISTORIES], 1):
        figures += [SignalPicture(history, load, number).figure(), matrix_figure(history, load, number)]
    return figures
