"""Which shared libraries the Linux application carries, and in how few bytes."""

import filecmp
import os
import re
import shutil
import subprocess
from pathlib import Path

# The name in the application, the source file and the kind, as PyInstaller lists them.
Entry = tuple[str, str, str]

# Many desktops lack these, and they are safe to carry. Qt's other libraries must match the system's drivers and fonts.
_CARRIED = re.compile(r"libxcb-(cursor|icccm|image|keysyms|render-util|util)\.so")
_ON_EVERY_SYSTEM = re.compile(r"lib(gcc_s|stdc\+\+|z|expat|uuid)\.so")


def _dynamic_entries(binary: str, tags: str) -> list[str]:
    headers = subprocess.run(["objdump", "-p", binary], capture_output=True, errors="replace", check=True).stdout
    return re.findall(rf"^\s*(?:{tags})\s+(\S+)", headers, re.MULTILINE)


def _is_pythons_own(name: str) -> bool:
    return name.startswith("libpython") or "lib-dynload" in name


def without_system_libraries(binaries: list[Entry], environment: Path) -> list[Entry]:
    """Those that Python needs stay, since their names differ between distributions."""
    pythons = [source for name, source, _ in binaries if _is_pythons_own(name)]
    for_python = {library for source in pythons for library in _dynamic_entries(source, "NEEDED")}

    def is_kept(name: str, source: str) -> bool:
        if Path(source).is_relative_to(environment) or _is_pythons_own(name) or _CARRIED.match(name):
            return True
        return name in for_python and not _ON_EVERY_SYSTEM.match(name)

    return [(name, source, kind) for name, source, kind in binaries if is_kept(name, source)]


def with_twins_linked(binaries: list[Entry]) -> list[Entry]:
    """NumPy and SciPy each bring the same Fortran libraries."""
    firsts: dict[str, Entry] = {}

    def linked(entry: Entry) -> Entry:
        name, source, kind = entry
        first = firsts.setdefault(Path(name).name, entry)
        if first is not entry and kind == first[2] == "BINARY" and filecmp.cmp(source, first[1], shallow=False):
            return name, os.path.relpath(first[0], Path(name).parent), "SYMLINK"
        return entry

    return list(map(linked, binaries))


def stripped(binaries: list[Entry], scratch: Path) -> list[Entry]:
    def smaller(name: str, source: str, kind: str) -> str:
        # Stripping can corrupt a file that a wheel's builder has patched; a search path gives those away.
        if not (_is_pythons_own(name) or (kind == "EXTENSION" and not _dynamic_entries(source, "RPATH|RUNPATH"))):
            return source
        copy = scratch / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        subprocess.run(["strip", "--strip-unneeded", copy], check=True)
        return str(copy)

    return [(name, smaller(name, source, kind), kind) for name, source, kind in binaries]
