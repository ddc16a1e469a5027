"""Autosave of unsaved work, and finding what a crashed window left behind."""

import os
import secrets
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.files import make_folder, write_bytes
from pdldr_core.io.project import SUFFIX, Project, save_project
from pdldr_gui.background.runner import Runner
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
        """The project file that the work came from, or None if it was never saved."""
        try:
            name = os.fsdecode(self.file.with_suffix(".origin").read_bytes())
        except OSError:
            return None
        return Path(name) if name else None

    def discard(self) -> None:
        """Delete the autosaved work for good."""
        _remove(self.file)
        self.lock.unlock()


def find_orphans() -> list[Orphan]:
    """The autosaved projects that no living window holds, the newest first, each now locked by the caller."""
    try:
        files = sorted(folder("recovery").glob(f"*{SUFFIX}"), key=lambda file: -file.stat().st_mtime)
    except OSError:
        return []
    return [Orphan(file, lock) for file in files if _is_abandoned(lock := _lock_for(file))]


def _is_abandoned(lock: QLockFile) -> bool:
    """Whether no living window holds the lock. It is then taken, where that is possible."""
    if lock.tryLock(0):
        return True
    if lock.error() != QLockFile.LockError.LockFailedError:
        # No lock is there, and none can be made, as on a full disk.
        return True
    # Qt cannot judge an empty lock file, left by a power cut, nor one under another host name, which a laptop gets in
    # another network. But the system keeps a living holder's file from being removed in this way.
    return lock.removeStaleLockFile() and (lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError)


def _write(file: Path, project: Project, origin: Path | None, monitor: Monitor) -> None:
    """The project, and beside it the path that it was opened from."""
    write_bytes(file.with_suffix(".origin"), os.fsencode(origin or ""))
    # Once begun it is never cancelled, or steady typing could keep a large project from being saved at all.
    save_project(project, file, Monitor(give_way=monitor.give_way))


class Autosave(QObject):
    """Keeps a copy of unsaved work in the recovery folder. `failed` carries a sentence for the status bar."""

    failed = Signal(str)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self.file = folder("recovery") / f"{secrets.token_hex(8)}{SUFFIX}"
        self._lock = _lock_for(self.file)
        self._closed = False
        self._recovered: list[Orphan] = []
        self._runner = Runner(self)
        self._runner.refused.connect(self._warn)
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
        """Bring the copy up to date, in the background.

        `replacing` is discarded only once its content is safe in this window's own file.
        """
        if self._closed:
            return
        if replacing is not None:
            self._recovered.append(replacing)
        file = self.file
        if not self._document.modified:
            self._runner.start(lambda _: _remove(file), lambda _: self._discard_recovered())
        elif self._claim_file():
            write = partial(_write, file, Project(self._document.study), self._document.path)
            self._runner.start(write, lambda _: self._discard_recovered())

    def shut_down(self) -> None:
        """For a window that closes in good order, its work saved or knowingly dropped: leave nothing to recover."""
        self._closed = True
        self._timer.stop()
        self._runner.shut_down()
        self._discard_recovered()
        _remove(self.file)
        self._lock.unlock()

    def _claim_file(self) -> bool:
        """Take the lock that tells other windows that this one is alive. It is Qt's, so the worker cannot."""
        try:
            make_folder(self.file.parent)
        except InputError as error:
            self._warn(str(error))
            return False
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        return True

    def _discard_recovered(self) -> None:
        while self._recovered:
            self._recovered.pop().discard()

    def _warn(self, problem: str) -> None:
        self.failed.emit(f"Autosave is not working, so save often. {problem}")
