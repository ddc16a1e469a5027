"""Bringing a history into the open study."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pdldr_core.common.errors import InputError
from pdldr_core.io import reader
from pdldr_core.io.histories.recording import BINARY_SUFFIXES
from pdldr_core.loading.overview import Overview
from pdldr_core.study.histories import History
from pdldr_gui.model.document import Document
from pdldr_gui.model.history_edits import check_room, with_imported_history
from pdldr_gui.project_files.history_dialog import HistoryDialog
from pdldr_gui.support.storage import Settings
from pdldr_gui.widgets import dialogs

PATTERNS = " ".join(f"*{suffix}" for suffix in (*reader.SUFFIXES, ".asc", *BINARY_SUFFIXES))


class HistoryImport(QObject):
    """Previews a file, and adds its history as one undoable edit. `imported` carries its file and its index."""

    imported = Signal(object, int)

    def __init__(self, window: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings
        # By checksum, the files that were read since the program started.
        self._paths: dict[str, Path] = {}

    def choose(self, index: int | None = None) -> None:
        """Ask for a file, to add its history; or to count the one at `index` again, unless its file is known."""
        source = None if index is None else self._document.study.program.histories[index].source
        path = self._paths.get(source.sha256) if source else None
        if path is None or not path.is_file():
            title = f"Find {source.file}" if source and source.file else "Import a history"
            path = dialogs.choose_to_open(self._window, self._settings, title, f"Histories ({PATTERNS});;All files (*)")
        if path:
            self.preview(path, index)

    def preview(self, path: Path, index: int | None = None, otherwise: Callable[[], None] | None = None) -> None:
        """Open the preview. `otherwise` reads the file as a table, for one that was only taken to be a history."""
        study = self._document.study
        try:
            if index is None:
                check_room(study)
        except InputError as error:
            dialogs.tell(self._window, str(error))
            return
        dialog = HistoryDialog(path, study, None if index is None else study.program.histories[index], self._window)
        dialog.imported.connect(lambda history, overview: self._take(path, index, history, overview))
        dialog.specimens_button.setVisible(otherwise is not None and path.suffix.lower() not in BINARY_SUFFIXES)
        if otherwise:
            dialog.specimens_wanted.connect(otherwise)
        dialog.open()

    def _take(self, path: Path, index: int | None, history: History, overview: Overview | None) -> None:
        self._paths[history.source.sha256] = path.absolute()
        if overview:
            self._document.signals.keep(history, overview)
        self._document.edit("Import a history", with_imported_history(self._document.study, history, index))
        self.imported.emit(path, len(self._document.study.program.histories) - 1 if index is None else index)
