"""The user's own part of every report, which is kept with the settings and not with a study."""

from pathlib import Path

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QImageReader, QImageWriter

from pdldr_core.common.errors import InputError
from pdldr_core.io.files import make_folder, write_bytes
from pdldr_gui.export.images import written
from pdldr_gui.export.report.options import PAPERS, Letterhead
from pdldr_gui.support.storage import Settings, folder

LOGO_FILTER = "Pictures (*.png *.jpg *.jpeg *.svg *.bmp);;All files (*)"
# About 600 dots per inch, at the size at which it is printed.
_LOGO_PIXELS = QSize(1200, 300)
_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def _logo_file() -> Path:
    return folder("settings") / "logo.png"


def stored_letterhead(settings: Settings) -> Letterhead:
    """As the user last set it. The paper is at first the usual one of the system's country."""
    paper = settings.text("report/paper")
    if paper not in PAPERS:
        paper = "Letter" if QLocale.system().territory() in _LETTER_COUNTRIES else "A4"
    try:
        logo = _logo_file().read_bytes() if settings.text("report/logo") else b""
    except OSError:
        logo = b""
    return Letterhead(settings.text("report/author"), settings.text("report/organisation"), logo, paper)


def store_logo(settings: Settings, path: Path) -> None:
    """Keep a copy of the picture, so that reports do not depend on its file. Raises InputError if it is none."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    fitted = reader.size().scaled(_LOGO_PIXELS, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))
    if fitted.width() < reader.size().width() or reader.format() == b"svg":
        reader.setScaledSize(fitted)
    if (image := reader.read()).isNull():
        raise InputError("This could not be read as a picture.", "Choose a PNG, JPEG or SVG file.", place=path.name)
    make_folder(_logo_file().parent)
    write_bytes(_logo_file(), written(lambda buffer: QImageWriter(buffer, b"png").write(image)))
    settings.set("report/logo", path.name)
