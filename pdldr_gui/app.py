"""The `pdldr-gui` command."""

import gc
import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from pdldr_core.cli.arguments import BAD_INPUT, Parser, add_csv_options, add_read_options, prepare_streams, read_options
from pdldr_core.common.errors import InputError
from pdldr_core.io.reader.model import ReadOptions
from pdldr_core.version import VERSION
from pdldr_gui.background.runner import any_job_is_running
from pdldr_gui.export.bundle import export_file
from pdldr_gui.support.resources import resource
from pdldr_gui.support.storage import Settings
from pdldr_gui.support.theme import apply_theme
from pdldr_gui.window.crash import CrashReporter
from pdldr_gui.window.main_window import MainWindow


class Application(QApplication):
    file_opened = Signal(object)

    def event(self, event: QEvent) -> bool:
        # macOS passes a double-clicked file this way, not as an argument.
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def prepare(application: QApplication) -> None:
    application.setApplicationName("PDLDR")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("pdldr")
    application.setWindowIcon(QIcon(str(resource("icons", "pdldr.png"))))
    application.setStyle("Fusion")
    apply_theme(Settings().text("theme", "System"))
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(Settings().text("theme", "System")))
    # The window waits this long for the interpreter each time that a worker holds it.
    sys.setswitchinterval(0.0005)
    # Left to itself, the collector may run in a worker and destroy Qt objects on the wrong thread.
    gc.disable()
    collector = QTimer(application, interval=1000)
    collector.timeout.connect(_collect_garbage)
    collector.start()


@cache
def _freeze_imported_objects(scipy_is_loaded: bool) -> None:
    """Once at the start and once after SciPy: their objects stay for good, and would slow every full collection."""
    gc.freeze()


def _collect_garbage() -> None:
    _freeze_imported_objects(hasattr(sys.modules.get("scipy.stats"), "qmc"))
    counts, thresholds = gc.get_count(), gc.get_threshold()
    # A job's many temporary lists would make the collection long, and mostly end with the job.
    if counts[0] > thresholds[0] and not any_job_is_running():
        gc.collect(2 if counts[2] > 10 else 1 if counts[1] > 10 else 0)


def _parser() -> Parser:
    parser = Parser(prog="pdldr-gui", description="The PDLDR window.", allow_abbrev=False)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project or a table of specimens")
    parser.add_argument("--export", type=Path, metavar="DIR", help="run without a window, and write everything here")
    parser.add_argument("--version", action="version", version=f"PDLDR {VERSION}")
    add_csv_options(parser)
    add_read_options(parser)
    return parser


def _has_no_screen() -> bool:
    return sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def main(argv: Sequence[str] | None = None) -> int:
    # A windowed build has no streams.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    prepare_streams()
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.export:
        if arguments.file is None:
            parser.error("--export needs a FILE to run")
        # Only on Linux does the offscreen platform find the system's fonts.
        application = Application(["pdldr-gui", *(["-platform", "offscreen"] if sys.platform == "linux" else [])])
        try:
            renamed = export_file(
                arguments.file, read_options(arguments), arguments.export, arguments.decimal_comma, arguments.draws
            )
        except InputError as error:
            print(f"pdldr-gui: {error}", file=sys.stderr)
            return BAD_INPUT
        if renamed:
            print(f"pdldr-gui: {renamed}", file=sys.stderr)
        return 0
    if read_options(arguments) != ReadOptions() or arguments.decimal_comma or arguments.draws:
        parser.error("the options for reading and writing tables go with --export; the window asks for them itself")
    if _has_no_screen():
        parser.error("there is no screen to open the window on; without one, use FILE --export DIR or `pdldr run`")
    application = Application(["pdldr-gui"])
    prepare(application)
    window = MainWindow()
    CrashReporter(window).install()
    application.file_opened.connect(window.files.open)
    window.show()
    if arguments.file:
        window.files.open(arguments.file)
    return application.exec()
