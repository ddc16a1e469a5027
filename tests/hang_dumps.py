"""Keeps the stacks of every thread when a test hangs or crashes in one of xdist's processes.

Those processes share one terminal, where a dump is mixed with other output and scrolls away. Each writes its dump to a
file of its own instead, and the whole file becomes the failure's report.
"""

import faulthandler
from pathlib import Path

import pytest

DUMP_FILE = pytest.StashKey()


def dump_path(config, worker_input):
    return Path(config.rootpath, "build", "hangs", f"{worker_input['testrunuid']}-{worker_input['workerid']}.txt")


def pytest_sessionstart(session):
    config = session.config
    if hasattr(config, "workerinput"):
        path = dump_path(config, config.workerinput)
        path.parent.mkdir(parents=True, exist_ok=True)
        config.stash[DUMP_FILE] = path.open("w")
        faulthandler.enable(config.stash[DUMP_FILE])


def pytest_sessionfinish(session):
    if file := session.config.stash.get(DUMP_FILE, None):
        faulthandler.disable()
        file.close()
        Path(file.name).unlink()


def restart_watchdog(config):
    """Replaces the timer that pytest has set, which writes to the terminal."""
    seconds = float(config.getini("faulthandler_timeout"))
    if seconds and (file := config.stash.get(DUMP_FILE, None)):
        faulthandler.dump_traceback_later(seconds, file=file, exit=True)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    restart_watchdog(item.config)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_teardown(item):
    # pytest cancels its timer when a test fails, and closing the window may still hang.
    restart_watchdog(item.config)


@pytest.hookimpl(optionalhook=True)
def pytest_handlecrashitem(report, sched):
    path = dump_path(sched.config, report.node.workerinput)
    if path.exists():
        report.longrepr = f"{report.longrepr}\n{path.read_text(errors='replace')}Kept in {path}"
