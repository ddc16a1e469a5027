"""The main window: assembly only."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pdldr_core.fitting.pair import is_only_a_program
from pdldr_gui.background.runner import Runner
from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.pages.start import StartPage
from pdldr_gui.project_files.opening import Files
from pdldr_gui.project_files.recovery import Autosave
from pdldr_gui.project_files.recovery_banner import RecoveryBanner
from pdldr_gui.support.storage import Settings
from pdldr_gui.tables.blocks import BLOCKS
from pdldr_gui.tables.columns import Schema
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.form import column, panel
from pdldr_gui.window.menus import Commands, Menus
from pdldr_gui.window.workspace import Workspace

_FIRST_SIZE, _FRAME = QSize(1280, 760), QSize(4, 36)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings, self.document = Settings(), Document(self)
        self.computation = Computation(self.document, self)
        self.computation.automatic = self.settings.flag("automatic", True)
        self.files = Files(self, self.document, self.computation, self.settings)
        self.exports = Exports(self, self.document, self.computation, self.settings, self.files.sources)
        self.autosave = Autosave(self.document, self)
        self.workspace = Workspace(self.document, self.computation, self.exports, self.settings)
        commands = Commands(self.go_to, self.import_here, self.run, self.stop, lambda: self.help_topic)
        self.menus = Menus(self, commands, self.document, self.computation, self.files, self.exports, self.settings)
        self.start = StartPage([self.menus.import_, self.menus.open, self.menus.new])
        self.recovery = RecoveryBanner(self.document, self.files, self.autosave)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.start)
        self._stack.addWidget(self.workspace)
        self.setCentralWidget(panel(column(self.recovery, (self._stack, 1))))
        self._connect()
        self.recovery.offer()
        self._show_recent()
        self._show_title()
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.settings.layout("window")):
            self.resize((self.screen().availableSize() - _FRAME).boundedTo(_FIRST_SIZE))

    def _connect(self) -> None:
        self.document.replaced.connect(self._show_opened)
        self.document.changed.connect(self._show_title)
        self.document.changed.connect(self.statusBar().clearMessage)
        self.document.state_changed.connect(self._show_title)
        self.files.imported.connect(lambda schema: self.go_to("program" if schema is BLOCKS else "specimens"))
        self.files.recent_changed.connect(self._show_recent)
        self.workspace.import_requested.connect(self.files.import_into)
        for source in (self.start.recent, self.start.examples):
            source.chosen.connect(self.files.open)
        for message in (self.files.status, self.exports.status, self.autosave.failed):
            message.connect(self.statusBar().showMessage)

    @property
    def help_topic(self) -> str:
        return self.workspace.key if self._stack.currentWidget() is self.workspace else "start"

    @property
    def _table_in_sight(self) -> Schema:
        return BLOCKS if self.help_topic == "program" else SPECIMENS

    def import_here(self) -> None:
        self.files.import_into(self._table_in_sight)

    def go_to(self, key: str) -> None:
        self._stack.setCurrentWidget(self.workspace)
        self.menus.allow_study_actions(True)
        self.workspace.go_to(key)

    def run(self) -> None:
        if not dialogs.commit_typing():
            return
        self.computation.run()
        if self.workspace.key in ("specimens", "curve", "inputs"):
            self.go_to("program" if self._is_about_a_program() else "results")

    def _is_about_a_program(self) -> bool:
        fit = self.computation.current_fit
        return is_only_a_program(self.document.study, fit.lives if fit else None)

    def _show_opened(self) -> None:
        study = self.document.study
        self.go_to(
            "program"
            if self._is_about_a_program()
            else "inputs"
            if study.lives and not study.specimens
            else "specimens"
        )

    def stop(self) -> None:
        self.computation.stop()
        self.exports.stop()

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – PDLDR")
        self.setWindowModified(self.document.modified)

    def _show_recent(self) -> None:
        self.start.show_recent(self.settings.recent)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if len(paths) != 1:
            dialogs.tell(self, "Drop one file at a time. Each further table can be added to the first.")
        elif self.help_topic == "start":
            self.files.open(paths[0])
        else:
            self.files.import_file(paths[0], self._table_in_sight)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.saving.may_discard():
            event.ignore()
            return
        self.settings.store_layout("window", self.saveGeometry())
        self.workspace.store_layouts()
        for runner in self.findChildren(Runner):
            runner.shut_down()
        self.autosave.shut_down()
        self.recovery.shut_down()
        event.accept()
