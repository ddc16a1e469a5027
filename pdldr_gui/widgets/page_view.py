"""Sheets of paper one below the other, in a scrolling view."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from pdldr_gui.support import theme

# A sheet is shown no wider than this, which is a little over its true size.
WIDEST_SHEET = 900
_KEPT_DECODED = 6


class PageView(QAbstractScrollArea):
    """Shows `pages`, each a PNG, or else a `message`. Only the pages in sight are decoded."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.pages: list[bytes] = []
        self.message, self.is_stale, self.shows_whole_pages = "", False, False
        self._shape = 1.0
        self._decoded: dict[int, QPixmap] = {}
        self.setAccessibleName(name)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(3 * theme.MARGIN)

    def show_pages(self, pages: list[bytes], shape: float) -> None:
        """Show these at the place that was in sight. `shape` is a page's height over its width."""
        self.pages, self._shape, self.message, self.is_stale = pages, shape, "", False
        self._arrange()

    def show_message(self, message: str) -> None:
        """Show this text, and no pages."""
        self.pages, self.message = [], message
        self._arrange()

    def mark_stale(self) -> None:
        """Grey the pages, until new ones are shown."""
        self.is_stale = True
        self.viewport().update()

    def show_whole_pages(self, wanted: bool) -> None:
        """Choose between pages that fit the height, side by side, and pages that fit the width."""
        bar = self.verticalScrollBar()
        share = bar.value() / (bar.maximum() + bar.pageStep())
        self.shows_whole_pages = wanted
        self._arrange()
        bar.setValue(round(share * (bar.maximum() + bar.pageStep())))

    def _sheet(self, index: int) -> QRect:
        """Where a page lies while the view is scrolled to the top."""
        room, gap = self.viewport().size(), theme.GAP
        width = min(room.width() - 2 * gap, WIDEST_SHEET)
        if self.shows_whole_pages:
            width = min(width, round((room.height() - 2 * gap) / self._shape))
        width = max(width, gap)
        height = round(width * self._shape)
        across = max(1, min((room.width() - gap) // (width + gap), len(self.pages))) if self.shows_whole_pages else 1
        left = (room.width() - across * (width + gap) + gap) // 2
        return QRect(left + index % across * (width + gap), gap + index // across * (height + gap), width, height)

    def _arrange(self) -> None:
        self._decoded.clear()
        bottom = self._sheet(len(self.pages) - 1).bottom() + theme.GAP if self.pages else 0
        self.verticalScrollBar().setRange(0, max(0, bottom - self.viewport().height()))
        self.verticalScrollBar().setPageStep(max(1, self.viewport().height()))
        self.viewport().update()

    def _picture(self, index: int, sheet: QRect) -> QPixmap:
        if index not in self._decoded:
            if len(self._decoded) >= _KEPT_DECODED:
                del self._decoded[next(iter(self._decoded))]
            picture = QPixmap()
            picture.loadFromData(self.pages[index])
            pixels = round(sheet.width() * self.devicePixelRatioF())
            self._decoded[index] = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
        return self._decoded[index]

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The pages follow the view's size."""
        self._arrange()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the pages in sight, or the message."""
        view, palette = self.viewport().rect(), self.palette()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, theme.outline(palette) if self.pages else palette.color(QPalette.ColorRole.Base))
            painter.setPen(theme.ink("quiet", palette))
            inside = view.adjusted(theme.WIDE, 0, -theme.WIDE, 0)
            painter.drawText(inside, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)
            painter.setOpacity(0.4 if self.is_stale else 1)
            for index in range(len(self.pages)):
                sheet = self._sheet(index).translated(0, -self.verticalScrollBar().value())
                if sheet.intersects(view):
                    painter.drawPixmap(sheet, self._picture(index, sheet))
