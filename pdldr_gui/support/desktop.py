"""Opens a file in the program that the system has for it."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

_LIBRARIES = "LD_LIBRARY_PATH"


def open_with_system(path: Path) -> bool:
    """Whether a program could be started for this file or folder."""
    own = os.environ.get(_LIBRARIES) if getattr(sys, "frozen", False) else None
    try:
        if own is not None:
            # The other program must not load the frozen application's libraries. PyInstaller keeps the user's setting.
            os.environ[_LIBRARIES] = os.environ.get(f"{_LIBRARIES}_ORIG", "")
        return QDesktopServices.openUrl(QUrl.fromLocalFile(str(path.absolute())))
    finally:
        if own is not None:
            os.environ[_LIBRARIES] = own
