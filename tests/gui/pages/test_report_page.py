import hashlib
import json

import docx
import numpy as np
import pytest
from driver import coloured, pixels
from PySide6.QtGui import QDesktopServices, QImage
from support import EXAMPLES, quick, tool

from pdldr_core import Study, open_study
from pdldr_core.study.origin import is_as_imported

TABLE = "stress (MPa),cycles\n400,900\n400,1100\n300,9000\n300,12000\n"


@pytest.fixture
def page(app):
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))
    return app.step("report")


def test_the_studys_fields_are_saved_and_undone_without_a_new_run(app, page, pick, tmp_path):
    results, runs = app.results, []
    app.window.computation.runner.busy_changed.connect(runs.append)
    app.fill(app.field("title"), "Axle")
    app.fill(app.field("report.part"), "Shaft 7")
    app.fill(app.field("report.revision"), "B")
    app.press("Ctrl+Z")
    assert app.results is results
    assert runs == []
    pick(tmp_path / "a.pdldr")
    app.press("Ctrl+S")
    app.settle()
    saved = json.loads((tmp_path / "a.pdldr").read_bytes())
    assert saved["report"] == {"part": "Shaft 7"}
    assert saved["last_results"]


def test_an_export_has_the_labels_typed_since_the_run(app, page, pick, tmp_path):
    app.fill(app.field("title"), "Axle")
    pick(tmp_path / "out")
    app.click(page.everything)
    app.settle()
    assert json.loads((tmp_path / "out" / "results.json").read_bytes())["title"] == "Axle"
    assert docx.Document(tmp_path / "out" / "report.docx").core_properties.title == "Axle"


def test_the_preview_shows_the_pages_of_the_pdf_and_follows_the_ticks(app, page, pick, tmp_path):
    before = len(app.pictured())
    app.tab(2)
    app.click(page.sections.boxes["published"])
    pictured = app.pictured()
    assert len(pictured) > before
    path = pick(tmp_path / "a.pdf")
    app.click(page.pdf)
    app.settle()
    assert tool("pdftotext", path, "-").count(b"\f") == len(pictured)
    shown = QImage.fromData(pictured[0])
    printed = QImage.fromData(tool("pdftoppm", "-png", "-l", 1, "-scale-to", shown.height(), path))
    ink_by_row = [255 - pixels(image).mean(axis=(1, 2)) for image in (shown, printed)]
    assert np.corrcoef([np.convolve(ink, np.ones(5), "same") for ink in ink_by_row])[0, 1] > 0.9


def test_a_study_that_cannot_run_has_no_pages(app, page):
    app.pictured()
    app.load(Study())
    assert app.step("report").view.pages == []
    assert "no fatigue tests" in page.view.message


def test_the_letterhead_is_remembered_and_is_no_edit(app, page, pick, new_window, tmp_path):
    logo = QImage(300, 100, QImage.Format.Format_RGB32)
    logo.fill("#FF00FF")
    logo.save(str(pick(tmp_path / "logo.png")))
    app.tab(1)
    app.fill(page.author.author, "Test engineer")
    app.fill(page.author.organisation, "Laboratory, hall 2")
    app.choose(page.author.paper, "Letter")
    app.click(page.author.choose_logo)
    assert not app.window.document.modified
    (tmp_path / "logo.png").unlink()

    later = new_window()
    later.load(app.study)
    assert later.step("report").author.organisation.value() == "Laboratory, hall 2"
    assert coloured(QImage.fromData(later.pictured()[0]), "#FF00FF") > 1000
    pick(tmp_path / "a.docx")
    later.click(later.page.word)
    later.settle()
    document = docx.Document(tmp_path / "a.docx")
    assert document.core_properties.author == "Test engineer"
    assert document.sections[0].page_width.inches == 8.5


def test_a_file_that_is_no_picture_is_refused_as_a_logo(app, page, pick, tmp_path):
    pick(tmp_path / "logo.png").write_text("not a picture")
    app.tab(1)
    app.click(page.author.choose_logo)
    assert "logo.png: This could not be read as a picture" in page.author.logo_error.text()
    assert not page.author.remove_logo.isEnabled()


def test_the_written_report_can_be_opened(app, page, pick, tmp_path, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.fileName()) or True)
    assert not page.open.isVisible()
    path = pick(tmp_path / "a b.pdf")
    app.click(page.pdf)
    app.settle()
    app.click(page.open)
    assert opened == ["a b.pdf"]
    path.unlink()
    app.click(page.open)
    assert "moved or deleted" in app.dialog().text()
    app.dialog().reject()


def test_an_import_records_its_file_and_undo_takes_an_edit_back(app, pick, tmp_path):
    pick(source := tmp_path / "rig.csv").write_text(TABLE)
    app.press("Ctrl+I")
    app.click(app.dialog().import_button)
    app.settle()
    (file,) = app.study.origin.files
    assert file.name == "rig.csv"
    assert file.sha256 == hashlib.sha256(source.read_bytes()).hexdigest()
    app.cell(app.page.table, 0, 1)
    app.type("950\n")
    assert not is_as_imported(app.study)
    app.press("Ctrl+Z")
    assert is_as_imported(app.study)
