"""Fits page 1 to the paper, and breaks the rest into pages. The PDF and the .docx both follow what is decided here."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetricsF

from pdldr_gui.export.painter import paper_font
from pdldr_gui.export.report.blocks import (
    BOTTOM_MARGIN,
    SIDE_MARGIN,
    STYLES,
    TOP_MARGIN,
    Block,
    Cover,
    Figures,
    Grid,
    ReportContent,
    printable,
)
from pdldr_gui.export.report.options import PAPERS
from pdldr_gui.export.report.strips import UNITS, Strip, strips_of, total_height, with_shares

MOST_PAGES = 6
# Page 1 is set smaller by the first of these factors at which it fits. Down to the third, that is preferred to
# leaving a grave check out.
_COVER_SCALES = (1.0, 0.94, 0.88, 0.8, 0.72, 0.64, 0.56, 0.48, 0.4)
_LEAST_FIGURE, _GREATEST_FIGURE = 165.0, 290.0
# Left free on a page in judging what fits, since a word processor breaks lines a little differently.
_SPARE = 24.0
# Factors on the height of the body's figures, and on all of it. The first pair that keeps it to `MOST_PAGES` is taken.
_BODY_SCALES = ((1.0, 1.0), (0.85, 1.0), (0.85, 0.94), (0.85, 0.88))
# The share of the footer that its text may take, beside the page's number.
FOOTER_SHARE = 0.68

# Each strip with the distance of its top from the upper margin.
Placed = list[tuple[float, Strip]]


@dataclass(frozen=True)
class Page:
    """Its strips are to be drawn at `scale` times their size."""

    strips: Placed
    scale: float


@dataclass(frozen=True)
class Layout:
    """The blocks as they fit, with every width and height decided.

    Attributes:
        width: That of the text, in points.
        height: The same.
        cover: The blocks of page 1, to be set at `cover_scale` times their size. The signatures come last.
        body: The numbered sections, to be set at `body_scale` times their size.
        footer: As much of the footer's text as fits one line.
    """

    width: float
    height: float
    cover: list[Block]
    cover_scale: float
    body: list[Block]
    body_scale: float
    appendices: list[Block]
    footer: str


def _strips(blocks: list[Block], width: float) -> list[Strip]:
    return [strip for block in blocks for strip in strips_of(block, width)]


def _fitted_cover(cover: Cover, width: float, height: float) -> tuple[list[Block], float]:
    """The fullest page 1 that fits, and its scale."""
    complete, incomplete = cover.checks[: cover.complete], cover.checks[cover.complete :]
    trials = [(scale, checks) for scale in _COVER_SCALES[:3] for checks in complete]
    trials += [(_COVER_SCALES[2], checks) for checks in incomplete]
    trials += [(scale, checks) for scale in _COVER_SCALES[3:] for checks in cover.checks[-2:]]
    figure = [replace(cover.figure, height=_LEAST_FIGURE)] if cover.figure else []
    for scale, checks in trials:
        used = total_height(_strips([*cover.top, *figure, *checks, cover.signatures], width / scale))
        if (free := (height - _SPARE) / scale - used) >= 0:
            break
    figure = [replace(row, height=min(row.height + max(free, 0), _GREATEST_FIGURE)) for row in figure]
    return [*cover.top, *figure, *checks, cover.signatures], scale


def _paged(strips: list[Strip], height: float) -> list[Placed]:
    pages: list[Placed] = []
    y = height
    for index, strip in enumerate(strips):
        last = index
        # Strips that belong together move as one, from the first of them.
        while (index == 0 or not strips[index - 1].with_next) and strips[last].with_next and last + 1 < len(strips):
            last += 1
        needed = total_height(strips[index : last + 1]) - strips[last].after
        if y + (needed if needed <= height else strip.before + strip.height) > height:
            pages.append([(0, strip.header)] if strip.header else [])
            y = strip.header.height if strip.header else 0
        else:
            y += strip.before
        pages[-1].append((y, strip))
        y += strip.height + strip.after
    return pages


def _decided(blocks: list[Block], width: float, figure_scale: float) -> list[Block]:
    def decided(block: Block) -> Block:
        if isinstance(block, Figures):
            return replace(block, height=figure_scale * block.height)
        return with_shares(block, width) if isinstance(block, Grid) else block

    return list(map(decided, blocks))


def _fitted_body(blocks: list[Block], width: float, height: float) -> tuple[list[Block], float]:
    """The body and its scale. One that no shrinking brings down to `MOST_PAGES` keeps its size."""
    for figure_scale, scale in _BODY_SCALES:
        body = _decided(blocks, width / scale, figure_scale)
        if 1 + len(_paged(_strips(body, width / scale), (height - _SPARE) / scale)) <= MOST_PAGES:
            return body, scale
    return _decided(blocks, width, 1), 1.0


def lay_out(content: ReportContent) -> Layout:
    """Decide whatever depends on the size of the text."""
    across, up = PAPERS[content.paper]
    width, height = across - 2 * SIDE_MARGIN, up - TOP_MARGIN - BOTTOM_MARGIN
    body, body_scale = _fitted_body(content.body, width, height)
    metrics = QFontMetricsF(paper_font(STYLES["small"].size))
    footer = metrics.elidedText(printable(content.footer), Qt.TextElideMode.ElideRight, UNITS * FOOTER_SHARE * width)
    cover, scale = _fitted_cover(content.cover, width, height)
    return Layout(width, height, cover, scale, body, body_scale, _decided(content.appendices, width, 1), footer)


def pages_of(layout: Layout) -> list[Page]:
    """Page 1, with the signatures at its foot; then the body, and the appendices from a new page."""
    *upper, signatures = _strips(layout.cover, layout.width / layout.cover_scale)
    height = layout.height / layout.cover_scale
    cover = [*_paged(upper, height)[0], (height - signatures.height, signatures)]
    pages = [Page(cover, layout.cover_scale)]
    for blocks, scale in ((layout.body, layout.body_scale), (layout.appendices, 1)):
        pages += [Page(each, scale) for each in _paged(_strips(blocks, layout.width / scale), layout.height / scale)]
    return pages
