"""The Linux libraries that Qt needs and its wheel does not hold."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

DEBIAN_PACKAGES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libX11.so.6": "libx11-6",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libz.so.1": "zlib1g",
}
INSTALL = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "zypper": ["zypper", "--non-interactive", "install"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
ARCH_PACKAGES = [
    *("dbus", "fontconfig", "glib2", "libglvnd", "libxkbcommon-x11", "ttf-dejavu", "xcb-util-cursor"),
    *("xcb-util-image", "xcb-util-keysyms", "xcb-util-renderutil", "xcb-util-wm"),
]


def debian_package(library: str) -> str:
    """Debian's rule, libxcb-icccm.so.4 to libxcb-icccm4, and its exceptions."""
    return DEBIAN_PACKAGES.get(library, library.replace(".so.", "").lower())


def missing_libraries(venv: Path, *, screen: bool) -> list[str]:
    # Qt's own message blames the wrong library, so ask the loader.
    plugins = ["libqoffscreen.so", "libqxcb.so"] if screen else ["libqoffscreen.so"]
    files = [file for name in plugins for file in venv.glob(f"lib/*/*/PySide6/Qt/plugins/platforms/{name}")]
    listing = subprocess.run(
        ["ldd", *files], capture_output=True, text=True, check=False, env=os.environ | {"LC_ALL": "C"}
    ).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def ensure_qt_libraries(venv: Path, *, screen: bool) -> None:
    missing = missing_libraries(venv, screen=screen)
    if not missing:
        return
    manager = next((name for name in INSTALL if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"Qt needs these libraries. Install them, then run this again: {' '.join(missing)}")
    if manager == "apt-get":
        packages = sorted({debian_package(library) for library in missing} | {"fonts-dejavu-core"})
    elif manager == "pacman":
        packages = ARCH_PACKAGES
    else:
        packages = [f"{library}()(64bit)" for library in missing]
    install_or_explain("Qt's system libraries", manager, packages)


def install_or_explain(what: str, manager: str, packages: list[str]) -> None:
    """Install as root or with password-free sudo; otherwise stop with the line to run."""
    commands = [["apt-get", "update"]] if manager == "apt-get" else []
    commands.append([*INSTALL[manager], *packages])
    prefix = [] if sys.platform != "win32" and os.geteuid() == 0 else ["sudo", "-n"]
    if shutil.which(manager) and (not prefix or shutil.which("sudo")):
        print(f"Installing {what}.", flush=True)
        statuses = [subprocess.run([*prefix, *command], check=False).returncode for command in commands]
        if statuses[-1] == 0:
            return
    quoted = (" ".join(f"'{word}'" if "(" in word else word for word in command) for command in commands)
    line = " && ".join(f"sudo {command}" for command in quoted)
    sys.exit(f"Missing: {what}. Run this line, then the same command again:\n\n    {line}\n")
