"""The S-N question in the window: its bar, its card, its pages and its exports."""

import json

import numpy as np
import pytest
import scipy
from driver import coloured
from msgspec.structs import replace
from support import EXAMPLES, quick, singles

from pdldr_core import (
    Design,
    Question,
    Sequence,
    SNCurve,
    Study,
    open_study,
    run,
    run_curve,
    save_study,
    summary,
    to_dict,
)
from pdldr_core.analysis import for_export
from pdldr_core.common.formatting import rounded
from pdldr_core.common.progress import SILENT
from pdldr_core.io.project import Project, load_project
from pdldr_core.io.record import record_of
from pdldr_core.study.notations import NOTATIONS
from pdldr_gui.app import main
from pdldr_gui.figures.catalogue import all_figures
from pdldr_gui.figures.model import BLUE, GREEN, ORANGE, Axis
from pdldr_gui.figures.one_load import probability_figure
from pdldr_gui.figures.ticks import ticks
from pdldr_gui.support.glossary import definitions

LIVES = [61e3, 74e3, 90e3, 103e3, 118e3, 140e3, 171e3, 199e3]
ONE_LOAD = Study(specimens=singles({300: LIVES}))
SERIES = quick(Study(specimens=singles({400: [9e3, 11e3, 14e3, 15e3, 21e3], 300: LIVES})))
EXAMPLE = open_study(EXAMPLES / "synthetic-series.pdldr")


def answer_of(study):
    return to_dict(run_curve(study))["answer"]


def test_an_imported_series_asks_for_its_strength_and_then_for_a_life(app, pick, tmp_path):
    rows = [f"{test.stress_1},{test.cycles_1}" for test in SERIES.specimens]
    pick(tmp_path / "series.csv").write_text("\n".join(["Stress (MPa),Cycles", *rows]))
    app.click(app.window.start.import_button)
    app.click(app.dialog().import_button)
    page = app.step("life")
    assert app.window.workspace.question_choice.currentText() == "S-N curve"
    assert app.results.two_level is None

    app.fill(app.bar.life, "50k")
    assert app.study.sn_curve.at_lives == (50_000,)
    assert app.card.number.text() == f"{rounded(answer_of(app.study)['stress'], 4)} MPa"
    assert not app.bar.required.isEnabled()

    app.choose(app.bar.wanted_answer, "Life")
    app.fill(app.bar.load, "350; 320")
    app.fill(app.bar.required, "1M")
    assert app.card.number.text() == f"{rounded(answer_of(app.study)['cycles'])} cycles"
    assert app.steps.statuses["life"].words == "Not met"
    assert [row[0] for row in page.lives.table[1:]] == ["350", "320"]
    marker = next(layer for layer in page.plot.figure.layers if layer.name == "Answer")
    assert marker.x == pytest.approx(answer_of(app.study)["cycles"])

    app.fill(app.bar.load, "-3")
    assert app.bar.load.error.text() == "Use loads above 0."


def test_a_stopped_fit_leaves_no_verdict_standing(app):
    app.load(EXAMPLE)
    page = app.step("life")
    assert app.steps.statuses["life"].words == "Met"
    app.activate()
    app.bar.required.setFocus()
    app.bar.required.edit.selectAll()
    app.type("9M\n")
    app.tool(app.window.menus.stop)
    assert "before the last edit" in app.card.state.text()
    assert not app.card.verdict.isVisible()
    assert not page.is_current()
    app.press("F5")
    app.settle()
    assert app.steps.statuses["life"].words == "Not met"


def test_the_curves_tabs_show_the_fit_and_follow_the_model(app):
    app.load(EXAMPLE)
    page = app.step("curve")
    assert min(coloured(page.plot.canvas, colour) for colour in (BLUE, ORANGE, GREEN)) > 50
    app.tab(2)
    assert coloured(page.probability.canvas, BLUE) > 100
    app.tab(3)
    assert "Life at the knee, ND" in [row[1] for row in page.parameters.table]
    app.tab(4)
    assert page.evaluations.table[2][0] == "Dixon and Mood"
    assert page.staircase.isVisible()
    app.tab(1)
    app.choose(page.model, "Straight line")
    assert page.models.table[1][0] == "Straight line (in use)"
    offer = next(row for row in app.open_checks() if row.check.kind == "better-curve-model")
    app.click(offer.buttons[0])
    assert app.study == EXAMPLE


HANDBOOK = {
    "point": {"stress": "200", "life": "2M", "slope": "5", "scatter": "0.5"},
    "woehler": {"k": "5", "ND": "2M", "SD": "200", "TN": "3.6022"},
    "log10": {"A": "17.80618", "B": "-5", "s": "0.21715"},
    "basquin": {"coefficient": "4182.56", "b": "-0.2", "scatter": "0.5"},
}


@pytest.mark.parametrize("key", NOTATIONS)
def test_a_handbook_curve_is_typed_in_any_notation(app, key):
    app.click(app.window.start.cards["sn-curve"])
    app.click(app.window.workspace.first_steps.handbook_button)
    form = app.page.form
    app.choose(form.source, "Typed")
    app.choose(form.notation, NOTATIONS[key].label)
    for name, text in HANDBOOK[key].items():
        assert app.study.sn_curve.known is None
        app.fill(form.fields[name], text)
    app.step("life")
    app.choose(app.bar.wanted_answer, "Life")
    app.fill(app.bar.load, "400")
    expected = 2e6 / 2**5 * np.exp(0.5 * scipy.special.ndtri(0.1))
    assert app.card.number.text() == f"{rounded(expected)} cycles"


def test_a_typed_curve_is_shown_in_another_notation_and_names_a_wrong_term(app):
    app.load(Study(sn_curve=NOTATIONS["woehler"].typed({"k": 5, "ND": 2e6, "SD": 200, "TN": 4}, SNCurve())))
    form, before = app.step("curve").form, app.study
    app.choose(form.notation, "Basquin")
    assert form.fields["b"].edit.text() == "-0.2"
    app.fill(form.fields["b"], "0.2")
    assert "b: Use b from" in form.missing.text()
    assert app.study == before
    app.press("Esc")
    assert form.fields["b"].edit.text() == "-0.2"
    app.choose(form.notation, "Wöhler")
    app.choose(form.source, "Fitted")
    assert app.study.sn_curve == SNCurve()


def test_one_load_is_answered_and_its_family_is_chosen(app):
    app.load(ONE_LOAD)
    app.step("life")
    assert "lognormal" in app.card.meaning.text()
    page = app.step("one-load")
    assert min(coloured(view.canvas, BLUE) for view in page.plots.values()) > 100
    app.choose(page.family, "Weibull")
    assert page.table.table[2][0] == "Weibull (in use)"
    weibull = page.table.table[2][1]
    app.step("life")
    assert app.card.number.text() == f"{weibull} cycles"
    app.press("Ctrl+Z")
    assert app.study == ONE_LOAD


def test_a_requirement_in_repeats_is_not_shown_as_cycles(app):
    app.load(replace(ONE_LOAD, design=Design(required_life=5, required_unit="repeats")))
    app.step("life")
    assert app.bar.required.edit.text() == ""
    app.fill(app.bar.required, "10k")
    assert app.study.design == Design(required_life=10_000)
    assert app.steps.statuses["life"].words == "Met"


def test_a_loads_own_fit_says_whether_it_is_the_answer(app):
    app.load(SERIES)
    page = app.step("one-load")
    app.choose(page.load, "400")
    assert page.source.text().startswith("The life at stress 400 comes from the S-N curve")
    assert app.study == SERIES
    app.choose(page.family, "lognormal")
    assert page.source.text().startswith("The life at stress 400 comes from the lognormal fit")


def test_another_question_shows_the_same_curve(app):
    app.load(quick(replace(EXAMPLE, question=Question(kind="two-level"), sequence=Sequence(first=360, second=300))))
    beside = app.step("curve").plot.figure
    app.ask("S-N curve")
    own = app.page.plot.figure
    assert own is not beside
    assert own.title == beside.title
    assert np.array_equal(np.concatenate(own.columns(0)), np.concatenate(beside.columns(0)))


def test_too_few_tests_are_a_thing_to_do(app):
    app.load(Study(specimens=singles({300: [1e5]})))
    app.step("life")
    assert "Add specimens" in app.card.details.text()
    app.click(app.card.button)
    assert app.window.workspace.key == "specimens"


def test_results_saved_for_two_levels_are_not_held_against_the_curve(app):
    app.window.document.open(Project(SERIES, record_of(run(SERIES))), None)
    assert "results-changed" not in [check.kind for check in app.results.checks]


def test_the_curves_saved_answer_is_checked_on_opening(app, pick, tmp_path):
    app.load(ONE_LOAD)
    path = pick(tmp_path / "one.pdldr")
    app.press("Ctrl+S")
    app.wait(path.exists)
    record = load_project(path).last_results
    record["life_at_load"][0]["design_life"]["cycles"] *= 2
    app.window.document.open(Project(ONE_LOAD, record), None)
    assert app.results.checks[0].kind == "results-changed"


def test_the_window_exports_the_life_at_one_load(app, pick, tmp_path):
    app.load(ONE_LOAD)
    out = pick(tmp_path / "out")
    app.press("Ctrl+E")
    app.settle()
    assert json.loads((out / "results.json").read_text()) == to_dict(run(ONE_LOAD))
    assert {"report.pdf", "weibull-at-300.svg", "level_fits.csv"} <= {path.name for path in out.rglob("*")}


def test_the_command_exports_a_plain_series_with_the_json_of_a_run(tmp_path):
    save_study(SERIES, tmp_path / "series.pdldr")
    assert main([str(tmp_path / "series.pdldr"), "--export", str(tmp_path / "out")]) == 0
    written = {path.name for path in (tmp_path / "out").rglob("*")}
    assert json.loads((tmp_path / "out" / "results.json").read_text()) == to_dict(run(SERIES))
    assert {"report.pdf", "sn-curve.png", "sn-residuals.pdf", "sn_diagram.csv", "remaining_life.csv"} <= written
    assert "band-dldr.png" not in written


@pytest.mark.parametrize(("second", "has_curve"), [(300, False), (350, True)])
def test_a_two_level_report_has_the_curve_where_a_life_comes_from_it(second, has_curve):
    results = for_export(run(replace(SERIES, sequence=Sequence(first=400, second=second))), SILENT)
    assert ("sn-curve" in [figure.key for figure in all_figures(results)]) == has_curve


@pytest.mark.parametrize("key", ["lognormal", "weibull"])
def test_a_fit_is_straight_on_its_own_paper(key):
    results = run_curve(ONE_LOAD)
    figure = probability_figure(results, results.levels[0], key)
    line = next(layer for layer in figure.layers if layer.name == "Best fit")
    slopes = np.diff(figure.y.place(line.y)) / np.diff(figure.x.place(line.x))
    assert slopes == pytest.approx(slopes[0])


@pytest.mark.parametrize("paper", ["normal", "weibull"])
@pytest.mark.parametrize("ends", [(0.5, 99.5), (41, 44), (0.0002, 0.0009)])
def test_probability_paper_labels_its_ticks_in_percent(paper, ends):
    axis = Axis("", *ends, paper=paper)
    places, labels = zip(*ticks(axis, *axis.span([]), 6), strict=True)
    assert len(places) >= 2
    assert axis.value(np.array(places)) == pytest.approx(list(map(float, labels)))


@pytest.mark.parametrize("model", ["knee", "random-limit"])
def test_the_curves_terms_are_not_explained_as_the_damage_rules(model):
    text = summary(run_curve(replace(EXAMPLE, sn_curve=SNCurve(model=model))))
    assert {entry.partition(":")[0] for entry in definitions(text)} == {"R90/C90", "Knee model", "k"}


def test_typing_a_load_asks_for_the_life_there(app):
    app.load(SERIES)
    app.step("life")
    assert app.bar.wanted_answer.value() == "strength"
    app.fill(app.bar.load, "320")
    assert app.bar.wanted_answer.value() == "life"
    assert app.bar.required.isEnabled()
