"""The marks of an xls workbook, from its records (Microsoft's [MS-XLS]) inside a compound file ([MS-CFB])."""

import struct
from collections.abc import Iterator, Sequence

from pdldr_core.io.reader.cells import NOT_CALCULATED
from pdldr_core.io.reader.workbook.marks import Marks, Position

# The types of record.
_FORMULA, _END, _SHEET, _MERGED, _CALCULATED_BY, _BOOLEAN_OR_ERROR, _ROW, _START = (
    0x0006, 0x000A, 0x0085, 0x00E5, 0x01C1, 0x0205, 0x0208, 0x0809,
)  # fmt: skip
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_HIDDEN = 0x20
# The first byte of a formula's result, where that is no number.
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
# A stream shorter than this lies in the short sectors of the root's stream.
_SHORT_STREAM, _SHORT_SECTOR = 4096, 64
_ENTRY = 128


def xls_marks(content: bytes) -> list[Marks]:
    """The marks of every sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    book = list(_records(stream, 0))
    was_calculated = any(kind == _CALCULATED_BY for kind, _ in book)
    starts = [struct.unpack_from("<I", data)[0] for kind, data in book if kind == _SHEET]
    return [_sheet_marks(stream, start, was_calculated) for start in starts]


def _sheet_marks(stream: bytes, start: int, was_calculated: bool) -> Marks:
    marks = Marks()
    is_empty: dict[Position, bool] = {}
    for kind, data in _records(stream, start):
        if kind == _ROW and data[12] & _HIDDEN:
            (row,) = struct.unpack_from("<H", data)
            marks.hidden_rows.append(range(row, row + 1))
        elif kind == _MERGED:
            spans = struct.iter_unpack("<4H", data[2:])
            marks.merged += [((top, left), (bottom, right)) for top, bottom, left, right in spans]
        elif kind == _BOOLEAN_OR_ERROR and data[7]:
            marks.broken[_position(data)] = _ERRORS.get(data[6], "#N/A")
        elif kind == _FORMULA:
            result = data[6] if data[12:14] == b"\xff\xff" else None
            is_empty[_position(data)] = result == _EMPTY_RESULT
            if result == _ERROR_RESULT:
                marks.broken[_position(data)] = _ERRORS.get(data[8], "#N/A")
    # The format cannot say "no result", so a program that does not calculate stores "" for every formula.
    if not was_calculated and all(is_empty.values()):
        marks.broken |= dict.fromkeys(is_empty, NOT_CALCULATED)
    return marks


def _position(data: bytes) -> Position:
    # The format has 256 columns, so the column's second byte is 0.
    row, column = struct.unpack_from("<HB", data)
    return row, column


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """The type and data of each record of the part that starts here, less those of any chart inside it."""
    depth = 0
    while offset + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _START) - (kind == _END)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The stream "Workbook". A compound file keeps streams in sectors, with a table of which follows which."""
    size = 1 << struct.unpack_from("<H", content, 30)[0]
    directory_start, _, _, short_table_start, _, more = struct.unpack_from("<6I", content, 48)
    sectors = _cut(content[size:], size)
    table_sectors = _numbers(content[76:512])
    for _ in sectors:
        if more >= len(sectors):
            break
        *further, more = _numbers(sectors[more])
        table_sectors += further
    table = _numbers(b"".join(sectors[index] for index in table_sectors[: len(sectors)] if index < len(sectors)))
    entries = _cut(_chain(sectors, table, directory_start), _ENTRY)
    names = [entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower() for entry in entries]
    entry = entries[names.index("workbook" if "workbook" in names else "book")]
    start, length = struct.unpack_from("<II", entry, 116)
    if length < _SHORT_STREAM:
        root = _chain(sectors, table, struct.unpack_from("<I", entries[0], 116)[0])
        sectors, table = _cut(root, _SHORT_SECTOR), _numbers(_chain(sectors, table, short_table_start))
    return _chain(sectors, table, start)[:length]


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: Sequence[bytes], table: Sequence[int], index: int) -> bytes:
    """The sectors from this one on. A chain ends at a number beyond the file, and a damaged one cannot loop."""
    parts: list[bytes] = []
    while index < min(len(sectors), len(table)) and len(parts) < len(sectors):
        parts.append(sectors[index])
        index = table[index]
    return b"".join(parts)
