"""The reader's choices in the import preview."""

from support import DATA


def preview(app):
    app.window.computation.automatic = False
    app.tool(app.window.menus.import_)
    return app.dialog()


def test_hidden_rows_can_be_skipped(app, pick):
    pick(DATA / "faults" / "hidden-row.xlsx")
    dialog = preview(app)
    assert "⚠ Sheet “Sheet”: Read, though they are hidden" in dialog.notes.toPlainText()
    assert dialog.source.verticalHeaderItem(5).text() == "6 (hidden)"
    app.click(dialog.skip_hidden)
    app.click(app.dialog().import_button)
    assert len(app.study.specimens) == 10
    assert app.study.import_notes == ()


def test_a_series_that_was_found_can_be_ignored(app, pick):
    pick(DATA / "faults" / "pooled-groups.csv")
    dialog = preview(app)
    assert dialog.roles[0].currentText() == "Series"
    app.choose(dialog.roles[0], "Ignore")
    assert app.dialog().reading.series_column == ""


def test_tables_side_by_side_can_be_chosen_or_read_as_one(app, pick, tmp_path):
    pick(tmp_path / "form.csv").write_text("S355,,,S690\nS (MPa),N,,S (MPa),N\n400,1100,,400,1300\n300,9100\n")
    dialog = preview(app)
    app.choose(dialog.sheet, "Table 2: S690")
    app.click(dialog.use_sheet)
    assert app.dialog().total.text().startswith("As understood: 2 specimens")
    app.click(dialog.one_table)
    assert app.dialog().source.columnCount() == 5
