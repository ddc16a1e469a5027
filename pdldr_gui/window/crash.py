"""An unexpected exception is logged and shown, and the work can still be saved."""

import logging
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from queue import SimpleQueue
from types import TracebackType

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMessageBox

from pdldr_core.version import VERSION
from pdldr_gui.support.storage import folder
from pdldr_gui.widgets import dialogs
from pdldr_gui.window.main_window import MainWindow

_POLL_MS = 250


class CrashReporter(QObject):
    """Writes uncaught errors to the file `log`, autosaves, and offers to save the project."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._showing = window, False
        self.log = folder("logs") / "pdldr.log"
        # An error may come from any thread, and only the window's may use Qt, so a timer looks for them.
        self._unshown: SimpleQueue[tuple[str, str]] = SimpleQueue()
        poller = QTimer(self, interval=_POLL_MS)
        poller.timeout.connect(self._show_reported)
        poller.start()

    def install(self) -> None:
        """Take over the uncaught errors of every thread."""
        sys.excepthook = self.report
        threading.excepthook = lambda event: self.report(event.exc_type, event.exc_value, event.exc_traceback)

    def report(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        """Log the error at once, and show it when the window is next in its event loop. Any thread may call this."""
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        # A log that cannot be written must not hide the message.
        with suppress(OSError):
            self.log.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.log, maxBytes=2**20, backupCount=2, encoding="utf-8", errors="replace")
            handler.setFormatter(logging.Formatter(f"%(asctime)s PDLDR {VERSION}\n%(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()
        self._unshown.put((f"{kind.__name__}: {error}"[:300], details))

    def _show_reported(self) -> None:
        while not self._unshown.empty():
            self._show(*self._unshown.get())

    def _show(self, summary: str, details: str) -> None:
        self._window.autosave.now()
        # A fault in a repaint repeats without end.
        if self._showing:
            return
        self._showing = True
        text = (
            f"PDLDR met an unexpected error ({summary}).\n\nYour work is still open; save it now. The details are "
            f"in {self.log}."
        )
        box = dialogs.message_box(
            self._window, QMessageBox.Icon.Critical, text, dialogs.Button.Save | dialogs.Button.Close
        )
        box.setDetailedText(details)
        box.finished.connect(self._answered)
        box.open()

    def _answered(self, answer: int) -> None:
        self._showing = False
        if answer == dialogs.Button.Save.value:
            self._window.files.saving.save_regardless()
