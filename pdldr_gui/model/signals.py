"""The signals of the histories that were imported since the study was opened. A project does not hold them."""

from pdldr_core.loading.overview import Overview
from pdldr_core.study.histories import History

# Beyond this, the earliest are let go, and their histories show their outlines.
_MOST_POINTS = 30_000_000


class Signals:
    """Found again by the file's checksum and the channel, so that they outlast any edit and its undoing."""

    def __init__(self) -> None:
        self._kept: dict[tuple[str, str], Overview] = {}

    def keep(self, history: History, overview: Overview) -> None:
        """Hold on to this history's signal; the latest is kept whatever its length."""
        key = history.source.sha256, history.source.channel
        self._kept.pop(key, None)
        self._kept[key] = overview
        while len(self._kept) > 1 and sum(each.signal.values.size for each in self._kept.values()) > _MOST_POINTS:
            del self._kept[next(iter(self._kept))]

    def of(self, history: History) -> Overview | None:
        """Its whole signal, if that is still at hand."""
        return self._kept.get((history.source.sha256, history.source.channel))

    def clear(self) -> None:
        """Let them all go."""
        self._kept.clear()
