"""Ranges, scales, the read-out and copying, by clicks and keys."""

import numpy as np
import pytest
from driver import LEFT, coloured
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from support import EXAMPLES, quick, singles

from pdldr_core import Load, Specimen, Study, open_study
from pdldr_gui.figures.model import BLUE, ORANGE, Line
from pdldr_gui.plots.drawing import Legend

ROWS = (*singles({400: [900, 1100], 300: [12000, 163_217]}), Specimen(250.0, 1e7, runout=True))
STUDY = quick(Study(load=Load(unit="MPa"), specimens=ROWS), 256)


@pytest.fixture
def plot(app):
    app.window.computation.automatic = False
    app.load(STUDY)
    app.page.grab()
    return app.page.plot


def open_axes(app, plot):
    app.click(plot.axes_button)
    return plot.axes_editor


def enter(end, text):
    end.setFocus()
    end.selectAll()
    QTest.keyClick(end, Qt.Key.Key_Delete)
    QTest.keyClicks(end, text)
    QTest.keyClick(end, Qt.Key.Key_Return)


def set_range(app, plot, side, low, high):
    editor = open_axes(app, plot)
    enter(editor.rows[side].low, low)
    enter(editor.rows[side].high, high)
    app.click(editor.done)
    app.activate()


def in_sight(plot, side):
    return plot.figure.axes[side].value(np.array(plot.canvas.box.viewRange()[side])).tolist()


def pixel(plot, x, y):
    place = QPointF(float(plot.figure.x.place(x)), float(plot.figure.y.place(y)))
    return plot.canvas.view.mapFromScene(plot.canvas.box.mapViewToScene(place))


def point_at(app, plot, x, y):
    for shift in (5, 4):
        QTest.mouseMove(plot.canvas.view.viewport(), pixel(plot, x, y) + QPoint(shift, 3))
        app.qtbot.wait(5)
    assert plot.canvas.read_out.isVisible()
    return plot.canvas.read_out.lines


def test_a_typed_range_holds_until_reset(app, plot):
    automatic = in_sight(plot, 0)
    assert not plot.reset_button.isVisible()
    set_range(app, plot, 0, "500", "20k")
    assert in_sight(plot, 0) == pytest.approx([500, 20_000])
    app.click(plot.reset_button)
    assert in_sight(plot, 0) == pytest.approx(automatic)


def test_an_emptied_end_is_automatic_again(app, plot):
    top = in_sight(plot, 1)[1]
    set_range(app, plot, 1, "0", "900")
    set_range(app, plot, 1, "0", "")
    assert in_sight(plot, 1) == pytest.approx([0, top])


@pytest.mark.parametrize(
    ("text", "why"), [("0", "cannot reach 0"), ("abc", "not a number"), ("2e6", "must end above"), ("1e300", "large")]
)
def test_a_bad_end_is_explained_and_changes_nothing(app, plot, text, why):
    editor = open_axes(app, plot)
    enter(editor.rows[0].high, "1e6")
    before = in_sight(plot, 0)
    enter(editor.rows[0].low, text)
    assert why in editor.rows[0].error.text()
    QTest.keyClick(editor.rows[0].low, Qt.Key.Key_Escape)
    assert not editor.isVisible()
    assert in_sight(plot, 0) == before


def test_each_axis_has_its_log_switch_and_an_end_at_zero_gives_way(app, plot):
    editor = open_axes(app, plot)
    enter(editor.rows[1].low, "0")
    for axis_row in editor.rows:
        app.click(axis_row.log)
    assert [axis.log for axis in plot.figure.axes] == [False, True]
    assert 200 < in_sight(plot, 1)[0] < 250
    app.click(editor.automatic)
    assert [axis.log for axis in plot.figure.axes] == [True, False]
    app.click(editor.done)


def test_a_named_axis_has_no_switch(app):
    app.load(quick(open_study(EXAMPLES / "synthetic-program.pdldr"), 256))
    page = app.step("program")
    app.tab(next(index for index in range(page.tabs.count()) if page.tabs.widget(index).isAncestorOf(page.shares)))
    editor = open_axes(app, page.shares)
    assert [axis_row.log.isEnabled() for axis_row in editor.rows] == [False, True]
    app.click(editor.done)


def test_clicking_an_axis_opens_its_row(app, plot):
    QTest.mouseClick(plot.canvas.view.viewport(), LEFT, pos=QPoint(25, plot.canvas.height() // 2))
    assert plot.axes_editor.focusWidget() is plot.axes_editor.rows[1].low
    app.click(plot.axes_editor.done)


def test_a_range_outlasts_an_edit_but_not_the_study(app, plot):
    automatic = in_sight(plot, 1)
    set_range(app, plot, 1, "100", "500")
    app.cell(app.page.table, 0, 1)
    app.type("950\n")
    app.settle()
    assert in_sight(plot, 1) == pytest.approx([100, 500])
    app.load(replace(STUDY, title="Another"))
    assert in_sight(plot, 1) == pytest.approx(automatic)


def test_a_range_in_one_unit_is_not_used_for_another(app, plot):
    set_range(app, plot, 1, "100", "500")
    app.fill(app.field("load.unit"), "ksi")
    app.answer("Convert")
    assert in_sight(plot, 1)[1] < 60


def test_zooming_is_a_range_like_any_other(app, plot):
    whole = np.ptp(in_sight(plot, 1))
    plot.canvas.setFocus()
    app.press("+")
    assert plot.figure.y.high - plot.figure.y.low == pytest.approx(0.8 * whole, rel=1e-4)
    app.wait(plot.reset_button.isVisible)
    assert np.ptp(in_sight(plot, 1)) == pytest.approx(0.8 * whole, rel=1e-4)
    app.press("Home")
    assert np.ptp(in_sight(plot, 1)) == pytest.approx(whole)


def test_pointing_gives_the_specimens_own_values_and_row(app, plot):
    assert point_at(app, plot, 163_217, 300) == ["Failure, row 4", "Life (cycles): 163,217", "Stress (MPa): 300"]
    editor = open_axes(app, plot)
    app.click(editor.rows[0].log)
    app.click(editor.done)
    assert point_at(app, plot, 1e7, 250) == ["Run-out, row 5", "Life (cycles): 10,000,000", "Stress (MPa): 250"]


def test_edit_copy_takes_the_figure_with_its_chosen_axes(app, plot):
    def copy():
        QApplication.clipboard().clear()
        QTest.mouseClick(plot.canvas.view.viewport(), LEFT, pos=plot.canvas.rect().center())
        app.menu("Edit", "Copy")
        return QApplication.clipboard().image()

    whole = copy()
    set_range(app, plot, 1, "350", "450")
    part = copy()
    # The legend keeps one marker of each kind: two of four failures go, and the one run-out.
    assert coloured(part, BLUE) == pytest.approx(3 / 5 * coloured(whole, BLUE), rel=0.15)
    assert coloured(part, ORANGE) == pytest.approx(coloured(whole, ORANGE) / 2, rel=0.15)


def test_the_export_has_the_chosen_axes(app, plot, pick, tmp_path):
    set_range(app, plot, 1, "0", "8000")
    path = pick(tmp_path / "figure.svg")
    next(action for action in plot.actions() if "Export" in action.text()).trigger()
    dialog = app.dialog()
    app.choose(dialog.format, "SVG")
    app.click(dialog.buttons.button(dialog.buttons.StandardButton.Save))
    app.settle()
    assert ">8,000<" in path.read_text(encoding="utf-8")


def test_a_long_legend_keeps_to_its_rows(qapp):
    layers = [Line(f"Series {number}", np.ones(1), np.ones(1)) for number in range(12)]
    metrics = QFontMetricsF(qapp.font())
    assert Legend(layers, metrics, 250, most_rows=2).height == pytest.approx(
        2 * Legend(layers[:1], metrics, 250).height
    )
