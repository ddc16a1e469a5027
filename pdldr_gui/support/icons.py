"""Line icons from resources/icons, drawn in the colours of the theme."""

from functools import cache

from PySide6.QtCore import QByteArray, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer

from pdldr_gui.support.resources import resource

SIZE = 16
# Qt sets a button's text hard against its icon, so such an icon carries a gap of its own.
BESIDE_TEXT = QSize(SIZE + 4, SIZE)
# The commands for which a desktop has icons of its own.
_SYSTEM_ICONS = {
    "open": QIcon.ThemeIcon.DocumentOpen,
    "import": QIcon.ThemeIcon.GoDown,
    "save": QIcon.ThemeIcon.DocumentSave,
    "report": QIcon.ThemeIcon.DocumentPrint,
    "undo": QIcon.ThemeIcon.EditUndo,
    "redo": QIcon.ThemeIcon.EditRedo,
    "run": QIcon.ThemeIcon.MediaPlaybackStart,
    "stop": QIcon.ThemeIcon.MediaPlaybackStop,
    "help": QIcon.ThemeIcon.HelpFaq,
}


@cache
def _drawing(name: str, colour: str) -> bytes:
    return resource("icons", f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())


def _renderer(name: str, colour: QColor) -> QSvgRenderer:
    return QSvgRenderer(QByteArray(_drawing(name, colour.name())))


def paint_icon(painter: QPainter, name: str, box: QRectF, colour: QColor) -> None:
    """Draw the icon to fill `box`. This needs none of Qt's image plugins, which a frozen copy may lack."""
    _renderer(name, colour).render(painter, box)


def drawn_icon(name: str, palette: QPalette, size: QSize = BESIDE_TEXT) -> QIcon:
    """The icon in the palette's text colour, for a button. It must be made anew when the theme changes."""
    icon = QIcon()
    for mode, group in (
        (QIcon.Mode.Normal, QPalette.ColorGroup.Active),
        (QIcon.Mode.Disabled, QPalette.ColorGroup.Disabled),
    ):
        renderer = _renderer(name, palette.color(group, QPalette.ColorRole.ButtonText))
        for scale in (1, 2, 3):
            picture = QPixmap(size * scale)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as painter:
                renderer.render(painter, QRectF(0, 0, scale * SIZE, scale * SIZE))
            icon.addPixmap(picture, mode)
    return icon


def toolbar_icon(name: str, palette: QPalette, follows_system: bool) -> QIcon:
    """The desktop's own icon, or else the drawn one.

    The desktop's suit only its own colours, and are taken only as a whole set, so that two styles never mix.
    """
    if follows_system and all(map(QIcon.hasThemeIcon, _SYSTEM_ICONS.values())):
        return QIcon.fromTheme(_SYSTEM_ICONS[name])
    return drawn_icon(name, palette)
