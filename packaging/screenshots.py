"""Makes the pictures in docs/images from the real window. Set QT_SCALE_FACTOR=2 for 200%."""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from checkout import RESOURCES, ROOT
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from pdldr_gui.app import prepare
from pdldr_gui.background.runner import Runner
from pdldr_gui.project_files.history_dialog import HistoryDialog
from pdldr_gui.project_files.import_dialog import ImportDialog
from pdldr_gui.support.theme import apply_theme
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.window.main_window import MainWindow
from pdldr_gui.window.steps import STEPS

# The example that each step is shown with, where that is not the synthetic two-level study.
EXAMPLE_OF = {
    "curve": "synthetic-series",
    "life": "synthetic-series",
    "one-load": "synthetic-series",
    "evidence": "ti-6al-4v",
    "program": "synthetic-history",
    "histories": "synthetic-history",
    "mean-stress": "synthetic-history",
}
IN_THE_GUIDE = ("start", "import", "curve", "life", "inputs", "results", "checks", "program", "history", "report")


def _wait(milliseconds: int) -> None:
    """Not QTest.qWait, which keeps the interpreter from the worker."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


class Camera:
    def __init__(self, folder: Path, suffix: str, everything: bool) -> None:
        self._folder, self._suffix, self._everything = folder, suffix, everything
        self._example = ""
        self.window = MainWindow()
        # The smallest size that must be usable, or else 1280×720 less a title bar.
        self.window.resize(*((1066, 609) if everything else (1280, 690)))
        self.window.show()

    def _settle(self) -> None:
        window = self.window
        _wait(100)
        while window.computation.busy or any(runner.busy for runner in window.findChildren(Runner)):
            _wait(50)
        _wait(100)

    def _shoot(self, name: str, widget: QWidget | None = None) -> None:
        if self._everything or name in IN_THE_GUIDE:
            self._settle()
            if not (widget or self.window).grab().save(str(self._folder / f"{name}{self._suffix}.png")):
                sys.exit(f"Could not write to {self._folder}.")

    def _open(self, example: str) -> None:
        if example != self._example:
            self._example = example
            self.window.document.undo.setClean()
            self.window.files.open(RESOURCES / "examples" / f"{example}.pdldr")
            self._settle()

    def tour(self) -> None:
        window = self.window
        self._shoot("start")
        window.files.import_content(
            SPECIMENS, "made-up.csv", (ROOT / "tests" / "data" / "imports" / "single.censor-1-failed.csv").read_bytes()
        )
        if dialog := window.findChild(ImportDialog):
            self._shoot("import", dialog)
            dialog.reject()
        for key in sorted(STEPS, key=lambda key: EXAMPLE_OF.get(key, "")):
            self._open(EXAMPLE_OF.get(key, "synthetic-two-level"))
            if key not in window.workspace.steps.keys:
                continue
            window.go_to(key)
            self._shoot(key)
            if key == "evidence":
                window.workspace.checks.toggle.click()
                self._shoot("checks")
                window.workspace.checks.close_list()
            if self._everything and (tabs := window.workspace.page.findChild(QTabWidget)):
                for index in range(1, tabs.count()):
                    tabs.setCurrentIndex(index)
                    self._shoot(f"{key}-{index}")
        self._preview_a_history()
        window.document.undo.setClean()
        window.close()

    def _preview_a_history(self) -> None:
        """Filtered noise that swells and fades, with one spike."""
        time = np.arange(60_000) / 200
        noise = np.convolve(np.random.default_rng(1).normal(size=time.size), np.hanning(12), "same")
        stress = 60 + 16 * noise * (1 + 0.5 * np.sin(time / 15))
        stress[20_000] = 420
        header = "Time (s),Made-up force (kN),Made-up stress (MPa)"
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "made-up.csv")
            np.savetxt(path, np.column_stack([time, stress / 10, stress]), "%.6g", ",", header=header, comments="")
            self._open("synthetic-history")
            self.window.files.histories.preview(path)
            self._settle()
            if dialog := self.window.findChild(HistoryDialog):
                dialog.channels.setCurrentRow(1)
                self._shoot("history", dialog)
                dialog.reject()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="DIR", help="every page and tab, light and dark, into this folder")
    folder = parser.parse_args().all
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    target = folder or ROOT / "docs" / "images"
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["PDLDR_HOME"] = home
        prepare(QApplication([]))
        for theme, suffix in (("Light", ""), ("Dark", "-dark"))[: 2 if folder else 1]:
            apply_theme(theme)
            Camera(target, suffix, everything=folder is not None).tour()


if __name__ == "__main__":
    main()
