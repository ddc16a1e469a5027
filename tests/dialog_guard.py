"""Fails a test at a dialog that it did not expect, with the dialog's text.

A test expects a dialog in one of three ways:

- `app.dialog()` takes one that was shown with `open()`, before the test's next click, key or wait.
- `app.will_answer(button)` or `app.will_handle(function)` comes before one that blocks in `exec()`.
- `pick(path)` comes before one of the system's file dialogs.
"""

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QColorDialog, QDialog, QFileDialog, QInputDialog, QLabel, QMessageBox

# These block inside Qt, so each is replaced by its answer for "Cancel".
READY_MADE = {
    QFileDialog: {
        "getOpenFileName": ("", ""),
        "getOpenFileNames": ([], ""),
        "getSaveFileName": ("", ""),
        "getExistingDirectory": "",
    },
    QMessageBox: dict.fromkeys(
        ("about", "critical", "information", "question", "warning"), QMessageBox.StandardButton.Cancel
    ),
    QInputDialog: dict.fromkeys(("getText", "getMultiLineText", "getItem", "getInt", "getDouble"), (None, False)),
    QColorDialog: {"getColor": None},
}
EXPECTED = "expected_by_the_test"


def describe(dialog):
    texts = [dialog.windowTitle(), *(label.text() for label in dialog.findChildren(QLabel))]
    return f"{type(dialog).__name__}: {' | '.join(filter(None, texts))}"


class DialogGuard:
    """Watches one test. A dialog that would block is cancelled unseen, and `check` then fails the test."""

    def __init__(self, monkeypatch):
        self.handlers = []
        self._cancelled = []
        for kind in (QDialog, *READY_MADE):
            if "exec" in vars(kind):
                monkeypatch.setattr(kind, "exec", self._guarded(kind.exec))
        for kind, answers in READY_MADE.items():
            for name, answer in answers.items():
                monkeypatch.setattr(kind, name, self._cancelling(f"{kind.__name__}.{name}", answer))

    def expect(self, dialog):
        dialog.setProperty(EXPECTED, True)

    def unexpected(self, open_ones_too=True):
        """The text of each dialog that the test has not expected. Each is reported once."""
        found, self._cancelled = self._cancelled, []
        if open_ones_too:
            for widget in QApplication.topLevelWidgets():
                if widget.isModal() and widget.isVisible() and not widget.property(EXPECTED):
                    self.expect(widget)
                    found.append(describe(widget))
        return "\n".join(f"Unexpected dialog. {text}" for text in found)

    def check(self, open_ones_too=True):
        """`open_ones_too` is false where the test may yet take an open dialog with `app.dialog()`."""
        __tracebackhide__ = True
        if text := self.unexpected(open_ones_too):
            pytest.fail(text)

    def _guarded(self, real_exec):
        def guarded_exec(dialog):
            if not self.handlers:
                self._cancelled.append(describe(dialog))
                return 0
            handle = self.handlers.pop(0)
            self.expect(dialog)

            def answer():
                try:
                    handle(dialog)
                except BaseException:
                    dialog.reject()
                    raise

            QTimer.singleShot(0, dialog, answer)
            return real_exec(dialog)

        return guarded_exec

    def _cancelling(self, name, answer):
        def cancel(*arguments, **_):
            self._cancelled.append(f"{name}: {' | '.join(text for text in arguments if isinstance(text, str))}")
            return answer

        return cancel
