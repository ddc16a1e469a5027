"""The licences of everything that the application holds, gathered from what was really frozen."""

import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# Qt's wheels name their licence but do not hold its text.
_QT_LICENCES = [Path(__file__).with_name("licence_texts") / name for name in ("LGPL-3.txt", "GPL-3.txt")]
_QT_NOTICE = """\
Qt, PySide6 and Shiboken6 are used unchanged under the GNU Lesser General Public License, version 3, printed below with
the GNU General Public License that it builds on. They are separate shared libraries in the application's folder, and
may be replaced with compatible ones. Their source is at https://code.qt.io. The notices of the components inside Qt,
ICU among them, are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")


def _licence_texts(distribution: metadata.Distribution) -> list[tuple[str, str]]:
    files = [file for file in distribution.files or [] if ".dist-info" in str(file) and _LICENCE_NAME.search(str(file))]
    return [(str(file).partition(".dist-info/")[2], _read(Path(file.locate()))) for file in files]


def _components(distribution: metadata.Distribution) -> list[str]:
    """What is compiled into a wheel, where it carries a CycloneDX list of that."""
    lists = [file for file in distribution.files or [] if file.name.endswith((".cdx.json", ".cyclonedx.json"))]
    lines = set()
    for file in lists:
        for part in json.loads(_read(Path(file.locate()))).get("components", []):
            if terms := [entry["expression"] for entry in part.get("licenses", []) if "expression" in entry]:
                lines.add(f"  {part['name']} {part.get('version', '')}: {', '.join(terms)}")
    return sorted(lines)


def describe(distribution: metadata.Distribution) -> str:
    fields, texts = distribution.metadata, _licence_texts(distribution)
    stated = fields.get_all("License-Expression") or ([] if texts else fields.get_all("License") or [])
    if not (stated or texts):
        sys.exit(f"{distribution.name} would be shipped, but states no licence.")
    parts = [f"Licence: {terms}" for terms in stated] + [f"[{name}]\n{text}" for name, text in texts]
    if components := _components(distribution):
        parts.append("\n".join(["Components:", *components]))
    return "\n\n".join(parts)


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (file := Path(folder, "LICENSE.txt")).exists():
            return _read(file)
    sys.exit(f"The Python in {sys.base_prefix} has no LICENSE.txt to ship. Build with another Python.")


def _system_library(file: Path) -> str:
    if shutil.which("dpkg-query"):
        owners = subprocess.run(["dpkg-query", "-S", f"*/{file.name}"], capture_output=True, text=True, check=False)
        for line in owners.stdout.splitlines():
            if (notice := Path("/usr/share/doc", line.partition(":")[0], "copyright")).exists():
                return _read(notice)
    print(f"Warning: no licence text was found for {file}. Add it before passing this build on.", file=sys.stderr)
    return "Taken unchanged from the system that built this application."


def _sections(sources: set[Path]) -> Iterator[tuple[str, str]]:
    yield f"Python {platform.python_version()}", _python_licence()
    for distribution in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        is_frozen = any(Path(file.locate()) in sources for file in distribution.files or [])
        if is_frozen and distribution.name != "pdldr":
            yield f"{distribution.name} {distribution.version}", describe(distribution)
    yield "Qt", "\n\n".join([_QT_NOTICE, *map(_read, _QT_LICENCES)])
    for file in sorted(sources):
        if ".so." in file.name and not file.is_relative_to(sys.prefix) and not file.name.startswith("libpython"):
            yield file.name, _system_library(file)


def write_licences(sources: Iterable[str], path: Path) -> None:
    sections = list(_sections({Path(source) for source in sources}))
    index = "\n".join(["PDLDR holds the following software, each under its own licence.", "", *dict(sections)])
    rule = "=" * 100
    body = (f"{rule}\n{title}\n{rule}\n\n{text.strip()}\n" for title, text in sections)
    path.write_text("\n\n".join([index, *body]), encoding="utf-8")
