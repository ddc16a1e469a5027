"""Tables on the clipboard, as a spreadsheet and a word processor find them."""

from html.parser import HTMLParser

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QTextDocument, QTextTable
from PySide6.QtWidgets import QApplication
from support import singles

from pdldr_core import Load, Specimen, Study
from pdldr_gui.tables.clipboard import Number, copied_table, put_on_clipboard, result_cell

ROWS = (Specimen(331.5, 163200.0, name="=1+1", note="<b>a</b> & b\nc"), *singles({331.5: [120000], 280: [2e6]}))


class CopiedHtml(HTMLParser):
    """The clipboard's table: its rows of text, its headings, and the cells that are marked to stay text."""

    def __init__(self):
        super().__init__()
        self.rows, self.headings, self.texts, self._tag, self._is_text = [], [], [], "", False
        self.feed(QApplication.clipboard().mimeData().html())

    def handle_starttag(self, tag, attributes):
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._tag, self._is_text = tag, "mso-number-format" in dict(attributes).get("style", "")
        elif tag == "br":
            self.rows[-1][-1] += "\n"

    def handle_data(self, text):
        if self._tag:
            self.rows[-1][-1] += text

    def handle_endtag(self, tag):
        if tag == "th":
            self.headings.append(self.rows[-1][-1])
        elif tag == "td" and self._is_text:
            self.texts.append(self.rows[-1][-1])
        self._tag = ""


@pytest.fixture
def page(app):
    app.window.computation.automatic = False
    app.load(Study(load=Load(name="=Load", unit="<i>"), specimens=ROWS))
    QApplication.clipboard().clear()
    return app.page


def test_specimens_are_copied_as_a_table_in_which_text_stays_text(app, page):
    app.cell(page.table, 0, 0)
    app.press("Ctrl+A")
    app.menu("Edit", "Copy")
    copied = CopiedHtml()
    assert copied.rows[0] == ["331.5", "163200", "", "", "0", "0", "'=1+1", "<b>a</b> & b\nc", "", ""]
    assert copied.texts == copied.rows[0][6:8]
    assert QApplication.clipboard().text().startswith("331.5\t163200\t\t\t0\t0\t'=1+1\t")


def test_a_word_processor_finds_a_table(app, page):
    app.cell(page.table, 0, 0)
    app.press("Ctrl+A")
    app.press("Ctrl+C")
    document = QTextDocument()
    document.setHtml(QApplication.clipboard().mimeData().html())
    (table,) = document.rootFrame().childFrames()
    assert isinstance(table, QTextTable)
    assert table.rows() == 3
    assert table.columns() == 10


def test_specimens_can_be_copied_with_their_headings(app, page):
    app.cell(page.table, 1, 0)
    app.press("Ctrl+Shift+C")
    assert CopiedHtml().rows == [["'=Load (<i>)"], ["331.5"]]


def test_a_result_row_is_copied_under_its_headings(app, page):
    app.cell(page.levels, 0, 1)
    app.menu("Edit", "Copy")
    copied = CopiedHtml()
    assert copied.headings == page.levels.table[0]
    assert copied.rows[1:] == [[cell.replace(",", "") for cell in page.levels.table[1]]]


def test_a_result_table_is_copied_whole_where_nothing_is_selected(app, page):
    page.levels.setFocus()
    app.press("Ctrl+C")
    assert len(CopiedHtml().rows) == 3


def test_numbers_take_the_systems_decimal_mark(app, page, monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    app.cell(page.levels, 0, 1)
    app.press("Ctrl+C")
    assert CopiedHtml().rows[1][0] == "331,5"


@pytest.mark.parametrize(
    ("shown", "copied"), [("19,200", "19200"), ("−0.343", "-0,343"), ("1.20e+12", "1,20e+12"), ("0.81%", "0,81%")]
)
def test_a_result_is_a_number_in_a_german_spreadsheet(shown, copied):
    assert result_cell(shown, ",") == copied
    assert isinstance(result_cell(shown, ","), Number)


@pytest.mark.parametrize("shown", ["007", "1,2", "<0.01%", "3/4", "-1+1", "–", "45 of 47"])
def test_what_is_no_number_stays_text(shown):
    assert not isinstance(result_cell(shown, ","), Number)


def test_text_beyond_ascii_survives_in_the_html(app):
    put_on_clipboard(copied_table([["σ = 5 µm, 试样"]]))
    assert CopiedHtml().rows == [["σ = 5 µm, 试样"]]
