"""Qt on a worker can deadlock with the window, but so rarely that these tests look for the cause and not the hang."""

import random
import threading

import pytest
from PySide6.QtCore import QLockFile
from support import EXAMPLES, quick

from pdldr_core import open_study
from pdldr_gui.widgets import dialogs


@pytest.fixture
def qt_calls_by_workers():
    """Gathers each call to a method of Qt's from a thread that starts during the test, with its place."""
    calls = set()

    def note(frame, event, function):
        if event != "c_call":
            return
        owner = getattr(function, "__self__", None)
        kinds = owner.__mro__ if isinstance(owner, type) else type(owner).__mro__
        if any(str(getattr(each, "__module__", "")).startswith("PySide6") for each in (function, *kinds)):
            calls.add(f"{function.__name__} in {frame.f_code.co_qualname}")

    threading.setprofile(note)
    yield calls
    threading.setprofile(None)


def test_the_watch_sees_a_worker_use_qt(qt_calls_by_workers, tmp_path):
    lock = QLockFile(str(tmp_path / "lock"))
    worker = threading.Thread(target=lambda: lock.isLocked())
    worker.start()
    worker.join()
    assert [call.split()[0] for call in qt_calls_by_workers] == ["isLocked"]


def disturb(app, rng):
    """One thing that a user might do beside an export. Dialogs and plots destroy many Qt objects as they go."""
    match rng.choice(["page", "page", "edit", "dialog", "resize"]):
        case "page":
            app.window.go_to(rng.choice(["specimens", "inputs", "results", "report"]))
        case "edit":
            app.window.document.set("simulation.seed", rng.randrange(1000))
        case "dialog":
            dialogs.tell(app.window, "A message.")
            app.dialog().reject()
        case "resize":
            app.window.resize(rng.randrange(1200, 1400), 720)
    app.qtbot.wait(rng.randrange(30))


def test_exports_edits_page_changes_and_closing_at_once(qt_calls_by_workers, app, pick, tmp_path):
    rng, window = random.Random(11), app.window
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))

    folder = pick(tmp_path / "whole")
    window.exports.everything()
    for _ in range(20):
        disturb(app, rng)
    app.settle()
    assert (folder / "report.pdf").read_bytes().startswith(b"%PDF")

    pick(tmp_path / "stopped.pdf")
    window.exports.report()
    window.stop()
    pick(tmp_path / "cut short")
    window.exports.everything()
    for _ in range(5):
        disturb(app, rng)
    window.document.set("title", "Unsaved")
    app.wait(window.autosave.file.exists)
    app.will_answer(dialogs.Button.Discard)
    assert window.close()
    assert not (tmp_path / "stopped.pdf").exists()
    assert qt_calls_by_workers == set()
