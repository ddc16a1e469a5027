"""Set up `.venv`, then open the window or do one of the developer's tasks. Needs only Python."""

# An old Python must get as far as being told that it is too old.
from __future__ import annotations

import argparse
import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from checkout import LOCK, PACKAGING, ROOT, call, install, make_environment, script
from system_libraries import ensure_commands, ensure_qt_libraries, ensure_shared_python, install_or_explain

VENV = ROOT / ".venv"
PYTHON = script(VENV, "python")
OLDEST_PYTHON = (3, 11)
# What the locked packages have wheels for.
OLDEST_GLIBC, OLDEST_GLIBC_ON_ARM, OLDEST_MACOS = (2, 34), (2, 39), (14,)
TASKS = {
    "run": "open the window",
    "test": "run the tests; needs no screen",
    "check": "run the linters and the type checker",
    "build": "build the application and its installer into dist/",
    "smoke": "try what is in dist/ as a user would",
    "validate": "reproduce the figures of docs/validation.md",
    "benchmark": "reproduce the figures of docs/performance.md",
    "screenshots": "make the pictures in docs/images again",
}


def is_usable(venv: Path) -> bool:
    """Not if it was moved, its making was interrupted, or its Python has been removed."""
    try:
        made_here = str(venv) in (venv / "pyvenv.cfg").read_text(encoding="utf-8")
        probe = subprocess.run([script(venv, "python"), "-c", "import pip"], capture_output=True, check=False)
    except (OSError, UnicodeError):
        return False
    return made_here and probe.returncode == 0


def make_venv() -> None:
    probe = subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True, check=False)
    if probe.returncode:
        # Debian and Ubuntu ship Python without it.
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        install_or_explain("Python's venv module", "apt-get", [package])
    make_environment(VENV)


def why_too_old() -> str:
    """Why the locked packages cannot be installed on this system; empty if they can."""
    if sys.platform == "darwin":
        name, found, oldest = "macOS", platform.mac_ver()[0], OLDEST_MACOS
    elif sys.platform == "linux":
        library, found = platform.libc_ver()
        name, oldest = "glibc", OLDEST_GLIBC_ON_ARM if platform.machine() == "aarch64" else OLDEST_GLIBC
        found = found if library == "glibc" else ""
    else:
        return ""
    # A Python built for an old macOS reports 10.16 for every later one.
    if not found or found == "10.16" or tuple(map(int, re.findall(r"\d+", found))) >= oldest:
        return ""
    return (
        f"The versions in packaging/requirements.lock need {name} {'.'.join(map(str, oldest))} or newer, and this "
        f"system has {found}. Use a newer system; docs/installing.md lists which."
    )


def set_up() -> None:
    """Install once, and again whenever the lock or the project's metadata changes."""
    wanted = hashlib.sha256(LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = VENV / "pdldr-installed"
    usable = is_usable(VENV)
    if usable and stamp.exists() and stamp.read_text() == wanted:
        return
    if reason := why_too_old():
        sys.exit(reason)
    print("Setting up .venv (a minute or two, once).", flush=True)
    if not usable:
        make_venv()
    install(VENV, "--editable", ".[dev,build]")
    stamp.write_text(wanted)


def prepare_linux(task: str) -> None:
    if task in ("check", "validate"):
        return
    if task == "build":
        ensure_shared_python()
        ensure_commands({"objdump": "binutils", "strip": "binutils"})
        if shutil.which("dpkg-deb"):
            ensure_commands({"dpkg-shlibdeps": "dpkg-dev"})
    elif task == "smoke":
        ensure_commands({"Xvfb": "xvfb", "xdotool": "xdotool", "git": "git"})
    # Tests open real windows only where there is a virtual screen.
    x11 = task != "test" or shutil.which("Xvfb") is not None
    ensure_qt_libraries(VENV, ["offscreen", *(["xcb"] if x11 else []), *(["wayland"] if task == "build" else [])])


def check() -> None:
    call(PYTHON, "-m", "ruff", "check", ".")
    call(PYTHON, "-m", "ruff", "format", "--check", ".")
    call(PYTHON, "-m", "mypy")
    call(script(VENV, "lint-imports"))
    workflows = sorted(ROOT.glob(".github/workflows/*.yml"))
    call(script(VENV, "check-jsonschema"), "--builtin-schema", "vendor.github-workflows", *workflows)


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("PDLDR needs Python 3.11 or newer. Run this command with a newer Python.")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS, help=". ".join(f"{name}: {text}" for name, text in TASKS.items()))
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to the task")
    options = parser.parse_args()
    set_up()
    if sys.platform == "linux":
        prepare_linux(options.task)
    if options.task == "run":
        call(PYTHON, "-m", "pdldr_gui", *options.arguments, folder=Path.cwd())
    elif options.task == "test":
        if sys.platform == "win32":
            # There, Qt's offscreen platform has no fonts unless it is told where they are.
            os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))
        call(
            PYTHON,
            "-m",
            "pytest",
            *(options.arguments or ["-n", "logical", "--maxprocesses", "4", "--dist", "worksteal"]),
        )
    elif options.task == "check":
        check()
    else:
        if options.task == "benchmark":
            install(VENV, "--editable", ".[benchmark]")
        call(
            PYTHON, "-m", "building" if options.task == "build" else options.task, *options.arguments, folder=PACKAGING
        )


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
