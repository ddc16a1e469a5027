"""Exports from the window. Stale or preview results are never written: the study runs first."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtWidgets import QApplication, QWidget

from pdldr_core.analysis import analyse, analyse_curve_alone, for_export, with_evidence, with_the_curve_first
from pdldr_core.common.progress import Monitor
from pdldr_core.io.export_folder import refuse_overwriting_sources
from pdldr_core.io.record import with_disagreement
from pdldr_core.results import Results
from pdldr_core.study.series import stamp
from pdldr_gui.background.paint_process import Paint, PaintProcess
from pdldr_gui.background.runner import Runner
from pdldr_gui.export.bundle import export_all
from pdldr_gui.export.figure_dialog import FigureDialog
from pdldr_gui.export.images import Size, render_image, write_figure
from pdldr_gui.export.letterhead import stored_letterhead
from pdldr_gui.export.report.compose import compose
from pdldr_gui.export.report.writing import for_report, labelled, write_report
from pdldr_gui.figures.model import Figure
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.model.question import asked
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets import dialogs


class Exports(QObject):
    """The window's export commands, one at a time. `sources` gives the files that an export must not replace.

    `last_written` is the file or folder of this study's last report, and `written` tells when that changes.
    """

    status = Signal(str)
    written = Signal()

    def __init__(
        self,
        window: QWidget,
        document: Document,
        computation: Computation,
        settings: Settings,
        sources: Callable[[], list[Path]],
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._computation, self._settings = window, document, computation, settings
        self._sources, self._size = sources, Size()
        self.draws = False
        self.last_written: Path | None = None
        document.replaced.connect(lambda: self._note_written(None))
        self.runner = Runner(self)
        self.runner.refused.connect(lambda message: dialogs.tell(window, message))

    @property
    def decimal_comma(self) -> bool:
        """Whether CSV files get a decimal comma: the user's choice, or else the system's."""
        return self._settings.flag("decimal_comma", QLocale.system().decimalPoint() == ",")

    def set_decimal_comma(self, wanted: bool) -> None:
        """Remember the choice, for later windows too."""
        self._settings.set("decimal_comma", wanted)

    def set_draws(self, wanted: bool) -> None:
        """Choose whether `everything` also writes each Monte Carlo draw, until the window closes."""
        self.draws = wanted

    def stop(self) -> None:
        """Break off the export. Files are replaced only by a whole export, so none is left half done."""
        if self.runner.busy:
            self.runner.stop()
            self.status.emit("The export was stopped. An earlier one is replaced only by a whole new one.")

    def report(self) -> None:
        """Ask for a file, and write the report to it as a PDF."""
        self._report(".pdf")

    def word_report(self) -> None:
        """Ask for a file, and write the report to it as a Word document."""
        self._report(".docx")

    def _report(self, suffix: str) -> None:
        if not (dialogs.commit_typing() and self._is_free()):
            return
        name = self._document.study.title or "report"
        path = dialogs.choose_to_save(self._window, self._settings, "Export the report", name, suffix)
        if path is None:
            return
        study, opened, current = self._document.study, self._document.opened, self._computation.current
        letterhead, run = (
            stored_letterhead(self._settings),
            analyse_curve_alone if asked(study) == "sn-curve" else analyse,
        )

        def job(monitor: Monitor, paint: Paint) -> None:
            results = labelled(current or with_disagreement(run(study, monitor.part(0, 0.5)), opened), study)
            write_report(compose(for_report(results, monitor.part(0.5, 0.9)), letterhead, monitor), path, paint)

        self._start(path, job, has_report=True)

    def _note_written(self, target: Path | None) -> None:
        self.last_written = target
        self.written.emit()

    def everything(self) -> None:
        """Ask for a folder, and write the tables, the figures and the report into it."""
        if not (dialogs.commit_typing() and self._is_free()):
            return
        folder = dialogs.choose_folder(self._window, self._settings, "Export to this folder")
        if folder is None or not self._may_write_into(folder):
            return
        sources, comma, draws = self._sources(), self.decimal_comma, self.draws
        letterhead = stored_letterhead(self._settings)

        def write(results: Results, monitor: Monitor, paint: Paint) -> str:
            return export_all(results, folder, sources, comma, draws, letterhead, monitor, paint)

        self._write_results(folder, write)

    def _may_write_into(self, folder: Path) -> bool:
        if not any(folder.glob("[!.]*")):
            return True
        question = (
            f"{folder} is not empty. An earlier export there will be replaced, and other files of the same "
            "names will be renamed to .bak. Go on?"
        )
        return dialogs.ask(self._window, question, dialogs.Button.Yes) == dialogs.Button.Yes

    def copy_figure(self, figure: Figure | None, is_current: bool) -> None:
        """Put the figure on the clipboard at the size last exported, unless it is stale or a preview."""
        if figure and self._allowed(is_current):
            QApplication.clipboard().setImage(render_image(figure, self._size, stamp(self._document.study)))
            self.status.emit("The figure is on the clipboard.")

    def figure(self, figure: Figure | None, is_current: bool) -> None:
        """Ask for a format, a size and a file, and write the figure, unless it is stale or a preview."""
        if figure and self._allowed(is_current) and self._is_free():
            dialog = FigureDialog(figure, self._size, stamp(self._document.study), self._window)
            dialog.accepted.connect(lambda: self._save_figure(figure, dialog.paper, dialog.format.value()))
            dialog.open()

    def _save_figure(self, figure: Figure, size: Size, suffix: str) -> None:
        self._size, notice, comma = size, stamp(self._document.study), self.decimal_comma
        if path := dialogs.choose_to_save(self._window, self._settings, "Export the figure", figure.key, suffix):
            self._start(path, lambda _, paint: write_figure(figure, path, size, notice, comma, paint))

    def _allowed(self, is_current: bool) -> bool:
        if not is_current:
            dialogs.tell(self._window, "This figure is stale or only a preview. Run the study, and let it finish.")
        return is_current

    def _is_free(self) -> bool:
        if self.runner.busy:
            dialogs.tell(self._window, "An export is still being written. Wait for it, or press Stop.")
        return not self.runner.busy

    def _write_results(self, target: Path, write: Callable[[Results, Monitor, Paint], str | None]) -> None:
        study, opened, current = self._document.study, self._document.opened, self._computation.current

        def job(monitor: Monitor, paint: Paint) -> str | None:
            if asked(study) == "sn-curve":
                # Run as the command runs it, so that results.json has every key.
                results = with_disagreement(with_the_curve_first(study, monitor.part(0, 0.45)), opened)
            else:
                results = current or with_disagreement(analyse(study, monitor.part(0, 0.2)), opened)
                results = with_evidence(results, monitor.part(0.2, 0.45))
            return write(for_export(labelled(results, study), monitor.part(0.45, 0.6)), monitor.part(0.6, 1), paint)

        self._start(target, job, has_report=True)

    def _start(self, target: Path, job: Callable[[Monitor, Paint], str | None], has_report: bool = False) -> None:
        """`job` returns whatever the user must be told."""
        sources = self._sources()

        def guarded(monitor: Monitor) -> str | None:
            refuse_overwriting_sources([target], sources)
            # Started first, so that it loads while the results are worked out.
            with PaintProcess(monitor) as process:
                return job(monitor, process.paint)

        def finished(remark: str | None) -> None:
            self.status.emit(f"Exported to {target}" + ". The Report step can open it." * has_report)
            if has_report:
                self._note_written(target)
            if remark:
                dialogs.tell(self._window, remark)

        self.runner.start(guarded, finished)
