"""A report in the writing: it numbers the sections, figures, tables and references as they are added."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pdldr_core.common.checks import Check
from pdldr_core.wording.parts import Section, TextTable, glossary, is_numeric
from pdldr_core.wording.report.equations import Formula
from pdldr_core.wording.report.on_paper import on_paper
from pdldr_core.wording.report.references import Citations
from pdldr_gui.export.report.blocks import ERROR, QUIET, WARNING, WASH, Align, Block, Cell, Figures, Grid, Text
from pdldr_gui.figures.model import Figure

SEVERITY_COLOURS = {"grave": ERROR, "caution": WARNING, "note": QUIET}
# Longer cells could make a row taller than the page.
_LONGEST_CELL, _LONGEST_ENTRY = 300, 2000
_WIDE_FIGURE_HEIGHT = 180.0
# How many digits fit across the page in a table, in the widest of the fonts.
_LINE_CHARACTERS = 102


def clipped(text: str, most: int, mark: str = "…") -> str:
    """On one line, and cut off with the `mark` if it has more than `most` characters."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[:most].rstrip() + mark


def entries(rows: Iterable[tuple[str, str]], share: float = 0.17, is_ruled: bool = True) -> Grid:
    """Labels beside their texts. `share` is the labels' share of the width."""
    cells = [
        [Cell((Text(label, "label"),)), Cell((Text(clipped(text, _LONGEST_ENTRY), "cell"),))] for label, text in rows
    ]
    return Grid(cells, (share, 1 - share), is_ruled=is_ruled, padding=2.5 if is_ruled else 1.5)


def check_list(checks: Iterable[Check], most: int = _LONGEST_ENTRY) -> Grid:
    """Each check beside its grade, cut off after `most` characters."""
    rows = [
        [
            Cell((Text(check.severity.capitalize(), "label", SEVERITY_COLOURS[check.severity]),)),
            Cell((Text(clipped(on_paper(check.text), most), "cell"),)),
        ]
        for check in checks
    ]
    return Grid(rows, (0.1, 0.9))


def _is_number(cell: str) -> bool:
    return is_numeric(re.sub("never|unlimited|to failure|yes| to ", "", cell))


def _in_parts(table: TextTable) -> list[TextTable]:
    """The table, or its left and its right half if its numbers would not fit one line. Both name their rows."""
    widest = [
        min(max(len(word) for cell in column for word in cell.split() or [""]), 20)
        for column in zip(*table, strict=True)
    ]
    if sum(widest) + 2 * len(widest) <= _LINE_CHARACTERS:
        return [table]
    names = 2 if table[0][1] == "Rule" else 1
    middle = (names + len(widest)) // 2
    return [[row[:middle] for row in table], [row[:names] + row[middle:] for row in table]]


def _data_grid(table: TextTable) -> Grid:
    aligns: list[Align] = ["right" if all(map(_is_number, cells)) else "left" for _, *cells in zip(*table, strict=True)]
    header = [
        Cell((Text(clipped(name, 80), "label", align=align),), WASH)
        for name, align in zip(table[0], aligns, strict=True)
    ]
    rows = [
        [
            Cell((Text(clipped(cell, _LONGEST_CELL), "cell", align=align),))
            for cell, align in zip(row, aligns, strict=True)
        ]
        for row in table[1:]
    ]
    return Grid([header, *rows], has_header=True)


class Draft:
    """The blocks so far. Text that goes through `section` is the window's, and is first made fit for paper."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.citations = Citations()
        self._sections = self._appendices = self._figures = self._tables = 0
        self._explained: set[str] = set()

    def take(self) -> list[Block]:
        """Hand over the blocks so far. The numbering goes on."""
        blocks, self.blocks = self.blocks, []
        return blocks

    def heading(self, title: str) -> None:
        """Start a numbered section."""
        self._sections += 1
        self.blocks.append(Text(f"{self._sections}  {title}", "heading", with_next=True))

    def appendix(self, title: str) -> None:
        """Start a lettered section."""
        self._appendices += 1
        self.blocks.append(Text(f"Appendix {chr(ord('@') + self._appendices)}  {title}", "heading", with_next=True))

    def subheading(self, title: str) -> None:
        """Start a part of a section."""
        self.blocks.append(Text(title, "subheading", with_next=True))

    def paragraph(self, text: str) -> None:
        """Add running text, unless it is empty."""
        self.blocks += [Text(line) for line in text.splitlines() if line.strip()]

    def formula(self, formula: Formula | None, *more_lines: str) -> None:
        """Add equations with the sentence that leads to them; nothing for a model that has none."""
        if formula:
            self.blocks.append(Text(f"{formula.lead}{self.citations.cite(*formula.references)}:", with_next=True))
            *lines, last = *formula.lines, *more_lines
            self.blocks += [*(Text(line, "equation", with_next=True) for line in lines), Text(last, "equation")]

    def table(self, title: str, table: TextTable, most: int | None = None, rest: str = "") -> None:
        """Add a numbered table of at most `most` rows. `rest` says where the others are."""
        self._tables += 1
        if most is not None and len(table) - 1 > most:
            title, table = f"{title}: the first {most:,} of {len(table) - 1:,} rows. {rest}".strip(), table[: most + 1]
        self.blocks.append(Text(title, "caption", bold=True, with_next=True, counted=("Table", self._tables)))
        # Each heading is explained below the first table that has it.
        headings = {heading.partition(" (")[0]: heading for heading in table[0]}
        terms = glossary([heading for term, heading in headings.items() if term not in self._explained])
        self._explained.update(headings)
        self.blocks += [replace(_data_grid(part), with_next=bool(terms)) for part in _in_parts(table)]
        self.blocks += [Text(terms, "small")] if terms else []

    def section(self, section: Section | None, most: int | None = None, rest: str = "") -> None:
        """Add one of the window's sections: its text, and its table under its title."""
        if section and section.table:
            self.blocks += [Text(on_paper(section.text), with_next=True)] if section.text else []
            self.table(section.title, section.table, most, rest)
        elif section:
            self.subheading(section.title)
            self.paragraph(on_paper(section.text))

    def numbered(self, figures: list[Figure]) -> Figures:
        """The figures as one row, their titles and captions moved from the picture to the text below it."""
        captions = []
        for figure in figures:
            self._figures += 1
            text = f"{clipped(figure.title, 160).rstrip('.')}. {figure.caption}".strip()
            captions.append(Text(text, "caption", counted=("Figure", self._figures)))
        row = Figures([replace(figure, title="", caption="") for figure in figures], captions)
        return replace(row, height=_WIDE_FIGURE_HEIGHT) if len(figures) == 1 else row

    def figures(self, *figures: Figure | None, shows: str = "") -> None:
        """Add those that exist, two to a row. With `shows`, a sentence first says that they show it."""
        found = [figure for figure in figures if figure]
        if found and shows:
            first, last = self._figures + 1, self._figures + len(found)
            names = f"Figures {first} {'and' if last == first + 1 else 'to'} {last} show"
            self.blocks.append(Text(f"{f'Figure {first} shows' if first == last else names} {shows}.", with_next=True))
        self.blocks += [self.numbered(found[index : index + 2]) for index in range(0, len(found), 2)]


def words_of(blocks: Iterable[Block]) -> Iterator[str]:
    """All the text of these blocks, for the glossary to explain."""
    for block in blocks:
        match block:
            # The letter of an appendix is no symbol.
            case Text() if block.style != "heading":
                yield block.text
            case Grid():
                yield from (text.text for row in block.rows for cell in row for text in cell.texts)
            case Figures():
                yield from (caption.text for caption in block.captions)
                yield from (text for figure in block.figures for text in figure.texts)


def without_layers(figure: Figure | None, named: str) -> Figure | None:
    """The figure without the layers whose names match this pattern."""
    return figure and replace(figure, layers=[layer for layer in figure.layers if not re.search(named, layer.name)])
