"""Small painted parts that follow the theme: cards, pills, icons and buttons with icons."""

from PySide6.QtCore import QEvent, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QAbstractButton, QLabel, QPushButton, QSizePolicy, QWidget

from pdldr_gui.support import icons, theme
from pdldr_gui.widgets.form import column
from pdldr_gui.widgets.labels import Text


def _paint_rounded(widget: QWidget, fill: QColor, edge: QColor, width: float = 1) -> None:
    with QPainter(widget) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(edge, width))
        painter.setBrush(fill)
        box = QRectF(widget.rect()).adjusted(width / 2, width / 2, -width / 2, -width / 2)
        painter.drawRoundedRect(box, theme.CORNER_RADIUS, theme.CORNER_RADIUS)


class Card(QWidget):
    """A rounded sheet that sets its content off from the page."""

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the sheet and its edge."""
        _paint_rounded(self, self.palette().color(QPalette.ColorRole.Base), theme.outline(self.palette()))


class Glyph(QWidget):
    """An icon by itself."""

    def __init__(self, name: str, tone: theme.Tone, size: int = icons.SIZE) -> None:
        super().__init__()
        self._name, self._tone = name, tone
        self.setFixedSize(size, size)

    def show_icon(self, name: str, tone: theme.Tone) -> None:
        """Change to another icon."""
        self._name, self._tone = name, tone
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the icon in its tone."""
        with QPainter(self) as painter:
            icons.paint_icon(painter, self._name, QRectF(self.rect()), theme.ink(self._tone, self.palette()))


class Pill(QLabel):
    """A few words with an icon on a tinted ground, so that colour is never the only sign. Empty, it is hidden."""

    def __init__(self, bold: bool = False) -> None:
        super().__init__()
        self.tone: theme.Tone = "quiet"
        self._icon = "note"
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFont(theme.scaled(self.font(), theme.BODY, bold))
        self.setContentsMargins(theme.MARGIN + icons.SIZE, theme.TIGHT, theme.GAP, theme.TIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.hide()

    def say(self, text: str, tone: theme.Tone = "quiet", icon: str = "note") -> None:
        """Show these words, or nothing if there are none."""
        self.tone, self._icon = tone, icon
        self.setText(text)
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the ground, the icon and the words."""
        _paint_rounded(self, theme.tint(self.tone, self.palette()), QColor(Qt.GlobalColor.transparent))
        self._paint_content()

    def _paint_content(self) -> None:
        ink = theme.ink(self.tone, self.palette())
        flags = Qt.AlignmentFlag.AlignVCenter.value | (Qt.TextFlag.TextWordWrap.value if self.wordWrap() else 0)
        with QPainter(self) as painter:
            place = QRectF(theme.GAP - 1, (self.height() - icons.SIZE) / 2, icons.SIZE, icons.SIZE)
            icons.paint_icon(painter, self._icon, place, ink)
            painter.setPen(ink)
            painter.drawText(self.contentsRect(), flags | Qt.TextFlag.TextDontClip.value, self.text())


class Remark(Pill):
    """The same without the ground, for a longer phrase, which wraps."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setContentsMargins(theme.MARGIN + icons.SIZE, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the icon and the words."""
        self._paint_content()


class IconButton(QPushButton):
    """A push button whose icon follows the theme."""

    def __init__(self, text: str, icon: str) -> None:
        super().__init__(text)
        self.setIconSize(icons.BESIDE_TEXT if text else QSize(icons.SIZE, icons.SIZE))
        self.show_icon(icon)

    def show_icon(self, name: str) -> None:
        """Change to another icon of resources/icons."""
        self._icon_name = name
        self.setIcon(icons.drawn_icon(name, self.palette(), self.iconSize()))

    def changeEvent(self, event: QEvent) -> None:
        """Draw the icon anew for another theme."""
        if event.type() == QEvent.Type.PaletteChange:
            self.show_icon(self._icon_name)
        super().changeEvent(event)


class CardButton(QAbstractButton):
    """A card that is pressed as a whole: a picture, a title and a sentence."""

    def __init__(self, title: str, sentence: str, icon: str) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setAccessibleDescription(sentence)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = column(Glyph(icon, "accent", 3 * icons.SIZE), Text(title, "heading"), Text(sentence, "quiet"), None)
        layout.setContentsMargins(*[theme.MARGIN + theme.TIGHT] * 4)
        layout.setSpacing(theme.TIGHT)
        self.setLayout(layout)

    def sizeHint(self) -> QSize:
        """As much as the content needs."""
        return QWidget.sizeHint(self)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the card, with a coloured edge under the pointer or with the focus."""
        palette, is_lit = self.palette(), self.underMouse() or self.hasFocus()
        edge = theme.ink("accent", palette) if is_lit else theme.outline(palette)
        ground = QPalette.ColorRole.AlternateBase if self.isDown() else QPalette.ColorRole.Base
        _paint_rounded(self, palette.color(ground), edge, 2 if is_lit else 1)
