"""What a report holds, as plain data, and its look. Both the PDF and the .docx are made from this.

Lengths are in points. No text of the user's is ever parsed.
"""

import re
from dataclasses import dataclass, field
from typing import Literal

from pdldr_gui.figures.model import Figure

INK, QUIET, ACCENT, WHITE = "#1B1F24", "#59626C", "#0B5A8F", "#FFFFFF"
GOOD, WARNING, ERROR = "#17692F", "#8A5300", "#B3261E"
RULING, WASH = "#CDD3DA", "#EFF3F7"

SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 54.0, 54.0, 54.0
# From the paper's edge to the notice above the page, and to the line below it.
HEADER_DISTANCE, FOOTER_DISTANCE = 27.0, 30.0
# Within a cell: at either side, and above and below.
CELL_SIDE, CELL_ABOVE = 4.0, 2.5
GAP_AFTER_BLOCK = 7.0
LOGO_WIDTH, LOGO_HEIGHT = 140.0, 36.0

StyleName = Literal[
    "title",
    "long title",
    "heading",
    "subheading",
    "body",
    "equation",
    "caption",
    "small",
    "cell",
    "label",
    "question",
    "number",
]
Align = Literal["left", "right", "centre"]


@dataclass(frozen=True)
class Style:
    """The type of a paragraph, and the space around it. Within a cell, there is no such space."""

    size: float
    bold: bool = False
    colour: str = INK
    before: float = 0
    after: float = 0
    indent: float = 0

    @property
    def line(self) -> float:
        """From one line to the next."""
        return 1.32 * self.size


STYLES: dict[StyleName, Style] = {
    "title": Style(18, True, before=8, after=7),
    "long title": Style(12.5, True, before=8, after=7),
    "heading": Style(12.5, True, ACCENT, before=12, after=5),
    "subheading": Style(9.5, True, before=5, after=3),
    "body": Style(9, after=5),
    "equation": Style(9, after=4, indent=18),
    "caption": Style(7.5, before=3, after=3),
    "small": Style(7, colour=QUIET, after=6),
    "cell": Style(8),
    "label": Style(7.5, True, QUIET),
    "question": Style(11, True, before=4, after=6),
    "number": Style(20, True),
}


@dataclass(frozen=True)
class Text:
    """A paragraph. `colour` and `bold` overrule its style, and `with_next` keeps it on the page of what follows."""

    text: str
    style: StyleName = "body"
    colour: str = ""
    bold: bool = False
    align: Align = "left"
    with_next: bool = False
    # For a caption, "Figure" or "Table" and its number, which stand before the text.
    counted: tuple[str, int] | None = None

    @property
    def full(self) -> str:
        """All that it shows."""
        return f"{self.counted[0]} {self.counted[1]}. {self.text}" if self.counted else self.text

    def runs(self, words: str) -> list[tuple[str, bool]]:
        """Some of its words in pieces, each with whether it is raised. Only an equation has exponents, as in a^{b}."""
        pieces = re.split(r"\^\{(.*?)\}", words) if self.style == "equation" else [words]
        return [(piece, index % 2 == 1) for index, piece in enumerate(pieces)]


@dataclass(frozen=True)
class Cell:
    """Paragraphs one below the other, on a background of the colour `fill`, if any."""

    texts: tuple[Text, ...]
    fill: str = ""


@dataclass(frozen=True)
class Grid:
    """A table. A row is never split between pages.

    Attributes:
        shares: Each column's share of the page's width; None to go by the content.
        has_header: Whether the first row is a header, to be repeated on each page.
        is_ruled: Whether a line runs below each row.
        padding: The space above and below the text of a cell.
        with_next: Whether its last row stays on the page of what follows.
    """

    rows: list[list[Cell]]
    shares: tuple[float, ...] | None = None
    has_header: bool = False
    is_ruled: bool = True
    padding: float = CELL_ABOVE
    with_next: bool = False

    @property
    def stays_whole(self) -> bool:
        """Whether it is so short a table of numbers that it moves to the next page rather than break."""
        return self.has_header and len(self.rows) <= 10


@dataclass(frozen=True)
class Figures:
    """One figure across the page, or two side by side, each above its caption. `height` is that of the figures."""

    figures: list[Figure]
    captions: list[Text]
    height: float = 190.0


@dataclass(frozen=True)
class Masthead:
    """The top of page 1: text at the left, the logo at the right if there is one, and a line below."""

    texts: tuple[Text, ...]
    logo: bytes


@dataclass(frozen=True)
class Signatures:
    """A line to sign on for each of the `roles`, side by side, with the text that stands below it."""

    roles: tuple[str, ...]
    room: float = 34.0


Block = Text | Grid | Figures | Masthead | Signatures


@dataclass(frozen=True)
class Cover:
    """Page 1, before it is fitted to the paper.

    Attributes:
        top: From the masthead to the answer.
        figure: It takes the height that is left.
        checks: The ways to show the checks, from the fullest to the briefest. Each says what it leaves out.
        complete: How many of those ways show every grave check.
    """

    top: list[Block]
    figure: Figures | None
    checks: list[list[Block]]
    complete: int
    signatures: Signatures


@dataclass(frozen=True)
class ReportContent:
    """The whole report. `notice` stands above every page, and `footer` below it, beside the page's number."""

    title: str
    author: str
    paper: str
    notice: str
    footer: str
    cover: Cover
    body: list[Block]
    appendices: list[Block] = field(default_factory=list)


# Control characters and halves of a surrogate pair, which neither XML nor a font has a place for.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with a space for each character that cannot be shown."""
    return _UNPRINTABLE.sub(" ", text)
