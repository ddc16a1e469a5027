import threading

import pytest
from driver import Driver
from PySide6.QtWidgets import QApplication, QFileDialog

from pdldr_gui.window.main_window import MainWindow


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PDLDR_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def new_window(qtbot):
    """Opens windows, and checks at the end that closing them leaves no thread behind."""
    threads, drivers = set(threading.enumerate()), []

    def open_window():
        window = MainWindow()
        window.resize(1280, 720)
        window.show()
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        drivers.append(Driver(window, qtbot))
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
def pick(monkeypatch):
    """Sets what the system's file dialogs answer."""

    def answer(path):
        for name in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))
        return path

    return answer
