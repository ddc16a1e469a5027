"""Background work: one worker, and only the newest job can deliver."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from pdldr_core.common.errors import Cancelled, InputError
from pdldr_core.common.progress import Monitor
from pdldr_gui.background.ui_priority import UiPriorityGate

Outcome = TypeVar("Outcome")


_working: set[Event] = set()


def any_job_is_running() -> bool:
    return bool(_working)


class Runner(QObject):
    """Runs jobs off the window's thread. Its public signals are emitted on the window's thread."""

    progressed = Signal(float)
    refused = Signal(str)
    # The InputError behind `refused`, for those who need its place.
    refused_with = Signal(object)
    busy_changed = Signal(bool)
    _advanced = Signal(object, float)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdldr")
        self._current: Event | None = None
        self._then: Callable[[Any], object] | None = None
        self._closed = False
        self._ui_priority = UiPriorityGate(self)
        self.busy_changed.connect(self._ui_priority.watch)
        self._advanced.connect(self._relay_progress, Qt.ConnectionType.QueuedConnection)
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._current is not None

    def start(
        self, job: Callable[[Monitor], Outcome], then: Callable[[Outcome], object], draw_first: bool = False
    ) -> None:
        """Supersede the running job, if any. `then` gets the outcome, on the window's thread.

        `draw_first` is for a job that cannot give way to a repaint at first, such as one that loads SciPy.
        """
        if self._closed:
            return
        if self._current is not None:
            self._current.set()
        self._current, self._then = Event(), then
        self._ui_priority.watch(True)
        self._worker.submit(self._work, job, self._current, draw_first)
        self.busy_changed.emit(True)

    def stop(self) -> None:
        if self._current is not None:
            self._current.set()
            self._current = None
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        """Stop and wait, so that no thread outlives the objects it signals."""
        self._closed = True
        self.stop()
        self._worker.shutdown(cancel_futures=True)

    def _work(self, job: Callable[[Monitor], object], ticket: Event, draw_first: bool) -> None:
        if draw_first:
            self._ui_priority.await_rest(ticket)
        monitor = Monitor(lambda done: self._advanced.emit(ticket, done), ticket, self._ui_priority.give_way)
        _working.add(ticket)
        try:
            monitor.check()
            outcome = job(monitor)
        except Cancelled:
            return
        except Exception as error:
            outcome = error
        finally:
            _working.discard(ticket)
        # Boxed, since Qt would convert a list or a dict on the way.
        self._ended.emit(ticket, lambda: outcome)

    def _relay_progress(self, ticket: Event, done: float) -> None:
        if ticket is self._current:
            self.progressed.emit(done)

    def _deliver(self, ticket: Event, unbox: Callable[[], object]) -> None:
        if ticket is not self._current:
            return
        self._current, outcome = None, unbox()
        try:
            if isinstance(outcome, InputError):
                self.refused_with.emit(outcome)
                self.refused.emit(str(outcome))
            elif isinstance(outcome, Exception):
                raise outcome
            elif self._then is not None:
                self._then(outcome)
        finally:
            self.busy_changed.emit(self.busy)
