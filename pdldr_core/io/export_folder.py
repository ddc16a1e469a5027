"""A folder of exports in which no file of an earlier run passes as current, and no file of the user's is lost."""

import hashlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.files import make_folder, write_bytes

# By its name in the folder, what writes each file.
Writers = Mapping[str, Callable[[Path], None]]

# Lists the files of the last export, a name and a digest to a line, so that the next knows which are its own.
_MANIFEST = ".pdldr-export"


def write_export(folder: Path, writers: Writers, sources: Collection[Path]) -> str:
    """Replace the last export, and say which other files had to be renamed, if any.

    `sources` are the files that the study came from. An export that would touch one is refused beforehand.
    """
    earlier = _last_export(folder)
    in_the_way = [name for name in dict.fromkeys([*earlier, *writers]) if _is_file(folder / name)]
    refuse_overwriting_sources((folder / name for name in in_the_way), sources)
    make_folder(folder)
    renamed = []
    digests = dict(earlier)
    try:
        for name in in_the_way:
            if name in earlier and earlier[name] in ("", _digest(folder / name)):
                # One that is open elsewhere stays listed, for the next export to remove.
                with suppress(OSError):
                    (folder / name).unlink()
                    del digests[name]
            else:
                renamed.append(f"{name} as {_set_aside(folder / name).name}")
                digests.pop(name, None)
        for name, write in writers.items():
            make_folder((folder / name).parent)
            write(folder / name)
            digests[name] = _digest(folder / name)
    finally:
        lines = [f"{name}\t{digest}\n" for name, digest in digests.items()]
        write_bytes(folder / _MANIFEST, "".join(lines).encode())
    return f"Your own or edited files in {folder} were kept: {listed(renamed)}." if renamed else ""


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


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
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


def _digest(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: It cannot be read ({error.strerror}). Close it, or choose another folder.") from None


def _set_aside(path: Path) -> Path:
    """Rename the file to the first free name of NAME.bak, NAME.2.bak and so on, and return that."""
    backup = path.with_name(f"{path.name}.bak")
    number = 1
    try:
        while backup.exists():
            number += 1
            backup = path.with_name(f"{path.name}.{number}.bak")
        return path.rename(backup)
    except OSError as error:
        raise InputError(
            f"{path}: It is in the export's way and cannot be renamed ({error.strerror}). "
            "Close it in other programs, or choose another folder."
        ) from None
