"""Set up `.venv`, then open the window, run the tests or run the static checks. Needs only Python."""

import argparse
import hashlib
import os
import subprocess
import sys
from pathlib import Path

from system_libraries import ensure_qt_libraries, install_or_explain

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
LOCK = ROOT / "packaging" / "requirements.lock"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)


def call(*command: str | Path, folder: Path = ROOT) -> None:
    status = subprocess.run([str(part) for part in command], cwd=folder, check=False).returncode
    if status:
        sys.exit(status)


def make_venv() -> None:
    probe = subprocess.run([sys.executable, "-c", "import ensurepip"], capture_output=True, check=False)
    if probe.returncode:
        # Debian and Ubuntu ship Python without it.
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        install_or_explain("Python's venv module", "apt-get", [package])
    call(sys.executable, "-m", "venv", "--clear", VENV)


def set_up(*, screen: bool) -> None:
    """Install once, and again whenever the lock, the project's metadata or its folder changes."""
    inputs = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(inputs).hexdigest()
    stamp = VENV / "pdldr-installed"
    if not (PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted):
        print("Setting up .venv (a minute or two, once).", flush=True)
        if not (PYTHON.exists() and stamp.exists()):
            make_venv()
        call(PYTHON, "-m", "pip", "install", "--quiet", "--constraint", LOCK, "--editable", ".[dev,build]")
        stamp.write_text(wanted)
    if sys.platform == "linux":
        ensure_qt_libraries(VENV, screen=screen)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=["run", "test", "check"])
    parser.add_argument("arguments", nargs=argparse.REMAINDER, help="passed on to the task")
    options = parser.parse_args()
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("PDLDR needs Python 3.11 or newer. Run this command with a newer Python.")
    set_up(screen=options.task == "run")
    if options.task == "run":
        call(PYTHON, "-m", "pdldr_gui", *options.arguments, folder=Path.cwd())
    elif options.task == "test":
        call(PYTHON, "-m", "pytest", *options.arguments)
    else:
        call(PYTHON, "-m", "ruff", "check", ".")
        call(PYTHON, "-m", "ruff", "format", "--check", ".")
        call(PYTHON, "-m", "mypy")
        call(SCRIPTS / "lint-imports")


if __name__ == "__main__":
    main()
