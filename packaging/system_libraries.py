"""What Linux must provide: the libraries that Qt's wheel does not hold, a font, and build tools."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

DEBIAN_EXCEPTIONS = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}
INSTALL = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "zypper": ["zypper", "--non-interactive", "install"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
FONT_PACKAGES = {
    "apt-get": "fonts-dejavu-core",
    "dnf": "dejavu-sans-fonts",
    "zypper": "dejavu-fonts",
    "pacman": "ttf-dejavu",
}
ARCH_PACKAGES = [
    *("dbus", "fontconfig", "glib2", "libglvnd", "libxkbcommon-x11", "wayland", "xcb-util-cursor"),
    *("xcb-util-image", "xcb-util-keysyms", "xcb-util-renderutil", "xcb-util-wm"),
]
FONT_FOLDERS = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]


def debian_package(library: str) -> str:
    """Debian's rule: libxcb-icccm.so.4 is in libxcb-icccm4, and libX11.so.6 in libx11-6."""
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return DEBIAN_EXCEPTIONS.get(library, f"{name}-{version}" if name[-1].isdigit() else name + version)


def package_manager() -> str | None:
    return next((name for name in INSTALL if shutil.which(name)), None)


def missing_libraries(venv: Path, platforms: list[str]) -> list[str]:
    # Qt's own message blames the wrong library, so ask the loader.
    files = [file for name in platforms for file in venv.glob(f"lib/*/*/PySide6/Qt/plugins/platforms/libq{name}.so")]
    if not files:
        sys.exit(f"Qt is missing from {venv}. Delete that folder, then run this again.")
    listing = subprocess.run(
        ["ldd", *files], capture_output=True, errors="replace", check=False, env=os.environ | {"LC_ALL": "C"}
    ).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def has_font() -> bool:
    """Without one, Qt starts but draws no text."""
    if shutil.which("fc-list"):
        return bool(subprocess.run(["fc-list", ":scalable=true"], capture_output=True, check=False).stdout.strip())
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in FONT_FOLDERS)


def packages_for(manager: str, libraries: list[str]) -> list[str]:
    if manager == "apt-get":
        return sorted({debian_package(library) for library in libraries})
    if manager == "pacman":
        return ARCH_PACKAGES if libraries else []
    return [f"{library}()(64bit)" for library in libraries]


def ensure_qt_libraries(venv: Path, platforms: list[str]) -> None:
    libraries, font = missing_libraries(venv, platforms), has_font()
    manager = package_manager()
    if manager and (libraries or not font):
        packages = packages_for(manager, libraries) + ([] if font else [FONT_PACKAGES[manager]])
        install_or_explain("Qt's system libraries" if libraries else "a font", manager, packages)
        libraries, font = missing_libraries(venv, platforms), has_font()
    missing = libraries + ([] if font else ["a font such as DejaVu Sans"])
    if missing:
        sys.exit(f"Qt needs these. Install them, then run this again: {', '.join(missing)}")


def ensure_commands(debian_packages: dict[str, str]) -> None:
    """Each command with the Debian package that holds it."""
    missing = [command for command in debian_packages if not shutil.which(command)]
    if not missing:
        return
    if package_manager() != "apt-get":
        sys.exit(f"Install these commands, then run this again: {', '.join(missing)}")
    install_or_explain(", ".join(missing), "apt-get", sorted({debian_packages[command] for command in missing}))


def ensure_shared_python() -> None:
    """A frozen application runs on libpython, which Debian packs apart from the interpreter."""
    if Path(*map(str, sysconfig.get_config_vars("LIBDIR", "INSTSONAME"))).exists():
        return
    if sys.base_prefix == "/usr" and package_manager() == "apt-get":
        install_or_explain("Python's shared library", "apt-get", [f"libpython{sysconfig.get_python_version()}"])


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def install_or_explain(what: str, manager: str, packages: list[str]) -> None:
    """Install as root or with password-free sudo; otherwise stop with the line to run."""
    commands = [["apt-get", "update"]] if manager == "apt-get" else []
    commands.append([*INSTALL[manager], *packages])
    if shutil.which(manager) and (is_root() or shutil.which("sudo")):
        print(f"Installing {what}.", flush=True)
        prefix = [] if is_root() else ["sudo", "-n"]
        unattended = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        # One unreachable source fails the update, though the install may still work.
        statuses = [subprocess.run([*prefix, *part], env=unattended, check=False).returncode for part in commands]
        if statuses[-1] == 0:
            return
    line = " && ".join(shlex.join(command if is_root() else ["sudo", *command]) for command in commands)
    sys.exit(f"Missing: {what}. Run this line, then the same command again:\n\n    {line}\n")
