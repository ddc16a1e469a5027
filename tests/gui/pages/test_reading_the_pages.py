"""What the pages say, so that no number is misread and no entry is passed over."""

import numpy as np
import pytest
from driver import coloured
from msgspec.structs import replace
from support import DATA, EXAMPLES, quick, singles, typed_study

from pdldr_core import Lognormal, Sequence, Study, open_study, save_study
from pdldr_gui.export.images import Size, render_image
from pdldr_gui.figures.model import ORANGE, Axis, Figure, Points
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets.dialogs import Button
from pdldr_gui.window.crash import CrashReporter

TYPED = typed_study(Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=0.3), [2000], samples=256)


def example(name):
    return quick(open_study(EXAMPLES / f"{name}.pdldr"), samples=256)


def test_the_inputs_of_a_small_series(app):
    app.window.computation.automatic = False
    app.load(example("ti-6al-4v"))
    page = app.step("inputs")
    assert page.panel.moments.text() == "Mean 2,050 cycles, deviation 201"
    assert "lognormal" in page.panel.editor.about_source.text()
    assert not page.panel.evidence.isVisible()
    app.tab(5)
    assert not page.panel.density.isVisible()
    assert not page.panel.cdf.isVisible()
    assert sum(len(layer.x) for layer in page.panel.evidence.figure.layers if isinstance(layer, Points)) == 2


def test_a_load_without_data_offers_its_fields_and_a_missing_cov_is_pointed_out(app):
    app.window.computation.automatic = False
    app.load(quick(Study(sequence=Sequence(first=400, second=300)), samples=256))
    editor = app.step("inputs").panel.editor
    assert editor.fields["mean"].isVisible()
    assert editor.fields["cov"].isVisible()
    assert editor.missing.text() == ""
    app.window.document.set("specimens", singles({400: [900, 1100]}))
    app.settle()
    assert editor.kind.currentText() == "Automatic"
    app.press("Ctrl+Z")
    app.settle()
    app.fill(editor.fields["mean"], "10k")
    app.fill(editor.fields["cov"], "0.2")
    assert app.study.lives[0].distribution == Lognormal(mean=1e4, cov=0.2)
    app.choose(editor.kind, "Typed: MaxEnt")
    assert not editor.no_scatter.isVisible()
    app.fill(editor.fields["cov"], "")
    assert editor.no_scatter.isVisible()
    assert "exponential" in editor.no_scatter.text()


def half_filled_life(app):
    app.step("inputs")
    app.tab(1)
    app.fill(field := app.page.panel.editor.fields["cov"], "")
    app.tab(0)
    return "inputs", field


def half_filled_curve(app):
    page = app.step("curve").form
    app.choose(page.source, "Typed")
    app.fill(page.fields["stress"], "300")
    return "curve", page.fields["life"]


def refused_field(app):
    app.step("results")
    app.fill(field := app.field("design.reliability"), "100")
    return "results", field


def refused_advanced_field(app):
    app.step("results")
    app.advanced()
    app.fill(field := app.field("simulation.samples"), "1")
    return "results", field


@pytest.mark.parametrize(
    "leave_unfinished", [half_filled_life, half_filled_curve, refused_field, refused_advanced_field]
)
def test_run_save_and_export_turn_to_what_is_unfinished(app, pick, tmp_path, leave_unfinished):
    app.window.computation.automatic = False
    app.load(TYPED)
    key, field = leave_unfinished(app)
    pick(tmp_path / "out")
    for keys in ("F5", "Ctrl+S", "Ctrl+P", "Ctrl+E"):
        app.step("specimens")
        app.press(keys)
        assert app.window.workspace.key == key
        assert field.isVisible()
        assert field.edit.hasFocus()
        assert app.window.statusBar().currentMessage().startswith("Not done")
    assert not list(tmp_path.glob("out*"))
    app.press("Esc")
    app.press("Ctrl+S")
    assert open_study(tmp_path / "out.pdldr") == TYPED


def test_what_is_no_longer_unfinished_stops_nothing(app):
    app.load(TYPED)
    half_filled_life(app)
    app.step("specimens")
    app.window.document.set(
        "lives", (TYPED.lives[0], replace(TYPED.lives[1], distribution=Lognormal(mean=2e5, cov=0.1)))
    )
    app.settle()
    app.press("F5")
    assert app.window.workspace.key == "results"
    app.settle()
    app.fill(app.bar.n1, "many")
    half_filled_curve(app)
    app.load(TYPED)
    app.press("F5")
    assert not app.window.statusBar().currentMessage()


def test_after_a_crash_the_work_is_saved_beside_a_refused_entry(app, tmp_path):
    app.window.computation.automatic = False
    save_study(TYPED, path := tmp_path / "work.pdldr")
    app.open(path)
    app.window.document.set("title", "precious")
    refused_field(app)
    CrashReporter(app.window).report(ValueError, ValueError("fault"), None)
    box = app.dialog()
    app.activate()
    app.click(box.button(Button.Save))
    assert open_study(path).title == "precious"


def test_the_curve_page_names_k_and_a_bend(app):
    app.window.computation.automatic = False
    lives = {400: 1e4, 350: 1.5e4, 300: 5e4, 250: 5e6}
    app.load(Study(specimens=singles({load: [0.9 * life, life, 1.1 * life] for load, life in lives.items()})))
    app.ask("Load program")
    page = app.step("curve")
    assert "k = " in app.steps.statuses["curve"].words
    app.wait(lambda: "bend away" in page.warnings.text())


def test_the_previews_rows_stand_beside_their_source_and_show_every_column(app):
    app.window.files.import_file(DATA / "imports" / "both.two-sheets.xlsx", SPECIMENS)
    dialog = app.dialog()
    app.qtbot.wait(20)
    source, understood = (
        table.viewport().mapTo(dialog, table.visualRect(table.model().index(row, 0)).center()).y()
        for table, row in ((dialog.source, 1), (dialog.understood, 0))
    )
    assert source == understood
    assert dialog.understood.horizontalHeader().length() <= dialog.understood.viewport().width()


def test_a_cross_keeps_its_colour_at_screen_resolution(qapp):
    crosses = Points("", np.linspace(1, 9, 20), np.linspace(1, 9, 20), ORANGE, "cross")
    image = render_image(Figure("f", "", Axis("", 0, 10), Axis("", 0, 10), [crosses]), Size(dpi=96), "")
    assert coloured(image, ORANGE) > 20 * 10
