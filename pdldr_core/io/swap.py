"""Many renames as one: they all take effect, or are all taken back, even if the process is killed among them.

No system renames several files at once. So the renames are first listed in a journal, and deleting the journal is
the one step that makes them final. Whoever finds a journal takes them back: the exporting process after an error, its
guard after a kill, and the next export after a power cut. The guard runs this file by itself, so it imports only the
standard library.
"""

import json
import os
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePath
from typing import TypeVar

Value = TypeVar("Value")

# In the export's folder, so that every rename stays on one drive.
WORK_FOLDER = ".pdldr-export-work"
_LOCK = ".pdldr-export-lock"
# Not hidden, so that a folder which a power cut left half changed says so.
JOURNAL = "INCOMPLETE-EXPORT.txt"
_JOURNAL_HEADING = "An export to this folder was cut off. Do not use its files; export again, and this note goes.\n"
# Seconds between attempts, about one in all.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.1, 0.25, 0.25, 0.25)


def retried(action: Callable[[], Value], refusal: type[OSError] = PermissionError) -> Value:
    """Try again for a second if refused. On Windows a virus scanner or OneDrive holds a new file for a moment."""
    for pause in _PAUSES:
        with suppress(refusal):
            return action()
        time.sleep(pause)
    return action()


@contextmanager
def sole_use(folder: Path) -> Iterator[None]:
    """Keep other exports out of the folder, or raise BlockingIOError. The system frees a dead process's lock."""
    path = folder / _LOCK
    descriptor = retried(partial(_locked, path), BlockingIOError)
    try:
        yield
    finally:
        # Deleted while still held, so that no one can lock a file that is about to go. Windows deletes only after.
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)
        if sys.platform == "win32":
            with suppress(OSError):
                path.unlink()


def _locked(path: Path) -> int:
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if not os.path.samestat(os.fstat(descriptor), path.stat()):
            raise BlockingIOError
    except (BlockingIOError, PermissionError, FileNotFoundError):
        os.close(descriptor)
        raise BlockingIOError from None
    except OSError:
        # Some network drives have no locks, and must still take an export.
        pass
    return descriptor


def swap(folder: Path, moves: list[tuple[str, str]]) -> None:
    """Rename each file to its free name, both relative to the folder. Whatever the outcome, `settle` must follow."""
    entries = [[source, target, _mark(folder / source)] for source, target in moves]
    draft = folder / WORK_FOLDER / JOURNAL
    with draft.open("w", encoding="utf-8") as stream:
        stream.write(_JOURNAL_HEADING + json.dumps(entries))
        stream.flush()
        os.fsync(stream.fileno())
    retried(partial(draft.replace, folder / JOURNAL))
    for source, target in moves:
        retried(partial((folder / source).replace, folder / target))
    retried((folder / JOURNAL).unlink)


def settle(folder: Path) -> None:
    """Take back a swap that did not finish, and remove the work folder. After an OSError it can be called again."""
    if (moves := _journal(folder)) is not None:
        for source, target, mark in reversed(moves):
            # A file that has changed since it was moved is the user's, and stays.
            if _mark(folder / target) == mark and _mark(folder / source) is None:
                retried(partial((folder / target).replace, folder / source))
        retried((folder / JOURNAL).unlink)
    # What cannot be removed is mere litter, which the next export tries again.
    with suppress(OSError):
        retried(partial(_remove, folder / WORK_FOLDER))


def _journal(folder: Path) -> list[tuple[str, str, list[int]]] | None:
    """The moves that it lists; None if there is none. A folder may come from anyone, so no move may leave it."""
    try:
        heading, entries = (folder / JOURNAL).read_text(encoding="utf-8").split("\n", 1)
        if heading != _JOURNAL_HEADING.rstrip():
            return None
        return [(a, b, mark) for a, b, mark in json.loads(entries) if mark and _is_inside(a) and _is_inside(b)]
    except (FileNotFoundError, ValueError, TypeError):
        return None


def _is_inside(name: str) -> bool:
    return not PurePath(name).anchor and ".." not in PurePath(name).parts


def _mark(path: Path) -> list[int] | None:
    """Its size and its time, which a rename keeps and an edit changes; None if it is not there."""
    try:
        found = path.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    return [found.st_size, found.st_mtime_ns]


def _remove(work: Path) -> None:
    if work.is_symlink():
        work.unlink()
    elif work.exists():
        if sys.platform == "win32":
            # There a read-only file cannot be deleted.
            for path in work.rglob("*"):
                path.chmod(stat.S_IREAD | stat.S_IWRITE)
        shutil.rmtree(work)


def serve() -> int:
    """The guard: read a folder's name, and settle that folder once the pipe closes, as it does if the sender dies."""
    with suppress(OSError):
        os.write(1, b"ready")
    with os.fdopen(0, "rb") as pipe:
        name, is_whole, _ = pipe.read().partition(b"\0")
    # If this fails, or another export has the folder, the journal stays for that one or the next.
    with suppress(OSError):
        if is_whole:
            with sole_use(folder := Path(os.fsdecode(name))):
                settle(folder)
    return 0


if __name__ == "__main__":
    sys.exit(serve())
