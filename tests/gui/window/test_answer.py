"""One bar asks the question, one card answers it, and one panel lists the checks."""

import dataclasses
import threading

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint
from support import EXAMPLES, quick, singles, typed_study

from pdldr_core import Block, Lognormal, MaxEnt, Program, Question, Study, analysis, open_study
from pdldr_core.common.checks import Check, Offer, Place
from pdldr_core.common.formatting import rounded
from pdldr_core.common.symbols import PUBLISHED_NAME
from pdldr_core.wording.card import answer_card
from pdldr_gui.figures.remaining_life import cdf_figure
from pdldr_gui.frame.checks_panel import count_checks
from pdldr_gui.frame.cures import cure_at
from pdldr_gui.pages.grouping_dialog import GroupingDialog

LIVES = Lognormal(mean=1e4, cov=0.3), Lognormal(mean=1e5, cov=0.3)
TYPED = typed_study(*LIVES, [2000], samples=256)
TESTED = quick(
    Study(specimens=singles({400: [900, 1000, 1200], 300: [8000, 9000, 12_000]}), question=Question(kind="two-level")),
    samples=256,
)
PROGRAM = replace(
    TYPED,
    question=replace(TYPED.question, kind="program"),
    program=Program(blocks=(Block(400, 100), Block(300, 1000))),
)


def show(app, study, step="results"):
    app.load(study)
    return app.step(step)


def plant(app, *checks):
    """Puts these checks in the place of the run's own, so that every kind of cure can be tried."""
    computation = app.window.computation
    computation.results = dataclasses.replace(app.results, checks=checks)
    computation.updated.emit()


def test_the_bar_is_saved_undone_and_reported(app, pick, tmp_path):
    page = show(app, TYPED)
    app.fill(app.bar.n1, "1000")
    app.fill(app.bar.n1, "3k")
    app.choose(app.bar.rule, "Miner")
    assert app.study.question.n1 == 3000
    assert app.study.sequence.n1 == (2000,)
    assert app.results.answer.rule.key == "miner"
    assert "Miner" in app.card.meaning.text()
    assert "Miner" in page.band.figure.title

    app.step("report")
    assert app.pictured()
    assert app.bar.isVisible()
    pick(tmp_path / "asked.pdldr")
    app.press("Ctrl+S")
    assert open_study(tmp_path / "asked.pdldr").question == app.study.question
    app.press("Ctrl+Z")
    assert app.bar.rule.currentText() == "DLDR"
    app.press("Ctrl+Z")
    assert app.bar.n1.edit.text() == "1,000"


def test_the_card_gives_the_design_life_at_the_bars_reliability(app):
    show(app, TYPED)
    app.fill(app.bar.reliability, "95")
    assert app.card.number.text().startswith(rounded(app.results.answer.point.cycles))
    assert app.results.study.design.reliability == 0.95
    assert "R95: If the inputs are exact" in app.card.meaning.toolTip()
    assert not app.bar.confidence.isEnabled()


def test_values_chosen_by_default_show_with_their_reasons_and_can_be_swapped(app):
    show(app, TESTED)
    bar = app.bar
    assert bar.first.edit.placeholderText() == "400"
    assert bar.second.edit.placeholderText() == "300"
    assert app.results.two_level.inputs.pair.chosen_because in bar.first.toolTip()
    assert float(bar.n1.edit.placeholderText()) == app.results.answer.n1
    assert "quarter of the median" in bar.n1.toolTip()
    assert bar.confidence.isEnabled()
    app.click(bar.swap)
    assert app.results.two_level.inputs.pair.first == 300


def test_a_refused_entry_says_why_below_the_bar(app):
    show(app, TYPED)
    app.fill(app.bar.reliability, "100")
    assert "99.9%" in app.bar.reliability.error.text()
    assert app.bar.reliability.error.isVisible()
    assert app.study == TYPED


@pytest.mark.parametrize(("study", "step"), [(TYPED, "results"), (PROGRAM, "program")], ids=["two-level", "program"])
def test_the_card_and_the_step_give_the_verdict(app, study, step):
    show(app, study, step)
    assert not app.card.verdict.isVisible()
    for required, verdict, state in (("1000", "Met", "done"), ("900k", "Not met", "failed")):
        app.fill(app.bar.required, required)
        assert app.card.verdict.text().startswith(verdict)
        assert app.steps.statuses[step].words == verdict
        assert app.steps.statuses[step].state == state


def test_neither_a_stale_result_nor_a_preview_has_a_verdict_and_nothing_moves(app):
    page = show(app, TYPED)
    app.fill(app.bar.required, "1000")
    seen = []

    def note():
        app.window.workspace.layout().activate()
        place = page.band.mapTo(app.window, QPoint()).y()
        seen.append((app.card.state.text().partition(" ")[0], app.card.verdict.isVisible(), place))

    app.window.computation.updated.connect(note)
    app.fill(app.bar.required, "900k")
    note()
    assert {state: has_verdict for state, has_verdict, _ in seen} == {"From": False, "Preview": False, "": True}
    assert len({place for _, _, place in seen}) == 1


def test_the_final_verdict_comes_before_the_rules_are_compared_and_goes_with_an_edit(app, monkeypatch):
    show(app, quick(open_study(EXAMPLES / "ti-6al-4v.pdldr"), samples=1024))
    released, compare_rules = threading.Event(), analysis.compare_rules

    def held_back(posteriors, pair, monitor):
        while not released.wait(0.01):
            monitor.check()
        return compare_rules(posteriors, pair, monitor)

    monkeypatch.setattr(analysis, "compare_rules", held_back)
    app.window.document.set("design.required_n2", 900_000.0)
    app.wait(app.card.verdict.isVisible)
    assert app.card.verdict.text().startswith("Not met")
    assert app.card.state.text().startswith("Checking")
    app.window.document.set("design.required_n2", 1000.0)
    assert not app.card.verdict.isVisible()
    app.wait(app.card.verdict.isVisible)
    early = app.card.number.text(), app.card.verdict.text()
    released.set()
    final = answer_card(app.results)
    assert early == (final.number, final.verdict)


def test_the_cards_offer_is_a_button_that_meets_the_requirement(app):
    show(app, TYPED)
    app.fill(app.bar.required, "50k")
    assert app.card.verdict.text().startswith("Not met")
    assert app.card.button.text() == answer_card(app.results).offer.label
    app.click(app.card.button)
    assert app.results.answer.is_met


def test_no_table_keeps_its_numbers_after_an_edit(app):
    page = show(app, TYPED)
    app.fill(app.bar.required, "1000")
    app.tab(3)
    assert rounded(app.results.answer.point.cycles) in page.rules.table[1]
    app.window.menus.automatic.trigger()
    app.fill(app.bar.required, "900k")
    assert page.rules.table == [[]]


def test_a_rule_that_cannot_answer_leads_back_to_the_bar(app):
    show(app, TYPED)
    app.choose(app.bar.rule, "Iso-damage")
    assert app.card.number.text() == "No answer yet"
    assert app.card.details.text().startswith("Iso-damage cannot give the answer")
    app.activate()
    app.click(app.step("published").cure_button)
    assert app.bar.rule.hasFocus()


def test_a_life_that_blocks_the_answer_leads_to_its_tab(app):
    show(app, typed_study(LIVES[0], MaxEnt(mean=1e5, cov=2), [0], samples=256))
    assert app.steps.statuses["inputs"].state == "failed"
    app.click(app.card.button)
    assert app.page.tabs.tabText(app.page.tabs.currentIndex()).startswith("Life N2")
    assert app.page.panel.editor.kind.hasFocus()


def test_a_faulty_row_that_blocks_the_answer_leads_to_its_cell(app):
    show(app, replace(TESTED, specimens=(*TESTED.specimens, replace(TESTED.specimens[0], cycles_1="12o0"))))
    app.click(app.card.button)
    assert app.page.table.hasFocus()
    assert app.page.table.currentIndex().row() == 6


def test_the_checks_are_those_of_the_results_whichever_pages_were_opened(app):
    show(app, TYPED)
    before = [row.check for row in app.open_checks()]
    assert before == list(app.results.checks)
    app.step("evidence")
    app.tab(1)
    assert app.results.evidence is not None
    assert [row.check for row in app.open_checks()] == before
    assert all(row.buttons for row in app.checks.rows)


def test_the_checks_are_counted_by_grade_and_open_without_moving_the_plots(app):
    page = show(app, TYPED)
    grades = ["grave", "caution", "caution", "note", "note", "note", "note"]
    plant(app, *(Check("planted", grade, f"Check {index}.", "parameters.B") for index, grade in enumerate(grades)))
    assert app.checks.toggle.text() == "Checks: 1 grave, 2 cautions, 4 notes"
    assert app.steps.statuses["inputs"].words == "1 grave check"
    assert app.steps.statuses["results"].state == "grave"
    before = page.band.geometry()
    app.press("Ctrl+K")
    assert app.checks.sheet.isVisible()
    assert page.band.geometry() == before
    app.checks.toggle.setFocus()
    app.press("Esc")
    assert not app.checks.sheet.isVisible()
    assert count_checks([]) == "nothing to report"


def test_a_checks_offer_is_one_undoable_edit(app):
    show(app, TYPED)
    plant(app, Check("planted", "grave", "Text.", "question.rule", offer=Offer("Use Miner", "question.rule", "miner")))
    app.click(app.open_checks()[0].buttons[0])
    assert app.results.answer.rule.key == "miner"
    app.press("Ctrl+Z")
    assert app.study == TYPED


def test_every_place_has_a_button_that_leads_there(app):
    show(app, TESTED)
    ends = {
        "specimens": lambda: app.page.table,
        "sn_curve": lambda: app.page.form.model,
        "lives": lambda: app.page.panel.editor.kind,
        "parameters.Ne": lambda: app.page.panel.editor.kind,
        "sequence": lambda: app.bar.first.edit,
        "question.n1": lambda: app.bar.n1.edit,
        "question.rule": lambda: app.bar.rule,
        "design": lambda: app.bar.reliability.edit,
        "simulation": lambda: app.field("simulation.samples").edit,
        "report": lambda: app.page.notes,
    }
    for place, end in ends.items():
        app.step("specimens" if place != "specimens" else "results")
        plant(app, Check("planted", "caution", "Text.", place))
        app.click(app.open_checks()[0].buttons[0])
        assert end().isVisible(), place
        assert end().hasFocus(), place
    plant(app, Check("planted", "caution", "Text.", "level_groups"))
    app.click(app.open_checks()[0].buttons[0])
    assert isinstance(app.dialog(), GroupingDialog)


def test_only_what_no_edit_cures_leads_to_the_report():
    assert [place for place in Place.__args__ if cure_at(place, TYPED).step == "report"] == ["report"]


def test_a_check_of_a_programs_life_selects_that_load(app):
    page = show(app, PROGRAM, "program")
    plant(app, Check("planted", "caution", "Text.", "lives", level=300))
    app.click(app.open_checks()[0].buttons[0])
    assert page.lives.isVisible()
    assert page.lives.table.currentIndex().row() == 1


def test_an_assumption_of_the_import_can_be_marked_as_checked(app):
    notes = ("A comma was read as a point.", "A comma was read as a point. So was another.")
    show(app, replace(TYPED, import_notes=notes))
    row = next(row for row in app.open_checks() if row.check.text == notes[1])
    app.click(row.buttons[1])
    assert app.results.study.import_notes == notes[:1]
    assert [row.check.text for row in app.open_checks() if row.check.place == "import_notes"] == [notes[0]]


def test_tab_goes_from_the_steps_through_the_bar_to_the_page(app):
    page = show(app, TYPED)
    bar = app.bar
    app.step("report")
    app.step("results")
    app.steps.setFocus()
    stops = [bar.n1, bar.first, bar.swap, bar.second, bar.reliability, bar.rule, bar.required, bar.advanced_button]
    for stop in [*stops, page.tabs]:
        app.type("\t")
        assert stop.hasFocus(), stop


def test_the_papers_numbers_stand_under_its_name_and_away_from_the_verdict(app):
    page = show(app, replace(TESTED, design=replace(TESTED.design, required_n2=100.0)), "published")
    assert page.name.text() == PUBLISHED_NAME
    assert "not the answer" in page.role.text()
    app.tab(1)
    assert page.cdf.figure.key == cdf_figure(app.results.two_level, app.results.answer.n1, "dldr", published=True).key
    app.tab(3)
    assert page.tables.choice.currentText().startswith(PUBLISHED_NAME)
    cells = {cell for cells in page.tables.table.table for cell in cells}
    published = app.results.two_level.main.published.design.points[app.results.answer.n1]
    assert rounded(published.cycles) in cells
    assert not cells & {"Met", "Not met"}
    assert app.card is None or not app.card.isVisible()
