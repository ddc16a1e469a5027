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
# Stands for a formula whose result the workbook does not hold.
NOT_CALCULATED = "#FORMULA!"
# A spreadsheet's errors in its several languages, such as #REF!, #¡VALOR!, #NV and Err:502, and a column too narrow.
_ERROR = re.compile(r"#[¡¿]?[^\W\d][\w/]{1,14}[!?]|#(?:N/[ADB]|NV|N\.V\.|GETTING_DATA)|#{3,}|(?:Err|Fehler) ?: ?\d{3}")
_DATE = re.compile(r"\d{1,4}([-/.])(?:\d{1,2}|[^\W\d]{3,9})\1\d{2,4}\b|\d{1,2}:\d\d\b|\d{1,2}\.? [^\W\d]{3,9}\.? \d{4}")
# A number with its signs, exponent and k or M; and whatever follows it, as in "5e6+ cycles".
_NUMBER_AND_REST = re.compile(
    r"(?P<number>[>≥=\s]*[-+−]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?(?:\s?[kKM](?![^\W\d]))?\+?)(?P<rest>.*)", re.DOTALL
)
# The 1 in "Level 1 (331 MPa)".
_ORDINAL = re.compile(r"(?<=[^\W\d])[ _]?\d(?=\s*[(\[:=]\s*\d)")
# A number in a header that is no load, as in "Stress (R = 0.1)" or "Cycles at 20 Hz".
_CONDITION = re.compile(r"\b(?:R|K_?t|T)\s*=\s*[-−–]?[\d.,]*\d|[-−]?\d[\d.,]*\s*(?:Hz|rpm|° ?[CF])\b")
# One number, with the words before and after it. The only digit that may follow is that of N/mm2.
_LEVEL = re.compile(r"([^\d]*?)(\d[\d.,]*)\s*([^\d]*(?:mm\^?2\W*)?)")
# As an East Asian keyboard types digits and signs.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
# Longer text is prose, and is not searched for a number.
_LONGEST = 100


def is_empty(cell: RawCell) -> bool:
    """Whether the cell is blank, or holds only a placeholder such as "-" or "n/a"."""
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _PLACEHOLDERS


def is_broken(cell: RawCell) -> bool:
    """Whether the cell is a spreadsheet's error, or a formula without a result."""
    return isinstance(cell, str) and cell.startswith(("#", "Err", "Fehler")) and _ERROR.fullmatch(cell) is not None


def why_broken(cell: RawCell) -> InputError:
    """The error to report for a cell that `is_broken`."""
    if cell == NOT_CALCULATED:
        return InputError(
            "The workbook holds a formula here, but not its result.",
            "Open the workbook in a spreadsheet program, let it calculate, and save it.",
        )
    return InputError(f"“{cell}” is a spreadsheet's error, not a value.", "Correct the formula, or type the value.")


def is_date(text: str) -> bool:
    """Whether the text starts with a date or a time of day."""
    return _DATE.match(text) is not None


def split(text: str) -> tuple[str, str]:
    """The number, and the unit or word after it."""
    if not text.isascii():
        text = text.translate(_FULL_WIDTH)
    if text.isdigit():
        return text, ""
    # Excel keeps a number as text behind an apostrophe or as ="118400".
    text = re.sub(r'^\'|^="(.*)"$', r"\1", text)
    if len(text) >= _LONGEST or re.search(TIMES_TEN, text):
        return text, ""
    parts = _NUMBER_AND_REST.fullmatch(text)
    if parts is None:
        return text, ""
    return parts["number"].strip(), parts["rest"].strip()


def looks_numeric(cell: RawCell) -> bool:
    """Whether the cell is a number under either decimal mark, perhaps with a unit or a run-out's mark after it.

    A broken formula counts too, so that its row is reported and not passed over as a remark.
    """
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()) or is_broken(cell):
        return True
    number, rest = split(cell.strip())
    if rest and not (_is_unit(rest) or _marks_runout(rest) is not None):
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


def _marks_runout(rest: str) -> bool | None:
    """After a count of cycles: True if it marks a run-out, False if it is harmless, None if not understood."""
    if rest in ("→", "->", ">"):
        return True
    words = vocabulary.plain(rest)
    if words in ("cycles", "zyklen", "ciclos"):
        return False
    return vocabulary.outcome_of(rest) if not re.search(r"[\d,;]", rest) else None


def read_load(cell: RawCell, decimal: DecimalMark | None) -> tuple[float, str]:
    """The cell's load, and the unit written with it, if any. It raises `InputError` for what is no number."""
    if not isinstance(cell, str):
        return cell, ""
    number, rest = split(cell.removeprefix("±"))
    if rest and not _is_unit(rest):
        # Left to the parser whole, so that its error quotes the cell.
        return parse_number(cell, decimal), ""
    unit = vocabulary.unit_of(rest) if rest else ""
    return parse_number(number, decimal), unit


def read_cycles(cell: RawCell, decimal: DecimalMark | None) -> tuple[float, bool]:
    """The cell's count, and whether the cell itself marks a run-out. It raises `InputError` for what is no number."""
    if not isinstance(cell, str):
        return cell, False
    number, rest = split(cell)
    marked = _marks_runout(rest) if rest else False
    if marked is None:
        return parse_cycles(cell, decimal)
    value, signed = parse_cycles(number, decimal)
    return value, signed or marked


def level_in(header: str) -> str | None:
    """The load in a header such as "331.5 MPa", "Level 1 (331 MPa)" or "Cycles at S = 280"."""
    text = _ORDINAL.sub("", _CONDITION.sub("", header.replace("²", "^2")))
    parts = _LEVEL.fullmatch(text) if len(text) < _LONGEST else None
    # The 2 in "2Sa (MPa)" is a factor.
    if parts is None or (parts[2] == "2" and vocabulary.measure_of(header)):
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
    """What a column's own values say about the decimal mark.

    `proven` has, for each mark, a cell that is a number only with that mark. `doubtful` is a cell that reads both ways.
    """

    proven: dict[DecimalMark, str]
    doubtful: str | None

    @classmethod
    def of(cls, cells: Iterable[RawCell]) -> "MarkEvidence":
        """The evidence in these cells, with the first example of each kind."""
        proven: dict[DecimalMark, str] = {}
        doubtful = None
        for cell in dict.fromkeys(cells):
            if isinstance(cell, str) and ("." in cell or "," in cell):
                number = split(cell)[0]
                if mark := proven_decimal_mark(number):
                    proven.setdefault(mark, cell)
                elif doubtful is None and could_group(number):
                    doubtful = cell
        return cls(proven=proven, doubtful=doubtful)


def rough_value(cell: RawCell) -> float:
    """The cell's number under whichever decimal mark fits, or 0. It is only good for comparing sizes."""
    for mark in (".", ","):
        try:
            return read_cycles(cell, mark)[0]
        except InputError:
            continue
    return 0.0
