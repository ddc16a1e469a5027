"""Saving the project, and asking before unsaved work is dropped."""

from functools import partial
from pathlib import Path
from threading import Lock

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.project import SUFFIX, Project, encode_project, write_project
from pdldr_gui.background.runner import Runner
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.dialogs import Button

# Up to this many, encoding is too quick to be felt.
_QUICK_SPECIMENS = 10_000
_WRITING = Lock()


def _write(project: Project, path: Path, monitor: Monitor) -> None:
    """No save can overtake a later one: once stopped, it has either begun to write and is waited for, or never will."""
    content = encode_project(project, monitor)
    with _WRITING:
        monitor.check()
        write_project(content, path)


class Saving(QObject):
    """Save, Save As and the question before closing. `saved` carries the path, and `status` a sentence."""

    saved = Signal(object)
    status = Signal(str)

    def __init__(self, window: QWidget, document: Document, computation: Computation, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._document, self._computation, self._settings = window, document, computation, settings
        self.runner = Runner(self)
        self.runner.refused.connect(self._refuse)
        self._pending: tuple[Project, Path] | None = None

    def may_discard(self) -> bool:
        """Whether the document may be closed or replaced. Unsaved changes are first offered for saving."""
        self._finish_pending()
        # A refused entry must not keep the user from leaving, nor from saving the rest.
        left_out = "" if dialogs.commit_typing() else " The entry that was refused is not among them."
        self.status.emit("")
        if not self._document.modified:
            return True
        question = f"Save the changes to “{self._document.name}”?{left_out}"
        answer = dialogs.ask(self._window, question, Button.Save | Button.Discard)
        return self.save_regardless() if answer == Button.Save else answer == Button.Discard

    def save(self) -> bool:
        """Save to the project's file, asking for one if it has none. True if it is written, or under way."""
        return dialogs.commit_typing() and self._save_to(self._document.path or self._choose_path(), wait=False)

    def save_as(self) -> bool:
        """Like `save`, but always asks for the file."""
        return dialogs.commit_typing() and self._save_to(self._choose_path(), wait=False)

    def save_regardless(self) -> bool:
        """To the end, and without stopping at a refused entry, for when this may be the last chance."""
        return self._save_to(self._document.path or self._choose_path(), wait=True)

    def _choose_path(self) -> Path | None:
        name = self._document.name.removesuffix(SUFFIX)
        return dialogs.choose_to_save(self._window, self._settings, "Save the project", name, SUFFIX)

    def _save_to(self, path: Path | None, wait: bool) -> bool:
        """A large project is saved in the background, unless the caller must `wait` for the outcome."""
        if path is None:
            return False
        self._finish_pending()
        project = self._computation.project()
        if wait or len(project.study.specimens) <= _QUICK_SPECIMENS:
            return self._save_now(project, path)
        self._pending = project, path
        self.status.emit(f"Saving {path}…")
        self.runner.start(partial(_write, project, path), lambda _: self._note_saved(project, path))
        return True

    def _finish_pending(self) -> None:
        if self.runner.busy and self._pending:
            self.runner.stop()
            self._save_now(*self._pending)

    def _save_now(self, project: Project, path: Path) -> bool:
        try:
            _write(project, path, SILENT)
        except InputError as error:
            self._refuse(str(error))
            return False
        self._note_saved(project, path)
        return True

    def _note_saved(self, project: Project, path: Path) -> None:
        self._document.mark_saved(project, path)
        self.saved.emit(path)
        self.status.emit(f"Saved {path}")

    def _refuse(self, message: str) -> None:
        self.status.emit("")
        dialogs.tell(self._window, f"{message} Your work is still open.")
