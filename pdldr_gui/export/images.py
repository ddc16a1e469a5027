"""One figure as PNG, SVG, PDF or CSV."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from pdldr_core.common.errors import InputError
from pdldr_core.io.csv_tables import write_csv
from pdldr_core.io.files import write_bytes
from pdldr_core.version import VERSION
from pdldr_gui.background.paint_process import Paint, Painting, paint_here
from pdldr_gui.export.painter import UNITS_PER_MM, paint_figure
from pdldr_gui.export.png import opaque_png
from pdldr_gui.figures.model import Figure, Tiles

PICTURE_FORMATS = (".png", ".svg", ".pdf")
FORMATS = (*PICTURE_FORMATS, ".csv")
_UNITS_PER_INCH = 720
_MOST_PIXELS = 100_000_000
_NOT_XML = re.compile(b"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True)
class Size:
    """In millimetres; the default is one column of a journal."""

    width: float = 90
    height: float = 90
    dpi: int = 300

    def __post_init__(self) -> None:
        sides_fit = 60 <= self.width <= 1000 and 60 <= self.height <= 1000
        if not (sides_fit and 50 <= self.dpi <= 2400):
            raise InputError("Use a width and height from 60 to 1,000 mm, and from 50 to 2,400 dots per inch.")
        if math.prod(self.pixels) > _MOST_PIXELS:
            raise InputError("That is more than 100 million pixels. Lower the size or the resolution.")

    @property
    def pixels(self) -> tuple[int, int]:
        """The width and height as a PNG, with halves rounded up."""
        per_mm = self.dpi / 25.4
        return math.floor(self.width * per_mm + 0.5), math.floor(self.height * per_mm + 0.5)

    @property
    def frame(self) -> QRectF:
        """The whole figure in the painter's units, tenths of a point."""
        return QRectF(0, 0, self.width * UNITS_PER_MM, self.height * UNITS_PER_MM)


def written(write: Callable[[QBuffer], object]) -> bytes:
    """What `write` puts in a buffer. Qt's writers do not report a full disk, so they write to memory."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    write(buffer)
    return bytes(buffer.data().data())


def pdf_writer(buffer: QBuffer, page: QPageSize, title: str) -> QPdfWriter:
    """A PDF without margins, whose unit is a tenth of a point."""
    writer = QPdfWriter(buffer)
    writer.setResolution(_UNITS_PER_INCH)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF(0, 0, 0, 0))
    writer.setTitle(title)
    writer.setCreator(f"PDLDR {VERSION}")
    return writer


def _paint(device: QPaintDevice, figure: Figure, size: Size, notice: str, scale: float = 1) -> None:
    with QPainter(device) as painter:
        painter.scale(scale, scale)
        paint_figure(painter, figure, size.frame, notice)


def render_image(figure: Figure, size: Size, notice: str) -> QImage:
    """The figure on white, at the size's resolution. Only for the main thread, like all painting."""
    image = QImage(*size.pixels, QImage.Format.Format_RGB32)
    image.fill("white")
    _paint(image, figure, size, notice, size.dpi / _UNITS_PER_INCH)
    image.setDotsPerMeterX(round(size.dpi / 0.0254))
    image.setDotsPerMeterY(round(size.dpi / 0.0254))
    return image


def _png(figure: Figure, size: Size, notice: str) -> bytes:
    return opaque_png(render_image(figure, size, notice))


def _svg(figure: Figure, size: Size, notice: str) -> bytes:
    def write(buffer: QBuffer) -> None:
        # Version 1.1 has clipping, which Qt's default lacks.
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(_UNITS_PER_INCH)
        generator.setSize(size.frame.size().toSize())
        generator.setViewBox(size.frame)
        generator.setTitle(figure.title)
        generator.setDescription(f"PDLDR {VERSION}")
        _paint(generator, figure, size, notice)

    return _NOT_XML.sub(b" ", written(write))


def _pdf(figure: Figure, size: Size, notice: str) -> bytes:
    page = QPageSize(
        QSizeF(size.width, size.height), QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch
    )
    return written(lambda buffer: _paint(pdf_writer(buffer, page, figure.title), figure, size, notice))


def write_figure(
    figure: Figure, path: Path, size: Size, notice: str, decimal_comma: bool, paint: Paint = paint_here
) -> None:
    """Write the figure in the format that the path's suffix names. A worker passes `PaintProcess.paint`."""
    if path.suffix.lower() == ".csv":
        _write_numbers(figure, path, notice, decimal_comma)
    else:
        write_bytes(path, paint(painting_of(figure, path.suffix.lower(), size, notice)))


def painting_of(figure: Figure, suffix: str, size: Size, notice: str) -> Painting:
    """What gives the content of the figure's file in one of the `PICTURE_FORMATS`."""
    return partial({".png": _png, ".svg": _svg, ".pdf": _pdf}[suffix], figure, size, notice)


def _write_numbers(figure: Figure, path: Path, notice: str, decimal_comma: bool) -> None:
    parts = []
    for number, layer in enumerate(figure.drawn, 1):
        x, y = layer.data or (layer.x, layer.y)
        columns = {
            "series": layer.name or "shading",
            "part": number,
            f"x: {figure.x.label}": x,
            f"y: {figure.y.label}": y,
        }
        if isinstance(layer, Tiles):
            columns |= dict([layer.amount])
        parts.append(columns | ({"notice": notice} if notice else {}))
    write_csv(path, parts, decimal_comma)
