"""Drives the window with clicks and keys."""

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pdldr_core.io.project import Project
from pdldr_gui.plots.canvas import Canvas
from pdldr_gui.widgets.fields import Field

LEFT = Qt.MouseButton.LeftButton


def pixels(image):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., 2::-1].astype(int)


def coloured(picture, colour):
    """How many pixels of an image or a widget are close to a colour."""
    image = picture if isinstance(picture, QImage) else picture.grab().toImage()
    return int((np.abs(pixels(image) - QColor(colour).getRgb()[:3]).max(axis=2) < 25).sum())


def is_yet_to_draw(canvas):
    return canvas.figure is not None and not hasattr(canvas, "view")


class Driver:
    def __init__(self, window, qtbot, dialogs):
        self.window, self.qtbot, self.dialogs = window, qtbot, dialogs

    @property
    def study(self):
        return self.window.document.study

    @property
    def page(self):
        return self.window.workspace.page

    @property
    def bar(self):
        return self.window.workspace.header.bar

    @property
    def card(self):
        return self.window.workspace.header.card

    @property
    def checks(self):
        return self.window.workspace.checks

    @property
    def steps(self):
        return self.window.workspace.steps

    @property
    def results(self):
        self.settle()
        return self.window.computation.current

    def wait(self, condition, dialog_may_open=False):
        def is_met():
            met = bool(condition())
            self.dialogs.check(open_ones_too=not (met or dialog_may_open))
            return met

        self.qtbot.waitUntil(is_met, timeout=120_000)

    def settle(self):
        window = self.window
        self.wait(
            lambda: not (window.computation.busy or window.files.runner.busy or window.exports.runner.busy),
            dialog_may_open=True,
        )
        self.qtbot.wait(5)
        self.wait_for_plots()

    def wait_for_plots(self):
        """A plot is first drawn a moment after it is given a figure, and laid out after that."""
        self.wait(lambda: not any(map(is_yet_to_draw, self.window.findChildren(Canvas))), dialog_may_open=True)
        QApplication.sendPostedEvents()
        QApplication.sendPostedEvents()

    def pictured(self):
        """The pages of the report's preview, once they are of the study as it stands."""
        self.settle()
        self.wait(lambda: not self.page.preview.runner.busy)
        return self.page.view.pages

    def load(self, study):
        self.window.document.open(Project(study), None)
        self.settle()

    def open(self, path):
        self.window.files.open(path)
        self.settle()

    def click(self, widget):
        self.dialogs.check()
        QTest.mouseClick(widget, LEFT, pos=QPoint(min(10, widget.width() // 2), widget.height() // 2))
        self.dialogs.check(open_ones_too=False)

    def tool(self, action):
        self.click(self.window.menus.toolbar.widgetForAction(action))

    def step(self, key):
        self.dialogs.check()
        steps = self.window.workspace.steps
        item = steps.item(steps.keys.index(key))
        QTest.mouseClick(steps.viewport(), LEFT, pos=steps.visualItemRect(item).center())
        self.settle()
        return self.page

    def tab(self, index):
        self.dialogs.check()
        bar = self.page.tabs.tabBar()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        self.settle()

    def activate(self):
        self.dialogs.check()
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)

    def press(self, keys):
        self.activate()
        QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(keys))
        self.dialogs.check(open_ones_too=False)
        self.qtbot.wait(1)

    def type(self, text):
        """To whatever has the focus; \\t and \\n are Tab and Enter."""
        for char in text:
            self.dialogs.check()
            key = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(char, char)
            QTest.keyClick(QApplication.focusWidget(), key)
            self.qtbot.wait(1)

    def fill(self, field, text):
        self.dialogs.check()
        field.setFocus()
        field.edit.selectAll()
        QTest.keyClick(field.edit, Qt.Key.Key_Delete)
        QTest.keyClicks(field.edit, text)
        QTest.keyClick(field.edit, Qt.Key.Key_Return)
        self.settle()

    def field(self, path):
        """The field for this part of the study, on the page or in the question bar."""
        return self.page.findChild(Field, path) or self.bar.findChild(Field, path)

    def advanced(self):
        """Unfolds the question bar's further settings."""
        if not self.bar.advanced.isVisible():
            self.click(self.bar.advanced_button)
        return self.bar

    def ask(self, question):
        """Chooses the question above the steps, by its name there."""
        self.choose(self.window.workspace.question_choice, question)

    def open_checks(self):
        """The rows of the list of checks."""
        if not self.checks.sheet.isVisible():
            self.click(self.checks.toggle)
        return self.checks.rows

    def choose(self, box, text):
        self.dialogs.check()
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(text, Qt.MatchFlag.MatchContains), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.settle()

    def cell(self, table, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        self.activate()
        table.setFocus()
        QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(table.model().index(row, column)).center())

    def dialog(self):
        """Waits for a dialog that the test expects, and for whatever it is reading."""
        self.wait(QApplication.activeModalWidget)
        dialog = QApplication.activeModalWidget()
        self.dialogs.expect(dialog)
        if hasattr(dialog, "runner"):
            self.wait(lambda: not dialog.runner.busy)
        self.wait_for_plots()
        return dialog

    def menu(self, title, entry):
        """Clicks an entry of the menu bar."""
        self.dialogs.check()
        bar = self.window.menuBar()
        heading = next(action for action in bar.actions() if action.text().replace("&", "") == title)
        QTest.mouseClick(bar, LEFT, pos=bar.actionGeometry(heading).center())
        menu = QApplication.activePopupWidget()
        action = next(action for action in menu.actions() if action.text().replace("&", "") == entry)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def import_as(self, unit, button="import_button"):
        """Answers the preview's question for the unit, and imports."""
        dialog = self.dialog()
        self.fill(dialog.unit.field, unit)
        self.click(getattr(dialog, button))
        self.settle()

    def answer(self, label):
        """Presses the button with this label in the question that is open."""
        self.click(next(button for button in self.dialog().buttons() if button.text().replace("&", "") == label))
        self.settle()

    def will_answer(self, button):
        """Presses this button of the next question."""

        self.will_handle(lambda box: self.click(box.button(button)))

    def will_handle(self, handle):
        """Calls `handle(dialog)` once the next dialog that blocks is showing. It must close the dialog."""
        self.dialogs.handlers.append(handle)
