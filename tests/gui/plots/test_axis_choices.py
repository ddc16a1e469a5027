"""What a chosen range or scale does to a figure, and which point is the nearest."""

import numpy as np
import pytest
from support import EXAMPLES, quick

from pdldr_core import open_study, run
from pdldr_gui.figures.axis_choices import AxisChoice, can_be_log, with_choices
from pdldr_gui.figures.knee import joint_figure
from pdldr_gui.figures.model import Area, Axis, Figure, Line, Points, rug
from pdldr_gui.figures.nearest import PointFinder
from pdldr_gui.figures.ticks import ticks

SAME, LOG, LINEAR = AxisChoice(), AxisChoice(log=True), AxisChoice(log=False)
X, Y = Axis("x"), Axis("y")


def figure(*layers, x=X, y=Y):
    return Figure("key", "Title", x, y, list(layers))


def layer(kind, name, x, y, **settings):
    return kind(name, np.array(x, dtype=float), np.array(y, dtype=float), **settings)


def reading(own, x, y, choices=(SAME, SAME)):
    shown = with_choices(own, choices)
    pointer = float(shown.x.place(x)), float(shown.y.place(y))
    return PointFinder(own, shown).nearest(pointer, shown.spans(), (400, 300)).lines


def test_a_power_law_stays_one_on_linear_axes():
    own = figure(layer(Line, "S-N", [1e3, 1e6], [400, 100]), x=Axis("N", log=True), y=Axis("S", log=True))
    line = with_choices(own, (LINEAR, LINEAR)).layers[0]
    lives = np.linspace(2e4, 1e6, 50)
    exact = 400 * (lives / 1e3) ** (np.log(0.25) / np.log(1e3))
    assert np.interp(lives, line.x, line.y) == pytest.approx(exact, rel=0.005)


def test_a_straight_line_through_zero_bends_on_log_axes():
    line = with_choices(figure(layer(Line, "Miner", [0, 1], [1, 0]), layer(Points, "", [0.01], [0.01])), (LOG, LOG))
    x, y = line.layers[0].x[1:-1], line.layers[0].y[1:-1]
    assert np.exp(np.interp(np.log(0.3), np.log(x), np.log(y))) == pytest.approx(0.7, rel=0.002)


def test_a_narrow_range_has_corners_at_its_ends_so_that_no_painter_tilts_the_line():
    line = with_choices(figure(layer(Line, "", [0, 1000], [0, 10])), (AxisChoice(500, 501), SAME)).layers[0]
    assert line.y[(line.x >= 500) & (line.x <= 501)][[0, -1]] == pytest.approx([5, 5.01])


def test_the_csv_keeps_the_figures_own_points():
    line = with_choices(figure(layer(Line, "", [1, 9], [2, 3])), (LOG, SAME)).layers[0]
    assert line.data[0].tolist() == [1, 9]


def test_a_log_axis_holds_every_positive_marker_and_counts_the_others():
    shown = with_choices(figure(layer(Points, "", [1, 2, 3, 4], [-1, 0, 1e-7, 50]), y=Axis("y", 0, 60)), (SAME, LOG))
    assert 1e-8 < shown.y.low < 1e-7
    assert shown.caption == "The log scale leaves out 2 points at 0 or less."


def test_a_log_axis_does_not_follow_a_tail_for_ever():
    assert with_choices(figure(layer(Line, "", [1, 2], [1, 1e-200])), (SAME, LOG)).y.low > 1e-6


@pytest.mark.parametrize("own", [figure(layer(Points, "", [0, -1], [1, 2])), figure(x=Axis("x", names=("a",)))])
def test_names_and_numbers_below_zero_have_no_log_scale(own):
    assert not can_be_log(own, 0)
    assert not with_choices(own, (LOG, SAME)).x.log


@pytest.mark.parametrize(("choice", "end"), [(AxisChoice(low=50), "low"), (AxisChoice(high=-50), "high")])
def test_an_automatic_end_gives_way_to_a_typed_one(choice, end):
    axis = with_choices(figure(layer(Points, "", [1, 2], [1, 2])), (choice, SAME)).x
    assert getattr(axis, end) == getattr(choice, end)
    assert axis.low < axis.high


def test_only_names_in_sight_are_ticked():
    assert ticks(Axis("", names=("a", "b", "c")), 0.5, 1.5, 9) == [(1.0, "b")]


def test_a_marker_wins_over_the_line_through_it():
    own = figure(layer(Line, "Fit", [0, 10], [0, 10]), layer(Points, "Test", [5], [5.1]))
    assert reading(own, 5, 5) == ["Test", "x: 5", "y: 5.1"]


def test_a_line_gives_its_own_point_and_says_when_it_has_none_near():
    own = figure(layer(Line, "Fit", [0, 2, 10], [0, 1 / 3, 1 / 3]))
    assert reading(own, 2.2, 0.33) == ["Fit", "x: 2", "y: 0.3333"]
    assert reading(own, 6, 0.3)[0] == "Fit, read off the line"


def test_a_curve_far_from_the_pointer_still_gives_its_own_point():
    own = figure(layer(Line, "Fit", range(21), [1] * 21), y=Axis("y", 0, 10))
    assert reading(own, 7.3, 9) == ["Fit", "x: 7", "y: 1"]


def test_a_point_out_of_sight_is_not_read():
    own = figure(layer(Points, "Test", [1, 5.1], [1, 1]))
    assert reading(own, 4.9, 1, (AxisChoice(0, 5), SAME))[1] == "x: 1"


def test_a_rug_has_no_height():
    assert reading(figure(rug("Failure", np.array([1234567.0]), 0.03)), 1234567, 0.03) == ["Failure", "x: 1,234,567"]


@pytest.mark.parametrize(("x", "y", "lines"), [(0.99, 5, "A|Block: 2|y: 70"), (1.01, 0.1, "B|Block: 2|y: 60")])
def test_a_bar_gives_its_name_and_its_height(x, y, lines):
    def bars(name, left, heights):
        corners = (np.arange(2)[:, None] + left + [0, 0, 0.4, 0.4]).ravel()
        return Area(name, corners, np.outer(heights, [0, 1, 1, 0]).ravel(), data=(np.array([1, 2]), np.array(heights)))

    own = figure(bars("A", -0.4, [30, 70]), bars("B", 0, [40, 60]), x=Axis("Block", names=("1", "2")))
    assert reading(own, x, y) == lines.split("|")


def test_a_marginal_gives_its_density_and_not_its_height_in_the_picture():
    own = joint_figure(run(quick(open_study(EXAMPLES / "steel-045.pdldr"))).two_level.knee)
    marginal = next(each for each in own.layers if each.labels == (None, "Density"))
    peak = marginal.y.argmax()
    label, number = reading(own, marginal.x[peak], marginal.y[peak])[2].split(": ")
    assert label == "Density"
    assert float(number) == pytest.approx(marginal.data[1].max(), rel=1e-3)
