"""What Windows and macOS are documented to do, imposed here. Neither system is run."""

import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QObject
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
from support import EXAMPLES, quick

from pdldr_core import open_study
from pdldr_gui import app as command
from pdldr_gui.background import interpreter, paint_process


def test_macos_handing_back_the_arguments_opens_nothing_twice_and_never_the_launcher(qapp, monkeypatch):
    monkeypatch.setattr(sys, "orig_argv", ["python3", "-m", "pdldr_gui", "./a.pdldr"])
    monkeypatch.setattr(sys, "argv", ["/env/pdldr_gui/__main__.py", "./a.pdldr"])
    given_to_qt, opened = command._arguments_for_qt(Path("./a.pdldr")), []
    handed_back = [*sys.orig_argv[1:], sys.executable, sys.argv[0], str(Path("a.pdldr").absolute())]
    connection = qapp.file_opened.connect(opened.append)
    try:
        for name in [*(name for name in handed_back if name not in given_to_qt), sys.argv[0], "/clicked.pdldr"]:
            QApplication.sendEvent(qapp, QFileOpenEvent(name))
    finally:
        QObject.disconnect(connection)
    assert opened == [Path("/clicked.pdldr")]


def copied_by_the_menu(app, widget):
    """On macOS the menu bar takes Cmd+C before the focused widget sees it."""
    QApplication.clipboard().clear()
    app.activate()
    widget.setFocus()
    app.menu("Edit", "Copy")
    return QApplication.clipboard()


def test_the_menu_copies_from_whatever_has_the_focus(app):
    app.load(quick(open_study(EXAMPLES / "steel-045.pdldr")))
    page = app.step("results")
    assert not copied_by_the_menu(app, page.band.canvas).image().isNull()
    app.bar.first.edit.selectAll()
    assert copied_by_the_menu(app, app.bar.first).text() == app.bar.first.edit.text()
    app.card.number.setSelection(0, 3)
    assert copied_by_the_menu(app, app.card.number).text() == app.card.number.text()[:3]
    QApplication.clipboard().clear()


def test_without_a_console_a_failed_export_leaves_its_message_beside_the_log(monkeypatch, home, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert command.main([str(tmp_path / "none.csv"), "--export", str(tmp_path / "out")]) == 2
    assert "none.csv: There is no such file" in (home / "logs" / "export.log").read_text("utf-8")


def test_on_windows_threads_wait_at_least_a_whole_millisecond(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        interpreter.tune_interpreter(QObject())
    assert int(sys.getswitchinterval() * 1e6) // 1000 == 1


@pytest.mark.parametrize(("system", "plugin"), [("win32", "windows"), ("darwin", "offscreen"), ("linux", "offscreen")])
def test_painting_uses_a_platform_that_has_fonts_there(monkeypatch, system, plugin):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        arguments = paint_process.platform_arguments()
    assert arguments == ["-platform", plugin]
