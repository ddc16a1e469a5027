"""Each system's installer: install, start, remove. These change the machine while they run."""

import os
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from building import products
from checkout import call
from system_libraries import is_root

from smoke.commands import Installation, Trial
from smoke.portable import frozen_in
from smoke.user import expect, wait_until
from smoke.window import check_project_opens, is_recent

_INSTALLED_ALREADY = "PDLDR is installed on this machine. Remove it first, or leave out --install."


def _registered_for_linux() -> bool:
    globs, openers = Path("/usr/share/mime/globs2"), Path("/usr/share/applications/mimeinfo.cache")
    return b"application/x-pdldr:*.pdldr" in globs.read_bytes() and b"x-pdldr=pdldr.desktop" in openers.read_bytes()


def _check_deb(trial: Trial) -> None:
    application = Path("/opt/pdldr")
    expect(not application.exists(), _INSTALLED_ALREADY)
    as_root = [*([] if is_root() else ["sudo"]), "env", "DEBIAN_FRONTEND=noninteractive"]
    call(*as_root, "apt-get", "install", "-qq", "-o=Dpkg::Use-Pty=0", "--no-install-recommends", products.DEB)
    try:
        call("desktop-file-validate", "/usr/share/applications/pdldr.desktop")
        expect(_registered_for_linux(), "The package did not associate .pdldr files with the application.")
        installation = Installation(Path("/usr/bin"), frozen_in(application).resources)
        trial.check_basics(installation)
        trial.check_example(installation, installation.examples[0])
        check_project_opens(trial.user, installation)
    finally:
        call(*as_root, "dpkg", "--purge", "pdldr")
    expect(not application.exists() and not _registered_for_linux(), "Removing the package left some of it behind.")


def _windows_opener() -> str | None:
    if sys.platform == "win32":
        import winreg

        try:
            kind = winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, ".pdldr")
            return winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, rf"{kind}\shell\open\command")
        except FileNotFoundError:
            pass
    return None


def _check_windows_installer(trial: Trial) -> None:
    expect(_windows_opener() is None, _INSTALLED_ALREADY)
    application = trial.user.home / "installed"
    # NSIS takes the folder unquoted, spaces and all.
    subprocess.run(f'"{products.WINDOWS_INSTALLER}" /S /D={application}', check=True)
    try:
        installation = frozen_in(application)
        opener = shlex.split(_windows_opener() or "")
        expect(opener == [str(installation.gui), "%1"], f".pdldr files open with {opener}.")
        trial.check_basics(installation)
        check_project_opens(trial.user, installation)
    finally:
        call(application / "uninstall.exe", "/S")
    # The uninstaller hands over to a copy of itself and returns at once.
    wait_until("the application is removed", lambda: not application.exists() and _windows_opener() is None)


def _check_finder_opens_project(trial: Trial) -> None:
    user = trial.user
    application, project = user.home / products.APPLICATION.name, user.home / "from Finder.pdldr"
    shutil.copyfile(frozen_in(application).examples[0], project)
    # This way the file arrives as an event, as after a double click, and not as an argument.
    call("open", "-n", "--env", f"HOME={user.home}", "-a", application, project)
    try:
        wait_until("the project from Finder is open", lambda: is_recent(user, project.name))
    finally:
        # `open` does not say which process it started, so ask who is running this copy.
        running = subprocess.run(["lsof", "-t", frozen_in(application).gui], capture_output=True, check=False)
        for number in running.stdout.split():
            os.kill(int(number), signal.SIGTERM)


def check_installer(trial: Trial) -> None:
    {"win32": _check_windows_installer, "darwin": _check_finder_opens_project}.get(sys.platform, _check_deb)(trial)
