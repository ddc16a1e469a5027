"""The icon in each system's format. Both formats are directories of PNG images."""

import struct
from pathlib import Path

from checkout import RESOURCES
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter

_ICO_SIZES = (16, 24, 32, 48, 64, 256)
_ICNS_SIZES = {b"ic11": 32, b"ic12": 64, b"ic07": 128, b"ic08": 256, b"ic09": 512}


def png(size: int) -> bytes:
    image = QImage(str(RESOURCES / "icons" / "pdldr.png")).scaled(
        size, size, Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    buffer = QBuffer()
    writer = QImageWriter(buffer, b"png")
    if not writer.write(image):
        raise OSError(f"The icon could not be converted: {writer.errorString()}")
    return bytes(buffer.data().data())


def write_ico(path: Path) -> None:
    images = {size: png(size) for size in _ICO_SIZES}
    directory = struct.pack("<3H", 0, 1, len(images))
    offset = len(directory) + 16 * len(images)
    for size, image in images.items():
        # A side of 256 is written as 0.
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        offset += len(image)
    path.write_bytes(directory + b"".join(images.values()))


def write_icns(path: Path) -> None:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return kind + struct.pack(">I", 8 + len(content)) + content

    path.write_bytes(chunk(b"icns", b"".join(chunk(kind, png(size)) for kind, size in _ICNS_SIZES.items())))
