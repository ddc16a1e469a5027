"""The entry point of both frozen commands, told apart by the name that they were started under."""

import importlib
import os
import sys
import types
from pathlib import Path

HELPER_FLAG = "--helper"
HELPERS = ("pdldr_core.io.swap", "pdldr_gui.background.paint_process", "pdldr_gui.export.for_the_console")


def restore_library_path() -> None:
    """The loader has read it. A browser or PDF viewer started from the window must not get the bundled libraries."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original


def do_without_opengl() -> None:
    """pyqtgraph imports Qt's OpenGL bindings, 10 MB, but uses them only when told to draw with OpenGL."""

    class QOpenGLWidget:
        def __init__(self, *arguments: object) -> None:
            raise RuntimeError("This build of PDLDR holds no OpenGL.")

    for name in ("PySide6.QtOpenGL", "PySide6.QtOpenGLWidgets"):
        sys.modules[name] = types.ModuleType(name)
    vars(sys.modules["PySide6.QtOpenGLWidgets"])["QOpenGLWidget"] = QOpenGLWidget


def prepare_qt() -> None:
    # PyInstaller's start-up hook for Qt, which the spec holds back from `pdldr`.
    importlib.import_module("pyi_rth_pyside6")
    do_without_opengl()


def run() -> int:
    """Either executable can be a helper process of either command: see pdldr_core/common/processes.py."""
    if len(sys.argv) == 3 and sys.argv[1] == HELPER_FLAG and sys.argv[2] in HELPERS:
        module, entry = sys.argv[2], "serve"
    else:
        module, entry = "pdldr_core.cli" if Path(sys.argv[0]).stem.lower() == "pdldr" else "pdldr_gui.launch", "main"
    if module.startswith("pdldr_gui"):
        prepare_qt()
    return getattr(importlib.import_module(module), entry)()


if __name__ == "__main__":
    if sys.platform == "linux":
        restore_library_path()
    sys.exit(run())
