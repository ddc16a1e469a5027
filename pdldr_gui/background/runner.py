"""Background work: one worker, and only the newest job can deliver."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_gui.background.ui_priority import UiPriorityGate

Outcome = TypeVar("Outcome")

_POLL_MS = 4


@dataclass(eq=False)
class _JobState:
    """What the window and the worker share about one job. `done` runs from 0 to 1, once the job has reported."""

    cancel: Event = field(default_factory=Event)
    done: float | None = None

    def report(self, done: float) -> None:
        self.done = done


_running: set[_JobState] = set()


def any_job_is_running() -> bool:
    """Whether any runner's worker is at work, be it on a job that was stopped and has yet to notice."""
    return bool(_running)


class Runner(QObject):
    """Runs jobs off the window's thread, one at a time.

    A job must neither call Qt nor hold a Qt object. The worker does not even emit a signal: a timer on the window's
    thread fetches the progress and the outcome, and emits these.

    Signals:
        progressed: The share of the job that is done, from 0 to 1.
        refused: The text of an InputError that ended the job. Any other error is raised on the window's thread.
        refused_with: That InputError itself, for those who need its place.
        busy_changed: The value of `busy`, whenever a job starts or ends.
    """

    progressed = Signal(float)
    refused = Signal(str)
    refused_with = Signal(object)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdldr")
        self._newest: tuple[_JobState, Future[Any], Callable[[Any], object]] | None = None
        self._last_done: float | None = None
        self._closed = False
        self._ui_priority = UiPriorityGate(self)
        self.busy_changed.connect(self._ui_priority.watch)
        self._poller = QTimer(self, interval=_POLL_MS, timerType=Qt.TimerType.PreciseTimer)
        self._poller.timeout.connect(self._poll)

    @property
    def busy(self) -> bool:
        """Whether a job has yet to deliver. One that was stopped never will, and does not count."""
        return self._newest is not None

    def start(
        self, job: Callable[[Monitor], Outcome], then: Callable[[Outcome], object], draw_first: bool = False
    ) -> None:
        """Supersede the running job, if any. `then` gets the outcome, on the window's thread.

        `draw_first` is for a job that cannot give way to a repaint at first, such as one that loads SciPy.
        """
        if self._closed:
            return
        self._drop_newest()
        self._ui_priority.watch(True)
        state = _JobState()
        self._newest = state, self._worker.submit(self._work, job, state, draw_first), then
        self._poller.start()
        self.busy_changed.emit(True)

    def stop(self) -> None:
        """Return at once. The job ends at its monitor's next check, and delivers nothing."""
        if self.busy:
            self._drop_newest()
            self.busy_changed.emit(False)

    def shut_down(self) -> None:
        """Stop, wait for the worker to end, and take no more jobs."""
        self._closed = True
        self.stop()
        self._worker.shutdown(cancel_futures=True)

    def _drop_newest(self) -> None:
        if self._newest is not None:
            state, _, _ = self._newest
            state.cancel.set()
        self._newest = self._last_done = None
        self._poller.stop()

    def _work(self, job: Callable[[Monitor], object], state: _JobState, draw_first: bool) -> object:
        """The only method that runs on the worker."""
        if draw_first:
            self._ui_priority.await_rest(state.cancel)
        monitor = Monitor(state.report, state.cancel, self._ui_priority.give_way)
        _running.add(state)
        try:
            monitor.check()
            return job(monitor)
        finally:
            _running.discard(state)

    def _poll(self) -> None:
        if self._newest is None:
            return
        state, future, then = self._newest
        if state.done != self._last_done:
            self._last_done = state.done
            self.progressed.emit(self._last_done)
        # Whoever heard of the progress may have stopped the job.
        if future.done() and not state.cancel.is_set():
            self._deliver(future, then)

    def _deliver(self, future: Future[Any], then: Callable[[Any], object]) -> None:
        self._newest = self._last_done = None
        self._poller.stop()
        try:
            if isinstance(error := future.exception(), InputError):
                self.refused_with.emit(error)
                self.refused.emit(str(error))
            else:
                then(future.result())
        finally:
            # `then` may have started the next job.
            self.busy_changed.emit(self.busy)
