"""The report as a .docx, with Word's own headings, tables, captions and page fields. Figures are pictures.

Only the paint process imports this module, and with it python-docx.
"""

import io
import math
from datetime import UTC, datetime

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_LINE_SPACING, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Pt, RGBColor
from docx.table import Table, _Cell
from docx.text.paragraph import Paragraph
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from pdldr_core.version import VERSION
from pdldr_gui.export.painter import paint_figure
from pdldr_gui.export.png import opaque_png
from pdldr_gui.export.report import blocks
from pdldr_gui.export.report.blocks import (
    STYLES,
    Block,
    Figures,
    Grid,
    Masthead,
    ReportContent,
    Signatures,
    StyleName,
    Text,
    printable,
)
from pdldr_gui.export.report.layout import lay_out
from pdldr_gui.export.report.options import PAPERS
from pdldr_gui.export.report.strips import SIGNATURE_GAP, UNITS, figure_width, logo_size, signature_texts
from pdldr_gui.figures.model import Figure

_FONT = "Arial"
_PIXELS_PER_POINT = 220 / 72
_WORD_STYLES: dict[StyleName, str] = {
    "title": "Title",
    "long title": "Long Title",
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "body": "Body Text",
    "equation": "Equation",
    "caption": "Caption",
    "small": "Small Print",
    "cell": "Table Text",
    "label": "Table Label",
    "question": "Question",
    "number": "Answer",
}
_ALIGNMENTS = {"right": WD_ALIGN_PARAGRAPH.RIGHT, "centre": WD_ALIGN_PARAGRAPH.CENTER}


def report_docx(content: ReportContent) -> bytes:
    """The content of the file. This uses Qt, so a worker must hand it to a `PaintProcess`."""
    layout = lay_out(content)
    writer = _Writer(content, layout.width, layout.footer)
    writer.add_all(layout.cover, layout.cover_scale)
    writer.add_all(layout.body, layout.body_scale, on_a_new_page=True)
    writer.add_all(layout.appendices, on_a_new_page=True)
    file = io.BytesIO()
    writer.document.save(file)
    return file.getvalue()


def _element(tag: str, *children: BaseOxmlElement, **attributes: object) -> BaseOxmlElement:
    """A piece of Word's XML, for what python-docx has no name for."""
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})
    element.extend(children)
    return element


def _border(side: str, colour: str, thickness: float = 0.5) -> BaseOxmlElement:
    return _element(side, val="single", sz=round(8 * thickness), space=0, color=colour[1:])


def _add_field(paragraph: Paragraph, code: str, shown: str, is_bold: bool = False) -> None:
    """A number that Word works out. `shown` stands for it until then."""
    for part in ("begin", "code", "separate", "shown", "end"):
        run = paragraph.add_run(shown if part == "shown" else "")
        run.bold = is_bold or None
        if part == "code":
            run._r.append(instruction := _element("instrText"))
            instruction.text = code
        elif part != "shown":
            run._r.append(_element("fldChar", fldCharType=part))


def _picture(figure: Figure, width: float, height: float) -> io.BytesIO:
    image = QImage(round(_PIXELS_PER_POINT * width), round(_PIXELS_PER_POINT * height), QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(_PIXELS_PER_POINT / UNITS, _PIXELS_PER_POINT / UNITS)
        paint_figure(painter, figure, QRectF(0, 0, UNITS * width, UNITS * height))
    return io.BytesIO(opaque_png(image))


class _Writer:
    """Adds blocks to a document. `_scale` is below 1 while crowded pages are written."""

    def __init__(self, content: ReportContent, width: float, footer: str) -> None:
        self.document, self._width, self._scale = docx.Document(), width, 1.0
        self._style_ids = {name: self._define_style(name) for name in STYLES}
        about = self.document.core_properties
        about.title, about.author, about.last_modified_by = printable(content.title), printable(content.author), ""
        about.comments = f"PDLDR {VERSION}"
        about.created = about.modified = datetime.now(UTC)
        # The library's template is from Word 2010, and would open in its compatibility mode.
        for mode in self.document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
            mode.set(qn("w:val"), "15")
        self._set_up_pages(content, footer)

    def _define_style(self, name: StyleName) -> str:
        styles, look = self.document.styles, STYLES[name]
        if _WORD_STYLES[name] not in styles:
            styles.add_style(_WORD_STYLES[name], WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[_WORD_STYLES[name]]
        # The template's own fonts, rules and spacings would otherwise show through.
        for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            old.getparent().remove(old)
        font, shape = style.font, style.paragraph_format
        font.name, font.size, font.bold = _FONT, Pt(look.size), look.bold
        font.color.rgb = RGBColor.from_string(look.colour[1:])
        shape.space_before, shape.space_after, shape.left_indent = Pt(look.before), Pt(look.after), Pt(look.indent)
        # "At least", so that a picture which is pasted in later is not cut to the height of a line.
        shape.line_spacing, shape.line_spacing_rule = Pt(look.line), WD_LINE_SPACING.AT_LEAST
        return style.style_id

    def _set_up_pages(self, content: ReportContent, footer: str) -> None:
        section, normal = self.document.sections[0], self.document.styles["Normal"]
        normal.font.name, normal.font.size = _FONT, Pt(STYLES["body"].size)
        section.page_width, section.page_height = map(Pt, PAPERS[content.paper])
        section.left_margin = section.right_margin = Pt(blocks.SIDE_MARGIN)
        section.top_margin, section.bottom_margin = Pt(blocks.TOP_MARGIN), Pt(blocks.BOTTOM_MARGIN)
        section.header_distance, section.footer_distance = Pt(blocks.HEADER_DISTANCE), Pt(blocks.FOOTER_DISTANCE)
        self._write(section.header.paragraphs[0], Text(content.notice, "small", blocks.WARNING), is_tight=True)
        line = section.footer.paragraphs[0]
        line._p.get_or_add_pPr().append(_element("pBdr", _border("top", blocks.RULING)))
        self._write(line, Text(footer, "small"), is_tight=True)
        line.paragraph_format.tab_stops.add_tab_stop(Pt(self._width), WD_TAB_ALIGNMENT.RIGHT)
        line.add_run(f"\tPDLDR {VERSION} · Page ")
        _add_field(line, "PAGE", "1")
        line.add_run(" of ")
        _add_field(line, "NUMPAGES", "1")

    def add_all(self, content: list[Block], scale: float = 1, on_a_new_page: bool = False) -> None:
        """Add the blocks at this scale. On a new page, the first must be a heading."""
        self._scale = scale
        for index, block in enumerate(content):
            match block:
                case Text():
                    self._write(paragraph := self.document.add_paragraph(), block)
                    paragraph.paragraph_format.page_break_before = (on_a_new_page and not index) or None
                case Grid():
                    self._grid(block)
                case Figures():
                    self._figures(block)
                case Masthead():
                    self._masthead(block)
                case Signatures():
                    self._signatures(block)

    def _write(self, paragraph: Paragraph, text: Text, is_tight: bool = False, with_next: bool = False) -> None:
        """`is_tight` is for a cell, where a paragraph has no space around it."""
        look, shape = STYLES[text.style], paragraph.paragraph_format
        # By its id, since looking a style up by name for every cell takes most of the time.
        paragraph._p.style = self._style_ids[text.style]
        if text.counted:
            kind, number = text.counted
            paragraph.add_run(f"{kind} ").bold = True
            _add_field(paragraph, f"SEQ {kind} \\* ARABIC", str(number), is_bold=True)
            paragraph.add_run(". ").bold = True
        for words, is_raised in text.runs(printable(text.text)):
            run = paragraph.add_run(words)
            if text.bold:
                run.bold = True
            if is_raised:
                run.font.superscript = True
            if text.colour:
                run.font.color.rgb = RGBColor.from_string(text.colour[1:])
        if text.align in _ALIGNMENTS:
            shape.alignment = _ALIGNMENTS[text.align]
        if text.with_next or with_next:
            shape.keep_with_next = True
        if (is_tight or self._scale < 1) and (look.before or look.after):
            share = 0 if is_tight else self._scale
            shape.space_before, shape.space_after = Pt(share * look.before), Pt(share * look.after)
        if self._scale < 1:
            shape.line_spacing, shape.line_spacing_rule = Pt(self._scale * look.line), WD_LINE_SPACING.EXACTLY
            for each in paragraph.runs:
                # Word has half points only.
                each.font.size = Pt(math.floor(2 * self._scale * look.size) / 2)

    def _fill(self, cell: _Cell, texts: tuple[Text, ...], with_next: bool = False) -> None:
        for index, text in enumerate(texts):
            self._write(cell.add_paragraph() if index else cell.paragraphs[0], text, True, with_next)

    def _table(self, shares: tuple[float, ...], side: float, above: float, *borders: BaseOxmlElement) -> Table:
        """Without rows. `side` and `above` are the margins within a cell."""
        table = self.document.add_table(0, len(shares))
        table.autofit = False
        for column, share in zip(table.columns, shares, strict=True):
            column.width = Pt(share * self._width)
        margins = {"top": above, "left": side, "bottom": above, "right": side}
        sides = (_element(name, w=math.floor(20 * self._scale * size), type="dxa") for name, size in margins.items())
        # Word insists on the order of these.
        layout = table._tbl.tblPr.find(qn("w:tblLayout"))
        layout.addprevious(_element("tblBorders", *borders))
        layout.addnext(_element("tblCellMar", *sides))
        return table

    def _row(self, table: Table, is_header: bool = False) -> tuple[_Cell, ...]:
        row = table.add_row()  # type: ignore[no-untyped-call]
        row._tr.get_or_add_trPr().extend([_element("cantSplit"), *([_element("tblHeader")] if is_header else [])])
        return row.cells

    def _gap(self, height: float, with_next: bool = False) -> None:
        """A table has no space of its own below it, and two that touch would become one."""
        shape = self.document.add_paragraph().paragraph_format
        shape.space_after, shape.keep_with_next = Pt(0), with_next or None
        shape.line_spacing, shape.line_spacing_rule = Pt(self._scale * height), WD_LINE_SPACING.EXACTLY

    def _grid(self, grid: Grid) -> None:
        borders = [_border(side, blocks.RULING) for side in ("bottom", "insideH") if grid.is_ruled]
        # In Word a rule has a height of its own.
        table = self._table(grid.shares or (), blocks.CELL_SIDE, grid.padding - 0.25 * grid.is_ruled, *borders)
        for index, row in enumerate(grid.rows, 1):
            is_header = grid.has_header and index == 1
            with_next = grid.with_next if index == len(grid.rows) else is_header or grid.stays_whole
            for cell, content in zip(self._row(table, is_header), row, strict=True):
                self._fill(cell, content.texts, with_next)
                if content.fill:
                    cell._tc.get_or_add_tcPr().append(_element("shd", val="clear", color="auto", fill=content.fill[1:]))
                    cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.CENTER
        self._gap(blocks.GAP_AFTER_BLOCK, grid.with_next)

    def _add_picture(self, paragraph: Paragraph, picture: io.BytesIO, width: float, description: str) -> None:
        paragraph.paragraph_format.space_after, paragraph.paragraph_format.line_spacing = Pt(0), 1
        shape = paragraph.add_run().add_picture(picture, width=Pt(self._scale * width))
        shape._inline.docPr.set("descr", printable(description))
        # Left unsaid, LibreOffice puts a margin around the picture.
        for side in "TBLR":
            shape._inline.set(f"dist{side}", "0")

    def _figures(self, row: Figures) -> None:
        count, width = len(row.figures), figure_width(row, self._width / self._scale)
        table = self._table((1 / count,) * count, 0, 0)
        for cell, figure, caption in zip(self._row(table), row.figures, row.captions, strict=True):
            self._add_picture(cell.paragraphs[0], _picture(figure, width, row.height), width, caption.full)
            self._write(below := cell.add_paragraph(), caption, is_tight=True)
            below.paragraph_format.left_indent = below.paragraph_format.right_indent = Pt(blocks.CELL_SIDE)
        self._gap(blocks.GAP_AFTER_BLOCK)

    def _masthead(self, masthead: Masthead) -> None:
        across, _ = logo_size(masthead.logo)
        share = self._scale * (across + 2 * blocks.CELL_SIDE) / self._width
        left, right = self._row(self._table((1 - share, share), 0, 2, _border("bottom", blocks.ACCENT, 1.5)))
        self._fill(left, masthead.texts)
        left.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
        if across:
            self._add_picture(right.paragraphs[0], io.BytesIO(masthead.logo), across, "Logo")
            right.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        else:
            self._fill(right, (Text("", "small"),))

    def _signatures(self, signatures: Signatures) -> None:
        count, gap = len(signatures.roles), SIGNATURE_GAP / self._width
        shares = ((1 + gap) / count - gap, gap) * count
        self._gap(signatures.room)
        cells = self._row(self._table(shares[:-1], 0, 1))
        for cell, role in zip(cells[::2], signatures.roles, strict=True):
            cell._tc.get_or_add_tcPr().append(_element("tcBorders", _border("top", blocks.INK)))
            self._fill(cell, signature_texts(role))
