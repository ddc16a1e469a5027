"""Opening and importing, without ever dropping unsaved work unasked."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io import reader
from pdldr_core.io.files import read_bytes
from pdldr_core.io.histories.recognising import is_history
from pdldr_core.io.opening import study_from
from pdldr_core.io.project import SUFFIX, Project, is_project, load_project
from pdldr_core.io.reader.model import Reading
from pdldr_core.study.description import SeriesChoice, Study
from pdldr_core.study.origin import with_joint_origin
from pdldr_core.study.series import describe_series
from pdldr_gui.background.runner import Runner
from pdldr_gui.model.computation import Computation
from pdldr_gui.model.document import Document, value_at
from pdldr_gui.model.edits import ConvertibleUnits, with_imported_blocks
from pdldr_gui.model.row_limit import QUICK_ROWS
from pdldr_gui.model.series_edits import with_table_as_series, with_table_in_place, with_table_merged
from pdldr_gui.project_files.history_import import PATTERNS, HistoryImport
from pdldr_gui.project_files.import_dialog import ImportDialog, Way
from pdldr_gui.project_files.saving import Saving
from pdldr_gui.support.resources import is_example
from pdldr_gui.support.storage import Settings
from pdldr_gui.tables.columns import Schema
from pdldr_gui.tables.specimens import SPECIMENS
from pdldr_gui.widgets import dialogs
from pdldr_gui.widgets.unit_field import ask_about_units, conversion_example

_TABLES = " ".join(f"*{suffix}" for suffix in reader.SUFFIXES)
_MERGES = {"series": with_table_as_series, "add": with_table_merged, "replace": with_table_in_place}


def _load(path: Path) -> Project | bytes:
    """A project, or the content of a table, for its preview."""
    if is_project(path):
        return load_project(path)
    with located(path):
        return read_bytes(path)


class Files(QObject):
    """File > New, Open and Import. `imported` carries the schema of the table that was filled."""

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
        self.histories = HistoryImport(window, document, settings)
        self.histories.imported.connect(lambda path, _: self._read.append(path.absolute()))

    def sources(self) -> list[Path]:
        """The files that the open study came from, which no export may touch."""
        return [*self._read, *filter(None, [self._document.path])]

    def new(self) -> bool:
        """Start an empty study, once unsaved work is saved or given up. Returns whether it did."""
        if may_discard := self.saving.may_discard():
            self._document.open(Project(Study()), None)
        return may_discard

    def choose_and_open(self) -> None:
        """Ask for a project, a table or a history, and open it."""
        filters = f"Projects, tables and histories (*{SUFFIX} {PATTERNS});;All files (*)"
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
        """Read a file in the background, to take the place of the open study. A table is previewed first.

        A history has no answer by itself, so it joins the open study instead.
        """
        self._unless_history(path, partial(self._open_in_place, path))

    def _unless_history(self, path: Path, otherwise: Callable[[], None]) -> None:
        def route(holds_history: bool) -> None:
            self.status.emit("")
            if holds_history:
                self.histories.preview(path, otherwise=otherwise)
            else:
                otherwise()

        if is_project(path):
            otherwise()
        else:
            self.status.emit(f"Opening {path.name}…")
            self.runner.start(partial(is_history, path), route)

    def _open_in_place(self, path: Path) -> None:
        self.status.emit(f"Opening {path.name}…")
        self.runner.start(lambda _: _load(path), lambda loaded: self._opened(path, loaded))

    def _opened(self, path: Path, loaded: Project | bytes) -> None:
        self.status.emit("")
        if isinstance(loaded, bytes):
            dialog = ImportDialog(SPECIMENS, path.name, loaded, can_add=False, study_unit="", parent=self._window)
            self._on_import(dialog, path, False, lambda table, _: self._opened(path, Project(table)))
            dialog.open()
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
        else:
            self._unless_history(path, partial(self.import_table, path, schema))

    def import_table(self, path: Path, schema: Schema = SPECIMENS) -> None:
        """As specimens or blocks, whatever the file looks like."""
        try:
            with located(path):
                self.import_content(schema, path.name, read_bytes(path), path)
        except InputError as error:
            self._refuse(str(error))

    def import_content(self, schema: Schema, name: str, content: bytes, path: Path | None = None) -> None:
        """Preview a table, then take it in the way that the user picks. `name` stands for it in messages."""
        study = self._document.study
        can_add = bool(value_at(study, schema.path))
        dialog = ImportDialog(schema, name, content, can_add, study.load.unit, self._window)
        self._on_import(dialog, Path(name), not path, partial(self._take, schema, name, path))
        dialog.open()

    def _on_import(self, dialog: ImportDialog, path: Path, is_pasted: bool, take: Callable[[Study, Way], None]) -> None:
        """Hand `take` the dialog's table as a study. A large one is made in the background, once the dialog is gone."""

        def imported(reading: Reading, series: SeriesChoice, way: Way) -> None:
            def table(_: Monitor) -> Study:
                return replace(study_from(reading, path, is_pasted), series=series)

            if len(reading.specimens) <= QUICK_ROWS:
                take(table(SILENT), way)
            else:
                self.runner.start(table, lambda study: take(study, way), draw_first=True)

        dialog.imported.connect(imported)

    def _take(self, schema: Schema, name: str, path: Path | None, table: Study, way: Way) -> None:
        if way != "study":
            self._merge(schema, name, path, table, way)
        elif path:
            self._opened(path, Project(table))
        elif self.saving.may_discard():
            # No file holds a pasted table.
            self._document.open(Project(table), None, unsaved=True)

    def _merge(self, schema: Schema, name: str, path: Path | None, table: Study, way: Way) -> None:
        merge = _MERGES[way] if schema is SPECIMENS else partial(with_imported_blocks, add=way == "add")
        try:
            merged = merge(self._document.study, table)
        except ConvertibleUnits as conflict:
            converted = conflict.converted
            question = (
                f"{name}: {conflict.problem} Convert the imported loads?\n\n"
                f"For example, {conversion_example(table, converted)}."
            )
            convert = partial(self._merge, schema, name, path, converted, way)
            ask_about_units(self._window, question, {"Con&vert and import": convert})
            return
        except InputError as error:
            self._refuse(f"{name}: {error}")
            return
        if schema is SPECIMENS:
            merged = with_joint_origin(merged, *([] if way == "replace" else [self._document.study]), table)
        self._document.edit("Import", merged)
        if path:
            self._read.append(path.absolute())
        self.imported.emit(schema)
        if way == "series":
            self.status.emit(f"{describe_series(merged)} Choose another in the list above the steps.")
        elif way == "replace" and (merged.notice or merged.notes):
            self.status.emit("Check under Report that the notice and the notes fit the new data.")

    def _remember(self, path: Path) -> None:
        self._settings.add_recent(path)
        self.recent_changed.emit()

    def _refuse(self, message: str) -> None:
        self.status.emit("")
        dialogs.tell(self._window, message)
