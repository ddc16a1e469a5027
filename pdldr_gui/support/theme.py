"""The look, defined once and the same on every system: type scale, spacing, and light and dark palettes."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

THEMES = ("System", "Light", "Dark")
# The type scale, as multiples of the system's font size.
SMALL, BODY, HEADLINE, NUMBER, TITLE = 0.92, 1.0, 1.2, 1.9, 2.3
# Spacing in pixels: within a group, between groups, around a page, and between the sections of a roomy page.
TIGHT, GAP, MARGIN, WIDE = 4, 8, 12, 24
CORNER_RADIUS = 6

Tone = Literal["plain", "quiet", "accent", "good", "warning", "error"]
_Role = QPalette.ColorRole
# Roles that the window has no other use for carry its error and warning colours.
ERROR, WARNING, QUIET, NOTICE_BACKGROUND = _Role.BrightText, _Role.LinkVisited, _Role.PlaceholderText, _Role.ToolTipBase
_COLOURS = {
    (_Role.Window,): ("#F3F4F6", "#2A2D32"),
    # Fusion lightens this for the panes of tabs, which quiet text must stand out from.
    (_Role.Button,): ("#F7F8FA", "#2C3036"),
    (_Role.Base,): ("#FFFFFF", "#1D1F23"),
    (_Role.AlternateBase,): ("#F6F8FA", "#24272C"),
    (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText): ("#1B1F24", "#E6E8EB"),
    (_Role.Highlight, _Role.Accent): ("#0B6FB0", "#2477B3"),
    (_Role.HighlightedText,): ("#FFFFFF", "#FFFFFF"),
    (_Role.Link,): ("#0B6FB0", "#6CB8EE"),
    (QUIET,): ("#5D6670", "#AAB2BC"),
    (ERROR,): ("#B3261E", "#FF8F87"),
    (WARNING,): ("#8A5300", "#F2BC5B"),
    (NOTICE_BACKGROUND,): ("#FFF5D6", "#443A1C"),
}


_TONE_ROLES = {"plain": _Role.WindowText, "quiet": QUIET, "accent": _Role.Link, "warning": WARNING, "error": ERROR}
_GOOD, _OUTLINE = ("#17692F", "#7AD694"), ("#D3D7DD", "#474C54")


def _is_dark(palette: QPalette) -> bool:
    return palette.color(_Role.Base).lightness() < 128


def ink(tone: Tone, palette: QPalette) -> QColor:
    """The colour of text and icons that carry this meaning."""
    return QColor(_GOOD[_is_dark(palette)]) if tone == "good" else palette.color(_TONE_ROLES[tone])


def tint(tone: Tone, palette: QPalette) -> QColor:
    """A see-through wash of that colour, on which it can still be read."""
    colour = ink(tone, palette)
    colour.setAlphaF(0.16 if _is_dark(palette) else 0.1)
    return colour


def outline(palette: QPalette) -> QColor:
    """The colour of a card's edge and of a dividing line."""
    return QColor(_OUTLINE[_is_dark(palette)])


def scaled(font: QFont, size: float, bold: bool = False) -> QFont:
    """A copy of `font` at a step of the type scale."""
    font = QFont(font)
    font.setPointSizeF(font.pointSizeF() * size)
    font.setBold(bold)
    return font


def apply_theme(name: str) -> None:
    """Give the whole application one of `THEMES`."""
    hints = QApplication.styleHints()
    # The style's outlines and the system's title bar follow the scheme, where the platform lets it be set.
    hints.setColorScheme(getattr(Qt.ColorScheme, name, Qt.ColorScheme.Unknown))
    dark = name == "Dark" or (name == "System" and hints.colorScheme() == Qt.ColorScheme.Dark)
    window = QColor(_COLOURS[_Role.Window,][dark])
    palette = QPalette(window, window)
    for roles, colours in _COLOURS.items():
        for role in roles:
            palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText, ERROR):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor("#7A828C" if dark else "#9AA1A9"))
    palette.setColor(QPalette.ColorGroup.Disabled, _Role.Base, window)
    QApplication.setPalette(palette)
    # Fusion draws a table's grid in a darker shade of the window, which is lost on dark cells.
    for kind, colour in (("QTableView", QColor("#5A6068") if dark else window), ("QHeaderView", window)):
        palette.setColor(_Role.Window, colour)
        QApplication.setPalette(palette, kind)  # type: ignore[arg-type]
