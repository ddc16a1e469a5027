"""Keeps pictures of the report's pages following the study, while they are in sight."""

from contextlib import ExitStack

from PySide6.QtCore import QObject, Signal

from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.results import Results
from pdldr_core.study.description import Study
from pdldr_gui.background.paint_process import PaintProcess
from pdldr_gui.background.runner import Runner
from pdldr_gui.export.report.compose import compose
from pdldr_gui.export.report.options import Letterhead
from pdldr_gui.export.report.writing import for_report, labelled, picture_pages


class ReportPreview(QObject):
    """`pictured` carries a PNG for each page, and `failed` the reason why there are none."""

    pictured = Signal(list)
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.runner = Runner(self)
        self.runner.refused.connect(self._refused)
        # One process serves every edit, since starting it takes longer than painting.
        self._process: PaintProcess | None = None
        self._closing = ExitStack()
        # The results last pictured, and the same with whatever their appendices added.
        self._completed: tuple[Results, Results] | None = None

    def picture(self, results: Results, study: Study, letterhead: Letterhead, pixels: int) -> None:
        """Start on the pages of these results under the study's labels, this many pixels wide."""
        if self._process is None:
            self._process = self._closing.enter_context(PaintProcess(SILENT))
        paint = self._process.paint
        known = self._completed[1] if self._completed and self._completed[0] is results else results

        def job(monitor: Monitor) -> tuple[Results, list[bytes]]:
            completed = for_report(labelled(known, study), monitor)
            content = compose(completed, letterhead, monitor)
            monitor.check()
            return completed, picture_pages(content, pixels, paint)

        def finished(outcome: tuple[Results, list[bytes]]) -> None:
            self._completed = results, outcome[0]
            self.pictured.emit(outcome[1])

        self.runner.start(job, finished)

    def rest(self) -> None:
        """Give up the work under way, and end the paint process."""
        self.runner.stop()
        self._closing.close()
        self._process = None

    def _refused(self, reason: str) -> None:
        self.rest()
        self.failed.emit(reason)
