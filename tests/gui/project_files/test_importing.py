"""Tables added to a study, or replacing part of it."""

import pytest
from msgspec.structs import replace
from support import EXAMPLES, quick, singles

from pdldr_core import Block, InputError, Load, Program, Study, open_study
from pdldr_gui.model.edits import with_imported_blocks, with_imported_specimens
from pdldr_gui.model.row_limit import QUICK_ROWS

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


def test_a_large_table_joins_the_study_in_the_background_as_one_edit(app, pick, tmp_path):
    app.window.computation.automatic = False
    app.load(quick(OLD))
    rows = "".join(f"331,{1000 + index}\n" for index in range(QUICK_ROWS + 1))
    pick(tmp_path / "large.csv").write_text(f"Stress amplitude (MPa),Cycles\n{rows}")
    app.tool(app.window.menus.import_)
    app.click(app.dialog().add_button)
    app.settle()
    assert len(app.study.specimens) == len(OLD.specimens) + QUICK_ROWS + 1
    assert app.study.origin.files[-1].name == "large.csv"
    app.window.document.undo.undo()
    assert app.study.specimens == OLD.specimens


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
    preview(replace(OLD, title="T", notice="Confidential", notes="Rig B"), "Stress")
    app.fill(app.dialog().unit.field, "no unit")
    app.click(app.dialog().import_button)
    assert app.study.title == "T"
    assert app.study.notice == "Confidential"
    assert app.study.notes == "Rig B"
    assert len(app.study.specimens) == 2
    assert "notice" in app.window.statusBar().currentMessage()


def test_replacing_an_examples_specimens_drops_its_credit_and_labels_what_is_made_up(app, preview):
    preview(replace(open_study(EXAMPLES / "ti-6al-4v.pdldr"), notes="Mine"), "Stress")
    app.import_as("no unit")
    assert app.study.title == "new"
    assert app.study.notes == "Mine"
    assert app.study.load == Load()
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


def loads(study):
    return [row.stress_1 for row in study.specimens]


@pytest.fixture
def plain_table(app, pick, tmp_path):
    app.window.computation.automatic = False
    pick(tmp_path / "plain.csv").write_text(
        "stress_1,cycles_1,stress_2,cycles_2,runout\n0.01,900,,,0\n0.006,8000,,,0\n"
    )
    app.press("Ctrl+O")
    return app.dialog()


def test_a_table_without_a_unit_is_not_imported_until_the_question_is_answered(app, plain_table):
    app.click(plain_table.import_button)
    assert plain_table.unit.field.error.text() == "Choose the unit first."
    assert app.study.specimens == ()


@pytest.mark.parametrize(
    ("answer", "load"),
    [("no unit", Load()), ("ksi", Load(unit="ksi")), ("kN", Load(name="Force", unit="kN")), ("bar", Load(unit="bar"))],
)
def test_the_answer_labels_the_loads_and_changes_no_number(app, plain_table, answer, load):
    app.import_as(answer)
    assert app.study.load == load
    assert loads(app.study) == [0.01, 0.006]


def test_the_preview_shows_the_chosen_unit_and_doubts_tiny_percentages(app, plain_table):
    app.choose(plain_table.unit.field.box, "%")
    assert plain_table.understood.table[0][0] == "Load (%)"
    assert "tiny for percentages" in plain_table.notes.toPlainText()


def test_a_stated_unit_is_not_asked_for(preview):
    assert not preview(OLD, "Stress (MPa)").unit.isVisible()


def test_a_table_in_another_unit_is_converted_on_request_as_one_edit(app, preview):
    app.click(preview(OLD, "Stress amplitude (ksi)").add_button)
    assert "331 ksi becomes 2282.16 MPa" in app.dialog().text()
    app.answer("Convert and import")
    assert app.study.load == AMPLITUDE
    assert loads(app.study) == [*loads(OLD), 2282.16, 1930.53]
    app.press("Ctrl+Z")
    assert app.study == quick(OLD)


def test_declining_the_conversion_imports_nothing(app, preview):
    preview(OLD, "Stress")
    app.import_as("ksi", "add_button")
    app.answer("Cancel")
    assert app.study == quick(OLD)


def test_a_plain_strain_is_not_taken_for_a_percentage(app, preview):
    preview(replace(OLD, load=Load(name="Strain", unit="%")), "Strain")
    app.import_as("no unit", "add_button")
    app.answer("Convert and import")
    assert loads(app.study)[-1] == 28_000


def test_no_conversion_is_offered_where_the_measure_differs_too(app, preview):
    app.click(preview(OLD, "Stress range (ksi)").add_button)
    assert "“Stress range (ksi)”, the study's “Stress amplitude (MPa)”" in app.dialog().text()


def test_a_plain_table_in_percent_joins_strains_in_percent(app, preview):
    strain = Load(name="Strain", unit="%")
    preview(replace(OLD, load=strain), "Stress")
    app.import_as("%", "add_button")
    assert app.study.load == strain
    assert len(app.study.specimens) == 6


def test_the_keyboard_alone_answers_and_imports(app, plain_table):
    app.wait(plain_table.unit.field.hasFocus)
    app.type("kN\n\n")
    assert app.study.load.unit == "kN"
