"""The project file: one JSON document, data only."""

import json
import math
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError, located
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.io.files import read_bytes, write_bytes
from pdldr_core.io.migrations import FORMAT_VERSION, migrated
from pdldr_core.study.description import Study
from pdldr_core.study.normalising import study_of
from pdldr_core.study.specimens import Specimen

SUFFIX = ".pdldr"
# A value that takes more characters than this is spread over several lines.
_LONGEST_LINE = 110
# Specimens encoded at a time: other threads can run only between batches.
_BATCH = 2000
_LONGEST_LISTS = {"specimens": limits.MAX_ROWS, "lives": limits.MAX_LEVELS, "level_groups": limits.MAX_LEVELS}
_DAMAGED = "Correct it in a text editor, or open a backup."


@dataclass(frozen=True)
class Project:
    """What a project file holds: the study, and the JSON results of its last run if they were saved with it."""

    study: Study
    last_results: dict[str, Any] | None = None


def load_project(path: Path) -> Project:
    """Read a project of this or any earlier format. An `InputError` names the file and the place in it."""
    with located(path):
        return decode_project(read_bytes(path))


def save_project(project: Project, path: Path, monitor: Monitor = SILENT) -> None:
    """Write the project in the current format, replacing the file only once it is whole."""
    write_project(encode_project(project, monitor), path)


def write_project(content: bytes, path: Path) -> None:
    """Write what `encode_project` gave, unless it is too large for `load_project` to read back."""
    if len(content) > limits.MAX_FILE_BYTES:
        raise InputError(f"{path}: The project would be too large to open again. Remove rows or shorten notes.")
    write_bytes(path, content)


def decode_project(content: bytes) -> Project:
    """The project in these bytes, migrated to the current format and checked against the schema."""
    document = _parse(content)
    if not isinstance(document, dict):
        raise InputError("This is not a PDLDR project, which is one JSON object. Choose another file.")
    document = migrated(document)
    last_results = document.pop("last_results", None)
    if not isinstance(last_results, dict | None):
        raise InputError("last_results: It must be an object. Remove the key.")
    for key, most in _LONGEST_LISTS.items():
        if isinstance(document.get(key), list) and len(document[key]) > most:
            raise InputError(f"{key}: There are more than {most:,} entries. Remove some.")
    try:
        study = study_of(document)
        # A lone surrogate escape parses, but could be neither shown nor saved.
        msgspec.json.encode([study, last_results])
    except (UnicodeError, RecursionError):
        raise InputError(f"The project holds broken text or is nested too deeply. {_DAMAGED}") from None
    return Project(study=study, last_results=last_results)


def _parse(content: bytes) -> Any:
    """Strict JSON: no key twice, no NaN or infinity, and no nesting that could exhaust the memory."""
    if content.count(b"{") + content.count(b"[") > 2 * limits.MAX_ROWS:
        raise InputError(f"It has too many entries, or is nested too deeply, to be a project. {_DAMAGED}")
    try:
        return json.loads(
            content,
            object_pairs_hook=_unique_keys,
            parse_float=_finite,
            parse_constant=_finite,
            parse_int=_whole,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: The project is damaged ({error.msg}). {_DAMAGED}") from None
    except UnicodeDecodeError:
        raise InputError("This is not UTF-8 text, so it is damaged or not a project. Save it as UTF-8.") from None
    except RecursionError:
        raise InputError(f"It is nested too deeply to be a project. {_DAMAGED}") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"{key[:60]}: This key is given twice. Remove one.")
    return entries


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise InputError(f"“{text[:30]}” is not a finite number. Correct it; an open end of a support is null.")
    return value


def _whole(text: str) -> int | float:
    """An integer, unless it is so long that it can only be meant as a float."""
    return int(text) if len(text) < 25 else _finite(text)


def encode_project(project: Project, monitor: Monitor = SILENT) -> bytes:
    """The project as UTF-8 JSON laid out for people to read, with the specimens last and one to a line."""
    document: dict[str, Any] = {"format_version": FORMAT_VERSION} | msgspec.structs.asdict(project.study)
    specimens = document.pop("specimens")
    entries = msgspec.to_builtins(document | {"last_results": project.last_results})
    lines = [f'  "{key}": {_layout(value, "  ")}' for key, value in entries.items() if value not in (None, "", (), {})]
    # Joined only once, since each copy of a large table holds up the window.
    pieces = [("{\n" + ",\n".join(lines)).encode()]
    for start in monitor.through(range(0, len(specimens), _BATCH), every=1):
        pieces.append(b",\n    " if start else b',\n  "specimens": [\n    ')
        pieces.append(_specimen_lines(specimens[start : start + _BATCH]))
    pieces.append(b"\n  ]\n}\n" if specimens else b"\n}\n")
    return b"".join(pieces)


def _specimen_lines(specimens: tuple[Specimen, ...]) -> bytes:
    """One a line, so that a diff shows which changed. A line break in text is escaped, so all others are layout."""
    text = msgspec.json.format(msgspec.json.encode(specimens), indent=1)
    # Indented by one space a level, the fields of each specimen are pulled back up onto its line.
    for indented, joined in ((b",\n  ", b", "), (b"\n  ", b""), (b"\n }", b"}"), (b"\n ", b"\n    ")):
        text = text.replace(indented, joined)
    return text[1:-1].strip()


def _layout(value: Any, indent: str) -> str:
    """On one line where that fits, otherwise an entry a line."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if len(line) <= _LONGEST_LINE or not isinstance(value, dict | list | tuple):
        return line
    inner = indent + "  "
    if isinstance(value, dict):
        entries = [f"{json.dumps(key)}: {_layout(item, inner)}" for key, item in value.items()]
    else:
        entries = [_layout(item, inner) for item in value]
    opening, closing = line[0], line[-1]
    body = f",\n{inner}".join(entries)
    return f"{opening}\n{inner}{body}\n{indent}{closing}"


def is_project(path: Path) -> bool:
    """By its suffix, or by how it starts, so that a renamed or backed-up project opens too."""
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            return re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"', stream.read(64)) is not None
    except OSError:
        return False
