"""Labels that never read a user's text as markup."""

import html
import math
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPlainTextEdit, QSizePolicy

from pdldr_gui.support import theme
from pdldr_gui.support.glossary import explain

Role = Literal["plain", "strong", "quiet", "small", "headline", "heading", "number", "title", "error", "warning"]
_SIZE = {
    "small": theme.SMALL,
    "headline": theme.HEADLINE,
    "heading": theme.HEADLINE,
    "number": theme.NUMBER,
    "title": theme.TITLE,
}
_COLOUR = {"quiet": theme.QUIET, "small": theme.QUIET, "error": theme.ERROR, "warning": theme.WARNING}
_LONGEST = 1500


def tip(text: str) -> str:
    """A tooltip is always parsed as HTML where it can be; as a paragraph it also wraps."""
    return f"<p>{html.escape(text[:_LONGEST])}</p>" if text else ""


class Text(QLabel):
    """Wraps, and takes no room while empty."""

    def __init__(self, text: str = "", role: Role = "plain") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        is_bold = role in ("strong", "heading", "number", "title")
        self.setFont(theme.scaled(self.font(), _SIZE.get(role, theme.BODY), is_bold))
        if role in _COLOUR:
            self.setForegroundRole(_COLOUR[role])
        if role in ("headline", "number", "plain", "error"):
            self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._collapses = role != "quiet"
        self.setText(text)

    def setText(self, text: str) -> None:
        """Show the text, cut off where it is too long to lay out quickly."""
        super().setText(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
        # Showing a label that has no parent yet would open it as a window.
        if self._collapses and (not text or self.parent() is not None):
            self.setVisible(bool(text))


class Explained(Text):
    """Its tooltip explains the terms in its text."""

    def setText(self, text: str) -> None:
        """Show the text, and look its terms up in the glossary."""
        super().setText(text)
        self.setToolTip(tip(explain(text)))


class Banner(QFrame):
    """A tinted strip across a page, with room for buttons."""

    def __init__(self) -> None:
        super().__init__()
        self.setBackgroundRole(theme.NOTICE_BACKGROUND)
        self.setAutoFillBackground(True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.label = Text()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(10, 3, 6, 3)
        self.row.addWidget(self.label, 1)
        self.hide()

    def say(self, text: str) -> None:
        """Show the strip with this text, or hide it if there is none."""
        self.label.setText(text)
        self.setVisible(bool(text))


class Remarks(QPlainTextEdit):
    """A short scrolling list of warnings or assumptions."""

    def __init__(self, name: str, lines: int | None = None) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setTabChangesFocus(True)
        self.setAccessibleName(name)
        if lines:
            self.document().setDocumentMargin(2)
            self.setFixedHeight(lines * math.ceil(QFontMetricsF(self.font()).lineSpacing()) + 2 * self.frameWidth() + 3)

    def show_list(self, remarks: tuple[str, ...], between: str) -> None:
        """Number the remarks, with `between` parting them. The same list again keeps its scroll position."""
        text = between.join(f"⚠ {number} of {len(remarks)}: {remark}" for number, remark in enumerate(remarks, 1))
        if text != self.toPlainText():
            self.setPlainText(text)
