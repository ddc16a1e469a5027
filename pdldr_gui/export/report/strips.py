"""Blocks measured into strips: the lines, rows and figures between which a page may break.

Lengths are in points. The painter's unit is a tenth of that, as for figures.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen, QTextLayout, QTextOption

from pdldr_gui.export.painter import paint_figure, paper_font
from pdldr_gui.export.report import blocks
from pdldr_gui.export.report.blocks import (
    CELL_SIDE,
    GAP_AFTER_BLOCK,
    STYLES,
    Block,
    Figures,
    Grid,
    Masthead,
    Signatures,
    Text,
    printable,
)

UNITS = 10
SIGNATURE_GAP = 14.0
_GUTTER = 10.0
# Draws with its top left corner at the painter's origin.
Draw = Callable[[QPainter], None]


@dataclass(frozen=True)
class Strip:
    """`before` and `after` are space, which a page break swallows. `header` is repeated above it on a new page."""

    height: float
    draw: Draw
    before: float = 0
    after: float = 0
    with_next: bool = False
    header: "Strip | None" = None


def draw_at(painter: QPainter, x: float, y: float, draw: Draw) -> None:
    """Draw with the top left corner at this place."""
    painter.save()
    painter.translate(UNITS * x, UNITS * y)
    draw(painter)
    painter.restore()


def total_height(strips: list[Strip]) -> float:
    """Of the strips one below the other, with their spaces."""
    return sum(strip.before + strip.height + strip.after for strip in strips)


@cache
def _font(size: float, bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = paper_font(size, bold)
    return font, QFontMetricsF(font)


def _font_of(text: Text, bold: bool = False) -> tuple[QFont, QFontMetricsF]:
    style = STYLES[text.style]
    return _font(style.size, bold or text.bold or style.bold)


def text_width(text: Text, words: str) -> float:
    """How wide these words are in the type of `text`."""
    return _font_of(text)[1].horizontalAdvance(words) / UNITS


def _wrapped(text: Text, width: float) -> list[str]:
    """A word is broken only where it is too long for a line."""
    words = printable(text.full)
    # A figure's number is bold, and so wider than it is measured here.
    width -= 6 * bool(text.counted)
    if text_width(text, words) <= width:
        return [words]
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout = QTextLayout(words, _font_of(text)[0])
    layout.setTextOption(option)
    layout.beginLayout()
    # Qt counts in UTF-16 units.
    units, lines = words.encode("utf-16-le"), []
    while (line := layout.createLine()).isValid():
        line.setLineWidth(UNITS * width)
        lines.append(units[2 * line.textStart() : 2 * (line.textStart() + line.textLength())].decode("utf-16-le"))
    layout.endLayout()
    return [line.rstrip() for line in lines]


def _line(text: Text, words: str, left: float, width: float, is_first: bool) -> Strip:
    style = STYLES[text.style]
    lead = "{} {}. ".format(*text.counted) if text.counted and is_first else ""

    def draw(painter: QPainter) -> None:
        share = {"left": 0, "centre": 0.5, "right": 1}[text.align]
        x = UNITS * (left + (share and share * (width - text_width(text, words))))
        painter.setPen(QColor(text.colour or style.colour))
        parts = [(lead, _font_of(text, bold=True), 0.0)]
        for part, is_raised in text.runs(words[len(lead) :]):
            parts.append((part, _font(0.72 * style.size, False), 0.36) if is_raised else (part, _font_of(text), 0.0))
        for part, (font, metrics), rise in parts:
            if part:
                painter.setFont(font)
                painter.drawText(QPointF(x, UNITS * style.size * (1 - rise)), part)
                x += metrics.horizontalAdvance(part)

    return Strip(style.line, draw)


def _lines(text: Text, left: float, width: float) -> list[Strip]:
    return [_line(text, words, left, width, not number) for number, words in enumerate(_wrapped(text, width))]


def stacked(texts: tuple[Text, ...], width: float) -> Strip:
    """Paragraphs with no space between them, as one strip."""
    lines = [line for text in texts for line in _lines(text, 0, width)]
    tops = [0, *accumulate(line.height for line in lines)]

    def draw(painter: QPainter) -> None:
        for top, line in zip(tops, lines, strict=False):
            draw_at(painter, 0, top, line.draw)

    return Strip(tops[-1], draw)


def rule(painter: QPainter, left: float, right: float, y: float, colour: str, thickness: float = 0.5) -> None:
    """Draw a level line."""
    painter.setPen(QPen(QColor(colour), UNITS * thickness, c=Qt.PenCapStyle.FlatCap))
    painter.drawLine(QPointF(left, y) * UNITS, QPointF(right, y) * UNITS)


def _paragraph(text: Text, width: float) -> list[Strip]:
    style = STYLES[text.style]
    lines = _lines(text, style.indent, width - style.indent)
    # No page starts or ends with a single line of a paragraph.
    for index in {0, max(len(lines) - 2, 0)}:
        lines[index] = replace(lines[index], with_next=True)
    lines[0] = replace(lines[0], before=style.before)
    lines[-1] = replace(lines[-1], after=style.after, with_next=text.with_next)
    return lines


def with_shares(grid: Grid, width: float) -> Grid:
    """The table with its columns' widths. No word is broken if that can be helped, and headings wrap before cells."""
    if grid.shares:
        return grid

    def widest(texts: list[Text], by_word: bool) -> float:
        parts = [(part, text) for text in texts for part in (text.text.split() if by_word else [text.text])]
        longest = sorted(parts, key=lambda pair: -len(pair[0]))[:8]
        # A little over, so that rounding cannot wrap the widest.
        return max((text_width(text, part) for part, text in longest), default=0) + 2 * CELL_SIDE + 1

    columns = [[cell.texts[0] for cell in column] for column in zip(*grid.rows, strict=True)]
    widths = [min(widest(column, by_word=True), width / 4) for column in columns]
    short_cells = [min(widest(column[1:], by_word=False), width / 4) for column in columns]
    for wanted in (short_cells, *([widest(column[start:], False) for column in columns] for start in (1, 0))):
        lacking = [max(more - now, 0) for more, now in zip(wanted, widths, strict=True)]
        granted = min(1, max(width - sum(widths), 0) / (sum(lacking) or 1))
        widths = [now + granted * lack for now, lack in zip(widths, lacking, strict=True)]
    return replace(grid, shares=tuple(each / sum(widths) for each in widths))


def _rows(grid: Grid, width: float) -> list[Strip]:
    widths = [share * width for share in with_shares(grid, width).shares or ()]
    lefts = [0, *accumulate(widths)]

    def row_of(cells: list[blocks.Cell]) -> Strip:
        contents = [stacked(cell.texts, room - 2 * CELL_SIDE) for cell, room in zip(cells, widths, strict=True)]
        height = max(content.height for content in contents) + 2 * grid.padding

        def draw(painter: QPainter) -> None:
            for cell, content, left, room in zip(cells, contents, lefts, widths, strict=False):
                if cell.fill:
                    # A little wider than the cell, so that no seam shows between neighbours.
                    reach = min(room + 0.5, width - left)
                    painter.fillRect(QRectF(UNITS * left, 0, UNITS * reach, UNITS * height), QColor(cell.fill))
                top = (height - content.height) / 2 if cell.fill else grid.padding
                draw_at(painter, left + CELL_SIDE, top, content.draw)
            if grid.is_ruled:
                rule(painter, 0, width, height, blocks.RULING)

        return Strip(height, draw, with_next=grid.stays_whole)

    rows = list(map(row_of, grid.rows))
    if grid.has_header:
        rows = [replace(rows[0], with_next=True), *(replace(row, header=rows[0]) for row in rows[1:])]
    return [*rows[:-1], replace(rows[-1], after=GAP_AFTER_BLOCK, with_next=grid.with_next)]


def figure_width(row: Figures, width: float) -> float:
    """That of each figure in the row."""
    return width if len(row.figures) == 1 else (width - _GUTTER) / 2


def _figures(row: Figures, width: float) -> Strip:
    each = figure_width(row, width)
    captions = [stacked((caption,), each - 2 * CELL_SIDE) for caption in row.captions]

    def draw(painter: QPainter) -> None:
        for place, (figure, caption) in enumerate(zip(row.figures, captions, strict=True)):
            left = place * (each + _GUTTER)
            paint_figure(painter, figure, QRectF(UNITS * left, 0, UNITS * each, UNITS * row.height))
            draw_at(painter, left + CELL_SIDE, row.height, caption.draw)

    return Strip(row.height + max(caption.height for caption in captions), draw, after=GAP_AFTER_BLOCK)


def logo_size(logo: bytes) -> tuple[float, float]:
    """Its width and height on the page; 0 if there is none, or it cannot be read."""
    image = QImage.fromData(logo) if logo else QImage()
    if image.isNull():
        return 0, 0
    scale = min(blocks.LOGO_WIDTH / image.width(), blocks.LOGO_HEIGHT / image.height())
    return scale * image.width(), scale * image.height()


def _masthead(masthead: Masthead, width: float) -> Strip:
    across, up = logo_size(masthead.logo)
    words = stacked(masthead.texts, width - across - 2 * CELL_SIDE)
    height = max(words.height, up) + CELL_SIDE

    def draw(painter: QPainter) -> None:
        draw_at(painter, 0, height - CELL_SIDE - words.height, words.draw)
        if across:
            place = QRectF(UNITS * (width - across), 0, UNITS * across, UNITS * up)
            painter.drawImage(place, QImage.fromData(masthead.logo))
        rule(painter, 0, width, height, blocks.ACCENT, 1.5)

    return Strip(height, draw, after=2)


def signature_texts(role: str) -> tuple[Text, ...]:
    """What stands below the line to sign on."""
    return Text(role, "label"), Text("Signature and date", "small")


def _signatures(signatures: Signatures, width: float) -> Strip:
    step = (width + SIGNATURE_GAP) / len(signatures.roles)
    below = [stacked(signature_texts(role), step - SIGNATURE_GAP) for role in signatures.roles]

    def draw(painter: QPainter) -> None:
        for place, words in enumerate(below):
            rule(painter, place * step, (place + 1) * step - SIGNATURE_GAP, signatures.room, blocks.INK)
            draw_at(painter, place * step, signatures.room + 2, words.draw)

    return Strip(signatures.room + 2 + max(words.height for words in below), draw)


def strips_of(block: Block, width: float) -> list[Strip]:
    """The block on a page whose text is this wide."""
    match block:
        case Text():
            return _paragraph(block, width)
        case Grid():
            return _rows(block, width)
        case Figures():
            return [_figures(block, width)]
        case Masthead():
            return [_masthead(block, width)]
        case Signatures():
            return [_signatures(block, width)]
