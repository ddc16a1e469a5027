import json
import subprocess
import sys
import xml.etree.ElementTree as ET

import docx
import numpy as np
import pandas as pd
import pytest
from driver import coloured, pixels
from msgspec.structs import replace
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication
from support import EXAMPLES, quick, tool

from pdldr_core import InputError, Load, open_study, run, save_study, to_dict
from pdldr_core.cli import main
from pdldr_core.cli.exporting import ExportRequest, export_through_helper
from pdldr_core.io.export_folder import write_export
from pdldr_core.io.project import Project
from pdldr_core.io.swap import WORK_FOLDER
from pdldr_gui.export.images import Size, write_figure
from pdldr_gui.figures.catalogue import all_figures
from pdldr_gui.figures.model import BLUE, ORANGE, Axis, Figure, Line, Points
from pdldr_gui.figures.ticks import ticks
from pdldr_gui.support.theme import apply_theme
from pdldr_gui.widgets.dialogs import Button


def rendered(path):
    if path.suffix == ".svg":
        return QImage.fromData(tool("rsvg-convert", "--dpi-x", 300, "--dpi-y", 300, path))
    return QImage.fromData(tool("pdftoppm", "-r", 300, "-png", path)) if path.suffix == ".pdf" else QImage(str(path))


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("Übung 試験")
    study = replace(quick(open_study(EXAMPLES / "ti-6al-4v.pdldr")), title="<b>T</b> & co", load=Load(name="<Strain>"))
    save_study(study, folder / "a b.pdldr")
    subprocess.run([sys.executable, "-m", "pdldr_gui", folder / "a b.pdldr", "--export", folder / "out"], check=True)
    return run(study, evidence=True), folder / "out"


def test_export_writes_everything(exported):
    results, folder = exported
    documents = {path.stem: json.loads(path.read_bytes()) for path in folder.glob("*.json")}
    assert documents["results"] | {"evidence": documents["evidence"]} == to_dict(results)
    wanted = {f"{figure.key}.{suffix}" for figure in all_figures(results) for suffix in ("png", "svg", "pdf", "csv")}
    assert {path.name for path in (folder / "figures").iterdir()} == wanted
    assert {"band-dldr.png", "knee-joint.svg", "cycle-ratios.pdf", "n2-cdf-1024.csv", "input-N1-density.png"} <= wanted
    for path in folder.glob("figures/*.svg"):
        root = ET.parse(path).getroot()
        assert not root.findall(".//{*}image")
        assert "Carrion" in "".join(root.itertext())
    band = pd.read_csv(folder / "figures" / "band-dldr.csv").query("series == 'Median'").iloc[:, 2:4].to_numpy()
    assert dict(band)[1024] == pytest.approx(
        to_dict(results)["remaining_life"][0]["predictive"]["quantiles"]["0.5"], rel=1e-6
    )


def test_export_writes_the_report_in_both_formats(exported):
    _, folder = exported
    assert "After 1,024 cycles" in tool("pdftotext", folder / "report.pdf", "-").decode()
    assert docx.Document(folder / "report.docx").core_properties.title == "<b>T</b> & co"


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_data_meets_its_axes_and_is_clipped_in_every_renderer(qapp, tmp_path, suffix):
    beyond = Line("line", np.array([1, 1e4]), np.array([5.0, 5.0]), BLUE, width=3, in_legend=False)
    mark = Points("point", np.array([10**1.5]), np.array([8.0]), ORANGE, in_legend=False)
    figure = Figure("f", "Title", Axis("x", 10, 1000, log=True), Axis("y", 0, 10), [beyond, mark])
    write_figure(figure, tmp_path / f"f{suffix}", Size(120, 80), "", False)
    image = pixels(rendered(tmp_path / f"f{suffix}"))
    assert image.shape[:2] == pytest.approx((945, 1417), abs=2)
    assert (image[2, 2] == 255).all()
    # The last row and column are only partly covered.
    dark = image[:-2, :-2].max(axis=2) < 140
    (left, right), (top, bottom) = (np.flatnonzero(dark.mean(axis=axis) > 0.6)[[0, -1]] for axis in (0, 1))
    line_y, line_x = np.nonzero(np.abs(image - (0, 114, 178)).max(axis=2) < 20)
    mark_y, mark_x = np.nonzero(np.abs(image - (213, 94, 0)).max(axis=2) < 20)
    assert line_x.min() == pytest.approx(left, abs=4)
    assert line_x.max() == pytest.approx(right, abs=4)
    assert line_y.mean() == pytest.approx((top + bottom) / 2, abs=4)
    assert mark_x.mean() == pytest.approx(0.75 * left + 0.25 * right, abs=3)
    assert mark_y.mean() == pytest.approx(0.8 * top + 0.2 * bottom, abs=3)


@pytest.mark.parametrize(
    ("axis", "span", "labels"),
    [
        (Axis(""), (0, 410_000), ["0", "100,000", "200,000", "300,000", "400,000"]),
        (Axis(""), (-0.11, 0.11), ["−0.10", "−0.05", "0.00", "0.05", "0.10"]),
        (Axis(""), (0, 4.2e-6), ["0", "10⁻⁶", "2×10⁻⁶", "3×10⁻⁶", "4×10⁻⁶"]),
        (Axis("", log=True), (5.3, 6.7), ["2×10⁵", "5×10⁵", "10⁶", "2×10⁶", "5×10⁶"]),
        (Axis("", log=True), (2.9, 7.1), ["10³", "10⁴", "10⁵", "10⁶", "10⁷"]),
    ],
)
def test_ticks_show_true_values(axis, span, labels):
    assert [label for _, label in ticks(axis, *span, 5)] == labels


def test_a_figure_goes_to_the_clipboard_and_to_a_file_on_white_in_the_dark_theme(app, pick, tmp_path):
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))
    band, light = app.step("results").band, QApplication.palette()
    apply_theme("Dark")
    try:
        app.settle()
        assert coloured(band.canvas, "#1D1F23") > 50_000
        band.canvas.setFocus()
        app.press("Ctrl+C")
        assert coloured(QApplication.clipboard().image(), "white") > 500_000
        band.actions()[1].trigger()
        dialog = app.dialog()
        app.fill(dialog.fields["width"], "127")
        app.fill(dialog.fields["dpi"], "200")
        pick(tmp_path / "band.png")
        app.click(dialog.buttons.button(dialog.buttons.StandardButton.Save))
        app.settle()
    finally:
        QApplication.setPalette(light)
        QApplication.clipboard().clear()
    image = QImage(str(tmp_path / "band.png"))
    assert image.width() == 1000
    assert round(image.dotsPerMeterX() * 0.0254) == 200
    assert image.pixelColor(1, 1).name() == "#ffffff"


def test_stale_results_are_never_exported(app, pick, tmp_path):
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))
    app.window.menus.automatic.trigger()
    page = app.step("results")
    app.fill(app.field("simulation.seed"), "77")
    page.band.actions()[0].trigger()
    assert "stale" in app.dialog().text()
    app.dialog().reject()
    pick(tmp_path / "out")
    app.click(app.step("report").everything)
    app.settle()
    assert json.loads((tmp_path / "out" / "results.json").read_bytes()) == to_dict(run(app.study))


def test_the_console_command_says_so_if_qt_cannot_be_loaded(tmp_path, monkeypatch, capsys):
    (tmp_path / "PySide6.py").write_text("raise ImportError('libEGL.so.1: cannot open shared object file')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert main(["run", str(EXAMPLES / "steel-045.pdldr"), "--samples", "64", "--export", str(tmp_path / "out")]) == 2
    assert "libEGL.so.1" in capsys.readouterr().err


def test_stop_in_the_window_leaves_the_earlier_export(app, pick, tmp_path):
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))
    write_export(folder := pick(tmp_path / "out"), {"study.csv": lambda path: path.write_text("earlier")}, [])
    app.will_answer(Button.Yes)
    app.press("Ctrl+E")
    app.wait(lambda: (folder / WORK_FOLDER / "new" / "study.csv").exists())
    app.tool(app.window.menus.stop)
    app.window.exports.runner.shut_down()
    assert sorted(path.name for path in folder.iterdir()) == [".pdldr-export", "study.csv"]
    assert (folder / "study.csv").read_text() == "earlier"


def test_bad_input_to_export_is_status_2(tmp_path):
    command = [sys.executable, "-m", "pdldr_gui", tmp_path / "none.csv", "--export", tmp_path]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == 2
    assert ended.stderr.count("\n") == 1
    assert "none.csv" in ended.stderr


TABLE = "stress (MPa),cycles\n400,900\n400,1100\n300,9000\n300,12000\n"


def test_export_refuses_to_replace_the_file_it_runs(qapp, tmp_path):
    source = tmp_path / "results.json"
    save_study(quick(open_study(EXAMPLES / "steel-045.pdldr")), source)
    before = source.read_bytes()
    with pytest.raises(InputError, match=r"results\.json: The study was read from this file"):
        export_through_helper(ExportRequest(study := open_study(source), Project(study), [source], tmp_path))
    assert list(tmp_path.iterdir()) == [source]
    assert source.read_bytes() == before


@pytest.mark.parametrize("keys", ["Ctrl+O", "Ctrl+I"])
def test_the_window_exports_over_no_table_that_it_read(app, pick, tmp_path, keys):
    (folder := tmp_path / "tests").mkdir()
    (source := pick(folder / "specimens.csv")).write_text(TABLE)
    app.press(keys)
    app.click(app.dialog().import_button)
    app.window.document.set("simulation.samples", 256)
    app.settle()
    pick(folder)
    app.will_answer(Button.Yes)
    app.press("Ctrl+E")
    assert "specimens.csv: The study was read from this file" in app.dialog().text()
    app.dialog().reject()

    app.step("specimens").plot.actions()[1].trigger()
    dialog = app.dialog()
    app.choose(dialog.format, "CSV")
    pick(source)
    app.click(dialog.buttons.button(dialog.buttons.StandardButton.Save))
    assert "specimens.csv: The study was read from this file" in app.dialog().text()
    assert list(folder.iterdir()) == [source]
    assert source.read_text() == TABLE
