"""A virtual X11 screen, and a keyboard for it."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from smoke.user import PATIENCE_SECONDS, User, expect


@contextmanager
def screen_for(user: User) -> Iterator[None]:
    """Windows and macOS always have one."""
    if sys.platform != "linux":
        yield
        return
    # Xvfb picks a free display, and prints its number once it is ready.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else ""
            expect(number, "Xvfb did not start.")
            user.environment["DISPLAY"] = f":{number}"
            yield
        finally:
            user.environment.pop("DISPLAY", None)
            server.terminate()


def _xdotool(user: User, *arguments: str) -> str:
    environment = os.environ | {"DISPLAY": user.environment["DISPLAY"], "LC_ALL": "C.UTF-8"}
    command = ["xdotool", *arguments]
    return subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=PATIENCE_SECONDS, check=False
    ).stdout


def find_window(user: User, title: str) -> str:
    """The id of a visible window whose title matches the pattern, or an empty string."""
    return _xdotool(user, "search", "--onlyvisible", "--name", title).partition("\n")[0]


def press(user: User, window: str, *keys: str) -> None:
    # No window manager hands out the focus here.
    _xdotool(user, "windowfocus", "--sync", window, "sleep", "0.3", "key", "--delay", "300", *keys)
