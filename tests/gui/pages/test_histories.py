"""Importing histories, the duty cycle, mean stress and their pictures, by clicks and keys."""

import numpy as np
import pandas as pd
import pytest
from driver import LEFT, coloured
from msgspec.structs import replace
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from recordings import road, write_log, write_rpc
from support import EXAMPLES, quick

from pdldr_core import Block, Design, KnownCurve, Load, Program, Question, SNCurve, Study, open_history, open_study
from pdldr_gui.export.images import Size, render_image, write_figure
from pdldr_gui.figures.catalogue import all_figures
from pdldr_gui.figures.history import matrix_figure
from pdldr_gui.figures.model import BLUE
from pdldr_gui.model.history_edits import proposed_scale
from pdldr_gui.project_files.history_dialog import HistoryDialog
from pdldr_gui.project_files.import_dialog import ImportDialog

# A million cycles at an amplitude of 100 MPa, with k = 5.
HANDBOOK = quick(
    Study(
        question=Question(kind="program"),
        load=Load(unit="MPa", measure="amplitude", ratio=-1.0),
        sn_curve=SNCurve(known=KnownCurve(stress=100, life=1e6, slope=5, scatter=0.3)),
    ),
    samples=256,
)


@pytest.fixture
def log(tmp_path):
    return write_log(tmp_path / "track.csv")


def with_histories(*histories, **fields):
    return replace(HANDBOOK, program=Program(histories=histories), **fields)


def drop(app, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(app.window, QDragEnterEvent(QPointF(9, 9), *how))
    QApplication.sendEvent(app.window, QDropEvent(QPointF(9, 9), *how))
    return app.dialog()


def choose_channel(app, row):
    channels = app.dialog().channels
    QTest.mouseClick(channels.viewport(), LEFT, pos=channels.visualItemRect(channels.item(row)).center())
    return app.dialog()


def enter(app, field, text):
    app.fill(field, text)
    return app.dialog()


def test_from_a_dropped_log_to_a_life(app, log):
    app.load(HANDBOOK)
    app.step("specimens")
    dialog = drop(app, log)
    assert isinstance(dialog, HistoryDialog)
    dialog.activateWindow()
    app.wait(dialog.channels.hasFocus)
    assert app.dialog().preview.channel is None
    choose_channel(app, 0)
    assert "The values are in kN" in dialog.problem.text()
    assert not dialog.import_button.isEnabled()
    for field, text in ((dialog.scale, "50"), (dialog.offset, "20"), (dialog.gate, "0.2"), (dialog.start, "10")):
        enter(app, field, text)
    assert "It lasts 30 s" in dialog.total.text()
    app.click(dialog.import_button)
    expected = open_history(log, "Force", scale=50, offset=20, gate=0.2, crop=(10, np.inf))
    assert app.study.program.histories == (expected,)
    assert app.window.workspace.key == "histories"
    ranges, _, counts, _ = np.array(expected.cycles).T
    assert app.results.miner_sum == pytest.approx(counts @ (50 * ranges / 200) ** 5 / 1e6, rel=1e-6)
    app.step("program")
    assert "hours" in app.card.details.text()
    assert app.card.number.text().endswith("repeats")
    assert app.bar.unit.value() == "repeats"
    app.press("Ctrl+Z")
    assert app.study == HANDBOOK


def test_opening_a_history_on_the_start_page_begins_a_study_in_its_unit(app, tmp_path):
    app.window.files.open(write_rpc(tmp_path / "rig.rsp", {"Axle": np.arange(20) % 7 - 3}))
    dialog = app.dialog()
    assert not dialog.choices["layout"].isVisible()
    app.click(dialog.import_button)
    app.settle()
    assert app.study.question.kind == "program"
    assert app.study.load.label() == "Force (kN)"
    assert "no fatigue tests yet" in app.window.computation.blocker.text


def test_a_further_history_joins_the_duty_cycle_and_is_the_one_shown(app, log):
    app.load(with_histories(open_history(log, "Force", scale=40)))
    drop(app, write_log(log.with_name("kerb.csv"), 300, ["Stress (ksi)"]))
    app.click(app.dialog().import_button)
    assert [history.scale for history in app.study.program.histories] == [40, 6.89475729]
    assert app.page.fields["name"].edit.text() == "kerb"


def test_a_file_taken_for_a_history_can_be_read_as_a_table(app, log):
    app.load(HANDBOOK)
    app.click(drop(app, log).specimens_button)
    assert isinstance(app.dialog(), ImportDialog)


def test_a_list_waits_for_range_or_amplitude_and_replaces_the_blocks(app, tmp_path, pick):
    app.load(replace(HANDBOOK, program=Program(blocks=(Block(100.0, 5.0),))))
    pick(tmp_path / "spectrum.csv").write_text("stress,cycles\n100,5\n50,1000\n")
    app.click(app.step("histories").import_button)
    dialog = app.dialog()
    assert "ranges or amplitudes" in dialog.problem.text()
    assert not dialog.import_button.isEnabled()
    app.choose(dialog.choices["layout"], "by amplitude")
    assert app.dialog().import_button.text() == "Rep&lace the blocks"
    app.click(dialog.import_button)
    assert [row[:3] for row in app.study.program.histories[0].cycles] == [(100, 0, 1000), (200, 0, 5)]
    assert app.study.program.blocks == ()


def test_zooming_shows_every_point_and_crops_a_spike_away(app, tmp_path):
    values = 50 * road(100_000)
    values[100] = 900
    np.savetxt(path := tmp_path / "peaks.txt", values, "%.3f")
    app.load(HANDBOOK)
    dialog = drop(app, path)
    assert "1 spike, at point 101" in dialog.notes.toPlainText()
    canvas = dialog.signal.canvas
    assert len(dialog.signal.figure.layers[0].x) < 1500
    assert dialog.signal.figure.layers[0].y.max() == 900
    viewport = canvas.view.viewport()
    # The plot is laid out when it is first painted.
    dialog.grab()
    middle, nothing = canvas.box.sceneBoundingRect().center(), Qt.KeyboardModifier.NoModifier
    wheel = (
        middle,
        viewport.mapToGlobal(middle),
        QPoint(),
        QPoint(0, 2400),
        Qt.MouseButton.NoButton,
        nothing,
        Qt.ScrollPhase.NoScrollPhase,
    )
    with app.qtbot.waitSignal(canvas.drawn):
        QApplication.sendEvent(viewport, QWheelEvent(*wheel, False))
    figure = dialog.signal.figure
    in_sight = (figure.layers[0].x >= figure.x.low) & (figure.layers[0].x <= figure.x.high)
    assert figure.layers[0].y[in_sight] == pytest.approx(
        values[int(np.ceil(figure.x.low)) - 1 : int(figure.x.high)], abs=1e-3
    )
    assert canvas.choices[1].low is None
    app.click(dialog.crop_button)
    assert app.dialog().preview.history.source.points == in_sight.sum()
    assert "No gaps" in dialog.notes.toPlainText()


def test_the_duty_cycle_is_edited_and_a_missing_distance_is_led_to(app, log):
    first, second = (replace(open_history(log, number, scale=40), name=number) for number in "23")
    design = Design(required_life=100, required_unit="km")
    app.load(with_histories(replace(first, distance=2.0), second, design=design))
    app.click(app.card.button)
    page = app.page
    assert page.fields["distance"].edit.hasFocus()
    app.type("0.5\n")
    app.fill(page.fields["repeats"], "4")
    app.fill(page.fields["scale"], "0")
    assert page.fields["scale"].error.text() == "Use a scale other than 0."
    app.press("Esc")
    app.click(page.up)
    assert app.study.program.histories[0] == replace(second, distance=0.5, repeats=4.0)
    assert page.list.table[1] == ["3", "4", "40.0", "0.500"]
    assert app.results.program.service.convert(1, "repeats", "km") == 4
    app.click(page.remove)
    assert [history.name for history in app.study.program.histories] == ["2"]
    assert page.fields["distance"].edit.text() == "2"


def test_counting_again_asks_for_the_file_and_keeps_the_settings(app, log, pick):
    earlier = replace(open_history(log, "Strain", scale=40), name="Track", repeats=3.0, distance=2.0)
    app.load(with_histories(earlier))
    page = app.step("histories")
    assert "An outline of its 4,000 points" in page.signal.figure.caption
    pick(write_log(log.with_name("other.csv"), 500))
    app.click(page.again)
    assert "checksum differs" in app.dialog().notes.toPlainText()
    app.dialog().reject()
    pick(log)
    app.click(page.again)
    app.click(enter(app, app.dialog().gate, "0.3").import_button)
    (history,) = app.study.program.histories
    assert replace(history, cycles=()) == replace(earlier, cycles=(), source=replace(earlier.source, gate=0.3))
    assert min(row[0] for row in history.cycles) >= 0.3
    assert page.signal.figure.caption == ""


def test_a_blocks_mean_brings_up_the_corrections(app):
    app.load(replace(HANDBOOK, program=Program(blocks=(Block(100.0, 1000.0),))))
    assert "mean-stress" in app.steps.keys
    app.cell(app.page.table, 0, 2)
    app.type("200\n")
    app.settle()
    assert [app.page.tabs.tabText(index) for index in range(4)] == ["Life", "Spectrum", "Damage", "Tables"]
    page = app.step("mean-stress")
    app.choose(page.correction, "Goodman")
    assert "ultimate strength" in page.picture.message.text()
    app.fill(app.field("mean_stress.strength"), "600")
    # 100/(1 − 200/600) = 150 MPa lasts 10⁶/1.5⁵ cycles, which is 131.7 repeats.
    assert {row[0]: row[2] for row in page.table.table}["Goodman"] == "132"
    assert page.picture.figure.layers[0].x == pytest.approx([1e3 / 1.5**5])


def test_the_example_shows_every_picture_and_exports_the_same(app):
    app.load(quick(open_study(EXAMPLES / "synthetic-history.pdldr"), samples=256))
    page = app.page
    assert not page.table.isVisible()
    assert page.life.figure.x.label == "Life (km)"
    views = [page.life, page.spectrum, page.by_amplitude, page.by_class, page.along]
    assert page.by_amplitude.figure.layers[0].data[1].sum() == pytest.approx(100)
    assert 99 < sum(layer.amount[1].sum() for layer in page.by_class.figure.layers) <= 100
    views += [app.step("mean-stress").picture, app.step("histories").signal, app.page.matrix]
    assert {view.figure.key for view in views} <= {figure.key for figure in all_figures(app.results)}
    assert coloured(views[-1].canvas, BLUE) > 50
    table = app.step("specimens").table
    table.show_row(0, 9)
    app.cell(table, 0, 9)
    app.type("-0.5\n")
    assert app.study.specimens[0].ratio == -0.5


def test_an_exported_matrix_holds_every_cycle(qapp, log, tmp_path):
    history = open_history(log, "Force")
    figure, size = matrix_figure(history, Load()), Size(90, 90)
    write_figure(figure, tmp_path / "matrix.csv", size, "", decimal_comma=False)
    assert pd.read_csv(tmp_path / "matrix.csv")["Cycles"].sum() == sum(row[2] for row in history.cycles)
    assert coloured(render_image(figure, size, ""), BLUE) > 200


@pytest.mark.parametrize(
    ("unit", "scale"), [("", 1), ("MPa", 1), ("N/mm2", 1), ("ksi", 6.89475729), ("kN", None), ("MPa/s", None)]
)
def test_only_a_unit_of_the_same_kind_gives_a_scale(unit, scale):
    assert proposed_scale(unit, Load(unit="MPa")) == scale
