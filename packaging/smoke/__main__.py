"""Try what `dev.py build` left in dist/, as a user would."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from building import products

from smoke import installers, pip_installs, portable, reports, window
from smoke.commands import Trial
from smoke.screen import screen_for
from smoke.user import SmokeError, User


@contextmanager
def step(claim: str) -> Iterator[None]:
    try:
        yield
    except SmokeError as error:
        sys.exit(f"FAILED: {claim}\n{error}")
    print(f"ok: {claim}", flush=True)


def try_everything(user: User, *, install: bool) -> None:
    with step("the checkout exports a workbook"):
        trial = Trial(user)
    application = portable.unpack(user)
    frozen = portable.frozen_in(application)
    with step("the frozen application is small enough and holds its licences"):
        portable.check_size(application)
        portable.check_licences(application)
    with step("its examples and its export of the workbook equal the source's"):
        trial.check_equals_source(frozen, every_example=True)
    with step("its reports of an S-N curve, as PDF and .docx, equal the source's"):
        reports.check_curve(user, frozen)
    with step("so do those of a history"):
        reports.check_history(user, frozen)
    with step("an export that is killed leaves the earlier one"):
        trial.check_killed_export_is_settled(frozen)
    if sys.platform == "linux":
        with step("that comparison fails without the Sobol' direction numbers"):
            trial.check_missing_sobol_file_is_noticed(frozen)
    with screen_for(user):
        with step("its window opens a project, and finds its settings and recovery files"):
            window.check_project_opens(user, frozen)
        if sys.platform == "linux":
            with step("its window imports the workbook, and logs an error in the usual folder"):
                window.check_import_and_log(user, frozen, trial.workbook)
        if install:
            with step("the installed application is set to open .pdldr files, and starts"):
                installers.check_installer(trial)
    environment = user.home / "environment"
    with step("the wheel gives working commands and examples"):
        pip_installs.check_wheel(trial, environment)
    with step("so does pip install from the repository"):
        pip_installs.check_repository(trial, environment)


def main() -> None:
    parser = argparse.ArgumentParser(prog="dev.py smoke", description=__doc__)
    parser.add_argument("--install", action="store_true", help="also install on this machine, start and remove")
    options = parser.parse_args()
    if not (products.WHEEL.exists() and products.APPLICATION.exists()):
        sys.exit("There is nothing to try in dist/. Run `python packaging/dev.py build` first.")
    with tempfile.TemporaryDirectory(prefix="pdldr-smoke-", ignore_cleanup_errors=True) as folder:
        try_everything(User(Path(folder).resolve()), install=options.install)


main()
