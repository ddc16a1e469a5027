"""The few questions and messages that interrupt the user."""

from pathlib import Path

import shiboken6
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QMessageBox, QWidget

from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets.unfinished import show_unfinished

Button = QMessageBox.StandardButton
# Qt gives these buttons no mnemonics of its own.
_LABELS = {Button.Save: "&Save", Button.Discard: "&Discard", Button.Cancel: "&Cancel"}


def message_box(parent: QWidget, icon: QMessageBox.Icon, text: str, buttons: Button = Button.Ok) -> QMessageBox:
    """A box, not yet shown, that never reads its text as markup."""
    box = QMessageBox(icon, "PDLDR", text[:2000], buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for button, label in _LABELS.items():
        if buttons & button:
            box.button(button).setText(label)
    return box


def tell(parent: QWidget, text: str) -> None:
    """Show a warning, and return without waiting for it to be closed."""
    message_box(parent, QMessageBox.Icon.Warning, text).open()


def ask(parent: QWidget, text: str, buttons: Button) -> Button:
    """Wait for one of these buttons, or for Cancel, which is always there."""
    return Button(message_box(parent, QMessageBox.Icon.Question, text, buttons | Button.Cancel).exec())


def commit_typing() -> bool:
    """Take in what is typed but not yet entered, before it is saved, run or exported.

    False if any page holds a refused entry or a half-filled form; that is then in sight, with the focus.
    """
    if widget := QApplication.focusWidget():
        owner = widget.parentWidget()
        widget.clearFocus()
        # A cell's editor is gone by now, and its table takes over.
        heir = widget if shiboken6.isValid(widget) and widget.isVisible() else owner
        if heir is not None and shiboken6.isValid(heir):
            heir.setFocus()
    window = QApplication.activeWindow()
    if isinstance(window, QMainWindow) and show_unfinished(window):
        window.statusBar().showMessage(
            "Not done: first correct or complete the marked entry, or press Esc to take it back."
        )
        return False
    return True


def _remembered(settings: Settings, name: str) -> Path | None:
    if not name:
        return None
    settings.set("folder", str(Path(name).parent))
    return Path(name)


def _start(settings: Settings) -> Path:
    return Path(settings.text("folder") or Path.home())


def choose_to_open(parent: QWidget, settings: Settings, title: str, filters: str) -> Path | None:
    """Ask for a file, starting in the folder last used. None if the user cancels."""
    return _remembered(settings, QFileDialog.getOpenFileName(parent, title, str(_start(settings)), filters)[0])


def choose_to_save(parent: QWidget, settings: Settings, title: str, name: str, suffix: str) -> Path | None:
    """Ask where to write a file with this suffix, proposing `name`. None if the user cancels."""
    stem = "".join(" " if char in '<>:"/\\|?*' or not char.isprintable() else char for char in name).strip()[:80]
    start = str(_start(settings) / f"{stem or 'study'}{suffix}")
    path = _remembered(
        settings, QFileDialog.getSaveFileName(parent, title, start, f"{suffix[1:].upper()} (*{suffix})")[0]
    )
    if path is None or path.suffix.lower() == suffix:
        return path
    # The dialog asked about overwriting the name as typed, not this one.
    path = path.with_name(path.name + suffix)
    return (
        path if not path.exists() or ask(parent, f"{path.name} exists. Replace it?", Button.Yes) == Button.Yes else None
    )


def choose_folder(parent: QWidget, settings: Settings, title: str) -> Path | None:
    """Ask for a folder, starting in the one last used. None if the user cancels."""
    return _remembered(settings, QFileDialog.getExistingDirectory(parent, title, str(_start(settings))))
