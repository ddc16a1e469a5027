"""The real window: it opens, works, and keeps its files where the system expects them."""

import shutil
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from smoke.commands import Installation
from smoke.screen import find_window, press
from smoke.user import SmokeError, User, expect, wait_until

Process = subprocess.Popen[bytes]


def is_recent(user: User, name: str) -> bool:
    """Only a window that has opened the file puts it among the recent ones."""
    try:
        return name.encode() in user.settings.read_bytes()
    except OSError:
        return False


@contextmanager
def _started(user: User, gui: Path, file: Path) -> Iterator[Process]:
    user.settings.unlink(missing_ok=True)
    user.log.unlink(missing_ok=True)
    output = user.home / "window output.txt"
    with output.open("wb") as stream:
        process = subprocess.Popen([gui, file], cwd=user.home, env=user.environment, stdout=stream, stderr=stream)
    try:
        yield process
    except SmokeError as error:
        printed = output.read_text(encoding="utf-8", errors="replace")
        raise SmokeError(f"{error}\n{printed[-3000:]}") from None
    finally:
        process.kill()
        process.wait()


def _visit_every_page_and_quit(user: User, title: str, process: Process) -> None:
    wait_until("the window shows the project", lambda: find_window(user, title), process)
    window = find_window(user, title)
    press(user, window, "F5", *(f"ctrl+{step}" for step in range(1, 10)), "ctrl+k", "ctrl+q")
    wait_until("the window closes", lambda: process.poll() is not None or user.log.exists())
    expect(not user.log.exists(), "The window met an unexpected error.")
    expect(process.returncode == 0, f"The window closed with status {process.returncode}.")


def check_project_opens(user: User, installation: Installation) -> None:
    project = user.home / "Проект 疲労 shaft.pdldr"
    shutil.copyfile(installation.examples[0], project)
    # What a crashed window leaves behind. The next one locks it while offering it.
    shutil.rmtree(user.recovery, ignore_errors=True)
    user.recovery.mkdir(parents=True)
    orphan = Path(shutil.copyfile(project, user.recovery / "orphan.pdldr"))
    with _started(user, installation.gui, project) as process:
        wait_until(f"{user.settings} lists the project", lambda: is_recent(user, "shaft.pdldr"), process)
        wait_until(f"the work in {user.recovery} is offered", orphan.with_suffix(".lock").exists, process)
        if sys.platform == "linux":
            _visit_every_page_and_quit(user, "shaft.*PDLDR", process)
        expect(not user.log.exists(), "The window met an unexpected error.")
    shutil.rmtree(user.recovery)


def check_import_and_log(user: User, installation: Installation, workbook: Path) -> None:
    """For X11."""
    # A shell's background jobs ignore interrupts, and the window would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with _started(user, installation.gui, workbook) as process:

        def confirm() -> bool:
            # The button is disabled until the preview is ready.
            if preview := find_window(user, "^Import "):
                press(user, preview, "Return")
            return is_recent(user, workbook.suffix)

        wait_until("the workbook is imported", confirm, process)
        expect(not user.log.exists(), "The window met an unexpected error.")
        # An interrupt is the one unexpected exception that can be caused from outside.
        process.send_signal(signal.SIGINT)
        wait_until(f"an error is logged in {user.log}", user.log.exists, process)
