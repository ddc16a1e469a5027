import numpy as np
import pytest
from PySide6.QtGui import QImage

from pdldr_gui.export.png import opaque_png


@pytest.mark.parametrize("width", [1, 5, 6, 7, 8])
def test_qt_reads_back_the_same_pixels_and_resolution(qapp, width):
    pixels = np.random.default_rng(width).integers(0, 2**24, (9, width), np.uint32) | 0xFF00_0000
    image = QImage(pixels.data, width, 9, QImage.Format.Format_RGB32).copy()
    image.setDotsPerMeterX(11_811)
    image.setDotsPerMeterY(5_906)
    read = QImage.fromData(opaque_png(image))
    assert read == image
    assert (read.dotsPerMeterX(), read.dotsPerMeterY()) == (11_811, 5_906)
