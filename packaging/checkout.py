"""Places in the checkout, and running commands in it, for the set-up, build and smoke scripts."""

from __future__ import annotations

import os
import runpy
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGING = ROOT / "packaging"
LOCK = PACKAGING / "requirements.lock"
RESOURCES = ROOT / "resources"
BUILD = ROOT / "build"
DIST = ROOT / "dist"
VERSION: str = runpy.run_path(str(ROOT / "pdldr_core" / "version.py"))["VERSION"]
SUMMARY = "Remaining fatigue life, with its uncertainty"
EXE = ".exe" if os.name == "nt" else ""


def script(environment: Path, name: str) -> Path:
    """A command of a virtual environment."""
    return environment / ("Scripts" if os.name == "nt" else "bin") / f"{name}{EXE}"


def call(*command: str | Path, folder: Path = ROOT) -> None:
    """A failed command has explained itself, so only its status is passed on."""
    status = subprocess.run([str(part) for part in command], cwd=folder, check=False).returncode
    if status:
        sys.exit(status)


def install(environment: Path, *requirements: str | Path) -> None:
    """At the locked versions."""
    call(script(environment, "python"), "-m", "pip", "install", "--quiet", "--constraint", LOCK, *requirements)


def make_environment(environment: Path) -> None:
    # The running interpreter may belong to the environment that is about to be cleared.
    call(getattr(sys, "_base_executable", sys.executable), "-m", "venv", "--clear", environment)
