"""Delimited text: its separator and its rows."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice, pairwise

from pdldr_core.common.errors import InputError
from pdldr_core.common.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.decoding import decode, refuse_nul
from pdldr_core.io.reader.model import Notes, RawCell, ReadOptions, Row, Sheet

# In order of preference: a comma may also be a decimal mark, and a space may group digits.
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "vertical bars", ",": "commas", " ": "spaces"}
# Allowed beyond the limit on specimens, for titles, headers and remarks.
SPARE_ROWS = 1000
# A cell between single spaces: quoted text, or a word with any run-out sign before it and any unit in brackets after.
_WORD = re.compile(r'"[^"]*"(?!\S)|(?:[>≥] ?)?\S+(?: ?[\[(][^\])]*[\])])?')


def read_text(content: bytes, options: ReadOptions, notes: Notes, monitor: Monitor) -> Sheet:
    """The text's rows as one sheet. Its encoding and separator are detected unless `options` give them."""
    text = decode(content, options.encoding, notes).lstrip("\ufeff").rstrip("\x1a\x00")
    refuse_nul(text)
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
        raise InputError(
            f"The row cannot be split ({error}). Check its quotation marks.", place=f"row {number}"
        ) from None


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
