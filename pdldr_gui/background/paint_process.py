"""Paints exports in a second process, which has a Qt of its own.

On the window's thread a large figure would freeze the window, and on a worker Qt can deadlock with it. So a worker
pickles each painting to this process and gets the file's bytes back. The process writes no files, so it can be killed
at any moment.
"""

import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Self

from PySide6.QtGui import QGuiApplication

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor

# Paints with Qt and returns a file's content: a module's function, with plain data bound by `functools.partial`.
Painting = Callable[[], bytes]
# Carries out a painting where it is safe to.
Paint = Callable[[Painting], bytes]

# The frozen application has no `python -m`, and starts a copy of itself with this argument.
PAINT_FLAG = "--paint-process"
_CHECK_SECONDS = 0.02


def paint_here(painting: Painting) -> bytes:
    """Paint in this process, for a caller on the main thread that has a QGuiApplication and may block."""
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError("A worker must not use Qt. Paint through a PaintProcess.")
    return painting()


class PaintProcess:
    """The second process, from `with` to the end of the block. Any thread may use it."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def __enter__(self) -> Self:
        # -P keeps files in the working folder from being imported as modules.
        arguments = [PAINT_FLAG] if getattr(sys, "frozen", False) else ["-P", "-m", __name__]
        environment = os.environ | {
            # The frozen copy must set up its own library path, which the launcher has taken out of the environment.
            "PYINSTALLER_RESET_ENVIRONMENT": "1",
            # No second icon in the Dock of macOS.
            "QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM": "1",
        }
        try:
            self._process = subprocess.Popen(
                [sys.executable, *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
            )
        except OSError as error:
            raise InputError(
                f"PDLDR could not start the process that draws exports ({error.strerror}).",
                "Close other programs, or restart PDLDR, and export again.",
            ) from None
        # Windows cannot wait on a pipe with a time limit, so a thread waits while the caller watches its monitor.
        self._messenger = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdldr-paint")
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._messenger.shutdown()
        # This closes the pipes, one of which may hold half a request, and waits for the process.
        with suppress(OSError):
            self._process.__exit__(None, None, None)

    def paint(self, painting: Painting) -> bytes:
        """What `painting` returns in the other process. Raises Cancelled as soon as the monitor is stopped."""
        self._monitor.check()
        exchange = self._messenger.submit(self._exchange, painting)
        while wait([exchange], _CHECK_SECONDS).not_done:
            self._monitor.check()
        reply = exchange.result()
        if isinstance(reply, str):
            raise RuntimeError(f"Painting failed:\n{reply}")
        return reply

    def _exchange(self, painting: Painting) -> bytes | str:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and replies is not None
        try:
            # Pickled twice, so that a painting that cannot be loaded is still read to its end.
            pickle.dump(pickle.dumps(painting), requests)
            requests.flush()
            return pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise InputError(
                "The process that draws exports ended early, so the export is incomplete.",
                "If memory is short, close other programs or lower the figure's size. Then export again.",
            ) from None


def serve_paintings() -> int:
    """The second process: answer each painting with its bytes, or its error's traceback, until the pipe closes."""
    # By number, since a windowed build has no sys.stdin or sys.stdout.
    with os.fdopen(0, "rb") as requests, os.fdopen(os.dup(1), "wb") as replies:
        # Whatever a library prints must stay out of the replies.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        # Only on Linux does the offscreen platform find the system's fonts.
        _application = QGuiApplication(["pdldr-gui", *(["-platform", "offscreen"] if sys.platform == "linux" else [])])
        with suppress(EOFError, OSError, pickle.UnpicklingError, KeyboardInterrupt):
            while True:
                pickle.dump(_reply_to(pickle.load(requests)), replies)
                replies.flush()
    return 0


def _reply_to(request: bytes) -> bytes | str:
    try:
        return pickle.loads(request)()
    except Exception:
        return traceback.format_exc()


if __name__ == "__main__":
    sys.exit(serve_paintings())
