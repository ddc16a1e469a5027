"""The S-N diagram with its bands, and the figures that show how well the curve fits."""

import math

import numpy as np
import scipy

from pdldr_core.common.arrays import Array
from pdldr_core.common.formatting import nominal_percent
from pdldr_core.curve.results import CurveResults, Residuals, Trace
from pdldr_core.wording.curve import basis, model_name
from pdldr_gui.figures.model import (
    BLUE,
    DASHES,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    SKY,
    Area,
    Axis,
    Figure,
    Layer,
    Line,
    Points,
    band,
    point,
    upright,
)
from pdldr_gui.figures.specimens import specimen_points

_LIFE = "Life (cycles)"
_RESIDUAL = "Residual (normal score)"
_MODEL_COLOURS = (GREY, GREEN, PINK)


def _band(name: str, edges: tuple[Trace, Trace], colour: str, opacity: float) -> list[Layer]:
    """The area between a short-lived and a long-lived edge. It runs to the right where that edge is out of sight."""
    short, long = edges
    if not short.cycles.size:
        return []
    end = max(short.cycles.max(), long.cycles.max(initial=0))
    # The edges of a fatigue limit alone are level, and lie one above the other.
    if not long.cycles.size or (np.ptp(short.loads) and long.loads.min() > short.loads.max()):
        long = Trace(np.array([end]), short.loads[:1])
    cycles = np.concatenate([short.cycles, [end], long.cycles[::-1]])
    return [Area(name, cycles, np.concatenate([short.loads, short.loads[-1:], long.loads[::-1]]), colour, opacity)]


def _answer_point(results: CurveResults) -> list[Layer]:
    """The load and the life that the card gives, unless one is unknown or endless."""
    if row := results.asked_life:
        cycles, stress = row.design, row.stress
    else:
        cycles, stress = results.asked_strength.cycles, results.asked_strength.design or 0
    return [point("Answer", cycles, stress, INK, "diamond")] if stress and cycles and cycles < math.inf else []


def _axes(results: CurveResults, lines: list[Layer], points: list[Layer], top: float) -> tuple[Axis, Axis]:
    """They hold every point and the load `top`. A wide band is cut off, and must not squeeze the specimens."""
    lives = np.concatenate([*(layer.x for layer in lines + points), [] if results.has_confidence else [1e6]])
    loads = np.concatenate([*(layer.y for layer in lines + points), [top]])
    shortest, lowest = lives.min(), loads.min()
    marked_lives, marked_loads = (np.concatenate([getattr(layer, side) for layer in points]) for side in "xy")
    if tests := results.curve.tests:
        shortest = max(shortest, min(marked_lives.min() / 1.5, tests.n1.min() / 10))
        lowest = max(lowest, 0.75 * marked_loads.min())
    return (
        Axis(_LIFE, shortest / 1.1, lives.max() * 1.1, log=True),
        Axis(results.study.load.label(), lowest / 1.03, max(top, 1.03 * marked_loads.max(initial=0)), log=True),
    )


def curve_figure(results: CurveResults, with_answer: bool = False) -> Figure | None:
    """The median and the design curve in their bands, over the single-level tests. None without a diagram."""
    if (diagram := results.diagram) is None:
        return None
    study, median = results.study, diagram.quantiles[0.5]
    lines = _band(f"{nominal_percent(study.simulation.band)} of new parts", diagram.band, SKY, 0.18)
    if diagram.median_band:
        name = f"Median, {nominal_percent(study.design.confidence)} interval"
        lines += _band(name, diagram.median_band, GREY, 0.3)
    lines += [
        Line("10% and 90% fail", trace.cycles, trace.loads, INK, "dot", 0.8)
        for trace in (diagram.quantiles[0.1], diagram.quantiles[0.9])
    ]
    lines.append(Line("Median", median.cycles, median.loads, INK, width=1.4))
    lines.append(Line(f"Design curve, {basis(results)}", diagram.design.cycles, diagram.design.loads, GREEN, "dash", 2))
    points = specimen_points(diagram.tests, first_blocks=False) + (_answer_point(results) if with_answer else [])
    caption = (
        "The median and the dotted lines are the best fit. The bands and the design curve allow for its uncertainty."
        if results.has_confidence
        else "The typed curve is taken as exact, so the design curve has no margin for confidence."
    )
    title = f"S-N curve by {model_name(results)}" if results.has_confidence else "Typed S-N curve"
    top = max(diagram.quantiles[0.1].loads.max(initial=0), 1.03 * (results.curve.fatigue_limit or results.curve.origin))
    if not results.curve.model.gives_lives:
        title, top = "Fatigue limit, without a slope", 1.03 * max(layer.y.max(initial=0) for layer in lines)
    return Figure("sn-curve", title, *_axes(results, lines, points, top), lines + points, caption)


def models_figure(results: CurveResults) -> Figure | None:
    """The median curve of each model that could be fitted; None unless there are two."""
    tests, diagram = results.curve.tests, results.diagram
    if tests is None or diagram is None or len(diagram.medians) < 2:
        return None
    lines: list[Layer] = []
    for index, row in enumerate(results.models):
        if trace := diagram.medians.get(row.model.key):
            name = row.model.label.capitalize() + " (in use)" * row.is_chosen
            colour, dash = _MODEL_COLOURS[index % len(_MODEL_COLOURS)], DASHES[0 if row.is_chosen else 1 + index % 3]
            lines.append(Line(name, trace.cycles, trace.loads, colour, dash, 2 if row.is_chosen else 1.4))
    points = specimen_points(tests, first_blocks=False)
    x, y = _axes(results, lines, points, 1.05 * tests.measured.max())
    return Figure("sn-models", "Median curve by each model", x, y, lines + points, "Each at its best fit.")


def _by_outcome(found: Residuals, x: Array, y: Array) -> list[Layer]:
    failed = ~found.runout
    return [
        Points("Failure", x[failed], y[failed], BLUE, "circle", found.rows[failed]),
        Points("Run-out", x[~failed], y[~failed], ORANGE, "arrow", found.rows[~failed]),
    ]


def _reach(found: Residuals) -> float:
    """How far the axis of residuals runs either way. A run-out far to the left says nothing, and may be cut off."""
    telling = np.where(found.runout, np.maximum(found.scores, 0), np.abs(found.scores))
    return max(3.0, 1.1 * float(telling.max()))


def residual_figure(results: CurveResults) -> Figure | None:
    """The load against the residual, which lies along the x axis as the life does on the diagram."""
    if (found := results.residuals) is None:
        return None
    ends, reach = np.array([found.loads.min() / 1.03, found.loads.max() * 1.03]), _reach(found)
    layers: list[Layer] = [Line("Median", np.zeros(2), ends, INK, labels=(None, ""))]
    layers += [
        Line("5% and 95%", np.full(2, score), ends, GREY, "dash", labels=(None, ""))
        for score in scipy.special.ndtri([0.05, 0.95])
    ]
    return Figure(
        "sn-residuals",
        "Residuals",
        Axis(_RESIDUAL, -reach, reach),
        Axis(results.study.load.label(), ends[0], ends[1], log=True),
        layers + _by_outcome(found, found.scores, found.loads),
        "Look for a trend with the load. A run-out's true residual lies further right.",
    )


def residual_probability_figure(results: CurveResults) -> Figure | None:
    """The failures' residuals on normal probability paper, with the run-outs in a row along the bottom."""
    if (found := results.residuals) is None or found.runout.all():
        return None
    reach = max(_reach(found), 1.1 * np.nanmax(np.abs(found.expected)))
    ends, failed = np.array([-reach, reach]), ~found.runout
    low, high = 100 * scipy.special.ndtr(np.clip(ends, -5.5, 5.5))
    floor = np.full(found.runout.sum(), 100 * scipy.special.ndtr(-0.93 * min(reach, 5.5)))
    shares = 100 * scipy.special.ndtr(found.expected[failed])
    layers: list[Layer] = [
        Line("The model", np.clip(ends, -5.5, 5.5), np.array([low, high]), INK),
        Points("Failure", found.scores[failed], shares, BLUE, "circle", found.rows[failed]),
        Points("Run-out", found.scores[~failed], floor, ORANGE, "arrow", found.rows[~failed], labels=(None, "")),
    ]
    return Figure(
        "sn-probability",
        "Probability plot of the residuals",
        Axis(_RESIDUAL, -reach, reach),
        Axis("Share of specimens (%)", low, high, paper="normal"),
        layers,
        "If the model holds, the failures follow the line. Run-outs count in their ranks.",
    )


def limit_figure(results: CurveResults) -> Figure | None:
    """The share of parts that ever fail against the load, with the share that broke at each tested load."""
    if results.diagram is None or (limit := results.diagram.limit) is None or results.limit is None:
        return None
    layers: list[Layer] = []
    if limit.band is not None:
        name = f"{nominal_percent(results.study.design.confidence)} interval"
        layers.append(band(name, limit.loads, 100 * limit.band[0], 100 * limit.band[1], GREY, 0.3))
    layers.append(Line("Best fit" if results.has_confidence else "As typed", limit.loads, 100 * limit.shares, INK))
    if tests := results.curve.tests:
        # Loads that differ in the last digits only are one step of the test plan.
        _, step = np.unique(np.round(np.log(tests.first) / 0.005), return_inverse=True)
        loads, broke = (np.bincount(step, values) / np.bincount(step) for values in (tests.first, ~tests.runout))
        near = (loads >= limit.loads[0]) & (loads <= limit.loads[-1])
        layers.append(Points("Specimens that broke", loads[near], 100 * broke[near], BLUE))
    if results.limit.design:
        layers.append(upright(f"Design limit, {basis(results)}", results.limit.design, 0, 100, GREEN, "dash"))
    return Figure(
        "sn-limit",
        "Fatigue limit",
        Axis(results.study.load.label()),
        Axis("Parts that ever fail (%)", -3, 103),
        layers,
        "A run-out might have broken later, so the specimens may lie below the line." * results.has_confidence,
    )


def staircase_figure(results: CurveResults) -> Figure | None:
    """The tests in the order of the table, with Dixon and Mood's mean; None unless they form a staircase."""
    tests, stairs = results.curve.tests, results.staircase
    if tests is None or stairs is None:
        return None
    tests = tests.select((tests.measured >= 0.99 * min(stairs.levels)) & (tests.measured <= 1.01 * max(stairs.levels)))
    numbers, failed = tests.row + 1.0, ~tests.runout
    ends = np.array([numbers.min(), numbers.max()])
    layers: list[Layer] = [
        Line("", numbers, tests.measured, GREY, width=0.6),
        Line("Dixon and Mood's mean", ends, np.full(2, stairs.mean), INK, "dash", labels=("", None)),
        Points("Failure", numbers[failed], tests.measured[failed], BLUE, "circle", tests.row[failed]),
        Points("Run-out", numbers[~failed], tests.measured[~failed], ORANGE, "arrow", tests.row[~failed]),
    ]
    return Figure("sn-staircase", "Staircase", Axis("Row of the table"), Axis(results.study.load.label()), layers)


def curve_figures(results: CurveResults, with_answer: bool) -> list[Figure | None]:
    """The diagram, and then all that shows how well the curve fits."""
    others = (models_figure, residual_figure, residual_probability_figure, limit_figure, staircase_figure)
    return [curve_figure(results, with_answer), *(figure(results) for figure in others)]
