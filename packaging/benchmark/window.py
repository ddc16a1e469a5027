"""How fast the window starts and answers, and how long its event loop ever stalls."""

import compileall
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

from checkout import RESOURCES, ROOT
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmark.scaling import table_text
from benchmark.timing import in_new_process, report, timed
from pdldr_core import Simulation, Specimen
from pdldr_gui.app import prepare
from pdldr_gui.pages.specimens import SpecimensPage
from pdldr_gui.project_files.import_dialog import ImportDialog
from pdldr_gui.widgets import dialogs
from pdldr_gui.window.main_window import MainWindow

_ENDS_AT_FIRST_PAINT = """
import os
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QTimer
from PySide6.QtWidgets import QMainWindow
class Watcher(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint:
            QTimer.singleShot(0, lambda: os._exit(0))
        return False
plain_show = QMainWindow.show
def show(window):
    QCoreApplication.instance().installEventFilter(Watcher(window))
    plain_show(window)
QMainWindow.show = show
"""
_BARE = """
import pyqtgraph
application = pyqtgraph.mkQApp()
window = QMainWindow()
window.setCentralWidget(pyqtgraph.PlotWidget())
window.show()
application.exec()
"""
_OURS = "from pdldr_gui.launch import main; main()"


def _start() -> None:
    # As in an installed copy.
    for package in ("pdldr_core", "pdldr_gui"):
        compileall.compile_dir(ROOT / package, quiet=1)
    rounds = [
        [timed(partial(in_new_process, _ENDS_AT_FIRST_PAINT + code))[0] for code in (_BARE, _OURS)] for _ in range(7)
    ]
    bare, ours = (min(times) for times in zip(*rounds, strict=True))
    report(
        "Start, over a bare PySide6 and pyqtgraph window",
        f"{ours / bare:.2f} times ({ours:.2f} s, {bare:.2f} s)",
        "at most 1.5",
    )


class Probe:
    """A window, and a fast timer whose longest gap is the event loop's longest stall."""

    def __init__(self) -> None:
        self.window = MainWindow()
        self.window.resize(1280, 720)
        self.window.show()
        self._beat, self._stall = time.perf_counter(), 0.0
        self._timer = QTimer(self.window, interval=5, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._note_beat)
        self._timer.start()

    def _note_beat(self) -> None:
        now = time.perf_counter()
        self._beat, self._stall = now, max(self._stall, now - self._beat)

    def until(self, done: Callable[[], object]) -> None:
        loop = QEventLoop()
        poll = QTimer(loop, interval=5, timerType=Qt.TimerType.PreciseTimer)
        poll.timeout.connect(lambda: loop.quit() if done() else None)
        poll.start()
        loop.exec()

    def wait(self, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > deadline)

    def settle(self) -> None:
        self.until(lambda: not (self.window.files.runner.busy or self.window.computation.busy))

    def stall_during(self, what: str, work: Callable[[], object]) -> None:
        self._beat, self._stall = time.perf_counter(), 0.0
        work()
        self.settle()
        self._note_beat()
        report(f"Longest stall: {what}", f"{self._stall:.3f} s", "at most 0.1")


def _live_results(probe: Probe) -> None:
    window, computation = probe.window, probe.window.computation

    def visit() -> None:
        for key in window.workspace.steps.keys:
            window.go_to(key)
            if key == "evidence":
                probe.settle()
                window.computation.gather_evidence()
            probe.settle()
            # Its plots are drawn just after it opens.
            probe.wait(0.1)

    probe.stall_during(
        "opening and running the titanium example",
        lambda: window.files.open(RESOURCES / "examples" / "ti-6al-4v.pdldr"),
    )
    probe.stall_during("opening each page for the first time, with the evidence", visit)
    window.go_to("results")

    def edit(step: int) -> None:
        specimens = window.document.study.specimens
        window.document.set("specimens", (*specimens[:3], Specimen(0.01, 1880.0 + step), *specimens[4:]))
        probe.until(lambda: not computation.stale)
        window.repaint()

    def ask(step: int) -> None:
        window.document.set("question.n1", 200.0 * step)
        probe.until(lambda: not computation.stale)
        window.repaint()

    def stop(step: int) -> float:
        window.document.set("simulation.samples", 2_000_000 + step)
        probe.wait(0.5 + 0.4 * step)
        # A job that is queued behind the stopped one tells when the worker is free.
        freed: list[None] = []
        start = time.perf_counter()
        window.stop()
        computation.runner.start(lambda _: None, freed.append)
        probe.until(lambda: freed)
        return time.perf_counter() - start

    def show(what: str, times: list[float]) -> None:
        report(what, f"{statistics.median(times):.2f} s (at most {max(times):.2f} s)", "about 0.2")

    probe.stall_during(
        "edits and their runs",
        lambda: show("Preview after editing a specimen", [timed(partial(edit, step))[0] for step in range(1, 8)]),
    )
    show("Preview after changing n1", [timed(partial(ask, step))[0] for step in range(1, 8)])
    show("Stop, until the worker is free", [stop(step) for step in range(7)])


def _exports(probe: Probe, folder: Path) -> None:
    window = probe.window

    def export() -> None:
        with patch.object(dialogs, "choose_folder", return_value=folder / "export"):
            window.exports.everything()
        probe.until(lambda: not window.exports.runner.busy)
        assert (folder / "export" / "report.pdf").exists()

    window.document.set("simulation", Simulation())
    probe.settle()
    probe.stall_during("exporting every figure, table and the report", export)


def _large_tables(probe: Probe, folder: Path) -> None:
    window = probe.window

    def import_table() -> None:
        window.document.undo.setClean()
        window.files.open(folder / "large.csv")
        probe.until(lambda: isinstance(dialog := QApplication.activeModalWidget(), ImportDialog) and dialog.reading)
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, ImportDialog)
        # A user reads the preview, and meanwhile garbage is collected.
        probe.wait(1.5)
        dialog.import_button.click()

    (folder / "large.csv").write_text(f"stress (MPa),cycles\n{table_text(100_000)}")
    probe.stall_during("importing, fitting and running 100,000 rows", import_table)
    page = window.workspace.page
    assert isinstance(page, SpecimensPage)
    table = page.table

    def paste() -> None:
        table.show_row(1)
        table.paste()
        probe.until(lambda: not table.runner.busy)

    def scroll() -> None:
        window.computation.run()
        for row in range(0, 100_000, 2500):
            table.verticalScrollBar().setValue(row)
            probe.until(lambda: True)

    def sort_copy_and_save() -> None:
        window.document.path = folder / "large.pdldr"
        for step in (partial(table.sort, 1, False), table.selectAll, table.copy, window.files.saving.save):
            step()
            probe.until(lambda: not (table.runner.busy or table.copier.busy or window.files.saving.runner.busy))

    QApplication.clipboard().setText(table_text(100_000, "\t"))
    probe.stall_during("pasting 100,000 rows", paste)
    probe.stall_during("scrolling them during a run", scroll)
    probe.stall_during("sorting, copying and saving them", sort_copy_and_save)


def measure() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PDLDR_HOME"] = folder
        _start()
        print(in_new_process("from benchmark.window import respond; respond()"), end="")


def respond() -> None:
    """In a process of its own, so that the first run also pays for importing SciPy, as a user's does."""
    application = QApplication([])
    prepare(application)
    probe = Probe()
    probe.until(lambda: True)
    _live_results(probe)
    _exports(probe, Path(os.environ["PDLDR_HOME"]))
    _large_tables(probe, Path(os.environ["PDLDR_HOME"]))
    probe.window.document.undo.setClean()
    probe.window.close()
    QApplication.clipboard().clear()
