"""The one number parser for cells, fields and files. It never consults the system's locale."""

import math
import re
from typing import Literal

from pdldr_core.common.errors import InputError

DecimalMark = Literal[".", ","]

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?"
    r"(?P<digits>[0-9.,][0-9., ]*?) ?"
    r"(?:[eE](?P<exponent>[+-]?[0-9]{1,3}))? ?"
    r"(?P<suffix>[kKM]?)"
)
# Other spaces and apostrophes become the space that groups digits; true minus signs and raised digits become plain.
_LOOKALIKES = str.maketrans("\u00a0\u202f\u2009'’−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "     --0123456789")
# As in 1.2×10^5 or 1,2·10⁵.
TIMES_TEN = r" ?[x×·*] ?10(?:\^|(?=[⁻⁰¹²³⁴-⁹]))"
_SUFFIX_EXPONENT = {"": 0, "k": 3, "K": 3, "M": 6}
# As in 118.400 or 1,250, where the mark could mean either.
_ONE_GROUP = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LONGEST = 64


def _digits_pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    """Digits that are grouped in threes throughout, by spaces or by the mark, or not at all; and then any decimals."""
    grouped = rf"[1-9][0-9]{{0,2}}(?P<separator>[{grouping} ])[0-9]{{3}}(?:(?P=separator)[0-9]{{3}})*"
    return re.compile(rf"(?:{grouped}|[0-9]*)(?:[{decimal}][0-9]*)?")


_DIGITS = {".": _digits_pattern(decimal=".", grouping=","), ",": _digits_pattern(decimal=",", grouping=".")}


def parse_number(text: str, decimal: DecimalMark | None = None, *, count: bool = False) -> float:
    """Read 1.2e5, 120,000, 120 000, 120k, 331,5 or 1.284.500.

    Without `decimal`, the text decides. Where both readings fit, a comma groups (120,000) and a point is
    a decimal point (0.250, 1.250), except in a `count` of cycles, where 118.400 is refused as ambiguous.
    """
    if text.isascii() and text.isdigit() and len(text) < _LONGEST:
        return float(text)
    shown = text.strip()[:_LONGEST]
    match = _match(text)
    marks = _possible_marks(match["digits"]) if match else []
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
    grouping = "," if mark == "." else "."
    plain = digits.replace(" ", "").replace(grouping, "").replace(",", ".")
    power_of_ten = int(exponent or 0) + _SUFFIX_EXPONENT[suffix]
    value = float(f"{sign}{plain}e{power_of_ten}")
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
    match = _match(_without_runout_sign(text))
    marks = _possible_marks(match["digits"]) if match else []
    return marks[0] if len(marks) == 1 else None


def could_group(text: str) -> bool:
    """Whether the text has one mark, which may as well group thousands as start decimals."""
    match = _match(_without_runout_sign(text))
    return match is not None and _ONE_GROUP.fullmatch(match["digits"]) is not None


def _without_runout_sign(text: str) -> str:
    return text.strip().lstrip(">=≥").removesuffix("+")


def _match(text: str) -> re.Match[str] | None:
    """The sign, digits, exponent and suffix of the text, or None if it has not the form of a number."""
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    text = re.sub(TIMES_TEN, "e", text)
    # A raised digit is an exponent only after "×10": 10⁷ must not become 107.
    if re.search("[0-9][⁻⁰¹²³⁴-⁹]", text):
        return None
    return _NUMBER.fullmatch(text.translate(_LOOKALIKES))


def _possible_marks(digits: str) -> list[DecimalMark]:
    """The decimal marks under which the digits are a well-formed number, the point first."""
    if not digits.strip("., "):
        return []
    marks: tuple[DecimalMark, ...] = (".", ",")
    return [mark for mark in marks if _DIGITS[mark].fullmatch(digits)]
