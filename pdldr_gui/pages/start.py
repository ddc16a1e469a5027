"""The first page: New, Open, Import, recent projects and the examples."""

from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from pdldr_gui.support.resources import EXAMPLES, resource
from pdldr_gui.widgets.form import column, panel, row
from pdldr_gui.widgets.labels import Text, tip


class FileList(QListWidget):
    chosen = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSpacing(3)
        self.setWordWrap(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def fill(self, entries: Iterable[tuple[str, str, Path]]) -> None:
        self.clear()
        for title, detail, path in entries:
            item = QListWidgetItem(f"{title}\n     {detail}", self)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tip(detail))

    def _choose(self, item: QListWidgetItem) -> None:
        # One click may arrive as both a click and an activation; the first has left this page.
        if self.isVisible():
            self.chosen.emit(Path(item.data(Qt.ItemDataRole.UserRole)))


class StartPage(QWidget):
    def __init__(self, actions: list[QAction]) -> None:
        super().__init__()
        self.recent, self.examples = FileList("Recent projects"), FileList("Examples")
        self.examples.fill((title, detail, resource("examples", name)) for name, (title, detail) in EXAMPLES.items())
        self._recent_title = Text(role="strong")
        self.buttons = [self._button(action) for action in actions]
        content = panel(
            column(
                None,
                Text("PDLDR", "title"),
                Text(
                    "A part has run n1 cycles at one load. How many remain at another, and how sure is that?",
                    "headline",
                ),
                row(*self.buttons),
                Text("Or drop a spreadsheet of fatigue tests on this window.", "quiet"),
                (row(column(Text("Examples", "strong"), self.examples), column(self._recent_title, self.recent)), 4),
                None,
            )
        )
        content.setMaximumWidth(980)
        if layout := content.layout():
            layout.setSpacing(12)
        self.setLayout(row(None, (content, 30), None))

    def _button(self, action: QAction) -> QPushButton:
        button = QPushButton(action.text().replace("&", ""))
        button.setToolTip(action.toolTip())
        button.setMinimumHeight(44)
        button.clicked.connect(action.trigger)
        return button

    def show_recent(self, paths: list[Path]) -> None:
        self._recent_title.setText("Recent projects" if paths else "Recent projects (none yet)")
        self.recent.fill((path.name, str(path.parent), path) for path in paths)
