"""Delimited text: its encoding, its separator and its rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.model import Notes, RawCell, ReadOptions, Row, Sheet, Unsettled

# In order of preference: a comma may also be a decimal mark, and a space may group digits.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas", " ": "spaces"}
# Allowed beyond the limit on specimens, for titles, headers and remarks.
SPARE_ROWS = 1000
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_ENCODINGS = ("cp1252", "mac_roman", "cp850")
_LIKELY_LETTERS = re.compile("[äöüßÄÖÜéèêàçñáíóúãõ²°µ±]")
# A cell between single spaces: quoted text, or a word with any run-out sign before it and any unit in brackets after.
_WORD = re.compile(r'"[^"]*"(?!\S)|(?:[>≥] ?)?\S+(?: ?[\[(][^\])]*[\])])?')


def read_text(content: bytes, options: ReadOptions, notes: Notes, monitor: Monitor) -> Sheet:
    """The text's rows as one sheet. Its encoding and separator are detected unless `options` give them."""
    text = _decode(content, options.encoding, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError("This is neither text nor a workbook. Save the table as CSV, xlsx, xls or ods.")
    if max(text.count("\n"), text.count("\r")) > 2 * (MAX_ROWS + SPARE_ROWS):
        raise too_many_rows()
    separator = options.separator
    # Excel lets a first line such as "sep=;" name the separator.
    if declared := re.match(r'"?sep=([^\r\n"])"?(?=[\r\n])', text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _detect_separator(text[:100_000])
    if separator != " " and text.count(separator) > MAX_CELLS:
        raise too_many_cells()
    notes.assumed.append(f"Columns are separated by {SEPARATORS.get(separator, repr(separator))}.")
    rows = []
    for row in monitor.through(_rows(text, separator)):
        rows.append(row)
        if len(rows) > MAX_ROWS + SPARE_ROWS:
            raise too_many_rows()
        if len(row.cells) > MAX_COLUMNS:
            raise too_many_cells()
    return Sheet(name="", rows=rows, separator=separator)


def too_many_rows() -> InputError:
    """The error to raise for a table longer than the limit, be it text, a workbook or pasted."""
    return InputError(f"It has more than {MAX_ROWS:,} rows. Keep one row per specimen, or split the series.")


def too_many_cells() -> InputError:
    """The error to raise for a table wider or larger than the limits."""
    return InputError(
        f"It spans more than {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells. Copy the specimen table to a new file."
    )


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 by its look; None for any other text."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    start = content[:2000]
    # In UTF-16, every other byte of Latin text is 0.
    if encoding is None and start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return encoding


def _decode(content: bytes, encoding: str | None, notes: Notes) -> str:
    """The text, by the encoding given, else by a byte-order mark, else as UTF-16, UTF-8 or a legacy encoding."""
    encoding = encoding or marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding “{encoding}”. Use a name such as utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise Unsettled(
                f"It is not {encoding} text. Save it as CSV, or choose its encoding.", flag="--encoding"
            ) from None
        encoding = likeliest_western_encoding(content[:100_000])
        notes.assumed.append(f"The text is not UTF-8, and was read as {encoding}.")
        return content.decode(encoding, "replace")
    notes.assumed.append(f"The encoding is {(encoding or 'utf-8').removesuffix('-sig').upper()}.")
    return text


def likeliest_western_encoding(start: bytes) -> str:
    """The legacy encoding under which the most bytes become letters that are common in a laboratory's tables."""

    def likely_letters(encoding: str) -> int:
        return len(_LIKELY_LETTERS.findall(start.decode(encoding, "replace")))

    return max(_WESTERN_ENCODINGS, key=likely_letters)


def _detect_separator(start: str) -> str:
    """The separator that best turns the start of the text into rows with numbers in them."""

    def score(separator: str) -> tuple[int, int]:
        """How many rows it splits that then hold a number, and how many it splits at all."""
        try:
            rows = list(islice(_rows(start, separator, strict=False), 300))
        except InputError:
            return 0, 0
        split_rows = [row for row in rows if len(row.cells) > 1]
        with_numbers = [row for row in split_rows if any(map(looks_numeric, row.cells))]
        return len(with_numbers), len(split_rows)

    scores = {separator: score(separator) for separator in SEPARATORS}
    best = max(with_numbers for with_numbers, _ in scores.values())
    # Commas and spaces split numbers too, so they need the header's support and a clear lead.
    for separator in ("\t", ";", "|"):
        if scores[separator][0] and 2 * scores[separator][0] >= best:
            return separator
    return " " if scores[" "] > scores[","] and not _commas_split_header(start) else ","


def _commas_split_header(start: str) -> bool:
    """Whether a line of words has as many commas as the line of numbers below it."""
    lines = [line for line in start.splitlines()[:100] if line.strip()]
    return any(
        re.search(r"[^\W\d]", upper) and upper.count(",") == lower.count(",") > 0 and re.match(r"[\s\"]*\d", lower)
        for upper, lower in pairwise(lines)
    )


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    for number, fields in _fields(text, separator, strict):
        cells: list[RawCell] = [field.strip() for field in fields]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            yield Row(number=number, cells=cells)


def _fields(text: str, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Each record's first line number and its fields. `strict` refuses a quotation mark that is never closed."""
    lines = io.StringIO(text, newline="")
    if separator == " ":
        for number, line in enumerate(lines, 1):
            yield number, _split_at_spaces(line)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            if strict and any(_swallowed_rows(field, separator) for field in fields if "\n" in field or "\r" in field):
                raise csv.Error("a quotation mark is never closed")
            yield number, fields
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number}: The row cannot be split ({error}). Check its quotation marks.") from None


def _split_at_spaces(line: str) -> list[str]:
    # Aligned columns are two spaces apart, which leaves single spaces to the headers and to groups of three digits.
    wide = re.split(r"\s{2,}|\t", line.strip()[:100_000])
    runs_together = any(re.search(r"\d \d{1,2}\b|\d \d{4}|\d [^\W\d]", cell) for cell in wide)
    is_aligned = len(wide) > 1 and not runs_together
    cells = wide if is_aligned else _WORD.findall(line[:100_000].replace("# ", "#", 1))
    return [cell.strip('"') for cell in cells]


def _swallowed_rows(field: str, separator: str) -> bool:
    """Whether a quoted cell holds what look like further rows of the table."""
    return any(sum(map(looks_numeric, line.split(separator))) >= 2 for line in field.splitlines()[1:])
