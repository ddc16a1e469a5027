"""Bytes to text: the encoding that a file declares, or else the one under which it makes most sense."""

import codecs
import re
from itertools import islice

from pdldr_core.common.errors import InputError
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import looks_numeric
from pdldr_core.io.reader.model import Notes, Unsettled

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_ENCODINGS = ("cp1252", "mac_roman", "cp850")
# A no-break space counts too, except inside a word, where it is more likely another code page's letter.
_LIKELY_LETTERS = re.compile(r"[äöüßÄÖÜéèêàçñáíóúãõ²°µ±]|(?<![^\W\d])\xa0|\xa0(?![^\W\d])")
_KNOWN_WORDS = (
    vocabulary.STRESS,
    vocabulary.CYCLES,
    vocabulary.UNIT,
    vocabulary.UNBROKEN,
    vocabulary.STATUS,
    vocabulary.MAXIMUM,
)
# A byte that is no UTF-8, as "surrogateescape" keeps it.
_STRAY = re.compile(r"[\udc80-\udcff]")
_FIELD = re.compile(rb'[^\t;|,"\r\n]+')
_CONTROL = re.compile("[\x01-\x08\x0e-\x19\ufffd]")


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 by its look; None for any other text."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    start = content[:2000].rstrip(b"\0")
    odd, even = start[1::2].count(0), start[::2].count(0)
    # In UTF-16, every other byte of Latin text is 0.
    if encoding is None and abs(odd - even) > len(start) // 3:
        return "utf-16-le" if odd > even else "utf-16-be"
    return encoding


def decode(content: bytes, encoding: str | None, notes: Notes) -> str:
    """The text, by the encoding given, else by a byte-order mark, else as UTF-16, UTF-8 or a legacy encoding."""
    encoding = encoding or marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"There is no encoding “{encoding}”.", "Use a name such as utf-8 or cp1252.") from None
    except UnicodeError:
        if encoding:
            raise Unsettled(
                f"It is not {encoding} text. Save it as CSV, or choose its encoding.", flag="--encoding"
            ) from None
        if (mended := _with_stray_bytes(content)) is not None:
            notes.assumed.append("The text is UTF-8 but for a few bytes, which were read as cp1252.")
            return mended
        encoding = likeliest_western_encoding(content)
        notes.assumed.append(f"The text is not UTF-8, and was read as {encoding}.")
        return content.decode(encoding, "replace")
    notes.assumed.append(f"The encoding is {(encoding or 'utf-8').removesuffix('-sig').upper()}.")
    return text


def refuse_nul(text: str) -> None:
    """Refuse text with a NUL byte in it: as a file of another kind, or as a table that is damaged in one place."""
    position = text.find("\0")
    if position < 0:
        return
    start = text[:4000]
    if len(_CONTROL.findall(start)) > len(start) // 50 or text.startswith("%PDF"):
        raise InputError("This is neither text nor a workbook.", "Save the table as CSV, xlsx, xls or ods.")
    row = 1 + max(text.count("\n", 0, position), text.count("\r", 0, position))
    raise InputError(
        "It holds a NUL byte (character 0), as a logger or an interrupted save can leave, so data may be missing.",
        "Check the row in a text editor, and remove the byte.",
        place=f"row {row}",
    )


def _with_stray_bytes(content: bytes) -> str | None:
    """The text, if most of its special characters are UTF-8, as after an edit in another program."""
    text = content.decode("utf-8", "surrogateescape")
    special = len(text) - len(text.encode("ascii", "ignore"))
    if 2 * len(_STRAY.findall(text)) > special:
        return None
    return _STRAY.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def likeliest_western_encoding(content: bytes) -> str:
    """The legacy encoding under which most numbers parse; then most headers are known; then most letters are usual."""
    lines = islice((line for line in content.splitlines() if not line.isascii()), 300)
    fields = [field for line in lines for field in _FIELD.findall(line[:2000]) if not field.isascii()]

    def sense(encoding: str) -> tuple[int, int, int]:
        texts = [field.decode(encoding, "replace") for field in fields]
        numbers = sum(looks_numeric(text.removeprefix("±")) for text in texts)
        known = sum(bool(words.search(vocabulary.plain(text))) for text in texts for words in _KNOWN_WORDS)
        return numbers, known, sum(len(_LIKELY_LETTERS.findall(text)) for text in texts)

    return max(_WESTERN_ENCODINGS, key=sense)
