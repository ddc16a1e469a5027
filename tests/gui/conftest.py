import gc
import sys
import threading

import pytest
from dialog_guard import DialogGuard
from driver import Driver
from PySide6.QtGui import qt_set_sequence_auto_mnemonic
from PySide6.QtWidgets import QApplication, QFileDialog

from pdldr_gui.app import Application, prepare
from pdldr_gui.window.main_window import MainWindow


@pytest.fixture(scope="session")
def qapp_cls():
    return Application


def interpreter_settings():
    return gc.isenabled(), sys.getswitchinterval()


def set_interpreter(collects_garbage, switch_interval):
    (gc.enable if collects_garbage else gc.disable)()
    sys.setswitchinterval(switch_interval)


@pytest.fixture(scope="session")
def shipped_settings(qapp, tmp_path_factory):
    """Prepares the application as `pdldr-gui` does, and returns what that set in the interpreter."""
    before = interpreter_settings()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PDLDR_HOME", str(tmp_path_factory.mktemp("home")))
        prepare(qapp)
    shipped = interpreter_settings()
    set_interpreter(*before)
    return shipped


@pytest.fixture(autouse=True)
def as_shipped(shipped_settings):
    """The core's tests share the process, and get Python's own settings back."""
    before = interpreter_settings()
    set_interpreter(*shipped_settings)
    yield
    # Here, on the window's thread, before any other thread can come upon this test's Qt objects.
    gc.collect(1)
    set_interpreter(*before)


@pytest.fixture(autouse=True)
def no_mnemonics():
    """macOS has no Alt shortcuts on labels and buttons, so no test may rely on them without asking for `mnemonics`."""
    qt_set_sequence_auto_mnemonic(False)


@pytest.fixture
def mnemonics(no_mnemonics):
    """Turns them on. It must come before `app` among a test's fixtures."""
    if sys.platform == "darwin":
        pytest.skip("macOS has no mnemonics")
    qt_set_sequence_auto_mnemonic(True)


@pytest.fixture(autouse=True)
def dialog_guard(qapp, monkeypatch):
    guard = DialogGuard(monkeypatch)
    yield guard
    guard.check()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """A dialog that is left over fails the test, or is named beside the failure that it may explain."""
    guard = item.funcargs["dialog_guard"]
    try:
        yield
    except BaseException as error:
        if text := guard.unexpected():
            error.add_note(text)
        raise
    guard.check()
    assert not guard.handlers, "The test expected a question that was never asked."


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PDLDR_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def new_window(qtbot, dialog_guard):
    """Opens windows, and checks at the end that closing them leaves no thread behind."""
    threads, drivers = set(threading.enumerate()), []

    def open_window():
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        drivers.append(Driver(window, qtbot, dialog_guard))
        return drivers[-1]

    yield open_window
    for driver in drivers:
        while dialog := QApplication.activeModalWidget():
            dialog.reject()
        if focused := QApplication.focusWidget():
            focused.clearFocus()
        driver.window.document.undo.setClean()
        assert driver.window.close()
        driver.window.deleteLater()
    qtbot.wait(1)
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def app(new_window):
    return new_window()


@pytest.fixture
def pick(monkeypatch, dialog_guard):
    """Sets what the system's file dialogs answer."""

    def answer(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        return path

    return answer
