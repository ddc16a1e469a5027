"""How two installations' outputs differ."""

import json
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

# These hold dates or generated names, so only their kind is checked.
_SIGNATURES = {".pdf": b"%PDF-", ".svg": b"<svg"}
_CHECKSUM = re.compile(rb"\t\w+")


def json_differences(expected: object, found: object, place: str = "") -> Iterator[str]:
    """Exact: the same libraries on the same machine owe the same digits."""
    if isinstance(expected, dict) and isinstance(found, dict):
        for key in sorted(expected.keys() | found.keys()):
            if key in expected and key in found:
                yield from json_differences(expected[key], found[key], f"{place}/{key}")
            else:
                yield f"{place}/{key} is {'missing' if key in expected else 'unexpected'}"
    elif isinstance(expected, list) and isinstance(found, list) and len(expected) == len(found):
        for index, (one, other) in enumerate(zip(expected, found, strict=True)):
            yield from json_differences(one, other, f"{place}/{index}")
    elif expected != found:
        yield f"{place} is {found!r}, not {expected!r}"


def files_in(folder: Path) -> set[str]:
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


def pdf_pages(file: Path) -> int:
    return len(re.findall(rb"/Type\s*/Page\b", file.read_bytes()))


def word_text(file: Path) -> str:
    """The text of a .docx, a paragraph to a line and with a mark for each picture; empty for any other file."""
    try:
        with zipfile.ZipFile(file) as archive:
            body = archive.read("word/document.xml").decode()
    except (zipfile.BadZipFile, KeyError):
        return ""
    return re.sub(r"<[^>]*>", "", body.replace("</w:p>", "\n").replace("</w:drawing>", "[picture]"))


def export_differences(expected: Path, found: Path) -> Iterator[str]:
    wanted, present = files_in(expected), files_in(found)
    for name in sorted(wanted ^ present):
        yield f"{name} is {'missing' if name in wanted else 'unexpected'}"
    for name in sorted(wanted & present):
        one, other, suffix = (expected / name).read_bytes(), (found / name).read_bytes(), Path(name).suffix
        if suffix == ".json":
            yield from json_differences(json.loads(one), json.loads(other), name)
        elif suffix in _SIGNATURES:
            if _SIGNATURES[suffix] not in other[:500]:
                yield f"{name} is not of its kind"
            elif pdf_pages(expected / name) != pdf_pages(found / name):
                yield f"{name} has another number of pages"
        elif suffix == ".docx":
            if word_text(expected / name) != word_text(found / name):
                yield f"{name} has another text"
        elif name == ".pdldr-export":
            # Its checksums cover those dates too.
            if _CHECKSUM.sub(b"", one) != _CHECKSUM.sub(b"", other):
                yield f"{name} lists other files"
        elif one != other:
            yield f"{name} differs"
