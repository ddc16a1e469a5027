"""The window's actions, menus and toolbar."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QMainWindow, QMenu

from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.project_files.opening import Files
from pdldr_gui.support import icons, theme
from pdldr_gui.support.resources import EXAMPLES, resource
from pdldr_gui.support.storage import Settings
from pdldr_gui.window import help
from pdldr_gui.window.run_bar import RunBar
from pdldr_gui.window.steps import Step

Keys = QKeySequence.StandardKey


@dataclass(frozen=True)
class Commands:
    """What the menus ask of the window itself, because it depends on the page in sight."""

    new_study: Callable[[], None]
    go_to: Callable[[str], None]
    import_here: Callable[[], None]
    run: Callable[[], None]
    stop: Callable[[], None]
    help_topic: Callable[[], str]
    toggle_checks: Callable[[], None]


def _add(menu: QMenu, text: str, work: Callable[[], object], keys: Keys | str = "", explanation: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    if explanation:
        action.setToolTip(f"{explanation} ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    action.triggered.connect(lambda: work())
    return action


def _edit_focused(method: str) -> None:
    """Cut, copy or paste in the focused widget. On macOS the menu takes these keys, so they all arrive here."""
    widget = QApplication.focusWidget()
    if isinstance(widget, QLabel) and method == "copy" and widget.hasSelectedText():
        QApplication.clipboard().setText(widget.selectedText())
    else:
        getattr(widget.lineEdit() if isinstance(widget, QComboBox) else widget, method, lambda: None)()


class Menus:
    """Builds the menus and the toolbar into `window`, and keeps the actions that other parts show or trigger."""

    def __init__(
        self,
        window: QMainWindow,
        commands: Commands,
        document: Document,
        computation: Computation,
        files: Files,
        exports: Exports,
        settings: Settings,
    ) -> None:
        self._window, self._commands, self._document, self._computation = window, commands, document, computation
        self._files, self._exports, self._settings = files, exports, settings
        self._need_a_study: list[QAction] = []
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"))
        self._edit_menu(bar.addMenu("&Edit"))
        self._run_menu(bar.addMenu("&Run"))
        self._view_menu(bar.addMenu("&View"))
        self._help_menu(bar.addMenu("&Help"))
        self._toolbar()
        self.follow_steps([])

    def follow_steps(self, steps: list[Step]) -> None:
        """List the open study's steps under View, and enable what they allow. With no study open there are none."""
        for action in self._need_a_study:
            action.setEnabled(bool(steps))
        for action in (self.report, self.word_report, self.everything):
            action.setEnabled(any(step.key == "report" for step in steps))
        self._steps = steps
        for index, action in enumerate(self._step_actions):
            action.setVisible(index < len(steps))
            action.setText(steps[index].title if index < len(steps) else "")

    def draw_icons(self) -> None:
        """Give the toolbar's actions icons that suit the theme in use."""
        follows_system = self._settings.text("theme", "System") == "System"
        for name, action in self._icon_actions.items():
            action.setIconVisibleInMenu(False)
            action.setIcon(icons.toolbar_icon(name, QApplication.palette(), follows_system))

    def _file_menu(self, menu: QMenu) -> None:
        files, exports = self._files, self._exports
        self.new = _add(menu, "&New study", self._commands.new_study, Keys.New, "Choose a question on the start page")
        self.open = _add(menu, "&Open…", files.choose_and_open, Keys.Open, "Open a project or a table")
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: self._fill_recent(recent))
        examples = menu.addMenu("Open e&xample")
        for name, (title, detail) in EXAMPLES.items():
            _add(examples, f"{title}: {detail}", partial(files.open, resource("examples", name)))
        self.import_ = _add(
            menu,
            "&Import a spreadsheet…",
            self._commands.import_here,
            "Ctrl+I",
            "Read specimens from CSV, text, xlsx, xls or ods",
        )
        menu.addSeparator()
        self.save = _add(menu, "&Save", files.saving.save, Keys.Save, "Save the project")
        save_as = _add(menu, "Save &as…", files.saving.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self.report = _add(menu, "Export the &PDF report…", exports.report, "Ctrl+P", "Write the report")
        self.word_report = _add(menu, "Export the &Word report…", exports.word_report, "Ctrl+Shift+P")
        self.everything = _add(menu, "&Export everything…", exports.everything, "Ctrl+E")
        menu.addSeparator()
        _add(menu, "&Quit", self._window.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)
        self._need_a_study += [self.save, save_as]

    def _fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._settings.recent:
            _add(menu, str(path).replace("&", "&&"), partial(self._files.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _edit_menu(self, menu: QMenu) -> None:
        stack = self._document.undo
        self.undo, self.redo = stack.createUndoAction(menu, "&Undo"), stack.createRedoAction(menu, "&Redo")
        self.undo.setShortcut(Keys.Undo)
        self.redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        menu.addActions([self.undo, self.redo])
        menu.addSeparator()
        # The focused widget has the keys itself; here they are only shown, except on macOS.
        for text, method, keys in (
            ("Cu&t", "cut", Keys.Cut),
            ("&Copy", "copy", Keys.Copy),
            ("&Paste", "paste", Keys.Paste),
        ):
            _add(menu, text, partial(_edit_focused, method), keys).setShortcutContext(Qt.ShortcutContext.WidgetShortcut)

    def _run_menu(self, menu: QMenu) -> None:
        self.run = _add(menu, "&Run", self._commands.run, "F5", "Compute the results and show them")
        self.stop = _add(menu, "&Stop", self._commands.stop, "Shift+F5", "Stop the run or the export")
        self.automatic = _add(menu, "Run after every &edit", self._set_automatic)
        self.automatic.setCheckable(True)
        self.automatic.setChecked(self._computation.automatic)
        self._need_a_study.append(self.run)

    def _set_automatic(self) -> None:
        self._computation.automatic = self.automatic.isChecked()
        self._settings.set("automatic", self.automatic.isChecked())

    def _view_menu(self, menu: QMenu) -> None:
        self._step_actions = [
            _add(menu, "", partial(self._go_to_step, index), f"Ctrl+{index + 1}") for index in range(9)
        ]
        self._need_a_study.append(_add(menu, "&Checks", self._commands.toggle_checks, "Ctrl+K"))
        menu.addSeparator()
        self.themes = QActionGroup(menu)
        for name in theme.THEMES:
            action = self.themes.addAction(_add(menu, f"{name} theme", partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == self._settings.text("theme", "System"))

    def _go_to_step(self, index: int) -> None:
        self._commands.go_to(self._steps[index].key)

    def _set_theme(self, name: str) -> None:
        self._settings.set("theme", name)
        theme.apply_theme(name)
        self.draw_icons()

    def _help_menu(self, menu: QMenu) -> None:
        window = self._window
        self.help = _add(
            menu,
            "&Help on this page",
            lambda: help.show_help(window, self._commands.help_topic()),
            "F1",
            "What this page is for",
        )
        _add(menu, "&About PDLDR", lambda: help.show_about(window)).setMenuRole(QAction.MenuRole.AboutRole)

    def _toolbar(self) -> None:
        self.toolbar = bar = self._window.addToolBar("Main")
        bar.setObjectName("main")
        bar.setMovable(False)
        bar.setIconSize(icons.BESIDE_TEXT)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        groups = (
            {self.open: "Open", self.import_: "Import", self.save: "Save", self.report: "Report"},
            {self.undo: "Undo", self.redo: "Redo"},
            {self.run: "Run", self.stop: "Stop"},
        )
        for group in groups:
            for action, label in group.items():
                action.setIconText(label)
                bar.addAction(action)
            bar.addSeparator()
        self.run_bar = RunBar(self._computation, self._exports, self.stop)
        bar.addWidget(self.run_bar)
        self.help.setIconText("Help")
        bar.addAction(self.help)
        self._icon_actions = {label.lower(): action for group in groups for action, label in group.items()}
        self._icon_actions["help"] = self.help
        self.draw_icons()
