"""The numbers in a table's cells, with the marks and units that people write beside them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import (
    TIMES_TEN,
    DecimalMark,
    could_group,
    parse_cycles,
    parse_number,
    proven_decimal_mark,
)
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import RawCell

_PLACEHOLDERS = {"", "-", "--", "---", "–", "—", "na", "n/a", "nan", "null", "none"}
_PARTS = re.compile(r"([>≥=\s]*[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?(?:\s?[kKM](?![^\W\d]))?\+?)(.*)", re.DOTALL)
_ORDINAL = re.compile(r"(?<=[^\W\d])[ _]?\d(?=\s*[(\[:=]\s*\d)")
_LEVEL = re.compile(r"([^\d]*?)(\d[\d.,]*)\s*([^\d]*(?:mm\^?2\W*)?)")


def is_empty(cell: RawCell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _PLACEHOLDERS


def split(text: str) -> tuple[str, str]:
    """The number, and the unit or word after it."""
    if text.isdigit():
        return text, ""
    # Excel keeps a number as text behind an apostrophe or as ="118400".
    text = re.sub(r'^\'|^="(.*)"$', r"\1", text)
    parts = _PARTS.fullmatch(text) if len(text) < 100 and not re.search(TIMES_TEN, text) else None
    return (parts[1].strip(), parts[2].strip()) if parts else (text, "")


def looks_numeric(cell: RawCell) -> bool:
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        return True
    number, rest = split(cell.strip())
    if rest and not (_is_unit(rest) or _ends_count(rest) is not None):
        return False
    return proven_decimal_mark(number) is not None or _parses(number)


def _parses(number: str) -> bool:
    try:
        parse_cycles(number, ".")
    except InputError:
        return False
    return True


def _is_unit(text: str) -> bool:
    return vocabulary.UNIT.fullmatch(vocabulary.plain(text)) is not None


def _ends_count(rest: str) -> bool | None:
    """After a count of cycles: True if it marks a run-out, False if it is harmless, None if not understood."""
    if rest in ("→", "->", ">"):
        return True
    words = vocabulary.plain(rest)
    if words in ("cycles", "zyklen", "ciclos"):
        return False
    return vocabulary.outcome_of(rest) if not re.search(r"[\d,;]", rest) else None


def read_load(cell: RawCell, decimal: DecimalMark | None) -> tuple[float, str]:
    """The value and the unit written with it."""
    if not isinstance(cell, str):
        return cell, ""
    number, rest = split(cell.removeprefix("±"))
    if rest and not _is_unit(rest):
        return parse_number(cell, decimal), ""
    return parse_number(number, decimal), vocabulary.unit_of(rest) if rest else ""


def read_cycles(cell: RawCell, decimal: DecimalMark | None) -> tuple[float, bool]:
    """The value, and whether the cell itself marks a run-out."""
    if not isinstance(cell, str):
        return cell, False
    number, rest = split(cell)
    marked = _ends_count(rest) if rest else False
    if marked is None:
        return parse_cycles(cell, decimal)
    value, signed = parse_cycles(number, decimal)
    return value, signed or marked


def level_in(header: str) -> str | None:
    """The load in a header such as "331.5 MPa", "Level 1 (331 MPa)" or "Cycles at S = 280"."""
    text = _ORDINAL.sub("", header.replace("²", "^2"))
    parts = _LEVEL.fullmatch(text) if len(text) < 100 else None
    if parts is None:
        return None
    before, number, after = parts.groups()
    if re.search(r"(=|@|\bat)\s*$", before) or not (before.strip() or after.strip()):
        return number.rstrip(".,")
    # In "σ1 (MPa)" the digit numbers a level; it is no load of 1.
    if before.strip(" ([") and len(number) == 1:
        return None
    has_unit = vocabulary.UNIT.search(vocabulary.plain(after))
    return number.rstrip(".,") if has_unit or vocabulary.STRESS.search(vocabulary.plain(before)) else None


@dataclass(frozen=True)
class MarkEvidence:
    """What a column's own values say about the decimal mark: an example of each reading."""

    proven: dict[DecimalMark, str]
    doubtful: str | None

    @classmethod
    def of(cls, cells: Iterable[RawCell]) -> "MarkEvidence":
        proven: dict[DecimalMark, str] = {}
        doubtful = None
        for cell in dict.fromkeys(cells):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                number = split(cell)[0]
                if mark := proven_decimal_mark(number):
                    proven.setdefault(mark, cell)
                elif doubtful is None and could_group(number):
                    doubtful = cell
        return cls(proven, doubtful)
