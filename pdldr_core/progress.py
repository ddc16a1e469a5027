"""Progress reports and cancellation for long computations."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from threading import Event

from pdldr_core.errors import Cancelled


@dataclass(frozen=True)
class Monitor:
    """Maps a step's own progress, 0 to 1, onto its share of the whole job."""

    report: Callable[[float], None] | None = None
    cancel: Event | None = None
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def advance(self, done: float) -> None:
        self.check()
        if self.report is not None:
            self.report(self._overall(done))

    def part(self, start: float, end: float) -> "Monitor":
        return replace(self, start=self._overall(start), end=self._overall(end))

    def share(self, index: int, count: int) -> "Monitor":
        """One of `count` equal parts."""
        return self.part(index / count, (index + 1) / count)

    def _overall(self, done: float) -> float:
        return self.start + done * (self.end - self.start)


SILENT = Monitor()
