import pytest
from driver import LEFT
from PySide6.QtCore import QLocale, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolButton
from support import DATA, quick, singles

from pdldr_core import LevelGroup, Load, Question, Specimen, Study, open_study
from pdldr_gui.tables.row_model import RowModel
from pdldr_gui.widgets.fields import Field

FOUR = singles({400: [900, 1100], 300: [12000, 9000]})
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def table(app):
    app.load(quick(Study(specimens=FOUR)))
    return app.page.table


def paste(app, table, text, row=0, column=0):
    QApplication.clipboard().setText(text)
    app.cell(table, row, column)
    app.press("Ctrl+V")
    app.wait(lambda: not table.runner.busy)


def test_typing_rows_as_in_a_spreadsheet(app, table):
    QLocale.setDefault(QLocale("de_DE"))
    try:
        app.cell(table, 4, 0)
        app.type("0.250\t1.2e5\n331,5\t120,000\n280\t120 000\n280\t120k\n250\t>1e7\n")
    finally:
        QLocale.setDefault(QLocale.system())
    typed = (*singles({0.25: [120_000], 331.5: [120_000], 280: [120_000] * 2}), Specimen(250, 1e7, runout=True))
    assert app.study.specimens == FOUR + typed


def test_a_bad_cell_is_kept_marked_and_blocks_the_run_until_left_out(app, table):
    app.cell(table, 1, 1)
    app.type("12o0\n")
    index = table.model().index(1, 1)
    assert index.data() == "12o0"
    assert app.results is None
    assert index.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert "is not a number" in index.data(Qt.ItemDataRole.ToolTipRole)
    app.cell(table, 1, 1)
    assert app.page.problem.text().startswith("Row 2: “12o0” is not a number")
    app.cell(table, 1, 5)
    app.type(" ")
    assert app.study.specimens[1] == Specimen(400, "12o0", excluded=True)
    assert index.data(Qt.ItemDataRole.BackgroundRole) is None


def test_insert_delete_sort_clear_and_their_undo(app, table):
    app.cell(table, 1, 1)
    app.press("Insert")
    assert app.study.specimens == (FOUR[0], Specimen(), *FOUR[1:])
    app.press("Alt+Down")
    assert [test.cycles_1 for test in app.study.specimens] == [12000, 9000, 1100, 900, None]
    app.cell(table, 0, 0)
    app.cell(table, 1, 1, SHIFT)
    app.press("Del")
    assert app.study.specimens[:3] == (Specimen(), Specimen(), FOUR[1])
    app.press("Ctrl+-")
    assert app.study.specimens == (FOUR[1], FOUR[0], Specimen())
    for _ in range(4):
        app.press("Ctrl+Z")
    assert app.study.specimens == FOUR
    assert not app.window.isWindowModified()
    app.press("Ctrl+Y")
    assert len(app.study.specimens) == 5


def test_a_paste_from_excel_is_one_step(app, table):
    paste(app, table, '331,5\t118.400\t\t\t\t\tP1\t"two\nlines"\r\n280\t>5.000.000\t\t\t\r\n', row=3)
    assert app.study.specimens[3:] == (
        Specimen(331.5, 118400, name="P1", note="two\nlines"),
        Specimen(280, 5e6, runout=True),
    )
    app.press("Ctrl+Z")
    assert app.study.specimens == FOUR


def test_copy_and_paste_round_trip_without_formulas(app, table):
    rows = (Specimen(1.125, 118.125, 0.25, 5.0, True, "=A1", 'say "hi"'), Specimen(2, "oops", excluded=True))
    app.window.document.set("specimens", rows)
    table.setFocus()
    app.press("Ctrl+A")
    app.press("Ctrl+C")
    assert "\t'=A1\t" in QApplication.clipboard().text()
    app.cell(table, 2, 0)
    app.press("Ctrl+V")
    assert app.study.specimens == rows + rows


@pytest.mark.parametrize(
    ("text", "column", "cause"), [("1\t2\t3", 8, "do not fit"), ("maybe", 4, "neither yes nor no")]
)
def test_a_paste_that_cannot_be_taken_changes_nothing(app, table, text, column, cause):
    paste(app, table, text, column=column)
    assert app.study.specimens == FOUR
    assert cause in app.page.problem.text()


def test_a_hundred_thousand_rows_paste_in_the_background(app, table):
    app.window.menus.automatic.trigger()
    QApplication.clipboard().setText("".join(f"{300 + 100 * (i % 2)}\t{1000 + i}\n" for i in range(100_000)))
    app.cell(table, 0, 0)
    table.paste()
    assert table.runner.busy
    app.wait(lambda: len(app.study.specimens) == 100_000)
    app.settle()
    app.press("Ctrl+End")
    assert table.rowAt(table.viewport().height() // 2) > 99_900
    assert app.page.levels.table[1][:2] == ["400", "50,000"]


def test_clicking_a_point_selects_its_row(app, table):
    view = app.page.plot.canvas.view
    app.page.grab()
    place = view.mapFromScene(app.page.plot.canvas.box.mapViewToScene(QPointF(3.9542, 300)))
    QTest.mouseClick(view.viewport(), LEFT, pos=place)
    assert table.selected_rows().tolist() == [3]


def test_the_load_is_stated_once_and_appears_everywhere(app, table):
    app.fill(app.field("load.name"), "Force")
    app.fill(app.field("load.unit"), "kN")
    assert table.model().headerData(0, Qt.Orientation.Horizontal) == "Force\n(kN)"
    assert app.page.plot.figure.y.label == "Force (kN)"
    app.ask("Remaining life")
    assert "at 400 kN" in app.step("results").band.figure.x.label


def test_grouping_keeps_the_measured_loads(app):
    measured = singles({330.8: [900], 331.4: [1100], 280: [9000, 12000]})
    app.load(quick(Study(specimens=measured, question=Question(kind="two-level"))))
    app.click(app.page.group_button)
    dialog = app.dialog()
    assert dialog.list.item(0).text() == "330.8 to 331.4 (2 loads) as stress 331"
    app.click(dialog.apply_button)
    assert app.results.two_level.inputs.pair.first == 331
    assert app.study.specimens == measured


def drop(app, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    how = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(app.window, QDragEnterEvent(QPointF(9, 9), *how))
    QApplication.sendEvent(app.window, QDropEvent(QPointF(9, 9), *how))


def test_a_dropped_workbook_is_previewed_and_its_sheets_can_be_chosen(app):
    drop(app, DATA / "imports" / "both.two-sheets.xlsx")
    dialog = app.dialog()
    assert dialog.total.text() == "As understood: 14 specimens, 2 run-outs"
    app.choose(dialog.sheet, "Two-level")
    app.click(dialog.use_sheet)
    app.click(app.dialog().import_button)
    assert len(app.study.specimens) == 11
    assert app.study.load == Load(unit="MPa")


def test_an_import_is_one_step_and_its_censor_flag_can_be_flipped(app, table, pick):
    path = pick(DATA / "imports" / "single.censor-1-failed.csv")
    app.tool(app.window.menus.import_)
    dialog = app.dialog()
    assert "“0” was taken as a run-out (2 rows)" in dialog.notes.toPlainText()
    app.click(dialog.flip)
    assert app.dialog().total.text().endswith("9 run-outs")
    app.click(dialog.flip)
    app.import_as("no unit", "add_button")
    assert app.study.specimens == FOUR + open_study(path).specimens
    app.press("Ctrl+Z")
    assert app.study.specimens == FOUR


def test_unknown_columns_can_be_assigned_in_the_preview(app, table):
    paste(app, table, "foo\tbar\n118\t331\n1284\t280\n")
    dialog = app.dialog()
    assert not dialog.import_button.isEnabled()
    assert "not found" in dialog.problem.text()
    for box, text in (
        (dialog.roles[0], "Cycles"),
        (dialog.roles[1], "Load"),
        (dialog.choices["cycles_factor"], "thousands"),
    ):
        app.choose(box, text)
        app.dialog()
    app.import_as("no unit")
    assert app.study.specimens == singles({331: [118_000], 280: [1_284_000]})


def test_loads_in_a_unit_of_another_kind_are_not_added(app, table):
    app.window.document.set("load.unit", "kN")
    drop(app, DATA / "imports" / "single.german.csv")
    app.click(app.dialog().add_button)
    assert "(MPa)”, the study's “Stress (kN)”" in app.dialog().text()
    assert app.study.specimens == FOUR


def test_touching_a_role_in_the_preview_waives_no_other_guard(app, table):
    paste(app, table, "id,stress,cycles\nA,331,118,400\nB,309,483,000\n")
    dialog = app.dialog()
    for column, text in ((1, "Load"), (3, "Ignore"), (0, "Note")):
        app.choose(dialog.roles[column], text)
        assert "more cells than the header" in app.dialog().problem.text()
        assert not dialog.import_button.isEnabled()


def test_the_run_out_flag_chosen_in_the_preview_outweighs_the_header(app, table):
    paste(app, table, "stress\tcycles\trunout\n331\t1000\t1\n280\t9000\t1\n280\t5000000\t0\n")
    app.choose(app.dialog().choices["runout_flag"], "0")
    assert "suggests the opposite" in app.dialog().notes.toPlainText()
    app.import_as("no unit")
    assert [test.runout for test in app.study.specimens] == [False, False, True]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,250\t4000\n1,125\t9000\n", [("1,250", 4000), ("1,125", 9000)]),
        ("1.250\t4000\n2\t9000\n", [("1.250", 4000), (2, 9000)]),
        ("1,250\t4000\n1,125\t1.284.500\n", [(1.25, 4000), (1.125, 1284500)]),
        ("1,250\t4,000\n1,125\t9,000\n", [(1250, 4000), (1125, 9000)]),
        ("1,25\t4,000\n1,125\t9000\n", [(1.25, "4,000"), (1.125, 9000)]),
        ("1,250\t4000\t\t\t\t\t1,5\n", [("1,250", 4000)]),
        ("300\t4,000\n300\t9.000\n", [(300, 4000), (300, "9.000")]),
        ("1,250", [("1,250", None)]),
    ],
)
def test_a_pasted_number_that_reads_two_ways_is_settled_by_the_others_or_marked(app, table, text, expected):
    paste(app, table, text, row=4)
    assert [(test.stress_1, test.cycles_1) for test in app.study.specimens[4:]] == expected
    for column, value in enumerate(expected[0]):
        assert not isinstance(value, str) or table.rows.problem(table.rows.index(4, column))


def test_a_load_typed_alone_is_read_as_in_any_field(app, table):
    app.cell(table, 0, 0)
    app.type("1,250\n")
    assert app.study.specimens[0].stress_1 == 1250


@pytest.mark.parametrize(
    ("text", "column", "expected", "said"),
    [
        ("331\t40000\n", 0, Specimen(331, 40000), "cleared in row 1"),
        ("331\t>40000\n", 0, Specimen(331, 40000, runout=True), "kept in row 1"),
        ("40000", 1, Specimen(300, 40000, runout=True), "kept in row 1"),
        ("300\t1e7\n", 0, Specimen(300, 1e7, runout=True), ""),
    ],
)
def test_a_paste_over_a_run_out_says_what_became_of_its_tick(app, table, text, column, expected, said):
    app.window.document.set("specimens", (Specimen(300.0, 1e7, runout=True),))
    paste(app, table, text, column=column)
    assert app.study.specimens == (expected,)
    assert said in app.page.problem.text()
    assert bool(said) == bool(app.page.problem.text())


@pytest.mark.parametrize(
    ("tool", "cycles"),
    [
        ("Insert row", [None, 5555, 1100, 12000, 9000]),
        ("Sort ↑", [1100, 5555, 9000, 12000]),
        ("header", [1100, 5555, 9000, 12000]),
    ],
)
def test_typing_is_kept_when_a_tool_is_clicked(app, table, tool, cycles):
    app.cell(table, 0, 1)
    app.type("5555")
    if tool == "header":
        header = table.horizontalHeader()
        QTest.mouseDClick(header.viewport(), LEFT, pos=QPoint(header.sectionPosition(1) + 20, 5))
    else:
        app.click(next(b for b in app.page.findChildren(QToolButton) if b.text().replace("&", "") == tool))
    assert [test.cycles_1 for test in app.study.specimens] == cycles


NEAR = singles({399: [900], 401: [1100], 300: [9000], 301: [12000], 200: [1e5], 260: [5e4]})


def ticks(dialog):
    items = map(dialog.list.item, range(dialog.list.count()))
    return {item.text().partition(" (")[0]: item.checkState() == Qt.CheckState.Checked for item in items}


def toggle(dialog, row):
    dialog.list.setCurrentRow(row)
    QTest.keyClick(dialog.list, Qt.Key.Key_Space)


@pytest.mark.parametrize("unticked", [[1], [0, 1]])
def test_an_unticked_group_stays_unticked(app, unticked):
    app.load(quick(Study(specimens=NEAR)))
    app.click(app.page.group_button)
    dialog = app.dialog()
    for row in unticked:
        toggle(dialog, row)
    expected = {"399 to 401": 0 not in unticked, "300 to 301": False}
    app.fill(dialog.findChild(Field), "2")
    assert ticks(dialog) == expected
    app.click(dialog.apply_button)
    app.click(app.page.group_button)
    assert ticks(app.dialog()) == expected


def test_a_hand_written_group_stays_until_another_takes_its_loads(app):
    own = (LevelGroup(stress=230, low=190, high=270), LevelGroup(stress=400.5, low=395, high=405))
    app.load(quick(Study(specimens=NEAR, level_groups=own)))
    app.click(app.page.group_button)
    assert ticks(app.dialog()) == {"395 to 405": True, "260 to 301": False, "190 to 270": True}
    app.click(app.dialog().apply_button)
    assert app.study.level_groups == own
    app.click(app.page.group_button)
    toggle(app.dialog(), 1)
    app.click(app.dialog().apply_button)
    assert [(group.low, group.high) for group in app.study.level_groups] == [(395, 405), (260, 301)]


@pytest.mark.parametrize(("row", "column", "keys"), [(1, 1, "Ctrl+Tab"), (4, -1, "Tab"), (0, 0, "Shift+Backtab")])
def test_the_keyboard_can_leave_the_table(app, table, row, column, keys):
    app.cell(table, 1, 0)
    app.press("Tab")
    assert table.hasFocus()
    assert table.currentIndex().column() == 1
    table.setCurrentIndex(table.model().index(row, column % table.model().columnCount()))
    app.press(keys)
    assert QApplication.focusWidget() not in (None, table)


def test_a_large_cut_reaches_the_clipboard_before_any_paste(app):
    app.window.computation.automatic = False
    app.load(Study(specimens=singles({400: range(1, 3001)})))
    table = app.page.table
    QApplication.clipboard().setText("older")
    app.cell(table, 0, 0)
    app.press("Ctrl+A")
    table.cut()
    table.paste()
    app.wait(lambda: not (table.runner.busy or table.copier.busy))
    assert set(app.study.specimens) == {Specimen()}
    assert QApplication.clipboard().text().splitlines()[-1].startswith("400\t3000\t")


def test_selecting_a_column_asks_the_model_about_few_rows(app, monkeypatch):
    asked, plain = set(), RowModel.flags
    monkeypatch.setattr(RowModel, "flags", lambda model, index: asked.add(index.row()) or plain(model, index))
    app.window.computation.automatic = False
    app.load(Study(specimens=singles({400: range(1, 3001)})))
    table = app.page.table
    header = table.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(1) + 20, 8))
    table.grab()
    assert table.selected_rows().size == 3000
    assert 0 < len(asked) < 100
