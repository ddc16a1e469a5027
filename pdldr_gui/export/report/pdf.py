"""Paints the report's pages: into a PDF, and as pictures for the preview. One routine serves both."""

import pickle

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPageSize, QPainter

from pdldr_core.version import VERSION
from pdldr_gui.export.images import pdf_writer, written
from pdldr_gui.export.png import opaque_png
from pdldr_gui.export.report import blocks
from pdldr_gui.export.report.blocks import SIDE_MARGIN, STYLES, TOP_MARGIN, ReportContent, Text, printable
from pdldr_gui.export.report.layout import Layout, Page, lay_out, pages_of
from pdldr_gui.export.report.options import PAPERS
from pdldr_gui.export.report.strips import UNITS, draw_at, rule, stacked


def _paint_page(painter: QPainter, content: ReportContent, layout: Layout, pages: list[Page], index: int) -> None:
    painter.save()
    painter.setRenderHints(
        QPainter.RenderHint.Antialiasing
        | QPainter.RenderHint.TextAntialiasing
        | QPainter.RenderHint.SmoothPixmapTransform
        | QPainter.RenderHint.LosslessImageRendering
    )
    notice = stacked((Text(content.notice, "small", blocks.WARNING),), layout.width)
    draw_at(painter, SIDE_MARGIN, min(blocks.HEADER_DISTANCE, TOP_MARGIN - notice.height - 2), notice.draw)
    foot = PAPERS[content.paper][1] - blocks.FOOTER_DISTANCE - STYLES["small"].line
    rule(painter, SIDE_MARGIN, SIDE_MARGIN + layout.width, foot - 3, blocks.RULING)
    number = Text(f"PDLDR {VERSION} · Page {index + 1} of {len(pages)}", "small", align="right")
    for text in (Text(layout.footer, "small"), number):
        draw_at(painter, SIDE_MARGIN, foot, stacked((text,), layout.width).draw)
    painter.translate(UNITS * SIDE_MARGIN, UNITS * TOP_MARGIN)
    painter.scale(pages[index].scale, pages[index].scale)
    for y, strip in pages[index].strips:
        draw_at(painter, 0, y, strip.draw)
    painter.restore()


def report_pdf(content: ReportContent) -> bytes:
    """The report as a PDF. This uses Qt, so a worker must hand it to a `PaintProcess`."""
    pages = pages_of(layout := lay_out(content))

    def write(buffer: QBuffer) -> None:
        writer = pdf_writer(buffer, QPageSize(getattr(QPageSize.PageSizeId, content.paper)), printable(content.title))
        writer.setAuthor(printable(content.author))
        with QPainter(writer) as painter:
            for index in range(len(pages)):
                if index:
                    writer.newPage()
                _paint_page(painter, content, layout, pages, index)

    return written(write)


def page_pictures(content: ReportContent, pixels: int) -> bytes:
    """A pickled list with a PNG of each page of the PDF, this many pixels wide."""
    pages = pages_of(layout := lay_out(content))
    across, up = PAPERS[content.paper]
    pictures = []
    for index in range(len(pages)):
        image = QImage(pixels, round(pixels * up / across), QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            painter.scale(pixels / across / UNITS, pixels / across / UNITS)
            _paint_page(painter, content, layout, pages, index)
        pictures.append(opaque_png(image))
    return pickle.dumps(pictures)
