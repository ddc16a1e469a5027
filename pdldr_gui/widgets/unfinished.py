"""Entries that have not reached the study: refused fields and half-filled forms, on any page."""

from collections.abc import Callable, Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QStackedWidget, QTabWidget, QWidget

from pdldr_gui.widgets.fields import Field
from pdldr_gui.widgets.labels import Text


class WholeForm(QWidget):
    """Fields that reach the study only together. `take_back` shows the study's values again, as Esc asks."""

    def __init__(self, take_back: Callable[[], None]) -> None:
        super().__init__()
        self.take_back, self.missing = take_back, Text(role="error")

    def hold_back(self, why: str) -> None:
        """Say why the entries have not reached the study."""
        self.missing.setText(f"Not applied yet. {why}")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc takes back a half-filled form."""
        if event.key() == Qt.Key.Key_Escape and self.missing.text():
            self.take_back()
        else:
            super().keyPressEvent(event)


class PageStack(QStackedWidget):
    """Pages that the user can turn to, unlike those that give way to a message."""


class Foldaway(QWidget):
    """Fields that are not always in sight. `wanted` asks their owner to show them, for one holds a refused entry."""

    wanted = Signal()


def _unfold_around(widget: QWidget) -> None:
    if (parent := widget.parentWidget()) is not None:
        _unfold_around(parent)
    if isinstance(widget, Foldaway):
        widget.wanted.emit()


def _is_unfinished(entry: Field | WholeForm) -> bool:
    return entry.isEnabled() and bool((entry.error if isinstance(entry, Field) else entry.missing).text())


def _unfinished(window: QWidget) -> list[Field | WholeForm]:
    entries: list[Field | WholeForm] = [*window.findChildren(Field), *window.findChildren(WholeForm)]
    return sorted(filter(_is_unfinished, entries), key=lambda entry: not entry.isVisible())


def _pages_around(widget: QWidget) -> Iterator[tuple[QTabWidget | PageStack, QWidget]]:
    """Each page or tab that holds the widget, with its owner; the outermost first."""
    if (parent := widget.parentWidget()) is None:
        return
    yield from _pages_around(parent)
    if isinstance(parent, PageStack):
        yield parent, widget
    elif isinstance(parent, QStackedWidget) and isinstance(tabs := parent.parentWidget(), QTabWidget):
        yield tabs, widget


def _first_gap(entry: Field | WholeForm) -> QWidget:
    fields = [field for field in entry.findChildren(Field) if field.isVisible()]
    return next((field for field in fields if not field.edit.text()), fields[0] if fields else entry)


def show_unfinished(window: QWidget) -> bool:
    """Turns to the first such entry and gives it the focus. False if there is none."""
    focused = QApplication.focusWidget()
    for entry in _unfinished(window):
        _unfold_around(entry)
        turns = [(owner, page, owner.currentIndex()) for owner, page in _pages_around(entry)]
        for owner, page, _ in turns:
            owner.setCurrentWidget(page)
        # A page catches up with the study only when it is shown, which may settle or hide the entry.
        if entry.isVisible() and _is_unfinished(entry):
            _first_gap(entry).setFocus()
            return True
        for owner, _, before in reversed(turns):
            owner.setCurrentIndex(before)
        if focused:
            focused.setFocus()
    return False


def drop_unfinished(window: QWidget) -> None:
    """Put the study's own values back in every such entry."""
    for entry in _unfinished(window):
        if isinstance(entry, Field):
            entry.drop_refused_text()
        else:
            entry.take_back()
