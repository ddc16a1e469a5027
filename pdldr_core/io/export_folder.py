"""A folder that holds one whole export, the earlier or the new, and in which no file of the user's is lost."""

import hashlib
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.common.processes import end_helper, start_helper
from pdldr_core.io import swap
from pdldr_core.io.files import NotWritten, make_folder, write_bytes

# By its name in the folder, what writes each file. It is handed a path of that name elsewhere.
Writers = Mapping[str, Callable[[Path], None]]

# Lists the files of the last export, a name and a digest to a line, so that the next knows which are its own.
_MANIFEST = ".pdldr-export"
_NEW, _OLD = f"{swap.WORK_FOLDER}/new", f"{swap.WORK_FOLDER}/old"
_CURE = "Close it in other programs, free some space, or choose another folder."


def write_export(folder: Path, writers: Writers, sources: Collection[Path]) -> str:
    """Replace the last export wholly or not at all, and say which other files had to be renamed, if any.

    `sources` are the files that the study came from. An export that would touch one is refused beforehand.
    """
    refuse_overwriting_sources((folder / name for name in [*_last_export(folder), *writers]), sources)
    make_folder(folder)
    try:
        with _guarded(folder) as await_guard, swap.sole_use(folder):
            swap.settle(folder)
            try:
                _write_aside(folder, writers)
                await_guard()
                # Decided last, since the user may have edited a file while the new ones were written.
                moves, renamed = _plan(folder, list(writers), sources)
                swap.swap(folder, moves)
            finally:
                swap.settle(folder)
    except BlockingIOError:
        raise InputError(
            f"{folder}: Another export is being written here.", "Wait for it, or choose another."
        ) from None
    except OSError as error:
        raise _failure(folder, _as_exported(folder, error.filename), error.strerror) from None
    except NotWritten as error:
        raise _failure(folder, _as_exported(folder, error.path), error.reason) from None
    return f"Your own or edited files in {folder} were kept: {listed(renamed)}." if renamed else ""


@contextmanager
def _guarded(folder: Path) -> Iterator[Callable[[], object]]:
    """Have a second process settle the folder if this one is killed. Yields a function that waits until it can."""
    try:
        guard = start_helper(swap.__name__, script=Path(swap.__file__))
    except OSError:
        # The journal alone still keeps every file, and the next export restores them.
        guard = None
    if guard is None:
        yield lambda: None
        return
    try:
        assert guard.stdin is not None and guard.stdout is not None
        with suppress(OSError):
            guard.stdin.write(os.fsencode(folder.absolute()) + b"\0")
            guard.stdin.flush()
        yield partial(guard.stdout.read, 1)
    finally:
        end_helper(guard)


def _write_aside(folder: Path, writers: Writers) -> None:
    """Write every file, and their list, into the work folder."""
    lines = []
    (folder / _OLD).mkdir(parents=True, exist_ok=True)
    (folder / _NEW).mkdir(exist_ok=True)
    for name, write in writers.items():
        path = folder / _NEW / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write(path)
        lines.append(f"{name}\t{_digest(path)}\n")
    write_bytes(folder / _NEW / _MANIFEST, "".join(lines).encode())


def _plan(folder: Path, names: list[str], sources: Collection[Path]) -> tuple[list[tuple[str, str]], list[str]]:
    """The renames that exchange the exports, and in words those of the user's files.

    Every earlier file leaves before a new one comes, so that the two never stand side by side.
    """
    earlier = _last_export(folder)
    in_the_way = [name for name in dict.fromkeys([*earlier, *names, _MANIFEST]) if os.path.lexists(folder / name)]
    refuse_overwriting_sources((folder / name for name in in_the_way), sources)
    moves, renamed = [], []
    for number, name in enumerate(in_the_way):
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: A folder has the name of an exported file.", "Rename or move it.")
        if name == _MANIFEST or (name in earlier and _is_as_written(folder / name, earlier[name])):
            moves.append((name, f"{_OLD}/{number}"))
        else:
            moves.append((name, _backup_name(folder, name)))
            renamed.append(f"{name} as {Path(moves[-1][1]).name}")
    for parent in {(folder / name).parent for name in names}:
        parent.mkdir(parents=True, exist_ok=True)
    return moves + [(f"{_NEW}/{name}", name) for name in [*names, _MANIFEST]], renamed


def _as_exported(folder: Path, path: str | Path | None) -> Path:
    """The name by which the user knows a file that may be in the work folder."""
    path = Path(path or folder)
    if path.is_relative_to(folder / _NEW):
        return folder / path.relative_to(folder / _NEW)
    return folder if path.is_relative_to(folder / swap.WORK_FOLDER) or path.name.startswith(".") else path


def _failure(folder: Path, path: Path, reason: str | None) -> InputError:
    if os.path.lexists(folder / swap.JOURNAL):
        state = "The earlier export could not be put back either, so do not use the folder until an export succeeds."
    else:
        state = "Nothing was exported, and any earlier export is unchanged."
    return InputError(f"{path}: It could not be written ({reason}). {state}", _CURE)


def refuse_overwriting_sources(targets: Iterable[Path], sources: Collection[Path]) -> None:
    """Raise `InputError` if any target is one of the files that the study came from, under whatever name or link."""
    for target in targets:
        if any(_is_same(target, source) for source in sources):
            raise InputError(
                f"{target}: The study was read from this file, and the export would replace or remove it. "
                "Nothing was written. Export to another folder."
            )


def _is_same(target: Path, source: Path) -> bool:
    try:
        return target.samefile(source)
    except OSError:
        return False


def _last_export(folder: Path) -> dict[str, str]:
    """The digest of each file that it wrote; empty where an older release listed only the name."""
    try:
        lines = (folder / _MANIFEST).read_text(encoding="utf-8").splitlines()
        # Only what is really in the folder, whatever the list may name.
        present = {path.relative_to(folder).as_posix() for path in [*folder.glob("*.*"), *folder.glob("figures/*.*")]}
    except (OSError, ValueError):
        return {}
    entries = [line.partition("\t") for line in lines]
    return {name: digest for name, _, digest in entries if name in present}


def _is_as_written(path: Path, digest: str) -> bool:
    return path.is_file() and digest in ("", _digest(path))


def _digest(path: Path) -> str:
    with swap.retried(lambda: path.open("rb")) as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _backup_name(folder: Path, name: str) -> str:
    """The first free one of NAME.bak, NAME.2.bak and so on."""
    backups = (f"{name}.bak" if number == 1 else f"{name}.{number}.bak" for number in count(1))
    return next(backup for backup in backups if not os.path.lexists(folder / backup))
