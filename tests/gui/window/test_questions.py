"""The window starts from a question, and shows the steps that it needs."""

import re

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QApplication, QTextBrowser
from support import EXAMPLES, quick, singles, typed_study

from pdldr_core import Block, Lognormal, Program, open_study
from pdldr_gui.plots.figure_view import FigureView
from pdldr_gui.window.steps import STEPS

TYPED = typed_study(Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=0.3), [2000], samples=256)
BOTH = replace(TYPED, program=Program(blocks=(Block(400, 100), Block(300, 1000))))
TWO_LEVEL_STEPS = ["specimens", "curve", "inputs", "results", "published", "evidence", "report"]
CURVE_STEPS = ["specimens", "curve", "life", "one-load", "report"]
PROGRAM_STEPS = ["specimens", "curve", "inputs", "histories", "program", "report"]


def example(name):
    return quick(open_study(EXAMPLES / f"{name}.pdldr"), samples=256)


@pytest.mark.parametrize(
    ("kind", "steps"),
    [("sn-curve", CURVE_STEPS), ("two-level", TWO_LEVEL_STEPS), ("program", PROGRAM_STEPS)],
)
def test_a_card_starts_a_study_that_shows_what_to_do_and_no_failure(app, kind, steps):
    app.click(app.window.start.cards[kind])
    app.settle()
    assert app.study.question.kind == kind
    assert app.steps.keys == steps
    assert app.steps.statuses["specimens"].state == "to-do"
    assert {status.state for status in app.steps.statuses.values()} == {"to-do", "waiting"}
    assert app.window.workspace.first_steps.isVisible()
    assert not app.window.document.modified


def test_the_first_steps_type_paste_and_import(app, pick, tmp_path):
    app.click(app.window.start.cards["sn-curve"])
    first = app.window.workspace.first_steps
    app.click(first.type_button)
    app.type("400\t1000\n")
    app.settle()
    assert app.study.specimens == singles({400: [1000]})
    assert not first.isVisible()

    app.press("Ctrl+Z")
    app.press("Ctrl+Z")
    QApplication.clipboard().setText("300\t9000\n300\t8000")
    app.click(first.paste_button)
    app.wait(lambda: app.study.specimens)
    assert app.study.specimens == singles({300: [9000, 8000]})

    app.press("Ctrl+Z")
    pick(tmp_path / "tests.csv").write_text("Stress (MPa),Cycles\n200,70000\n")
    app.click(first.import_button)
    app.click(app.dialog().import_button)
    assert app.study.specimens[0].cycles_1 == 70_000
    assert app.study.question.kind == "sn-curve"


def test_handbook_values_start_at_the_loads(app):
    app.click(app.window.start.cards["two-level"])
    app.click(app.window.workspace.first_steps.handbook_button)
    assert app.window.workspace.key == "inputs"
    assert app.bar.first.edit.hasFocus()


def test_the_question_changes_undoably_and_loses_nothing(app):
    app.load(TYPED)
    app.step("results")
    app.ask("Load program")
    assert app.steps.keys == PROGRAM_STEPS
    assert app.window.workspace.key == "program"
    assert "no blocks yet" in app.card.details.text()
    assert replace(app.study, question=TYPED.question) == TYPED
    app.press("Ctrl+Z")
    assert app.results.study == TYPED
    assert app.steps.keys == TWO_LEVEL_STEPS
    assert app.window.workspace.question_choice.currentText() == "Remaining life"


def test_the_answer_to_one_question_never_stands_under_another(app):
    app.load(BOTH)
    app.window.menus.automatic.trigger()
    app.step("results")
    app.ask("Load program")
    assert app.card.number.text() == "No answer yet"


def test_typed_lives_give_no_answer_to_the_curves_question(app):
    app.load(TYPED)
    app.ask("S-N curve")
    app.press("F5")
    app.settle()
    assert app.window.computation.results is None
    assert app.window.workspace.key == "life"
    assert app.card.number.text() == "No answer yet"


def test_a_project_without_a_question_keeps_all_that_it_describes_in_reach(app):
    app.load(BOTH)
    assert set(app.steps.keys) == {*TWO_LEVEL_STEPS, *PROGRAM_STEPS}
    page = app.step("program")
    assert page.life.figure is not None
    header = app.window.workspace.header
    assert header.card is None or not header.card.isVisible()
    app.click(header.ask_instead)
    assert app.results.two_level is None
    assert app.card.isVisible()


def test_a_program_shows_the_knee_among_its_inputs_and_can_become_two_levels(app):
    app.load(example("synthetic-program"))
    assert app.steps.keys == PROGRAM_STEPS
    tabs = app.step("inputs").tabs
    shown = [tabs.tabText(index) for index in range(tabs.count()) if tabs.isTabVisible(index)]
    assert shown == ["Knee exponent α", "Knee position B"]
    assert tabs.tabText(tabs.currentIndex()) == shown[0]
    app.ask("Remaining life")
    assert app.results.two_level is not None


def test_there_is_no_progress_bar_at_rest(app):
    app.load(TYPED)
    run_bar = app.window.menus.run_bar
    assert not run_bar.bar.isVisible()
    app.window.document.set("simulation.seed", 2)
    assert run_bar.bar.isVisible()


def shortcut_letters(window):
    widgets = [widget for widget in QApplication.allWidgets() if hasattr(widget, "setText") and widget.isVisible()]
    texts = [part.text() for part in [*widgets, *window.menuBar().actions()] if hasattr(part, "text")]
    return [found[1].lower() for text in texts if (found := re.search(r"&(\w)", text))]


@pytest.mark.parametrize("name", ["steel-045", "synthetic-program"])
def test_every_step_opens_by_key_has_help_and_no_clashing_shortcuts(app, name):
    app.load(example(name))
    app.step("report")
    app.advanced()
    for number, step in enumerate(app.steps.listed, 1):
        app.press(f"Ctrl+{number}")
        app.settle()
        assert app.window.workspace.key == step.key
        letters = shortcut_letters(app.window)
        assert sorted(letters) == sorted(set(letters)), step.key
        app.press("F1")
        assert app.window.findChild(QTextBrowser).toPlainText().startswith(step.title)


@pytest.mark.parametrize("name", ["ti-6al-4v", "steel-045", "synthetic-program"])
def test_every_page_fits_a_small_screen_with_plots_large_enough_to_read(app, name):
    app.window.resize(1066, 609)
    app.load(example(name))
    app.window.document.set("design.required_n2", 20_000.0)
    for key in app.steps.keys:
        if key == "evidence":
            continue
        page = app.step(key)
        tabs = getattr(page, "tabs", None)
        for tab in [index for index in range(tabs.count()) if tabs.isTabVisible(index)] if tabs else [None]:
            if tab is not None:
                app.tab(tab)
            assert app.window.size().toTuple() == (1066, 609), key
            assert page.minimumSizeHint().height() <= page.parentWidget().parentWidget().height(), key
            views = [view for view in page.findChildren(FigureView) if view.isVisible() and view.figure]
            if STEPS[key].has_card:
                assert all(view.canvas.height() >= 200 for view in views), (key, tab)
