"""Which rows under a header are specimens, and which are remarks, repeated headers or totals."""

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, level_in, looks_numeric
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import COUNTS, LOADS, OUTCOMES, Layout, Notes, Role, Row, cell_text

_FILLER = vocabulary.words(r"standard|dev|value|wert|type|padrao|estandar|grand|geometric|log|of|life|cycles")


def specimen_rows(layout: Layout, notes: Notes) -> list[Row]:
    numeric, levels = layout.columns(*LOADS, *COUNTS), layout.columns(Role.LEVEL)
    labels = [column for column, role in enumerate(layout.roles) if role not in (Role.NOTE, *OUTCOMES)]
    kept, skipped, summaries = [], [], []
    for row in _with_runouts_signed(layout, notes):
        texts = [cell for column in labels if isinstance(cell := row[column], str) and cell[:1].isalpha()]
        filled = [column for column in numeric if not is_empty(row[column])]
        has_numbers = any(looks_numeric(row[column]) for column in filled)
        if texts and _is_summary(texts[0]):
            summaries.append(str(row.number))
        elif has_numbers and not _heads_other_levels(row, levels):
            kept.append(row)
        elif filled and all(layout.headers[column].startswith(cell_text(row[column])) for column in filled):
            skipped.append(str(row.number))
        elif has_numbers or {Role.STRESS_1, Role.CYCLES_1} <= {role_of(cell_text(cell)) for cell in row.cells}:
            raise InputError(f"row {row.number}: A second table starts here. Give it its own sheet or file.")
        elif sum(not is_empty(cell) for cell in row.cells) == 1 and vocabulary.UNBROKEN.fullmatch(
            vocabulary.plain(cell_text(row[0]))
        ):
            raise InputError(f"row {row.number}: It seems to head the run-outs. Mark each in a column “run-out”.")
        elif not filled or (len(filled) == 1 and not cell_text(row[filled[0]])[:1].isdigit()):
            skipped.append(str(row.number))
        else:
            kept.append(row)
    if skipped:
        notes.assumed.append(f"Skipped, as they hold no numbers: row {listed(skipped)}.")
    if summaries:
        notes.doubts.append(f"Skipped as means or totals: row {listed(summaries)}.")
    return kept


def _with_runouts_signed(layout: Layout, notes: Notes) -> list[Row]:
    """Run-outs that a footnote explains, or that have a column of cycles to themselves, rewritten with ">"."""
    counts = layout.columns(*COUNTS)
    footnotes = [row for row in layout.sheet.rows[:50] + layout.rows[-20:] if _explains_asterisk(row)]
    headers = {column: vocabulary.plain(layout.headers[column]) for column in layout.columns(Role.IGNORED)}
    apart = [
        column
        for column, text in headers.items()
        if vocabulary.CYCLES.search(text) and vocabulary.UNBROKEN.search(text)
    ]
    if not footnotes and not (apart and len(counts) == 1):
        return layout.rows
    rows, signed = [], 0
    for row in (row for row in layout.rows if row not in footnotes):
        cells = [row[column] for column in range(len(layout.roles))]
        for column in counts:
            if footnotes and cell_text(cells[column]).endswith("*"):
                cells[column], signed = ">" + cell_text(cells[column]).rstrip("* "), signed + 1
            elif apart and is_empty(cells[column]) and looks_numeric(cells[apart[0]]):
                cells[column], signed = ">" + cell_text(cells[apart[0]]), signed + 1
        rows.append(Row(row.number, cells))
    if signed:
        notes.assumed.append(
            f"{plural(signed, 'run-out')} by {'the footnote' if footnotes else layout.column_name(apart[0])}."
        )
    return rows


def _explains_asterisk(row: Row) -> bool:
    text = " ".join(map(cell_text, row.cells))
    return text.startswith("*") and vocabulary.outcome_of(text) is True


def _is_summary(text: str) -> bool:
    words = vocabulary.plain(text)
    rest = vocabulary.SUMMARY.sub("", words)
    return rest != words and not _FILLER.sub("", rest).strip()


def _heads_other_levels(row: Row, levels: list[int]) -> bool:
    cells = [cell for column in levels if isinstance(cell := row[column], str) and not cell.isdigit()]
    return any(level_in(cell) and vocabulary.UNIT.search(vocabulary.plain(cell)) for cell in cells)
