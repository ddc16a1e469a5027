"""Which rows under a header are specimens, and which are remarks, repeated headers or totals."""

from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty, level_in, looks_numeric
from pdldr_core.io.reader.headers import role_of
from pdldr_core.io.reader.model import COUNTS, LOADS, OUTCOMES, Layout, Notes, Role, Row, cell_text

# Words that may stand beside "mean" or "total" in the label of a summary.
_FILLER = vocabulary.words(r"standard|dev|value|wert|type|padrao|estandar|grand|geometric|log|of|life|cycles")


def specimen_rows(layout: Layout, notes: Notes) -> list[Row]:
    """The rows that are specimens. One that may be, but has bad cells, is kept, so that those get reported."""
    numeric = layout.columns(*LOADS, *COUNTS)
    levels = layout.columns(Role.LEVEL)
    labels = [column for column, role in enumerate(layout.roles) if role not in (Role.NOTE, *OUTCOMES)]
    kept: list[Row] = []
    skipped, summaries, headings = [], [], []
    for row in _with_runouts_signed(layout, notes):
        filled = [column for column in numeric if not is_empty(row[column])]
        has_numbers = any(looks_numeric(row[column]) for column in filled)
        if row.merged and _continues_specimen(row, filled, layout):
            skipped.append(str(row.number))
        elif _is_summary(row, labels):
            summaries.append(str(row.number))
        elif has_numbers and not _heads_other_levels(row, levels):
            kept.append(row)
        elif _repeats_header(row, filled, layout.headers):
            skipped.append(str(row.number))
        elif has_numbers or _is_another_header(row):
            raise InputError(
                "A second table starts here. Give it a header that names its load and cycles, or a sheet of its own.",
                place=f"row {row.number}",
            )
        elif _heads_runouts(row):
            raise InputError(
                "It seems to head the run-outs. Mark each in a column “run-out”.", place=f"row {row.number}"
            )
        elif _is_remark(row, filled):
            if kept and sum(not is_empty(cell) for cell in row.cells) == 1 and (filled or not is_empty(row[0])):
                headings.append(row)
            skipped.append(str(row.number))
        else:
            kept.append(row)
    if inside := [str(row.number) for row in headings if row.number < kept[-1].number]:
        notes.doubts.append(
            f"Words among the specimens were skipped: row {listed(inside)}. If another series starts there, repeat the "
            "header below them."
        )
    if shared := [str(row.number) for row in kept if row.merged and set(row.merged) & set(layout.columns(*COUNTS))]:
        notes.doubts.append(f"The cycles of a merged cell were given to each of its rows: row {listed(shared)}.")
    if skipped:
        notes.assumed.append(f"Skipped, as they hold no numbers of their own: row {listed(skipped)}.")
    if summaries:
        notes.doubts.append(f"Skipped as means or totals: row {listed(summaries)}.")
    return kept


def _continues_specimen(row: Row, filled: list[int], layout: Layout) -> bool:
    """Whether the row's numbers, and any name, all come from cells that are merged with the row above."""
    names = [column for column in layout.columns(Role.NAME) if not is_empty(row[column])]
    return set(filled + names) <= set(row.merged)


def _repeats_header(row: Row, filled: list[int], headers: list[str]) -> bool:
    return bool(filled) and all(headers[column].startswith(cell_text(row[column])) for column in filled)


def _is_another_header(row: Row) -> bool:
    roles = {role_of(cell_text(cell)) for cell in row.cells}
    return {Role.STRESS_1, Role.CYCLES_1} <= roles


def _heads_runouts(row: Row) -> bool:
    """Whether the row holds nothing but a heading such as "Run-outs"."""
    if sum(not is_empty(cell) for cell in row.cells) != 1:
        return False
    return vocabulary.UNBROKEN.fullmatch(vocabulary.plain(cell_text(row[0]))) is not None


def _is_remark(row: Row, filled: list[int]) -> bool:
    """Whether the columns of numbers are blank in this row, or hold just one cell of words."""
    return not filled or (len(filled) == 1 and not cell_text(row[filled[0]])[:1].isdigit())


def _with_runouts_signed(layout: Layout, notes: Notes) -> list[Row]:
    """Run-outs that a footnote explains, or that have a column of cycles to themselves, rewritten with ">"."""
    counts = layout.columns(*COUNTS)
    footnotes = [row for row in layout.sheet.rows[:50] + layout.rows[-20:] if _explains_asterisk(row)]
    headers = {column: vocabulary.plain(layout.headers[column]) for column in layout.columns(Role.IGNORED)}
    runout_columns = [
        column
        for column, text in headers.items()
        if vocabulary.CYCLES.search(text) and vocabulary.UNBROKEN.search(text)
    ]
    if not footnotes and not (runout_columns and len(counts) == 1):
        return layout.rows
    rows, signed = [], 0
    for row in layout.rows:
        if row in footnotes:
            continue
        cells = [row[column] for column in range(len(layout.roles))]
        for column in counts:
            if footnotes and cell_text(cells[column]).endswith("*"):
                cells[column] = ">" + cell_text(cells[column]).rstrip("* ")
                signed += 1
            elif runout_columns and is_empty(cells[column]) and looks_numeric(cells[runout_columns[0]]):
                cells[column] = ">" + cell_text(cells[runout_columns[0]])
                signed += 1
        rows.append(replace(row, cells=cells))
    if signed:
        source = "the footnote" if footnotes else layout.column_name(runout_columns[0])
        notes.assumed.append(f"{plural(signed, 'run-out')} by {source}.")
    return rows


def _explains_asterisk(row: Row) -> bool:
    text = " ".join(map(cell_text, row.cells))
    return text.startswith("*") and vocabulary.outcome_of(text) is True


def _is_summary(row: Row, labels: list[int]) -> bool:
    """Whether the row's first words, in the columns that may label it, are only "Mean", "Std dev" or the like."""
    for column in labels:
        cell = row[column]
        if isinstance(cell, str) and cell[:1].isalpha():
            if cell[-1].isdigit():
                return False
            words = vocabulary.plain(cell)
            rest = vocabulary.SUMMARY.sub("", words)
            return rest != words and not _FILLER.sub("", rest).strip()
    return False


def _heads_other_levels(row: Row, levels: list[int]) -> bool:
    """Whether a column of lives holds a load such as "280 MPa" in this row, where a second table would start."""
    cells = [row[column] for column in levels]
    texts = [cell for cell in cells if isinstance(cell, str) and not cell.isdigit()]
    return any(level_in(text) and vocabulary.UNIT.search(vocabulary.plain(text)) for text in texts)
