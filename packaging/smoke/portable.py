"""The frozen application, unpacked into the user's home folder."""

import shutil
import sys
from pathlib import Path

from building import products
from checkout import VERSION, call

from smoke.commands import Installation
from smoke.user import User, expect

_MOST_MEGABYTES = 280
_CREDITED = (
    "python-docx",
    "lxml",
    "Python 3.",
    "numpy",
    "scipy",
    "pandas",
    "pyqtgraph",
    "PySide6",
    "pyinstaller",
    "GNU LESSER GENERAL",
)


def frozen_in(application: Path) -> Installation:
    return Installation(products.commands_folder(application), products.data_folder(application) / "pdldr_resources")


def unpack(user: User) -> Path:
    if sys.platform == "linux":
        call("tar", "-xf", products.ARCHIVE, "-C", user.home)
        return user.home / f"pdldr-{VERSION}"
    application = user.home / products.APPLICATION.name
    if sys.platform == "darwin":
        volume = user.home / "volume"
        call("hdiutil", "attach", "-readonly", "-nobrowse", "-mountpoint", volume, products.DMG)
        try:
            call("ditto", volume / application.name, application)
        finally:
            call("hdiutil", "detach", "-force", volume)
        call("codesign", "--verify", "--deep", application)
    else:
        shutil.copytree(products.APPLICATION, application)
    return application


def check_size(application: Path) -> None:
    megabytes = products.size_of(application) / 1e6
    expect(megabytes < _MOST_MEGABYTES, f"It takes {megabytes:.1f} MB, and must stay under {_MOST_MEGABYTES} MB.")


def check_licences(application: Path) -> None:
    folder = products.data_folder(application) if sys.platform == "darwin" else application
    text = (folder / products.LICENCES).read_text(encoding="utf-8").lower()
    missing = [name for name in _CREDITED if name.lower() not in text]
    expect(not missing, f"{products.LICENCES} lacks {', '.join(missing)}.")
