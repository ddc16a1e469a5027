"""Progress reports and cancellation for long computations."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from threading import Event
from typing import TypeVar

from pdldr_core.common.errors import Cancelled

Item = TypeVar("Item")


@dataclass(frozen=True)
class Monitor:
    """Carries progress out of a computation, and a request to stop into it.

    A step counts its own progress from 0 to 1. `start` and `end` map that onto its share of the whole job, which is
    what `report` is told. `give_way` is called at every check, and may hold the job up while other work is more urgent.
    """

    report: Callable[[float], None] | None = None
    cancel: Event | None = None
    give_way: Callable[[], None] | None = None
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        """Give way to more urgent work, and raise `Cancelled` if asked to stop. Long loops must call this often."""
        if self.give_way is not None:
            self.give_way()
        if self.cancel is not None and self.cancel.is_set():
            raise Cancelled

    def through(self, items: Iterable[Item], every: int = 256) -> Iterator[Item]:
        """Yield the items, with a check before the first and again after `every` so many."""
        for index, item in enumerate(items):
            if not index % every:
                self.check()
            yield item

    def advance(self, done: float) -> None:
        """Check, and report that the share `done` of this step is finished."""
        self.check()
        if self.report is not None:
            self.report(self._overall(done))

    def part(self, start: float, end: float) -> "Monitor":
        """The monitor for a smaller step, which spans this one's progress from `start` to `end`."""
        return replace(self, start=self._overall(start), end=self._overall(end))

    def quiet(self) -> "Monitor":
        """A monitor that can still cancel, for a step whose progress is not worth reporting."""
        return replace(self, report=None)

    def share(self, index: int, count: int) -> "Monitor":
        """The monitor for one of `count` equal parts, numbered from 0."""
        return self.part(index / count, (index + 1) / count)

    def _overall(self, done: float) -> float:
        return self.start + done * (self.end - self.start)


# For callers that want no progress and never cancel.
SILENT = Monitor()
