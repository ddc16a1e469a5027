"""Opening and importing, without ever dropping unsaved work unasked."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import Monitor
from pdldr_core.io import reader
from pdldr_core.io.files import read_bytes
from pdldr_core.io.opening import study_from
from pdldr_core.io.project import SUFFIX, Project, is_project, load_project
from pdldr_core.io.reader.model import Reading, ReadOptions
from pdldr_core.study.description import Study
from pdldr_core.study.specimens import NUMBER_FIELDS
from pdldr_gui.background.runner import Runner
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document, value_at
from pdldr_gui.model.edits import with_imported_blocks, with_imported_specimens
from pdldr_gui.project_files.import_dialog import ImportDialog
from pdldr_gui.project_files.saving import Saving
from pdldr_gui.support.resources import is_example
from pdldr_gui.support.storage import Settings
from pdldr_gui.tables.columns import Schema
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets import dialogs

_TABLES = " ".join(f"*{suffix}" for suffix in reader.SUFFIXES)
_PLAIN_HEADER = ",".join([*NUMBER_FIELDS, "runout"]).encode()


def _load(path: Path, monitor: Monitor) -> Project | bytes:
    """A project, or the content of a table that needs a preview. The plain specimen table needs none."""
    if is_project(path):
        return load_project(path)
    with located(path):
        content = read_bytes(path)
        if content.removeprefix(b"\xef\xbb\xbf").startswith(_PLAIN_HEADER):
            reading = reader.interpret(reader.load_sheets(content, ReadOptions(), monitor), ReadOptions(), monitor)
            if not (reading.refusal or reading.notes.doubts or reading.notes.bad_cells):
                return Project(study_from(reading, path))
    return content


class Files(QObject):
    imported = Signal(object)
    recent_changed = Signal()
    status = Signal(str)

    def __init__(self, window: QWidget, document: Document, computation: Computation, settings: Settings) -> None:
        super().__init__(window)
        self._window, self._document, self._settings = window, document, settings
        self.runner, self.saving = Runner(self), Saving(window, document, computation, settings)
        self.saving.saved.connect(self._remember)
        self.saving.status.connect(self.status)
        self.runner.refused.connect(self._refuse)
        self._read: list[Path] = []
        document.replaced.connect(self._read.clear)

    def sources(self) -> list[Path]:
        """The files that the open study came from, which no export may touch."""
        return [*self._read, *filter(None, [self._document.path])]

    def new(self) -> None:
        if self.saving.may_discard():
            self._document.open(Project(Study()), None)

    def choose_and_open(self) -> None:
        filters = f"Projects and tables (*{SUFFIX} {_TABLES});;All files (*)"
        if path := dialogs.choose_to_open(self._window, self._settings, "Open", filters):
            self.open(path)

    def import_into(self, schema: Schema = SPECIMENS, pasted: str = "") -> None:
        """From pasted text, or else from a file that is asked for."""
        if pasted:
            self.import_content(schema, "pasted table", pasted.encode(errors="replace"))
        elif path := dialogs.choose_to_open(
            self._window, self._settings, "Import", f"Tables ({_TABLES});;All files (*)"
        ):
            self.import_file(path, schema)

    def open(self, path: Path) -> None:
        self.status.emit(f"Opening {path.name}…")
        self.runner.start(lambda monitor: _load(path, monitor), lambda loaded: self._opened(path, loaded))

    def _opened(self, path: Path, loaded: Project | bytes) -> None:
        self.status.emit("")
        if isinstance(loaded, bytes):
            self._preview(
                SPECIMENS,
                path.name,
                loaded,
                False,
                lambda reading, _: self._opened(path, Project(study_from(reading, path))),
            )
        elif self.saving.may_discard():
            # Saving must overwrite neither a table nor an example.
            own_file = is_project(path) and not is_example(path)
            self._document.open(loaded, path.absolute() if own_file else None)
            self._read.append(path.absolute())
            if not is_example(path):
                self._remember(path)

    def import_file(self, path: Path, schema: Schema = SPECIMENS) -> None:
        """Into the study at hand, as one undoable step."""
        if is_project(path):
            self.open(path)
            return
        try:
            with located(path):
                self.import_content(schema, path.name, read_bytes(path), path)
        except InputError as error:
            self._refuse(str(error))

    def import_content(self, schema: Schema, name: str, content: bytes, path: Path | None = None) -> None:
        merge = with_imported_specimens if schema is SPECIMENS else with_imported_blocks

        def take(reading: Reading, add: bool) -> None:
            try:
                with located(name):
                    self._document.edit("Import", merge(self._document.study, study_from(reading, Path(name)), add))
            except InputError as error:
                self._refuse(str(error))
            else:
                if path:
                    self._read.append(path.absolute())
                self.imported.emit(schema)
                if not add and (self._document.study.notice or self._document.study.notes):
                    self.status.emit("Check under Report that the notice and the notes fit the new data.")

        self._preview(schema, name, content, bool(value_at(self._document.study, schema.path)), take)

    def _preview(
        self, schema: Schema, name: str, content: bytes, can_add: bool, take: Callable[[Reading, bool], None]
    ) -> None:
        dialog = ImportDialog(schema, name, content, can_add, self._window)
        dialog.imported.connect(take)
        dialog.open()

    def _remember(self, path: Path) -> None:
        self._settings.add_recent(path)
        self.recent_changed.emit()

    def _refuse(self, message: str) -> None:
        self.status.emit("")
        dialogs.tell(self._window, message)
