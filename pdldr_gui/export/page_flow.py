"""Flows paragraphs, tables and figures onto A4 pages. All text is painted as it is, never parsed."""

from PySide6.QtCore import QBuffer, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter, QPen, QTextLayout, QTextOption

from pdldr_core.wording.parts import TextTable, is_numeric, stacked
from pdldr_gui.export.images import pdf_writer, written
from pdldr_gui.export.painter import BLACK, GREY, RULING, UNITS_PER_MM, paint_figure, paper_font
from pdldr_gui.export.report_content import Block, Figures, Heading, Paragraph, ReportContent, Table, table_height
from pdldr_gui.figures.model import Figure

_MARGIN = 18 * UNITS_PER_MM
_PADDING = 35.0
_FIGURE_HEIGHT = 82 * UNITS_PER_MM


def wrapped(text: str, font: QFont, width: float) -> list[str]:
    """The text as lines that fit the width. A word is broken only where it is too long for a line."""
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    lines = []
    for paragraph in text.splitlines() or [""]:
        layout = QTextLayout(paragraph, font)
        layout.setTextOption(option)
        layout.beginLayout()
        # Qt counts in UTF-16 units.
        units = paragraph.encode("utf-16-le")
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            lines.append(units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())].decode("utf-16-le"))
        layout.endLayout()
    return lines


def report_pdf(content: ReportContent) -> bytes:
    """The report as a PDF of A4 pages. This uses Qt, so a worker must hand it to a `PaintProcess`."""

    def write(buffer: QBuffer) -> None:
        writer = pdf_writer(buffer, QPageSize(QPageSize.PageSizeId.A4), content.title)
        with QPainter(writer) as painter:
            flow = _PageFlow(writer, painter, content.footer, content.notice)
            for block in content.blocks:
                flow.add(block)

    return written(write)


class _PageFlow:
    """Fills pages from the top down. Lengths are in tenths of a point, and `_y` is the top of the next block."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, footer: str, notice: str) -> None:
        self._writer, self._painter, self._footer, self._notice = writer, painter, footer, notice
        self._body = QRectF(0, 0, writer.width(), writer.height()).adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self._page, self._y = 0, 0.0
        self._start_page()

    def add(self, block: Block) -> None:
        match block:
            case Heading(text, size, before):
                self._heading(text, size, before)
            case Paragraph(text, size, bold, bullet):
                self._paragraph(text, size, bold, bullet)
            case Table(rows):
                self._table(rows)
            case Figures(figures):
                self._figures(figures)

    def _start_page(self) -> None:
        self._page += 1
        self._y = self._body.top()
        font, metrics = paper_font(7), QFontMetricsF(paper_font(7))
        for y, text in (
            (self._body.bottom() + 200, f"Page {self._page}  ·  {self._footer}"),
            (self._body.top() - 150, self._notice),
        ):
            self._write(
                metrics.elidedText(text, Qt.TextElideMode.ElideRight, self._body.width()),
                self._body.left(),
                y,
                font,
                GREY,
            )

    def _make_room(self, height: float) -> bool:
        """Turns the page if need be, and says so."""
        if self._y + height <= self._body.bottom():
            return False
        self._writer.newPage()
        self._start_page()
        return True

    def _write(self, text: str, x: float, top: float, font: QFont, colour: QColor = BLACK) -> None:
        self._painter.setFont(font)
        self._painter.setPen(colour)
        self._painter.drawText(QPointF(x, top + QFontMetricsF(font).ascent()), text)

    def _heading(self, text: str, size: float, before: float) -> None:
        self._y += 90
        self._make_room(250 + before)
        self._paragraph(text, size, bold=True, bullet="")

    def _paragraph(self, text: str, size: float, bold: bool, bullet: str) -> None:
        font, indent = paper_font(size, bold), 170 if bullet else 0
        step = 1.15 * QFontMetricsF(font).height()
        for number, line in enumerate(wrapped(text, font, self._body.width() - indent)):
            self._make_room(step)
            if bullet and not number:
                self._write(bullet, self._body.left(), self._y, font)
            self._write(line, self._body.left() + indent, self._y, font)
            self._y += step
        self._y += 45

    def _table(self, table: TextTable) -> None:
        widths = self._column_widths(table)
        right = [all(map(is_numeric, cells[1:])) for cells in zip(*table, strict=True)]
        self._make_room(table_height(table))
        self._row(table[0], widths, right, None)
        for cells in table[1:]:
            self._row(cells, widths, right, table[0])
        self._y += 80

    def _column_widths(self, table: TextTable) -> list[float]:
        """Narrow columns get what they need; the wide ones share the rest and wrap."""
        bold, plain = QFontMetricsF(paper_font(7.5, True)), QFontMetricsF(paper_font(7.5))
        widths = []
        for header, *cells in zip(*stacked(table), strict=True):
            texts = [bold.horizontalAdvance(line) for line in header.split("\n")]
            texts += [plain.horizontalAdvance(cell[:200]) for cell in cells]
            # A little over, so that rounding cannot wrap the widest cell.
            widths.append(max(texts) + 2 * _PADDING + 5)
        room = self._body.width()
        narrowest_first = sorted(range(len(widths)), key=widths.__getitem__)
        for rank, index in enumerate(narrowest_first):
            widths[index] = min(widths[index], room / (len(widths) - rank))
            room -= widths[index]
        return widths

    def _row(self, cells: list[str], widths: list[float], right: list[bool], header: list[str] | None) -> None:
        """`right` marks the columns set flush right. `header` is repeated on a new page, and is None for itself."""
        font = paper_font(7.5, header is None)
        metrics = QFontMetricsF(font)
        shortened = [cell if len(cell) <= 400 else cell[:400] + "…" for cell in cells]
        texts = [" ".join(cell.split()) for cell in shortened]
        columns = [
            wrapped(text, font, width - 2 * _PADDING)
            for text, width in zip(texts if header else stacked([texts])[0], widths, strict=True)
        ]
        height = max(map(len, columns)) * metrics.height() + 30
        if self._make_room(height) and header:
            self._row(header, widths, right, None)
        x = self._body.left()
        for lines, width, is_number in zip(columns, widths, right, strict=True):
            for number, line in enumerate(lines):
                offset = width - _PADDING - metrics.horizontalAdvance(line) if is_number else _PADDING
                self._write(line, x + offset, self._y + 15 + number * metrics.height(), font)
            x += width
        self._y += height
        self._painter.setPen(QPen(RULING if header else BLACK, 5))
        self._painter.drawLine(QPointF(self._body.left(), self._y), QPointF(x, self._y))

    def _figures(self, figures: list[Figure]) -> None:
        """Side by side, two to a row."""
        width = self._body.width() / 2
        for index in range(0, len(figures), 2):
            self._make_room(_FIGURE_HEIGHT)
            for place, figure in enumerate(figures[index : index + 2]):
                paint_figure(
                    self._painter, figure, QRectF(self._body.left() + place * width, self._y, width, _FIGURE_HEIGHT)
                )
            self._y += _FIGURE_HEIGHT + 50
