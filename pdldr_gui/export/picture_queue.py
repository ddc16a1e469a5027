"""Keeps the painting process busy while an export's other work goes on."""

from concurrent.futures import Future, ThreadPoolExecutor
from itertools import product
from typing import Self

from pdldr_gui.background.paint_process import Paint, Painting
from pdldr_gui.export.images import PICTURE_FORMATS, Size, painting_of
from pdldr_gui.figures.model import Figure


class PictureQueue:
    """The pictures and reports of an export, painted one after another, from `with` to the end of the block."""

    def __init__(self, notice: str, paint: Paint) -> None:
        self.notice, self._paint = notice, paint
        self._queue = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdldr-pictures")
        self.contents: dict[str, Future[bytes]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._queue.shutdown(cancel_futures=True)

    def start(self, figures: list[Figure]) -> None:
        """Add to `contents`, by the name of its file, each picture of the figures that are not there yet."""
        for figure, suffix in product(figures, PICTURE_FORMATS):
            if (name := f"figures/{figure.key}{suffix}") not in self.contents:
                self.add(name, painting_of(figure, suffix, Size(), self.notice))

    def add(self, name: str, painting: Painting) -> None:
        """Add to `contents` the file of this name, to be painted after the others."""
        self.contents[name] = self._queue.submit(self._paint, painting)
