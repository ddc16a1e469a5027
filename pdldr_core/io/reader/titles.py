"""What the rows above each table of a sheet call it."""

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_date
from pdldr_core.io.reader.header_rows import find_header, texts_of
from pdldr_core.io.reader.model import Row

_LONGEST = 80


def titles_of(tables: list[list[Row]]) -> list[str]:
    """For each table, the lines above it that name a material or condition; or else the line nearest to it.

    Lines that all the tables share, and dates, tell none from another.
    """
    above = [_lines_above(rows) for rows in tables]
    shared = set(above[0]).intersection(*above[1:]) if len(tables) > 1 else set()
    own = [[line for line in lines if line not in shared] for lines in above]
    # The first table also has the title of the whole sheet above it.
    depth = max(map(len, own[1:]), default=0) or len(own[0])
    titles = []
    for lines in own:
        naming = [line for line in lines[-depth:] if vocabulary.SERIES.search(vocabulary.plain(line))]
        titles.append(", ".join(naming or lines[-1:])[:_LONGEST])
    return titles


def _lines_above(rows: list[Row]) -> list[str]:
    if not rows:
        return []
    header = find_header(rows)
    lines = [list(dict.fromkeys(filter(None, texts_of(row)))) for row in rows[: header.index]]
    return [
        " ".join(texts)
        for texts in lines
        if texts and not any(map(is_date, texts)) and not vocabulary.PAPERWORK.match(vocabulary.plain(texts[0]))
    ]
