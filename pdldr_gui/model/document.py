"""The open study, its file and its undo history."""

from functools import reduce
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pdldr_core.io.project import Project
from pdldr_core.study.description import Study
from pdldr_core.study.labels import gives_same_results
from pdldr_gui.model.question import asked
from pdldr_gui.model.signals import Signals

_UNDO_STEPS = 500


def value_at(study: Study, path: str) -> Any:
    """The field at a dotted path, such as "design.reliability"."""
    return reduce(getattr, path.split("."), study)


def with_value(part: Any, path: str, value: Any) -> Any:
    """A copy of a study, or of a part of one, in which the field at the dotted path has this value."""
    name, _, rest = path.partition(".")
    return replace(part, **{name: with_value(getattr(part, name), rest, value) if rest else value})


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Study) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.study, after

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)


class Document(QObject):
    """`opened` is the project as it was loaded or last saved; `changed` follows every `replaced`.

    `analysed` is the study that fits and runs are of. It stays the same object, with its earlier labels, through edits
    that change no result, such as that of the title. `analysed_changed` tells of all others, just before `changed`.
    """

    changed = Signal()
    analysed_changed = Signal()
    replaced = Signal()
    state_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = self.analysed = Study()
        self.question = asked(self.study)
        self.opened = Project(self.study)
        self.path: Path | None = None
        # Counts the studies opened, so that a form can tell a new study from an edit.
        self.openings = 0
        self.signals = Signals()
        self.undo = QUndoStack(self)
        self.undo.setUndoLimit(_UNDO_STEPS)
        self.undo.cleanChanged.connect(self.state_changed)

    @property
    def modified(self) -> bool:
        """Whether closing now would lose work."""
        return not self.undo.isClean()

    @property
    def name(self) -> str:
        """What the title bar calls it: the file's name, or else the study's title."""
        return self.path.name if self.path else self.study.title or "Untitled"

    def edit(self, text: str, study: Study) -> None:
        """The one route for every change. `text` names the step in the Undo menu."""
        if study != self.study:
            self.undo.push(_Edit(self, text, study))

    def set(self, path: str, value: Any, text: str = "") -> None:
        """Edit the one field at a dotted path."""
        text = text or f"Change {path.rpartition('.')[2].replace('_', ' ')}"
        self.edit(text, with_value(self.study, path, value))

    def open(self, project: Project, path: Path | None, unsaved: bool = False) -> None:
        """Replace the study and forget its history. `unsaved` is for recovered work, which no file holds."""
        self.opened, self.path, self.study = project, path, project.study
        self.analysed, self.question = project.study, asked(project.study)
        self.openings += 1
        self.signals.clear()
        self.undo.clear()
        if unsaved:
            self.undo.resetClean()
        self.replaced.emit()
        self.analysed_changed.emit()
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        """Note that `project` has been written to `path`."""
        self.opened, self.path = project, path
        if project.study is self.study:
            self.undo.setClean()
        else:
            # It was edited while being saved.
            self.undo.resetClean()
        self.state_changed.emit()

    def _show(self, study: Study) -> None:
        self.study, self.question = study, asked(study)
        if not gives_same_results(self.analysed, study):
            self.analysed = study
            self.analysed_changed.emit()
        self.changed.emit()
