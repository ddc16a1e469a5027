"""Whole-file reads with a size limit, and writes that never leave half a file."""

import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_FILE_BYTES
from pdldr_core.io.swap import retried


def read_bytes(path: Path) -> bytes:
    """The file's content. Errors leave it to the caller to name the file."""
    too_large = f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB. Keep only the specimen table."
    try:
        if path.is_dir():
            raise InputError("This is a folder. Choose a file in it.")
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            raise InputError(too_large)
        with path.open("rb") as stream:
            # A pipe or a device has no size.
            content = stream.read() if size else stream.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("There is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"It cannot be read ({error.strerror}). Check its permissions, or copy it.") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(too_large)
    return content


class NotWritten(InputError):
    """The file at `path` could not be written, for the system's `reason`, and is as it was."""

    def __init__(self, path: Path, reason: str | None) -> None:
        super().__init__(
            f"{path}: It could not be written ({reason}). Any earlier file is unchanged.",
            "Free some space, close it in other programs, or choose another folder.",
        )
        self.path, self.reason = path, reason


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write; it replaces `path` only once it is whole and on the disk."""
    target = path.resolve()
    temporary = target.with_name(f".pdldr-{secrets.token_hex(6)}.tmp")
    try:
        if is_replacement := target.exists():
            _refuse_protected(target)
        # The content of a private file must not be readable by others, even for a moment.
        temporary.touch(0o600 if is_replacement else 0o666, exist_ok=False)
        yield temporary
        with retried(lambda: temporary.open("rb+")) as stream:
            os.fsync(stream.fileno())
        if is_replacement:
            _copy_access(target, temporary)
        retried(lambda: temporary.replace(target))
    except OSError as error:
        raise NotWritten(path, error.strerror) from None
    finally:
        with suppress(OSError):
            retried(temporary.unlink)


def _refuse_protected(target: Path) -> None:
    """A rename asks only the folder's permission, so the system is asked whether this user may write the file."""
    if not target.is_file():
        raise PermissionError(0, "it is not an ordinary file")
    # An administrator may write anything, but has marked such a file for a reason.
    if not target.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise PermissionError(0, "the file is read-only")
    os.close(retried(lambda: os.open(target, os.O_WRONLY)))


def _copy_access(earlier: Path, new: Path) -> None:
    """Keep the group, the owner, the mode and on Linux the access list, each as far as the user and the drive allow."""
    if sys.platform != "win32":
        with suppress(OSError):
            found = earlier.stat()
            os.chown(new, -1, found.st_gid)
            os.chown(new, found.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(earlier, new)
    # That copied the earlier file's time too.
    with suppress(OSError):
        os.utime(new)


def write_bytes(path: Path, content: bytes) -> None:
    """Write the whole file, or raise `InputError` and leave any earlier one as it was."""
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def make_folder(folder: Path) -> None:
    """Make the folder and its parents, unless they exist. A failure is an `InputError` that names it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: The folder cannot be made ({error.strerror}). Choose another.") from None
