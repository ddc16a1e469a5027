"""The plain form in which headers and words are compared."""

import re
import unicodedata
from functools import cached_property, lru_cache

_GREEK = str.maketrans({"σ": " sigma ", "ε": " epsilon ", "τ": " tau ", "δ": " delta ", "∆": " delta ", "×": "x"})
_SUPERSCRIPT_POWER = re.compile("10([⁻⁺]?[³⁴⁵⁶])")
# A word is taken apart if it is made of these pieces alone, one of them a key piece.
_KEY_PIECE = re.compile(
    "cycles|cycle|cyc|stress|smax|smin|fmax|fmin|strain|sigma|force|load|life|reversals|runout|failure|failed|fail|censored"
)
_OTHER_PIECES = (
    "maximum|minimum|max|min|mean|amplitude|amp|range|ratio|peak|upper|lower|level|group|number|num|nominal|total|"
    "fatigue|fracture|count|flag|applied|test|mpa|ksi|kn|log|of|to|is|nb|non|not|no|n|nf|a|m"
)
_PIECES = f"{_KEY_PIECE.pattern}|{_OTHER_PIECES}".split("|")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case, without accents, and with words and numbers set apart by single spaces."""
    text = _SUPERSCRIPT_POWER.sub(r"10^\1", text[:300])
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", text)
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(_GREEK)
    letters = "".join(char for char in decomposed if not unicodedata.combining(char))
    return " ".join(map(_apart, re.findall(r"[^\W\d_]+|\d+|[/^#%]", letters)))


def _apart(word: str) -> str:
    """A header that was written without spaces, such as "ncycles" or "maxstress", with them."""
    # "Mcycles" are millions.
    if len(word) > 30 or word.startswith("mcyc") or not _KEY_PIECE.search(word):
        return word
    return " ".join(_pieces_of(word) or [word])


def _pieces_of(word: str) -> list[str] | None:
    """The pieces that make up the whole word, or None."""
    if not word:
        return []
    for piece in _PIECES:
        if word.startswith(piece) and (rest := _pieces_of(word.removeprefix(piece))) is not None:
            return [piece, *rest]
    return None


class Words:
    """A regular expression that is compiled when first used. Compiling them all would slow every start."""

    def __init__(self, pattern: str) -> None:
        self.pattern = pattern

    @cached_property
    def _compiled(self) -> re.Pattern[str]:
        return re.compile(self.pattern)

    def search(self, text: str) -> re.Match[str] | None:
        """As `re.search`."""
        return self._compiled.search(text)

    def match(self, text: str) -> re.Match[str] | None:
        """As `re.match`."""
        return self._compiled.match(text)

    def fullmatch(self, text: str) -> re.Match[str] | None:
        """As `re.fullmatch`."""
        return self._compiled.fullmatch(text)

    def sub(self, replacement: str, text: str) -> str:
        """As `re.sub`."""
        return self._compiled.sub(replacement, text)


def words(pattern: str) -> Words:
    """The pattern, made to match only whole words of plain text."""
    return Words(rf"(?<![^ ])(?:{pattern})(?![^ ])")
