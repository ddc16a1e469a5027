"""Choosing, comparing and importing series in the window."""

import json
import subprocess
import sys

import pytest
from driver import LEFT
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from several_series import ANNEALED, PEENED, series, study_of
from support import ROOT

from pdldr_core import Question, Sequence, SeriesChoice, save_study
from pdldr_core.study.series import series_sizes
from pdldr_gui.app import main as window_main
from pdldr_gui.model.series_edits import with_table_as_series, with_table_merged

TWO = replace(
    study_of(ANNEALED, PEENED), question=Question(kind="two-level"), sequence=Sequence(first=420, second=310, n1=(1e4,))
)


def kinds(app):
    return {check.kind for check in app.results.checks}


def test_the_selector_decides_the_answer_and_is_undone(app):
    app.load(TWO)
    app.step("results")
    selector = app.window.workspace.series.choice
    assert selector.isVisible()
    assert "series-pooled" in kinds(app)
    app.choose(selector, "annealed")
    annealed = app.results.answer.point.cycles
    app.choose(selector, "peened")
    assert app.results.answer.point.cycles > 5 * annealed
    app.press("Ctrl+Z")
    assert selector.currentText() == "annealed"
    assert app.results.answer.point.cycles == annealed
    app.choose(selector, "All, pooled")
    assert {kind for kind in kinds(app) if kind.startswith("series")} == {"series-pooled-on-purpose"}


def test_a_study_of_one_series_has_neither_selector_nor_step(app):
    app.window.computation.automatic = False
    app.load(study_of(series("")))
    assert not app.window.workspace.series.isVisible()
    assert "series" not in app.steps.keys


def compared(app):
    app.settle()
    app.wait(app.page.is_current)
    return app.page


def test_the_page_compares_any_two_of_75_and_overlays_those_ticked(app):
    app.window.computation.automatic = False
    app.load(study_of(*(series(f"lot {n:02}", 1 + n, n, scatter=0.01) for n in range(75)), chosen="lot 00"))
    app.step("series")
    app.choose(compared(app).compared, "lot 69")
    assert "“lot 69” lasts 70." in compared(app).verdict.text()
    app.choose(app.page.baseline, "lot 69")
    assert "“lot 00” lasts 0.014" in compared(app).verdict.text()
    ticks = app.page.overlaid
    QTest.mouseClick(ticks.viewport(), LEFT, pos=QPoint(10, ticks.visualItemRect(ticks.item(2)).center().y()))
    legend = [layer.name for layer in compared(app).plot.figure.legend]
    assert legend == ["Other series", "lot 69", "lot 00", "lot 02"]
    assert len(app.page.table.table) == 76


@pytest.fixture
def preview(app, pick, tmp_path):
    app.window.computation.automatic = False
    app.load(study_of(series("")))
    pick(tmp_path / "lot B.csv").write_text("Stress (MPa),Cycles\n400,1000\n300,8000\n")
    app.tool(app.window.menus.import_)
    return app.dialog()


def test_enter_imports_as_a_new_series(app, preview):
    app.wait(preview.ways["series"].hasFocus)
    app.type("\n")
    app.settle()
    assert series_sizes(app.study) == {"Made-up treatments": 12, "lot B": 2}
    assert app.window.workspace.series.choice.currentText() == "lot B"
    app.press("Ctrl+Z")
    assert app.study == study_of(series(""))


def test_a_table_can_become_a_new_study(app, preview):
    app.click(preview.ways["study"])
    app.settle()
    assert app.study.title == "lot B"
    assert len(app.study.specimens) == 2


@pytest.fixture
def two_treatments(app, pick):
    app.window.computation.automatic = False
    pick(ROOT / "tests" / "data" / "faults" / "pooled-groups.csv")
    app.press("Ctrl+O")
    return app.dialog()


def test_a_table_of_several_series_waits_for_a_choice(app, two_treatments):
    app.click(two_treatments.import_button)
    assert two_treatments.series.error.isVisible()
    assert app.study.specimens == ()


@pytest.mark.parametrize(("answer", "chosen", "pooled"), [("peened", "peened", False), ("All, pooled", "", True)])
def test_the_choice_goes_into_the_study(app, two_treatments, answer, chosen, pooled):
    app.choose(two_treatments.series.choice, answer)
    app.click(two_treatments.import_button)
    app.settle()
    assert app.study.series == SeriesChoice(chosen=chosen, pooled=pooled, column="Heat treatment")


def test_new_series_never_take_a_name_in_use():
    table = study_of(series("peened"), series("peened (2)"), chosen="peened")
    study = with_table_as_series(study_of(ANNEALED, PEENED), table)
    assert series_sizes(study) == dict.fromkeys(["annealed", "peened", "peened (3)", "peened (2)"], 12)
    assert study.series.chosen == "peened (3)"


def test_series_pooled_on_import_stay_apart_from_the_studys():
    study = with_table_as_series(study_of(ANNEALED), study_of(series("a"), series("b"), pooled=True))
    assert series_sizes(study) == {"annealed": 12, "Made-up treatments": 24}
    assert "“a”, “b” were pooled" in study.import_notes[-1]


def test_merged_rows_without_a_series_join_the_chosen_one():
    study = with_table_merged(study_of(ANNEALED, PEENED, chosen="peened"), study_of(series("")))
    assert series_sizes(study) == {"annealed": 12, "peened": 24}


def test_the_console_exports_without_loading_qt_and_names_and_compares_the_series(tmp_path):
    save_study(TWO, tmp_path / "two.pdldr")
    out = tmp_path / "out"
    script = "import sys; from pdldr_core.cli import main; sys.exit(main(sys.argv[1:]) or 'PySide6' in sys.modules)"
    arguments = ["curve", tmp_path / "two.pdldr", "--export", out, "--series", "peened"]
    subprocess.run([sys.executable, "-c", script, *arguments], check=True, capture_output=True)
    assert (out / "report.pdf").exists()
    assert json.loads((out / "results.json").read_text())["series"]["analysed"] == ["peened"]
    assert "life_factor_value" in (out / "series.csv").read_text("utf-8")
    assert (out / "figures" / "series.svg").exists()
    assert [path.name for path in out.rglob("*.svg") if "Series analysed" not in path.read_text("utf-8")] == []


def test_the_windows_command_lists_the_names_for_an_unknown_series(tmp_path, capsys):
    save_study(TWO, tmp_path / "two.pdldr")
    assert window_main([str(tmp_path / "two.pdldr"), "--export", str(tmp_path / "out"), "--series", "rolled"]) == 2
    assert "“annealed”, “peened”" in capsys.readouterr().err
