"""The tests' own guard against dialogs that nobody answers."""

import gc
import sys

import pytest
from PySide6.QtWidgets import QApplication, QDialog

from pdldr_gui.widgets import dialogs


def test_the_application_runs_as_it_ships():
    assert QApplication.applicationName() == "PDLDR"
    assert not gc.isenabled()
    assert sys.getswitchinterval() < 0.001


def test_an_unexpected_question_fails_at_the_key_that_raised_it(app):
    app.window.document.set("title", "Unsaved")
    with pytest.raises(pytest.fail.Exception, match="Save the changes"):
        app.press("Ctrl+N")


def test_an_unexpected_file_dialog_fails_at_the_key_that_raised_it(app):
    with pytest.raises(pytest.fail.Exception, match="getOpenFileName"):
        app.press("Ctrl+O")


def test_an_unexpected_message_ends_a_wait(app):
    dialogs.tell(app.window, "The disk is full.")
    with pytest.raises(pytest.fail.Exception, match="The disk is full"):
        app.wait(lambda: False)


def test_no_other_dialog_blocks(dialog_guard):
    dialog = QDialog(windowTitle="Options")
    dialog.exec()
    with pytest.raises(pytest.fail.Exception, match="Options"):
        dialog_guard.check()
