"""Lets the window go before its workers.

They share one interpreter, and Qt asks for it anew for each cell that it paints. Beside a busy worker, every one of
those thousands of calls would wait its turn.
"""

import time
from threading import Event

from PySide6.QtCore import QObject, Qt, QTimer

_BEAT_MS = 5
_BEATS_AT_REST = 5
_LATE_SECONDS = 0.025
# A window that is held up for longer is not drawing, and may be waiting for the worker.
_LONGEST_WAIT_SECONDS = 0.2


class UiPriorityGate(QObject):
    """A timer on the window's thread, which is late exactly while that thread is at work."""

    def __init__(self, parent: QObject | None) -> None:
        super().__init__(parent)
        self._beat = 0.0
        self._timer = QTimer(self, interval=_BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._note_beat)

    def watch(self, needed: bool) -> None:
        """Start or stop the timer. It runs only beside a job, so that an idle window sleeps."""
        if not needed:
            self._timer.stop()
        elif not self._timer.isActive():
            self._note_beat()
            self._timer.start()

    def give_way(self) -> None:
        """For workers: returns once the window is back in its event loop."""
        while _LATE_SECONDS < time.perf_counter() - self._beat < _LONGEST_WAIT_SECONDS:
            time.sleep(_BEAT_MS / 1000)

    def await_rest(self, cancel: Event) -> None:
        """For workers about to do what cannot give way: returns once the window has drawn what it had to."""
        deadline, on_time = time.perf_counter() + 2 * _LONGEST_WAIT_SECONDS, 0
        while on_time < _BEATS_AT_REST and time.perf_counter() < deadline and not cancel.is_set():
            time.sleep(_BEAT_MS / 1000)
            on_time = on_time + 1 if time.perf_counter() - self._beat < 2 * _BEAT_MS / 1000 else 0

    def _note_beat(self) -> None:
        self._beat = time.perf_counter()
