"""Paints exports in a second process, which has a Qt of its own.

On the window's thread a large figure would freeze the window, and on a worker Qt can deadlock with it. So a worker
pickles each painting to this process and gets the file's bytes back. The process writes no files, so it can be killed
at any moment.
"""

import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Self

from PySide6.QtGui import QGuiApplication

from pdldr_core.common.errors import InputError
from pdldr_core.common.processes import end_helper, start_helper, take_pipes
from pdldr_core.common.progress import Monitor

# Paints with Qt and returns a file's content: a module's function, with plain data bound by `functools.partial`.
Painting = Callable[[], bytes]
# Carries out a painting where it is safe to.
Paint = Callable[[Painting], bytes]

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
        try:
            self._process = start_helper(__name__)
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
        end_helper(self._process)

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

    def paint_unawaited(self, painting: Painting) -> None:
        """Have the process carry this out next, and drop its outcome: for loading things while it would be idle."""
        self._messenger.submit(self._exchange, painting)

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
                "The process that draws exports ended early, so nothing was exported.",
                "If memory is short, close other programs or lower the figure's size. Then export again.",
            ) from None


def platform_arguments() -> list[str]:
    """The offscreen platform needs no screen, and on macOS has no Dock icon. On Windows it would find no fonts."""
    return ["-platform", "windows" if sys.platform == "win32" else "offscreen"]


def serve() -> int:
    """The second process: answer each painting with its bytes, or its error's traceback, until the pipe closes."""
    requests, replies = take_pipes()
    with suppress(OSError), requests, replies:
        _application = QGuiApplication(["pdldr-gui", *platform_arguments()])
        with suppress(EOFError, pickle.UnpicklingError):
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
    sys.exit(serve())
