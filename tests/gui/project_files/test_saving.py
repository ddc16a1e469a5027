"""No work is ever lost."""

import errno
import json
import os
import subprocess
import sys
import threading
import time

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from support import EXAMPLES, quick, singles

from pdldr_core import Specimen, Study, open_study, save_study, to_dict
from pdldr_core.io.project import write_project
from pdldr_core.version import VERSION
from pdldr_gui.project_files import saving
from pdldr_gui.project_files.recovery import find_orphans
from pdldr_gui.widgets.dialogs import Button
from pdldr_gui.window.crash import CrashReporter


@pytest.fixture
def saved(app, pick, tmp_path):
    app.load(quick(open_study(EXAMPLES / "ti-6al-4v.pdldr")))
    pick(tmp_path / "Prüfung 試験")
    app.press("Ctrl+S")
    return tmp_path / "Prüfung 試験.pdldr"


def test_reopening_gives_the_same_numbers_and_says_so_if_not(app, saved):
    before, document = to_dict(app.results), json.loads(saved.read_bytes())
    assert document["last_results"]["version"] == VERSION
    app.open(saved)
    assert to_dict(app.results) == before
    document["specimens"][3]["cycles_1"] = 500
    saved.write_text(json.dumps(document))
    app.open(saved)
    assert any("differ from those saved" in row.check.text for row in app.open_checks())


def test_stale_results_are_not_saved_as_the_studys(app, saved):
    app.window.menus.automatic.trigger()
    app.window.document.set("simulation.seed", 9)
    app.press("Ctrl+S")
    assert "last_results" not in json.loads(saved.read_bytes())


def test_a_cell_still_being_typed_is_saved(app, saved):
    app.cell(app.page.table, 0, 1)
    app.type("1234")
    app.press("Ctrl+S")
    assert open_study(saved).specimens[0].cycles_1 == 1234
    assert app.page.table.hasFocus()


def test_notes_reach_the_study_while_they_have_the_focus(app, saved):
    app.step("report").notes.setFocus()
    app.type("Rig B. ")
    app.wait(app.window.isWindowModified)
    assert app.study.notes.startswith("Rig B. ")


def test_a_failed_save_keeps_the_file_the_work_and_the_window(app, saved, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    earlier = saved.read_bytes()
    app.window.document.set("title", "new")
    monkeypatch.setattr(os, "fsync", full)
    app.will_answer(Button.Save)
    assert not app.window.close()
    assert "No space left" in app.dialog().text()
    assert saved.read_bytes() == earlier
    assert app.study.title == "new"
    assert app.window.isWindowModified()


@pytest.mark.parametrize(
    ("answer", "closes", "saves"),
    [(Button.Cancel, False, False), (Button.Discard, True, False), (Button.Save, True, True)],
)
def test_closing_with_changes_asks(app, saved, answer, closes, saves):
    app.window.document.set("title", "new")
    app.will_answer(answer)
    assert app.window.close() == closes
    assert (open_study(saved).title == "new") == saves


def test_a_damaged_file_is_refused_and_the_work_stays(app, saved):
    study = app.study
    saved.write_bytes(saved.read_bytes()[:300])
    app.open(saved)
    assert "damaged" in app.dialog().text()
    assert app.study is study


def test_recent_files_and_the_layout_are_remembered(app, saved, new_window):
    app.window.resize(app.window.minimumSizeHint().width(), 650)
    app.window.close()
    again = new_window()
    assert again.window.start.recent.item(0).text().startswith(saved.name)
    again.window.restoreGeometry(again.window.settings.layout("window"))
    assert again.window.height() == 650


CRASHING = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from pdldr_core import Specimen
from pdldr_gui.app import prepare
from pdldr_gui.window.main_window import MainWindow
application = QApplication([])
prepare(application)
window = MainWindow()
window.computation.automatic = False
window.document.set("specimens", (Specimen(331.0, 1000.0, note="unsaved"),))
QTimer.singleShot(60_000, application.quit)
application.exec()
"""


def test_work_is_recovered_after_the_process_is_killed(new_window, home, qtbot):
    with subprocess.Popen([sys.executable, "-c", CRASHING]) as process:
        try:
            qtbot.waitUntil(lambda: any(home.glob("recovery/*.pdldr")), timeout=60_000)
            assert not new_window().window.recovery.isVisible(), "a living window's work is not up for recovery"
        finally:
            process.kill()
    app = new_window()
    app.click(app.window.recovery.recover_button)
    assert app.study.specimens == (Specimen(331, 1000, note="unsaved"),)
    assert app.window.isWindowModified()
    app.wait(lambda: list(home.glob("recovery/*.pdldr")) == [app.window.autosave.file])
    app.will_answer(Button.Discard)
    app.window.close()
    assert not list(home.glob("recovery/*"))


@pytest.mark.parametrize(
    "lock",
    [b"", b"\0" * 40, b"4242\npdldr-gui\nanother-host\n0123\n4567\n", b"1\n"],
    ids=["empty", "zeros", "another host's", "a living process's number"],
)
def test_recovery_is_offered_behind_any_lock_that_no_window_holds(new_window, home, lock):
    (home / "recovery").mkdir(parents=True)
    save_study(Study(title="left behind"), home / "recovery" / "a.pdldr")
    (home / "recovery" / "a.lock").write_bytes(lock)
    app = new_window()
    assert find_orphans() == [], "what one window offers, the next does not"
    app.click(app.window.recovery.recover_button)
    assert app.study.title == "left behind"


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_logged_and_shown_and_saving_works(app, saved, monkeypatch):
    for module in (sys, threading):
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    reporter = CrashReporter(app.window)
    reporter.install()
    app.window.document.set("title", "precious")
    QTimer.singleShot(0, lambda: 1 / 0)
    box = app.dialog()
    assert "ZeroDivisionError" in box.text()
    assert "ZeroDivisionError" in reporter.log.read_text()
    app.click(box.button(Button.Save))
    assert open_study(saved).title == "precious"


@pytest.fixture
def refused(app, saved):
    """n1, with an entry that is typed but cannot be taken."""
    app.window.document.set("title", "new")
    app.step("inputs")
    field = app.bar.n1
    field.edit.selectAll()
    field.setFocus()
    app.type("60.000")
    return field


@pytest.mark.parametrize("leave", ["", "\t"])
def test_run_save_and_export_stop_at_a_refused_entry(app, saved, refused, pick, tmp_path, leave):
    earlier, target = saved.read_bytes(), pick(tmp_path / "out")
    for keys in ("F5", "Ctrl+S", "Ctrl+Shift+S", "Ctrl+P", "Ctrl+E"):
        app.type(leave)
        app.press(keys)
        app.settle()
        assert app.window.workspace.key == "inputs"
        assert refused.edit.hasFocus()
        assert refused.edit.text() == "60.000"
        assert app.window.statusBar().currentMessage().startswith("Not done")
    assert saved.read_bytes() == earlier
    assert list(tmp_path.glob(f"{target.name}*")) == []
    app.press("Esc")
    app.press("F5")
    assert app.window.workspace.key == "results"
    assert app.study.sequence.n1 == ()


@pytest.mark.parametrize(
    ("button", "title"), [(Button.Save, "new"), (Button.Discard, "Ti-6Al-4V ELI, strain-controlled")]
)
def test_closing_works_beside_a_refused_entry_and_by_keyboard(app, saved, refused, button, title):
    def answer(box):
        box.activateWindow()
        app.wait(box.isActiveWindow)
        for _ in box.buttons():
            if not box.button(button).hasFocus():
                QTest.keyClick(box.focusWidget(), Qt.Key.Key_Tab)
        QTest.keyClick(box.focusWidget(), Qt.Key.Key_Space)

    app.will_handle(answer)
    assert app.window.close()
    assert open_study(saved).title == title


@pytest.mark.parametrize("meanwhile", ["nothing", "edit", "new"])
def test_a_large_project_is_saved_whole_whatever_happens_meanwhile(app, tmp_path, meanwhile):
    window, path = app.window, tmp_path / "large.pdldr"
    window.computation.automatic = False
    app.load(Study(specimens=singles({400: range(1, 12_001)})))
    window.document.path = path
    window.document.set("title", "Saved")
    assert window.files.saving.save()
    assert window.document.modified
    if meanwhile == "edit":
        window.document.set("title", "Edited since")
    elif meanwhile == "new":
        window.files.new()
    app.wait(lambda: not window.files.saving.runner.busy)
    saved = open_study(path)
    assert saved.title == "Saved"
    assert len(saved.specimens) == 12_000
    assert window.document.modified == (meanwhile == "edit")
    assert window.document.path == (None if meanwhile == "new" else path)


def test_a_large_project_that_cannot_be_written_says_so_and_stays_unsaved(app, tmp_path):
    window = app.window
    window.computation.automatic = False
    app.load(Study(specimens=singles({400: range(1, 12_001)})))
    window.document.path = tmp_path / "no such folder" / "large.pdldr"
    window.document.set("title", "Unsaved")
    window.files.saving.save()
    assert "Your work is still open" in app.dialog().text()
    assert window.document.modified


def test_a_large_save_that_is_writing_does_not_overtake_the_next(app, tmp_path, monkeypatch):
    window, path, is_writing = app.window, tmp_path / "large.pdldr", threading.Event()

    def slow_for_the_worker(content, path):
        if threading.current_thread() is not threading.main_thread():
            is_writing.set()
            time.sleep(0.5)
        write_project(content, path)

    monkeypatch.setattr(saving, "write_project", slow_for_the_worker)
    window.computation.automatic = False
    app.load(Study(specimens=singles({400: range(1, 12_001)})))
    window.document.path = path
    window.document.set("title", "First")
    window.files.saving.save()
    app.wait(is_writing.is_set)
    window.document.set("title", "Second")
    assert window.files.saving.save_regardless()
    window.files.saving.runner.shut_down()
    assert open_study(path).title == "Second"


@pytest.mark.parametrize("obstacle", ["a file in place of the folder", "a full disk"])
def test_an_autosave_that_fails_says_so(app, saved, home, monkeypatch, qtbot, obstacle):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    if obstacle == "a full disk":
        monkeypatch.setattr(os, "fsync", full)
    else:
        (home / "recovery").write_text("")
    app.window.document.set("title", "new")
    with qtbot.waitSignal(app.window.autosave.failed, timeout=60_000) as failure:
        app.window.autosave.now()
    assert failure.args[0].startswith("Autosave is not working")
