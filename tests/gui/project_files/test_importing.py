"""Tables added to a study, or replacing part of it."""

import pytest
from msgspec.structs import replace
from support import EXAMPLES, quick, singles

from pdldr_core import Block, InputError, Load, Program, Study, open_study
from pdldr_gui.model.edits import with_imported_blocks, with_imported_specimens

AMPLITUDE = Load(unit="MPa", measure="amplitude")
OLD = Study(load=AMPLITUDE, specimens=singles({400: [900, 1100], 300: [12000, 9000]}))
NEW = Study(title="new", specimens=singles({331: [1000, 1200], 280: [8000, 9500]}))


@pytest.fixture
def preview(app, pick, tmp_path):
    app.window.computation.automatic = False

    def show(study, header):
        app.load(quick(study))
        pick(tmp_path / "new.csv").write_text(f"{header},Cycles\n331,1000\n280,8000\n")
        app.tool(app.window.menus.import_)
        return app.dialog()

    return show


def test_a_range_is_not_added_to_amplitudes(app, preview):
    app.click(preview(OLD, "Stress range (MPa)").add_button)
    assert "are “Stress range (MPa)”, the study's “Stress amplitude (MPa)”" in app.dialog().text()
    assert app.study.specimens == OLD.specimens


@pytest.mark.parametrize("load", [Load(unit="ksi"), Load(measure="range"), Load(name="Strain")])
@pytest.mark.parametrize(
    ("merge", "add"), [(with_imported_specimens, True), (with_imported_blocks, True), (with_imported_blocks, False)]
)
def test_other_loads_never_join_those_that_stay(merge, add, load):
    with pytest.raises(InputError, match="Convert them first"):
        merge(OLD, replace(NEW, load=load), add)


def test_what_only_one_side_states_is_taken_for_both_with_a_note():
    study = with_imported_specimens(OLD, NEW, True)
    assert study.load == AMPLITUDE
    assert study.import_notes == ("The imported loads, given as “Stress”, were taken as “Stress amplitude (MPa)”.",)
    assert with_imported_specimens(OLD, replace(NEW, load=AMPLITUDE), True).import_notes == ()


def test_the_new_load_is_adopted_where_no_old_loads_stay():
    assert with_imported_specimens(OLD, NEW, False).load == Load()
    blocks = Study(load=AMPLITUDE, program=Program(blocks=(Block(300.0, 10.0),)))
    assert with_imported_blocks(blocks, replace(NEW, load=Load(unit="ksi")), False).load == Load(unit="ksi")
    assert with_imported_specimens(Study(load=AMPLITUDE), NEW, False).load == AMPLITUDE


def test_replacing_keeps_the_users_text(app, preview):
    app.click(preview(replace(OLD, title="T", notice="Confidential", notes="Rig B"), "Stress").import_button)
    assert (app.study.title, app.study.notice, app.study.notes) == ("T", "Confidential", "Rig B")
    assert len(app.study.specimens) == 2
    assert "notice" in app.window.statusBar().currentMessage()


def test_replacing_an_examples_specimens_drops_its_credit_and_labels_what_is_made_up(app, preview):
    app.click(preview(replace(open_study(EXAMPLES / "ti-6al-4v.pdldr"), notes="Mine"), "Stress").import_button)
    assert (app.study.title, app.study.notes, app.study.load) == ("new", "Mine", Load())
    assert app.window.workspace.notice.label.text() == "Made-up Ne from an example, not measured"


@pytest.mark.parametrize(
    ("name", "label"),
    [("synthetic-program", "Made-up load program"), ("synthetic-200", "Made-up Ne"), ("steel-045", "Stand-in lives")],
)
def test_made_up_inputs_stay_labelled_however_often_the_specimens_are_replaced(name, label):
    study = open_study(EXAMPLES / f"{name}.pdldr")
    for _ in range(2):
        study = with_imported_specimens(study, NEW, False)
        assert study.notice.startswith(label)


def test_the_doubts_about_the_blocks_outlive_the_specimens():
    study = with_imported_blocks(OLD, replace(NEW, load=AMPLITUDE, import_notes=("Thousands?",)), False)
    same = replace(NEW, load=AMPLITUDE)
    assert with_imported_specimens(study, same, False).import_notes == ("Load program: Thousands?",)
    assert with_imported_blocks(study, same, False).import_notes == ()
