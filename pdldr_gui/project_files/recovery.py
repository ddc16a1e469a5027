"""Autosave of unsaved work, and finding what a crashed window left behind."""

import os
import secrets
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.files import make_folder, write_bytes
from pdldr_core.io.project import SUFFIX, Project, save_project
from pdldr_gui.background.ui_priority import UiPriorityGate
from pdldr_gui.model.document import Document
from pdldr_gui.support.storage import folder

_DELAY_MS = 1500


def _lock_for(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    # A lock is stale when its process is gone, never by its age.
    lock.setStaleLockTime(0)
    return lock


def _remove(file: Path) -> None:
    for path in (file, file.with_suffix(".origin")):
        with suppress(OSError):
            path.unlink()


@dataclass(frozen=True)
class Orphan:
    """An autosaved project whose window is gone. Holding its lock keeps other windows from offering it."""

    file: Path
    lock: QLockFile

    @property
    def origin(self) -> Path | None:
        try:
            name = os.fsdecode(self.file.with_suffix(".origin").read_bytes())
        except OSError:
            return None
        return Path(name) if name else None

    def discard(self) -> None:
        _remove(self.file)
        self.lock.unlock()


def find_orphans() -> list[Orphan]:
    """The newest first."""
    try:
        files = sorted(folder("recovery").glob(f"*{SUFFIX}"), key=lambda file: -file.stat().st_mtime)
    except OSError:
        return []
    return [Orphan(file, lock) for file in files if (lock := _lock_for(file)).tryLock(0)]


class Autosave(QObject):
    failed = Signal(str)
    _writing = Signal(bool)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.file = folder("recovery") / f"{secrets.token_hex(8)}{SUFFIX}"
        self._lock = _lock_for(self.file)
        self._worker = ThreadPoolExecutor(max_workers=1, thread_name_prefix="pdldr-autosave")
        self._closed = False
        self._ui_priority = UiPriorityGate(self)
        self._writing.connect(self._ui_priority.watch)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.now)
        document.changed.connect(self._soon)
        document.state_changed.connect(self._soon)

    def _soon(self) -> None:
        # Not restarted by each edit, or steady typing would never be saved.
        if not self._document.modified:
            self.now()
        elif not self._timer.isActive():
            self._timer.start()

    def now(self, replacing: Orphan | None = None) -> None:
        """`replacing` is discarded only once its content is safe in this window's own file."""
        if self._closed:
            return
        if self._document.modified:
            self._worker.submit(self._write, Project(self._document.study), self._document.path, replacing)
        else:
            self._worker.submit(_remove, self.file)

    def _write(self, project: Project, origin: Path | None, replacing: Orphan | None) -> None:
        self._writing.emit(True)
        try:
            make_folder(self.file.parent)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_bytes(self.file.with_suffix(".origin"), os.fsencode(origin or ""))
            save_project(project, self.file, Monitor(give_way=self._ui_priority.give_way))
        except InputError as error:
            self.failed.emit(f"Autosave is not working, so save often. {error}")
        else:
            if replacing is not None:
                replacing.discard()
        finally:
            self._writing.emit(False)

    def shut_down(self) -> None:
        self._closed = True
        self._timer.stop()
        self._worker.shutdown()
        _remove(self.file)
        self._lock.unlock()
