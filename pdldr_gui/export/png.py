"""An opaque picture as a PNG file.

Qt's own writer tries five filters on every row, and offers no way to choose one. Line drawings on white compress as
well without any, in half the time.
"""

import struct
import zlib

import numpy as np
from PySide6.QtGui import QImage

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS_PER_COLOUR, _RGB = 8, 2
_PER_METRE = 1
# From 1 to 9. Higher levels take twice as long, for files that are a little smaller.
_EFFORT = 3


def opaque_png(image: QImage) -> bytes:
    """The file's content, with the image's resolution. Transparency is not kept."""
    width, height = image.width(), image.height()
    rgb = image.convertToFormat(QImage.Format.Format_RGB888)
    # Qt pads each row to whole words. In a PNG, a row starts with its filter's number, and 0 means none.
    rows = np.frombuffer(rgb.constBits(), np.uint8).reshape(height, rgb.bytesPerLine())[:, : 3 * width]
    chunks = (
        _chunk(b"IHDR", struct.pack(">IIBBxxx", width, height, _BITS_PER_COLOUR, _RGB)),
        _chunk(b"pHYs", struct.pack(">IIB", image.dotsPerMeterX(), image.dotsPerMeterY(), _PER_METRE)),
        _chunk(b"IDAT", zlib.compress(np.pad(rows, ((0, 0), (1, 0))).data, _EFFORT)),
        _chunk(b"IEND", b""),
    )
    return b"".join((_SIGNATURE, *chunks))


def _chunk(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(content, zlib.crc32(kind)))
