"""From a file, or from typed values, to the results."""

import pytest
from driver import LEFT, coloured
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel
from support import EXAMPLES, quick, real_data, row_of, singles, typed_study

from pdldr_core import Fitted, Fixed, Load, Lognormal, MaxEnt, Parameters, Study, open_study, run, to_dict
from pdldr_core.cli import main
from pdldr_core.rules import RULES
from pdldr_core.wording.card import answer_card
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.support.resources import EXAMPLES as LISTED_EXAMPLES

BLUE = RULES["dldr"].colour


def example(name, **settings):
    return quick(open_study(EXAMPLES / f"{name}.pdldr"), **settings)


def assert_no_empty_plot(page):
    for view in page.findChildren(FigureView):
        if view.isVisible():
            assert view.figure.drawn if view.figure else view.message.text()


def visit_everything(app):
    for key in app.steps.keys:
        page = app.step(key)
        for tab in range(page.tabs.count()) if hasattr(page, "tabs") and page.tabs.isVisible() else []:
            app.tab(tab)
            page.grab()
            assert_no_empty_plot(page)
        assert_no_empty_plot(page)
        assert not [label.text() for label in page.findChildren(QLabel) if "nan" in label.text().split()]


def test_open_a_table_press_run_and_see_curves(app, pick, tmp_path, capsys):
    main(["read", str(EXAMPLES / "ti-6al-4v.pdldr")])
    pick(tmp_path / "tests.csv").write_text(capsys.readouterr().out)
    app.window.menus.automatic.trigger()
    app.click(app.window.start.open_button)
    app.import_as("no unit")
    assert app.results is None
    assert coloured(app.page.plot.canvas, BLUE) > 100

    app.tool(app.window.menus.run)
    assert to_dict(app.results) == to_dict(run(open_study(tmp_path / "tests.csv")))
    page = app.page
    assert app.bar.n1.edit.placeholderText() == "642"
    assert coloured(page.band.canvas, BLUE) > 300
    assert coloured(page.joint.canvas, BLUE) > 200
    assert any("β1: Share of the first life" in label.toolTip() for label in page.joint.findChildren(QLabel))
    assert [len(layer.x) for layer in page.band.figure.layers if layer.name == "Test"] == [2]
    app.tab(2)
    for rule in ("dldr", "miner", "damage-curve"):
        assert min(coloured(view.canvas, RULES[rule].colour) for view in (page.density, page.cdf)) > 50


@pytest.mark.parametrize("name", ["ti-6al-4v", "glass-epoxy-tension", "glass-epoxy-reversed"])
def test_real_data_runs_with_nothing_entered(app, name):
    app.open(real_data(name))
    app.import_as("no unit")
    app.window.document.set("simulation.samples", 4096)
    app.step("results")
    assert app.card.number.text() == answer_card(app.results).number
    visit_everything(app)


def test_every_example_is_listed_and_labelled(app):
    assert set(LISTED_EXAMPLES) == {path.name for path in EXAMPLES.iterdir()}
    assert all(open_study(path).notice for path in EXAMPLES.iterdir())
    examples = app.window.start.examples
    steel = examples.item(list(LISTED_EXAMPLES).index("steel-045.pdldr"))
    examples.scrollToItem(steel)
    QTest.mouseClick(examples.viewport(), LEFT, pos=examples.visualItemRect(steel).center())
    app.settle()
    assert "Stand-in" in app.window.workspace.notice.label.text()
    assert app.window.document.path is None


def test_a_study_from_typed_means_and_covs_alone(app):
    app.click(app.window.start.cards["two-level"])
    page = app.step("inputs")
    app.fill(app.bar.first, "400")
    app.fill(app.bar.second, "300")
    for tab, mean in enumerate(["10k", "100,000"]):
        app.tab(tab)
        editor = page.panel.editor
        app.choose(editor.kind, "Typed: Lognormal")
        app.fill(editor.fields["mean"], mean)
        assert editor.missing.text() == "Not applied yet. Enter the COV."
        app.fill(editor.fields["cov"], "20%")
        assert coloured(page.panel.density.canvas, BLUE) > 100
    app.fill(app.advanced().further_n1, "5,000; 7k")
    expected = typed_study(Lognormal(mean=1e4, cov=0.2), Lognormal(mean=1e5, cov=0.2), [5000, 7000], samples=2**17)
    assert to_dict(app.results) == to_dict(run(replace(expected, question=app.study.question)))


def test_errors_stand_beside_their_field(app):
    app.load(example("steel-045"))
    page = app.step("inputs")
    app.fill(app.bar.second, "331")
    assert "two different levels" in app.bar.second.error.text()
    assert app.study.sequence.second == 309
    app.fill(page.panel.editor.fields["cov"], "1.4")
    assert "at most" in page.panel.problem.text()
    app.step("results")
    assert "at most" in app.card.details.text()
    app.press("Ctrl+Z")
    assert app.results is not None


def test_the_automatic_choice_can_be_overruled_and_undone(app):
    app.load(example("synthetic-200"))
    page = app.step("inputs")
    assert page.panel.reason.text().startswith("KDE, since 200 failures")
    assert page.panel.evidence.figure.key == "input-N1-convergence"
    app.choose(page.panel.editor.kind, "tests: Weibull")
    assert app.study.lives[0].distribution == Fitted(family="weibull")
    assert "shape" in page.panel.facts.text()
    app.press("Ctrl+Z")
    app.settle()
    assert app.study.lives == ()
    assert page.panel.editor.kind.currentText() == "Automatic"


def test_knee_probabilities_and_too_few_draws(app):
    app.load(example("nickel-silver"))
    knee = app.step("published").knee
    app.fill(knee.bounds["β1 to"], str(to_dict(app.results)["knee"]["beta1_median"]))
    assert "Your region: 50.0%" in knee.text.text()
    app.fill(knee.given, "0.75")
    assert "too few draws here" in knee.text.text()
    assert knee.conditional.figure is None


def test_an_edit_gives_a_marked_preview_then_the_full_result(app):
    app.load(example("steel-045"))
    app.step("results")
    app.advanced()
    seen = []
    app.window.computation.updated.connect(lambda: seen.append(app.card.state.text().split(" ")[0]))
    app.fill(app.field("simulation.seed"), "2")
    assert list(dict.fromkeys(seen)) == ["From", "Preview", ""]


def test_stop_and_closing_during_a_run(app):
    app.load(example("steel-045"))
    app.step("results")
    app.window.document.set("simulation.samples", 10_000_000)
    app.wait(lambda: app.window.menus.run_bar.bar.value() in range(60, 999))
    app.tool(app.window.menus.stop)
    assert not app.window.computation.busy
    assert app.window.computation.current is None
    assert app.card.state.text().endswith("Press Run.")
    app.press("F5")
    app.wait(lambda: app.window.computation.runner.busy)
    # The fixture closes the window mid-run, and checks that no thread is left.


LIVES = Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=0.3)
AWKWARD = {
    "empty": Study(),
    "one specimen": Study(specimens=singles({400: [1000]})),
    "identical lives": quick(Study(specimens=singles({400: [1000] * 3, 300: [8000] * 3}))),
    "impossible moments": typed_study(MaxEnt(mean=1e4, cov=2), LIVES[1], [0]),
    "n1 beyond every life": typed_study(*LIVES, [1e9]),
    "Ne below a life": replace(
        typed_study(*LIVES, [10]), parameters=Parameters(q_ratio=Fixed(value=2), Ne=Fixed(value=5))
    ),
    "nothing scatters": replace(
        typed_study(Fixed(value=1e3), Fixed(value=1e5), [50]),
        parameters=Parameters(alpha=Fixed(value=0.25), B=Fixed(value=0.65)),
    ),
    "knee on a line": replace(typed_study(*LIVES, [50]), parameters=Parameters(B=Fixed(value=0.65))),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_studies_give_a_message_or_a_plot_on_every_page(app, case):
    app.load(AWKWARD[case])
    visit_everything(app)


def test_users_text_is_never_markup(app):
    app.load(replace(example("steel-045"), notice="<b>x</b>", load=Load(unit="<i>&u")))
    page = app.step("results")
    assert app.bar.captions[app.bar.first].text() == "F&irst load (<i>&&u)"
    assert "<i>&u" in page.band.canvas.axes["bottom"].label.toPlainText()
    showing = [label for label in app.window.findChildren(QLabel) if "<" in label.text()]
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}
    assert row_of(app.results)["n1"] == 40300


def test_retyping_a_refused_field_applies_the_rest_of_its_form(app):
    app.load(typed_study(*LIVES, [0]))
    fields = app.step("inputs").panel.editor.fields
    for name, text in (("mean", "1OOOO"), ("cov", "0.5"), ("mean", "10,000")):
        app.fill(fields[name], text)
    assert app.study.lives[0].distribution == Lognormal(mean=1e4, cov=0.5)


def test_a_list_of_n1_with_bare_commas_is_not_one_number(app):
    app.load(typed_study(*LIVES, [0]))
    app.step("inputs")
    app.fill(field := app.advanced().further_n1, "2000,4000")
    assert app.study.sequence.n1 == (0,)
    assert "semicolons" in field.error.text()


def test_a_labels_shortcut_moves_to_its_field(mnemonics, app):
    app.load(typed_study(*LIVES, [0]))
    app.step("inputs")
    app.press("Alt+N")
    assert app.bar.n1.edit.hasFocus()
    app.press("Alt+O")
    assert app.bar.second.edit.hasFocus()


def test_a_list_of_n1_with_spaces_is_not_one_number(app):
    app.load(typed_study(*LIVES, [0]))
    app.step("inputs")
    field = app.advanced().further_n1
    for text in ("250 500 750", "250 500", "250,500,750", "2000 4000"):
        app.fill(field, text)
        assert app.study.sequence.n1 == (0,)
        assert "semicolons" in field.error.text()
    for text, n1 in (("12 000", (12000,)), ("1 250; 2 500", (1250, 2500)), ("250500750", (250500750,))):
        app.fill(field, text)
        assert app.study.sequence.n1 == field.value() == n1


def test_a_new_study_begins_at_the_start_page(app):
    app.load(example("steel-045"))
    app.press("Ctrl+N")
    assert app.window.start.isVisible()
    assert app.study == Study()
    assert not app.window.menus.report.isEnabled()
