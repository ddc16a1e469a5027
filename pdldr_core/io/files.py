"""Whole-file reads with a size limit, and writes that never leave half a file."""

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_FILE_BYTES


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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write; it replaces `path` only once it is whole and on the disk."""
    target = path.resolve()
    temporary = target.with_name(f".pdldr-{secrets.token_hex(6)}.tmp")
    try:
        if target.exists() and not target.stat().st_mode & stat.S_IWUSR:
            raise PermissionError(0, "the file is read-only")
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as stream:
            os.fsync(stream.fileno())
        if target.exists():
            # Some network and FAT drives have no modes to copy.
            with suppress(OSError):
                shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: It could not be written ({error.strerror}). Any earlier file is unchanged. "
            "Free some space, close it in other programs, or choose another folder."
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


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
