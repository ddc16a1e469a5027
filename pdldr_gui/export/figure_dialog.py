"""The format, size and resolution for one exported figure, with a preview."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLabel, QWidget

from pdldr_gui.export.images import Size, render_image
from pdldr_gui.figures.model import Figure
from pdldr_gui.widgets.fields import NUMBER, WHOLE, Choice, Field, Format
from pdldr_gui.widgets.form import column, form_layout, panel, row
from pdldr_gui.widgets.labels import Text

_FORMATS = {".png": "PNG image", ".svg": "SVG, vector", ".pdf": "PDF, vector", ".csv": "CSV of its numbers"}
_PREVIEW = 420


class FigureDialog(QDialog):
    """Once accepted, `paper` holds the chosen size and `format.value()` the file's suffix."""

    def __init__(self, figure: Figure, size: Size, notice: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export the figure")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._figure, self._notice, self.paper = figure, notice, size
        self.format = Choice(_FORMATS, "The kind of file.")
        self.fields = {
            "width": self._field("width", NUMBER, "A journal column is about 90 mm."),
            "height": self._field("height", NUMBER, "The height, with title and legend."),
            "dpi": self._field("dpi", WHOLE, "For PNG only."),
        }
        self._picture, self._pixels = QLabel(alignment=Qt.AlignmentFlag.AlignCenter), Text(role="small")
        self._picture.setFixedSize(_PREVIEW, _PREVIEW)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self._accept_if_valid)
        self.buttons.rejected.connect(self.reject)
        labels = ("&Width (mm)", "&Height (mm)", "&Dots per inch")
        form = panel(
            column(
                form_layout(("&Format", self.format), *zip(labels, self.fields.values(), strict=True)),
                self._pixels,
                None,
            )
        )
        form.setMinimumWidth(280)
        self.setLayout(column(row(form, self._picture), self.buttons))
        self._resize()

    def _field(self, name: str, form: Format, explanation: str) -> Field:
        field = Field(form, lambda value: self._resize(**{name: value}), explanation)
        field.show_value(getattr(self.paper, name))
        return field

    def _resize(self, **changes: Any) -> None:
        self.paper = size = replace(self.paper, **changes)
        across, down = size.pixels
        self._pixels.setText(f"As PNG: {across:,} × {down:,} pixels")
        ratio = self.devicePixelRatioF()
        side = round(_PREVIEW * ratio)
        # Twice the preview's resolution, then scaled down, so that thin lines stay smooth.
        longest_inches = max(size.width, size.height) / 25.4
        image = render_image(self._figure, replace(size, dpi=max(50, round(2 * side / longest_inches))), self._notice)
        picture = QPixmap.fromImage(
            image.scaled(side, side, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation)
        )
        picture.setDevicePixelRatio(ratio)
        self._picture.setPixmap(picture)

    def _accept_if_valid(self) -> None:
        for field in self.fields.values():
            field.commit()
        if not any(field.error.text() for field in self.fields.values()):
            self.accept()
