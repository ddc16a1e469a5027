"""The names of what a build leaves in dist/."""

import platform
import sys
from pathlib import Path

from checkout import DIST, VERSION

_STEM = f"pdldr-{VERSION}"
_MACHINE = platform.machine().lower()

WHEEL = DIST / f"{_STEM}-py3-none-any.whl"
APPLICATION = DIST / ("PDLDR.app" if sys.platform == "darwin" else "pdldr")
ARCHIVE = DIST / f"{_STEM}-linux-{_MACHINE}.tar.gz"
DEB = DIST / f"{_STEM}-linux-{_MACHINE}.deb"
WINDOWS_INSTALLER = DIST / f"{_STEM}-windows-{_MACHINE}-setup.exe"
DMG = DIST / f"{_STEM}-macos-{_MACHINE}.dmg"
LICENCES = "THIRD-PARTY-LICENCES.txt"


def size_of(path: Path) -> int:
    """Of a file or a folder; links count for nothing."""
    return sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file() and not file.is_symlink())


def commands_folder(application: Path) -> Path:
    return application / "Contents" / "MacOS" if application.suffix == ".app" else application


def data_folder(application: Path) -> Path:
    return application / ("Contents/Resources" if application.suffix == ".app" else "_internal")
