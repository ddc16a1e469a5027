"""An unexpected exception is logged and shown, and the work can still be saved."""

import logging
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox

from pdldr_core.version import VERSION
from pdldr_gui.support.storage import folder
from pdldr_gui.widgets import dialogs
from pdldr_gui.window.main_window import MainWindow


class CrashReporter(QObject):
    _raised = Signal(str, str)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._showing = window, False
        self.log = folder("logs") / "pdldr.log"
        self._raised.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = self.report
        threading.excepthook = lambda event: self.report(event.exc_type, event.exc_value, event.exc_traceback)

    def report(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        # A log that cannot be written must not hide the message.
        with suppress(OSError):
            self.log.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(self.log, maxBytes=2**20, backupCount=2, encoding="utf-8", errors="replace")
            handler.setFormatter(logging.Formatter(f"%(asctime)s PDLDR {VERSION}\n%(message)s"))
            handler.handle(logging.makeLogRecord({"msg": details}))
            handler.close()
        self._raised.emit(f"{kind.__name__}: {error}"[:300], details)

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
