"""The one number parser for cells, fields and files. It never consults the system's locale."""

import math
import re
from typing import Literal

from pdldr_core.common.errors import InputError

DecimalMark = Literal[".", ","]

_NUMBER = re.compile(r"([+-]?) ?([0-9.,][0-9., ]*?) ?(?:[eE]([+-]?[0-9]{1,3}))? ?([kKM]?)")
_LOOKALIKES = str.maketrans("\u00a0\u202f\u2009'’−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "     --0123456789")
# As in 1.2×10^5 or 1,2·10⁵.
TIMES_TEN = r" ?[x×·*] ?10(?:\^|(?=[⁻⁰¹²³⁴-⁹]))"
_SUFFIX_EXPONENT = {"": 0, "k": 3, "K": 3, "M": 6}
_ONE_GROUP = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_DIGITS = {
    point: re.compile(rf"(?:[1-9][0-9]{{0,2}}([{group} ])[0-9]{{3}}(?:\1[0-9]{{3}})*|[0-9]*)(?:[{point}][0-9]*)?")
    for point, group in ((".", ","), (",", "."))
}
_LONGEST = 64


def parse_number(text: str, decimal: DecimalMark | None = None, *, count: bool = False) -> float:
    """Read 1.2e5, 120,000, 120 000, 120k, 331,5 or 1.284.500.

    Without `decimal`, the text decides. Where both readings fit, a comma groups (120,000) and a point is
    a decimal point (0.250, 1.250), except in a `count` of cycles, where 118.400 is refused as ambiguous.
    """
    if text.isascii() and text.isdigit() and len(text) < _LONGEST:
        return float(text)
    shown = text.strip()[:_LONGEST]
    match = _match(text)
    marks = _possible_marks(match[2]) if match else []
    if match is None or not marks:
        raise InputError(f"“{shown}” is not a number.", "Write it like 120000, 120,000, 1.2e5 or 120k.")
    sign, digits, exponent, suffix = match.groups()
    if decimal is not None and decimal not in marks:
        raise InputError(f"“{shown}” does not fit the decimal mark “{decimal}”.", "Correct the value or the mark.")
    if decimal is None and _ONE_GROUP.fullmatch(digits):
        scaled = bool(exponent or suffix)
        if ("," in digits and scaled) or ("." in digits and count and not scaled):
            whole, fraction = digits[:-4], digits[-3:]
            raise InputError(
                f"“{shown}” is ambiguous: the mark may group thousands or start decimals.",
                f"Write {whole}{fraction} or {whole}.{fraction}0.",
            )
    mark = decimal or marks[0]
    plain = re.sub(r"[ ,]" if mark == "." else r"[ .]", "", digits).replace(",", ".")
    value = float(f"{sign}{plain}e{int(exponent or 0) + _SUFFIX_EXPONENT[suffix]}")
    if not math.isfinite(value):
        raise InputError(f"“{shown}” is too large.", "Check its exponent.")
    return value


def parse_cycles(text: str, decimal: DecimalMark | None = None) -> tuple[float, bool]:
    """Read a count of cycles, and whether a sign on it (>1e7, 1e7+) marks a run-out."""
    text = text.strip()
    bare = text.removeprefix(">=").removeprefix(">").removeprefix("≥").removesuffix("+")
    return parse_number(bare, decimal, count=True), bare != text


def parse_whole(text: str) -> int:
    """A whole number; plain digits keep all their precision, which a seed needs."""
    if re.fullmatch(r"[0-9]{1,30}", text.strip()):
        return int(text)
    value = parse_number(text, count=True)
    if not value.is_integer():
        raise InputError(f"“{text.strip()}” is not a whole number.", "Round it.")
    return int(value)


def proven_decimal_mark(text: str) -> DecimalMark | None:
    """The decimal mark, if only one reading of the text is a number."""
    match = _match(text.strip().lstrip(">=≥").removesuffix("+"))
    marks = _possible_marks(match[2]) if match else []
    return marks[0] if len(marks) == 1 else None


def could_group(text: str) -> bool:
    """Whether the text has one mark, which may as well group thousands as start decimals."""
    match = _match(text.strip().lstrip(">=≥").removesuffix("+"))
    return match is not None and _ONE_GROUP.fullmatch(match[2]) is not None


def _match(text: str) -> re.Match[str] | None:
    text = text.strip()
    # A raised digit is an exponent only after "×10": 10⁷ must not become 107.
    if len(text) > _LONGEST or re.search("[0-9][⁻⁰¹²³⁴-⁹]", text := re.sub(TIMES_TEN, "e", text)):
        return None
    return _NUMBER.fullmatch(text.translate(_LOOKALIKES))


def _possible_marks(digits: str) -> list[DecimalMark]:
    if not digits.strip("., "):
        return []
    marks: tuple[DecimalMark, ...] = (".", ",")
    return [mark for mark in marks if _DIGITS[mark].fullmatch(digits)]
