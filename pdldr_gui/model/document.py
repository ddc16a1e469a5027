"""The open study, its file and its undo history."""

from dataclasses import dataclass
from functools import reduce
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pdldr_core.io.project import Project
from pdldr_core.study.description import Study

_UNDO_STEPS = 500


def value_at(study: Study, path: str) -> Any:
    return reduce(getattr, path.split("."), study)


def with_value(part: Any, path: str, value: Any) -> Any:
    name, _, rest = path.partition(".")
    return replace(part, **{name: with_value(getattr(part, name), rest, value) if rest else value})


@dataclass
class Viewed:
    """What the pages are looking at. It is no part of the study."""

    n1: float | None = None
    rule: str = ""
    log: bool | None = None


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", text: str, after: Study) -> None:
        super().__init__(text)
        self._document, self._before, self._after = document, document.study, after

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)


class Document(QObject):
    """`opened` is the project as it was loaded or last saved; `changed` follows every `replaced`."""

    changed = Signal()
    replaced = Signal()
    state_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = Study()
        self.opened = Project(self.study)
        self.path: Path | None = None
        self.viewed, self.openings = Viewed(), 0
        self.undo = QUndoStack(self)
        self.undo.setUndoLimit(_UNDO_STEPS)
        self.undo.cleanChanged.connect(self.state_changed)

    @property
    def modified(self) -> bool:
        return not self.undo.isClean()

    @property
    def name(self) -> str:
        return self.path.name if self.path else self.study.title or "Untitled"

    def edit(self, text: str, study: Study) -> None:
        if study != self.study:
            self.undo.push(_Edit(self, text, study))

    def set(self, path: str, value: Any, text: str = "") -> None:
        text = text or f"Change {path.rpartition('.')[2].replace('_', ' ')}"
        self.edit(text, with_value(self.study, path, value))

    def open(self, project: Project, path: Path | None, unsaved: bool = False) -> None:
        self.opened, self.path, self.study = project, path, project.study
        self.viewed, self.openings = Viewed(), self.openings + 1
        self.undo.clear()
        if unsaved:
            self.undo.resetClean()
        self.replaced.emit()
        self.changed.emit()
        self.state_changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self.opened, self.path = project, path
        if project.study is self.study:
            self.undo.setClean()
        else:
            # It was edited while being saved.
            self.undo.resetClean()
        self.state_changed.emit()

    def _show(self, study: Study) -> None:
        self.study = study
        self.changed.emit()
