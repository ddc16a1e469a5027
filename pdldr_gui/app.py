"""The `pdldr-gui` command."""

import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from pdldr_core.cli.arguments import BAD_INPUT, Parser, add_csv_options, add_read_options, prepare_streams, read_options
from pdldr_core.cli.exporting import ExportRequest
from pdldr_core.cli.series import add_series_option
from pdldr_core.common.errors import InputError, located
from pdldr_core.common.short_process import tune_for_one_command
from pdldr_core.io.opening import open_file, with_series
from pdldr_core.io.reader.model import ReadOptions
from pdldr_core.version import VERSION
from pdldr_gui.background.interpreter import tune_interpreter
from pdldr_gui.export.bundle import export_request
from pdldr_gui.support.resources import resource
from pdldr_gui.support.storage import Settings, folder
from pdldr_gui.support.theme import apply_theme


def _is_launcher(path: Path) -> bool:
    """Whether this is the program itself, or a word of Python's own command line, such as the module after -m."""
    own = [sys.executable, *sys.argv[:1], *sys.orig_argv[: len(sys.orig_argv) - len(sys.argv) + 1]]
    return os.path.realpath(path) in map(os.path.realpath, own)


class Application(QApplication):
    """Emits `file_opened` with the path of a file that the system asks it to open."""

    file_opened = Signal(object)

    def event(self, event: QEvent) -> bool:
        """macOS passes a double-clicked file as an event, not as an argument."""
        if isinstance(event, QFileOpenEvent) and event.file():
            if not _is_launcher(path := Path(event.file())):
                self.file_opened.emit(path)
            return True
        return super().event(event)


def prepare(application: QApplication) -> None:
    """Set what must be set before any window is made: name, icon, style, theme and the interpreter's settings."""
    application.setApplicationName("PDLDR")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("pdldr")
    application.setWindowIcon(QIcon(str(resource("icons", "pdldr.png"))))
    application.setStyle("Fusion")
    apply_theme(Settings().text("theme", "System"))
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(Settings().text("theme", "System")))
    tune_interpreter(application)


def _parser() -> Parser:
    parser = Parser(prog="pdldr-gui", description="The PDLDR window.", allow_abbrev=False)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a project or a table of specimens")
    parser.add_argument("--export", type=Path, metavar="DIR", help="run without a window, and write everything here")
    parser.add_argument("--version", action="version", version=f"PDLDR {VERSION}")
    add_csv_options(parser)
    add_series_option(parser)
    add_read_options(parser)
    return parser


def _has_no_screen() -> bool:
    return sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def main(argv: Sequence[str] | None = None) -> int:
    """Open the window, or with --export write a file's results without one. Returns the exit status."""
    if sys.stderr is None and "--export" in (sys.argv[1:] if argv is None else argv):
        _log_errors()
    prepare_streams()
    parser = _parser()
    arguments = parser.parse_args(argv)
    if arguments.export:
        if arguments.file is None:
            parser.error("--export needs a FILE to run")
        if argv is None:
            tune_for_one_command()
        return _export(arguments)
    if read_options(arguments) != ReadOptions() or arguments.decimal_comma or arguments.draws or arguments.series:
        parser.error("the options for reading and writing tables go with --export; the window asks for them itself")
    if _has_no_screen():
        parser.error("there is no screen to open the window on; without one, use FILE --export DIR or `pdldr run`")
    return _run_window(arguments.file)


def _log_errors() -> None:
    """A windowed program has no console, so what an export has to say goes to a file beside the log."""
    with suppress(OSError):
        folder("logs").mkdir(parents=True, exist_ok=True)
        sys.stderr = (folder("logs") / "export.log").open("w", encoding="utf-8", buffering=1)


def _export(arguments: Namespace) -> int:
    try:
        project = open_file(arguments.file, read_options(arguments))
        with located(arguments.file):
            study = with_series(project.study, arguments.series)
        renamed = export_request(
            ExportRequest(study, project, [arguments.file], arguments.export, arguments.decimal_comma, arguments.draws)
        )
    except KeyboardInterrupt:
        return 130
    except InputError as error:
        print(f"pdldr-gui: {error}", file=sys.stderr)
        return BAD_INPUT
    if renamed:
        print(f"pdldr-gui: {renamed}", file=sys.stderr)
    return 0


def _arguments_for_qt(file: Path | None) -> list[str]:
    """macOS hands every argument back as a file to open, and Qt drops those that it was given itself."""
    return list(dict.fromkeys([*sys.argv, *([str(file), str(file.absolute())] if file else [])]))


def _run_window(file: Path | None) -> int:
    # Loaded only here, since an export would wait half a second for pyqtgraph and the pages.
    from pdldr_gui.window.crash import CrashReporter
    from pdldr_gui.window.main_window import MainWindow

    application = Application(_arguments_for_qt(file))
    prepare(application)
    window = MainWindow()
    CrashReporter(window).install()
    application.file_opened.connect(window.files.open)
    window.show()
    if file:
        window.files.open(file)
    return application.exec()
