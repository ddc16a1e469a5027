"""Delimited text of any length. Its start decides how it is written, and pandas then reads it in pieces."""

import codecs
import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pdldr_core.common import limits
from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark, could_group, proven_decimal_mark
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cell_units import line_without_units, number_and_unit
from pdldr_core.io.histories.cells import Grid, is_comment, is_number, is_stamp, is_word
from pdldr_core.io.histories.model import HistoryOptions, check_points
from pdldr_core.io.reader.decoding import likeliest_western_encoding, marked_encoding
from pdldr_core.io.reader.model import RawCell, Row, Unsettled

_START_BYTES, _MOST_ROW_BYTES = 2**19, 50 * 2**20
_HEAD_ROWS, _HEAD_CELLS = 1200, 20_000
_CELLS_AT_A_TIME = 1_000_000
# Stands for the separator of a single column, since no line holds it.
_NONE = "\x1f"
# A cell between spaces: quoted text, or a word with any unit in brackets after it.
_WORD = re.compile(r'"[^"]*"(?!\S)|[\[(][^\])]*[\])]|\S+(?: [\[(][^\])]*[\])])?')


def text_grid(path: Path, options: HistoryOptions) -> Grid:
    """The file as one table. Its encoding, separator and decimal mark are detected unless `options` give them."""
    size = path.stat().st_size
    if size > limits.MAX_HISTORY_TEXT_BYTES:
        cure = "Split it into several histories, or export it as RPC III or TDMS."
        raise InputError(f"It is larger than the limit of {limits.MAX_HISTORY_TEXT_BYTES >> 30} GB for text.", cure)
    with path.open("rb") as stream:
        start = stream.read(_START_BYTES)
    encoding = _encoding(start, options.encoding)
    text = start.decode(encoding, "replace").lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        cure = "Export it as text, as a workbook, or as an RPC III, TDMS or MATLAB file."
        raise InputError("This kind of file cannot be read as a history.", cure)
    if not re.search("[\r\n]", text.strip()) and (grid := _single_row(path, encoding, options.decimal)):
        return grid
    lines = re.split("\r\n|\r|\n", text)
    if size > _START_BYTES and len(lines) > 1:
        lines.pop()
        check_points(0.9 * len(lines) * size / _START_BYTES)
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(' \t\x1a,;"')][:_HEAD_ROWS]
    filled = [line_without_units(line) for _, line in numbered if not re.fullmatch('"?sep=."?', line)]
    separator = _separator(filled, options.decimal)
    head, cells_so_far = [], 0
    for number, line in numbered:
        head.append(Row(number, _split(line, separator)))
        if len(head[-1].cells) > limits.MAX_COLUMNS:
            cure = "Write one column for each channel, and one row for each point."
            raise InputError(f"It has more than {limits.MAX_COLUMNS:,} columns.", cure, place=f"row {number}")
        if (cells_so_far := cells_so_far + len(head[-1].cells)) > _HEAD_CELLS and len(head) > 100:
            break
    decimal = options.decimal or _decimal_mark(head, separator)
    return Grid("", head, decimal, _Text(path, encoding, separator, decimal).frames, is_aligned=separator == " ")


def _single_row(path: Path, encoding: str, decimal: DecimalMark | None) -> Grid | None:
    """A file of one line of numbers, such as a row vector, as a column. None if it is anything else."""
    if path.stat().st_size > _MOST_ROW_BYTES:
        raise InputError(f"It has a line of more than {_MOST_ROW_BYTES >> 20} MB.", "Write the values as a column.")
    line = path.read_bytes().decode(encoding, "replace").strip("\ufeff\x1a\x00[]; ,\t\r\n")
    separator = next((mark for mark in (";", "\t", ", ", " ") if mark in line), ",")
    cells = [cell.strip() for cell in line.split(None if separator == " " else separator)]
    if len(cells) < 4 or re.search("[\r\n]", line) or any(map(is_word, cells[1:_HEAD_ROWS])):
        return None
    head = [Row(number, [cell]) for number, cell in enumerate(cells[:_HEAD_ROWS], 1) if cell]
    mark = decimal or _decimal_mark(head, separator.strip(" "))
    return Grid("", head, mark, partial(_frames_of_column, cells))


def _frames_of_column(cells: list[str], first_row: int, width: int, monitor: Monitor) -> Iterator[Any]:
    """As `Grid.frames`, for a table of one column."""
    import pandas as pd

    for start in range(first_row - 1, len(cells), _CELLS_AT_A_TIME):
        monitor.advance(start / len(cells))
        piece = [cell or None for cell in cells[start : start + _CELLS_AT_A_TIME]]
        yield pd.DataFrame(piece, index=range(start + 1, start + 1 + len(piece)), dtype=object)


def _encoding(start: bytes, given: str | None) -> str:
    if encoding := given or marked_encoding(start):
        try:
            b"a".decode(encoding, "replace")
        except (LookupError, UnicodeError):
            raise InputError(f"There is no encoding “{encoding}”.", "Use a name such as utf-8 or cp1252.") from None
        return encoding
    try:
        # An incremental decoder lets the last character be cut in two.
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeError:
        return likeliest_western_encoding(start)
    return "utf-8"


def _split(line: str, separator: str) -> list[RawCell]:
    line = line[:100_000]
    if separator != " ":
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    elif not any(map(is_number, line.split(maxsplit=3)[:3])) and re.search(r"\S(\s\s|\t)\s*\S", line):
        # Names that are set apart by two spaces may hold single ones.
        fields = re.split(r"\s\s+|\t", line.strip())
    else:
        fields = _WORD.findall(line.strip())
    cells: list[RawCell] = [field.strip().strip('"') for field in fields]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _separator(lines: list[str], decimal: DecimalMark | None) -> str:
    """The first separator that splits most of the last lines into numbers. The first lines may be a long header."""
    last = [line for line in lines[-40:] if re.search(r"\d", line) and not is_comment(line)]

    def lines_of_values(separator: str) -> int:
        rows = [_split(line, separator) for line in last if separator in line.strip(" ") or separator == _NONE]
        return sum(any(map(is_number, row)) and (separator != " " or _are_values(row)) for row in rows)

    counts = {separator: lines_of_values(separator) for separator in ("\t", ";", "|", " ", ",", _NONE)}
    separator = next(each for each, count in counts.items() if 2 * count >= max(counts.values()) or each == _NONE)
    if not any(counts.values()):
        return _NONE
    if separator == "\t" and any(re.search(r"\d +[-+\d]", line) for line in last) and counts[" "] >= counts["\t"]:
        return " " if not any(re.search(r"\d \d{3}(?!\d)|\d \d\d?:", line) for line in last) else separator
    if separator in (",", " ") and counts[_NONE] >= counts[separator]:
        return _NONE if _is_one_column(lines, separator, decimal) else separator
    return separator


def _are_values(cells: list[RawCell]) -> bool:
    """Whether cells between spaces are whole values, and not the pieces of a line that commas separate."""
    return len(cells) > 1 and not any(re.search(r",$|^,|,.*,|\..*,|,[-+]|:.*,", str(cell)) for cell in cells)


def _is_one_column(lines: list[str], separator: str, decimal: DecimalMark | None) -> bool:
    """Whether lines such as "12,5" or "1 250" hold one number each, rather than two."""
    first = next(index for index, line in enumerate(lines) if is_number(line.strip('" ')))
    values = [line.strip() for line in lines[first:] if is_number(line.strip('" '))]
    if first and not is_comment(lines[first - 1]) and separator == "," and len(_split(lines[first - 1], ",")) > 1:
        return False
    if any(separator not in line or re.search(rf"{separator}0\d", line) for line in values):
        return True
    if separator == " " or any(
        is_number(cell) for line in lines[first:] if is_word(line) for cell in _split(line, ",")
    ):
        return False
    if decimal is None and not first:
        raise Unsettled(
            f"row 1: “{values[0]}” may be one number with a decimal comma, or two columns. Choose the decimal mark.",
            flag="--decimal",
        )
    return decimal != "." or bool(first)


def _decimal_mark(head: list[Row], separator: str) -> DecimalMark:
    """The mark that most numbers prove. Where every mark may as well group thousands, only a point is assumed."""
    rows = [row for row in head if not is_comment(row[0])][-300:]
    cells = (number_and_unit(cell)[0] for row in rows for cell in row.cells[:30])
    texts = [str(cell) for cell in cells if not is_stamp(cell) and is_number(cell)]
    marked = [text for text in texts if "." in text or "," in text]
    if proven := Counter(filter(None, map(proven_decimal_mark, marked))):
        return proven.most_common(1)[0][0]
    doubtful = [text for text in marked if could_group(text)]
    if not doubtful:
        return "," if separator == ";" else "."
    has_hundreds = any(re.fullmatch(r"[-+−]?\d{2,3}", text) for text in texts)
    if "." in doubtful[0] and (separator == "," or not has_hundreds):
        return "."
    raise Unsettled(
        f"In “{doubtful[0]}”, the mark may group thousands or start decimals. Choose the decimal mark.",
        flag="--decimal",
    )


@dataclass(frozen=True)
class _Text:
    path: Path
    encoding: str
    separator: str
    decimal: DecimalMark

    def frames(self, first_row: int, width: int, monitor: Monitor) -> Iterator[Any]:
        import pandas as pd  # Slow to import, and the window does not need it to start.

        size = self.path.stat().st_size
        with self.path.open("rb") as raw, io.TextIOWrapper(raw, self.encoding, "replace") as stream:
            if stream.read(1) != "\ufeff":
                stream.seek(0)
            for _ in range(first_row - 1):
                stream.readline()
            number = first_row
            # Whole lines are handed over, so that each row keeps its number, and one odd line spoils only its piece.
            while lines := stream.readlines(8 * _CELLS_AT_A_TIME):
                monitor.advance(raw.tell() / size)
                frame = self._parsed(lines, width)
                if frame is None:
                    rows = [_split(line.strip("\n\x1a\x00"), self.separator) for line in monitor.through(lines)]
                    widest = max(width, *map(len, rows))
                    frame = pd.DataFrame([row + [""] * (widest - len(row)) for row in rows], dtype=object)
                    frame = frame.replace("", None)
                frame.index += number
                number += len(lines)
                yield frame

    def _parsed(self, lines: list[str], width: int) -> Any:
        """The lines by pandas' fast parser; None if they do not fit, as a long remark or an open quote does not."""
        import pandas as pd

        try:
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                frame = pd.read_csv(
                    io.BytesIO("".join(lines).rstrip("\x1a\x00").encode()),
                    sep=r"\s+" if self.separator == " " else self.separator,
                    decimal="." if self.separator == "," else self.decimal,
                    header=None,
                    # One more than there should be, for a separator at the end of each line.
                    names=range(width + 1),
                    index_col=False,
                    skip_blank_lines=False,
                    # Only a blank is taken as one here, so that a row of NaN is not mistaken for an empty row.
                    keep_default_na=False,
                    na_values=[""],
                    skipinitialspace=True,
                    low_memory=False,
                )
        except (ValueError, pd.errors.ParserWarning):
            return None
        is_misread = self.separator == self.decimal == ","
        return frame if len(frame) == len(lines) and not is_misread else None
