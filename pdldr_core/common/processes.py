"""Helper processes, started alike from a Python installation and from the frozen application."""

import os
import subprocess
import sys
from pathlib import Path
from typing import IO, BinaryIO

# The frozen application has no `python -m`. Given this flag and a module, its launcher calls that module's `serve`.
HELPER_FLAG = "--helper"
# CREATE_NEW_PROCESS_GROUP and CREATE_NO_WINDOW, which `subprocess` names only on Windows.
_OWN_GROUP_AND_NO_WINDOW = 0x0000_0200 | 0x0800_0000


def start_helper(
    module: str, *, script: Path | None = None, errors: IO[bytes] | None = None
) -> subprocess.Popen[bytes]:
    """Start a module's `serve` in a process with a pipe each way. It is to end when its input does.

    Args:
        module: Its full name.
        script: Its file, if it needs only the standard library; that starts far quicker.
        errors: Where its standard error goes; by default, to this process's own if there is one.
    """
    if getattr(sys, "frozen", False):
        arguments = [HELPER_FLAG, module]
    else:
        # -I and -P keep files in the working folder from being imported as modules.
        arguments = ["-I", "-S", str(script)] if script else ["-P", "-m", module]
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=errors or _own_errors(),
        # A frozen copy must set up its own library path, which the launcher has taken out of the environment.
        # Idle threads of OpenBLAS would only spin.
        env=os.environ | {"PYINSTALLER_RESET_ENVIRONMENT": "1", "OPENBLAS_NUM_THREADS": "1"},
        # Ctrl+C in a terminal is for this process alone, which then ends its helpers in good order.
        start_new_session=sys.platform != "win32",
        creationflags=_OWN_GROUP_AND_NO_WINDOW if sys.platform == "win32" else 0,
    )


def _own_errors() -> int | None:
    """A windowed program on Windows has no standard error, and passing its dead handle on would fail the start."""
    return subprocess.DEVNULL if sys.__stderr__ is None else None


def end_helper(process: subprocess.Popen[bytes]) -> None:
    """Kill it, close its pipes and wait for it."""
    process.kill()
    try:
        process.__exit__(None, None, None)
    except OSError:
        # Its input held half a request, which can no longer be flushed.
        process.wait()


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """In a helper: its requests and its replies, moved to where no library can read from them or print into them."""
    # By number, since a windowed build has no sys.stdin or sys.stdout.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, replies
