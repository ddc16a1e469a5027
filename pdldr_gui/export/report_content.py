"""What a report holds, as plain data. A worker can put it together, since only `page_flow` needs Qt to lay it out."""

from dataclasses import dataclass, field

from pdldr_core.wording.parts import TextTable
from pdldr_gui.figures.model import Figure


@dataclass(frozen=True)
class Heading:
    """`size` is in points. `before` is the height of what must follow on the same page, in tenths of a point."""

    text: str
    size: float
    before: float


@dataclass(frozen=True)
class Paragraph:
    """`size` is in points. With a `bullet`, the text is indented beside it."""

    text: str
    size: float
    bold: bool
    bullet: str


@dataclass(frozen=True)
class Table:
    """The first row is the header, which is repeated on each page."""

    rows: TextTable


@dataclass(frozen=True)
class Figures:
    """Side by side, two to a row."""

    figures: list[Figure]


Block = Heading | Paragraph | Table | Figures


@dataclass
class ReportContent:
    """The blocks in reading order. `footer` and `notice` stand on every page, and `title` names the PDF."""

    title: str
    footer: str
    notice: str
    blocks: list[Block] = field(default_factory=list)

    def heading(self, text: str, size: float = 12, before: float = 700) -> None:
        """Add a heading, which moves to the next page unless `before` tenths of a point fit below it."""
        self.blocks.append(Heading(text, size, before))

    def paragraph(self, text: str, size: float = 9, bold: bool = False, bullet: str = "") -> None:
        """Add text, which wraps and may run on to the next page."""
        self.blocks.append(Paragraph(text, size, bold, bullet))

    def table(self, table: TextTable) -> None:
        """Add a table whose first row is its header. Columns of numbers are set flush right."""
        self.blocks.append(Table(table))

    def figures(self, figures: list[Figure]) -> None:
        """Add figures, two to a row."""
        self.blocks.append(Figures(figures))


def table_height(table: TextTable | None) -> float:
    """What to keep free for a table, in tenths of a point: all of a short one, and the start of a long one."""
    return 125 * (len(table) if table and len(table) <= 30 else 4)
