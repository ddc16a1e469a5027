"""The first page: a card for each question, the ways to open work, the examples and recent projects."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QPainter
from PySide6.QtWidgets import (
    QFrame,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from pdldr_gui.support import theme
from pdldr_gui.support.resources import EXAMPLES, resource
from pdldr_gui.tables.text_table import Index
from pdldr_gui.widgets.cards import Card, CardButton, IconButton
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Text, tip

_PATH, _DETAIL = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.AccessibleDescriptionRole
_WIDEST, _TALLEST_LIST = 1000, 290


class _FileDelegate(QStyledItemDelegate):
    """Draws a file's title as a link, with its detail below."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(1, 2 * option.fontMetrics.height() + theme.GAP)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        painter.save()
        if option.state & (QStyle.StateFlag.State_MouseOver | QStyle.StateFlag.State_HasFocus):
            painter.fillRect(option.rect, theme.tint("accent", option.palette))
        box = option.rect.adjusted(theme.GAP, theme.TIGHT, -theme.GAP, 0)
        lines: tuple[tuple[str, theme.Tone], ...] = ((index.data(), "accent"), (index.data(_DETAIL), "quiet"))
        for text, tone in lines:
            painter.setPen(theme.ink(tone, option.palette))
            painter.drawText(box, option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideMiddle, box.width()))
            box.translate(0, option.fontMetrics.height())
        painter.restore()


class FileList(QListWidget):
    """Files that open at one click. `chosen` gives the path."""

    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setItemDelegate(_FileDelegate(self))
        self.setMouseTracking(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def fill(self, entries: Iterable[tuple[str, str, Path]]) -> None:
        """List these files, each given by its title, a line of detail and its path."""
        self.clear()
        for title, detail, path in entries:
            item = QListWidgetItem(title, self)
            item.setData(_DETAIL, detail)
            item.setData(_PATH, str(path))
            item.setToolTip(tip(detail))

    def _choose(self, item: QListWidgetItem) -> None:
        # One click may arrive as both a click and an activation; the first has left this page.
        if self.isVisible():
            self.chosen.emit(Path(item.data(_PATH)))


def _list_card(title: str, *content: QWidget) -> Card:
    heading = Text(title, "strong")
    heading.setIndent(theme.GAP)
    card, layout = Card(), column(heading, *((part, 1) for part in content))
    layout.setContentsMargins(*[theme.GAP] * 4)
    layout.setSpacing(theme.TIGHT)
    card.setLayout(layout)
    card.setMaximumHeight(_TALLEST_LIST)
    return card


class StartPage(QWidget):
    """`cards` holds a button for each question, by its kind; the window connects them."""

    def __init__(self, cards: dict[str, CardButton], import_action: QAction, open_action: QAction) -> None:
        super().__init__()
        self.cards = cards
        self.recent, self.examples = FileList("Recent projects"), FileList("Examples")
        self.examples.fill((title, detail, resource("examples", name)) for name, (title, detail) in EXAMPLES.items())
        self._none_yet = Text("The projects that you open or save are listed here.", "quiet")
        self._none_yet.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.import_button = IconButton("Import a spreadsheet…", "import")
        self.open_button = IconButton("Open a project…", "open")
        for button, action in ((self.import_button, import_action), (self.open_button, open_action)):
            button.setToolTip(action.toolTip())
            button.clicked.connect(action.trigger)
        questions = row(*((card, 1) for card in cards.values()))
        lists = row(
            (_list_card("Examples", self.examples), 1), (_list_card("Recent projects", self.recent, self._none_yet), 1)
        )
        drop = Text("You can also drop a spreadsheet or a project on this window.", "quiet")
        layout = column(
            None,
            Text("What do you want to know?", "title"),
            questions,
            row(self.import_button, self.open_button, (drop, 1)),
            (lists, 20),
            None,
        )
        layout.setSpacing(theme.MARGIN)
        content = panel(layout)
        content.setMaximumWidth(_WIDEST)
        self.setLayout(outer := row(None, (content, 100), None))
        outer.setContentsMargins(theme.WIDE, theme.GAP, theme.WIDE, 0)

    def show_recent(self, paths: list[Path]) -> None:
        """List these projects, the latest first."""
        self.recent.fill((path.name, str(path.parent), path) for path in paths)
        self.recent.setVisible(bool(paths))
        self._none_yet.setVisible(not paths)
