"""The main window: assembly only."""

from pathlib import Path

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from pdldr_core.io.project import Project, is_project
from pdldr_core.study.blocks import has_program
from pdldr_core.study.description import Study
from pdldr_gui.background.runner import Runner
from pdldr_gui.export.controller import Exports
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document, with_value
from pdldr_gui.model.question import has_no_lives
from pdldr_gui.pages.start import StartPage
from pdldr_gui.project_files.opening import Files
from pdldr_gui.project_files.recovery import Autosave
from pdldr_gui.project_files.recovery_banner import RecoveryBanner
from pdldr_gui.support.storage import Settings
from pdldr_gui.tables.blocks import BLOCKS
from pdldr_gui.tables.columns import Schema
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.cards import CardButton
from pdldr_gui.widgets.form import column, panel
from pdldr_gui.window.menus import Commands, Menus
from pdldr_gui.window.steps import QUESTIONS, Question
from pdldr_gui.window.workspace import Workspace

_FIRST_SIZE, _FRAME = QSize(1280, 760), QSize(4, 36)


class MainWindow(QMainWindow):
    """Joins the document, its computation and its files to the start page and the workspace."""

    def __init__(self) -> None:
        super().__init__()
        self.settings, self.document = Settings(), Document(self)
        self.computation = Computation(self.document, self)
        self.computation.automatic = self.settings.flag("automatic", True)
        self.files = Files(self, self.document, self.computation, self.settings)
        self.exports = Exports(self, self.document, self.computation, self.settings, self.files.sources)
        self.autosave = Autosave(self.document, self)
        self.workspace = Workspace(self.document, self.computation, self.exports, self.settings)
        commands = Commands(
            self.new_study,
            self.go_to,
            self.import_here,
            self.run,
            self.stop,
            lambda: self.help_topic,
            self.workspace.checks.toggle.click,
        )
        self.menus = Menus(self, commands, self.document, self.computation, self.files, self.exports, self.settings)
        cards: dict[str, CardButton] = {kind: self._question_card(question) for kind, question in QUESTIONS.items()}
        self.start = StartPage(cards, self.menus.import_, self.menus.open)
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
        self.statusBar().setSizeGripEnabled(False)
        if not self.restoreGeometry(self.settings.layout("window")):
            self.resize((self.screen().availableSize() - _FRAME).boundedTo(_FIRST_SIZE))

    def _connect(self) -> None:
        self.document.replaced.connect(self._show_opened)
        self.document.changed.connect(self._show_title)
        self.document.changed.connect(self.statusBar().clearMessage)
        self.document.state_changed.connect(self._show_title)
        self.files.imported.connect(lambda schema: self.go_to("program" if schema is BLOCKS else "specimens"))
        self.files.histories.imported.connect(lambda _, index: self._show_history(index))
        self.workspace.history_requested.connect(self.files.histories.choose)
        self.files.recent_changed.connect(self._show_recent)
        self.workspace.steps.listed_changed.connect(self._follow_steps)
        self.workspace.import_requested.connect(self.files.import_into)
        for source in (self.start.recent, self.start.examples):
            source.chosen.connect(self.files.open)
        for message in (self.files.status, self.exports.status, self.autosave.failed):
            message.connect(self.statusBar().showMessage)

    @property
    def help_topic(self) -> str:
        """The name of the help page for what is in sight."""
        return self.workspace.key if self._stack.currentWidget() is self.workspace else "start"

    @property
    def _table_in_sight(self) -> Schema:
        return BLOCKS if self.help_topic == "program" else SPECIMENS

    def import_here(self) -> None:
        """Import a history or blocks on their pages, and specimens anywhere else."""
        if self.help_topic == "histories":
            self.files.histories.choose()
        else:
            self.files.import_into(self._table_in_sight)

    def new_study(self) -> None:
        """Put the study away, once unsaved work is saved or given up, and go back to the start page."""
        if self.files.new():
            self._stack.setCurrentWidget(self.start)
            self.menus.follow_steps([])

    def go_to(self, key: str) -> None:
        """Leave the start page, if it is in sight, and turn to a step."""
        self._stack.setCurrentWidget(self.workspace)
        self.workspace.go_to(key)
        self._follow_steps()

    def run(self) -> None:
        """Run the study, and turn from a page of inputs to the answer."""
        if not dialogs.commit_typing():
            return
        self.computation.run()
        if self.workspace.key in ("specimens", "curve", "inputs"):
            self.go_to(self.workspace.question.answer_step)

    def stop(self) -> None:
        """Stop the run and the export."""
        self.computation.stop()
        self.exports.stop()

    def _question_card(self, question: Question) -> CardButton:
        card = CardButton(question.title, question.sentence, f"question-{question.kind}")
        card.clicked.connect(lambda: self._start_study(question))
        return card

    def _start_study(self, question: Question) -> None:
        if self.files.saving.may_discard():
            self.document.open(Project(with_value(Study(), "question.kind", question.kind)), None)

    def _show_opened(self) -> None:
        study = self.document.study
        if self.document.question == "program" and has_program(study):
            self.go_to("program")
        elif study.specimens or has_no_lives(study):
            self.go_to("specimens")
        else:
            self.go_to(self.workspace.question.handbook_step)

    def _show_history(self, index: int) -> None:
        self.go_to("histories")
        self.workspace.page.show_place(f"program.histories[{index}].repeats", None)

    def _follow_steps(self) -> None:
        if self._stack.currentWidget() is self.workspace:
            self.menus.follow_steps(self.workspace.steps.listed)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.name.replace('[*]', '[*][*]')}[*] – PDLDR")
        self.setWindowModified(self.document.modified)

    def _show_recent(self) -> None:
        self.start.show_recent(self.settings.recent)

    def changeEvent(self, event: QEvent) -> None:
        """Follow a change of the system's theme."""
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "menus"):
            self.menus.draw_icons()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Accept local files."""
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Open a file dropped on the start page; elsewhere, import it into the table in sight."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        if len(paths) != 1:
            dialogs.tell(self, "Drop one file at a time. Each further table can be added to the first.")
        elif self.help_topic == "start":
            self.files.open(paths[0])
        elif self.help_topic == "histories" and not is_project(paths[0]):
            self.files.histories.preview(paths[0], otherwise=lambda: self.files.import_table(paths[0]))
        else:
            self.files.import_file(paths[0], self._table_in_sight)

    def closeEvent(self, event: QCloseEvent) -> None:
        """Ask about unsaved work, then end every worker before the objects that it signals are gone."""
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
