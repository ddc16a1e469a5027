"""A new user's account: an awkwardly named home folder, and no Python to be found."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

# Only so that a hung program ends the run.
PATIENCE_SECONDS = 300
_NOT_INHERITED = ("PYTHON", "VIRTUAL_ENV", "QT_", "XDG_", "PDLDR_", "LD_LIBRARY_PATH", "DISPLAY", "WAYLAND_DISPLAY")


class SmokeError(Exception):
    pass


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise SmokeError(otherwise)


def wait_until(what: str, condition: Callable[[], object], process: subprocess.Popen[bytes] | None = None) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS / 3
    while not condition():
        if process is not None and process.poll() is not None:
            expect(condition(), f"The application ended with status {process.returncode} before {what}.")
        expect(time.monotonic() < deadline, f"Gave up waiting until {what}.")
        time.sleep(0.1)


class User:
    def __init__(self, parent: Path) -> None:
        self.home = parent / "Инженер 疲労 tests"
        empty = self.home / "no commands"
        empty.mkdir(parents=True)
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(_NOT_INHERITED)}
        self.environment = inherited | {"HOME": str(self.home), "PATH": str(empty)}
        # Spelled out, not asked of the library that the application uses.
        if sys.platform == "linux":
            settings, logs, data = (self.home / name / "PDLDR" for name in (".config", ".local/state", ".local/share"))
            logs /= "log"
        elif sys.platform == "darwin":
            settings = data = self.home / "Library/Application Support/PDLDR"
            logs = self.home / "Library/Logs/PDLDR"
        else:
            # Windows takes its folders from the account, and the real account's settings must be left alone.
            data = self.home / "PDLDR"
            settings, logs = data / "settings", data / "logs"
            self.environment["PDLDR_HOME"] = str(data)
        self.settings, self.log, self.recovery = settings / "settings.ini", logs / "pdldr.log", data / "recovery"

    def attempt(self, *command: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [str(part) for part in command],
            cwd=self.home,
            env=self.environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=PATIENCE_SECONDS,
            check=False,
        )

    def run(self, *command: str | Path, status: int = 0) -> str:
        """Its standard output."""
        done = self.attempt(*command)
        expect(
            done.returncode == status and "Traceback" not in done.stderr,
            f"{' '.join(done.args)} ended with status {done.returncode}:\n{done.stderr[-3000:]}",
        )
        return done.stdout
