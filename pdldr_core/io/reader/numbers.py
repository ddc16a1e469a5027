"""The loads and counts of a sheet, each column with its decimal mark and its factor."""

from functools import cache

from pdldr_core.common.errors import InputError
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_broken, is_empty, level_in, read_cycles, read_load, why_broken
from pdldr_core.io.reader.decimal_marks import decide_marks
from pdldr_core.io.reader.headers import AS_WRITTEN, Scale, scale_of, unknown_unit
from pdldr_core.io.reader.model import BESIDE_LOAD, COUNTS, LOADS, Layout, Notes, RawCell, ReadOptions, Role, cell_text
from pdldr_core.io.reader.refusals import stated_level
from pdldr_core.study.specimens import Cell

# Stands for the header's own numbers, or the sheet name's, among the columns.
HEADER = -1
_SCALE_WORDS = vocabulary.words(
    r"thousands|millions|kilo\w*|k ?cycles|reversals|tausend\w*|millionen|milliers|miles|millones|milhares|"
    r"milhoes|x (?:10|1000)"
)


class Numbers:
    """Reads the cells of one sheet, keeping as text whatever is no number.

    As it goes, it collects the `units` written in cells of load, and the `reasons` why each such text is no number.
    """

    def __init__(self, layout: Layout, options: ReadOptions, notes: Notes) -> None:
        counts = layout.columns(*COUNTS)
        self._scales = {column: _scale(layout, column, options, notes) for column in counts}
        cells = {
            column: [row[column] for row in layout.rows]
            for column in layout.columns(*LOADS, *COUNTS, *BESIDE_LOAD, Role.COUNT)
        }
        cells[HEADER] = [level_in(layout.headers[column]) or "" for column in layout.columns(Role.LEVEL)]
        cells[HEADER].append(stated_level(layout) or "")
        whole = {column for column, scale in self._scales.items() if scale.factor <= 1 and scale.base is None}
        if options.decimal:
            self._marks = dict.fromkeys(cells, options.decimal)
        else:
            self._marks = decide_marks(layout, cells, whole, notes)
        self.units: set[str] = set()
        self.reasons: dict[str, str] = {}
        self.load = cache(self._load)
        self.plain = cache(self._plain)

    def _load(self, cell: RawCell, column: int) -> Cell:
        """The cell's load. Callers use `load`, which remembers the answers, since a few loads fill many rows."""
        if is_empty(cell):
            return None
        try:
            value, unit = read_load(cell, self._marks[column])
        except InputError as error:
            return self._kept_as_text(cell, error)
        self.units.add(unit)
        return value

    def _plain(self, cell: RawCell, column: int) -> Cell:
        """The number in a cell beside the load, which may be negative. Callers use `plain`, which remembers."""
        return self._load(cell.replace("–", "-") if isinstance(cell, str) else cell, column)

    def cycles(self, cell: RawCell, column: int) -> tuple[Cell, bool]:
        """The cell's count in cycles, with the column's factor applied, and whether the cell marks a run-out."""
        if is_empty(cell):
            return None, False
        try:
            value, signed = read_cycles(cell, self._marks[column])
        except InputError as error:
            return self._kept_as_text(cell, error), False
        return self._scales[column].cycles(value), signed

    def _kept_as_text(self, cell: RawCell, error: InputError) -> str:
        self.reasons[cell_text(cell)] = str(why_broken(cell) if is_broken(cell) else error)
        return cell_text(cell)


def _titles(layout: Layout) -> list[str]:
    """The plain text of the rows above the header."""
    return [vocabulary.plain(" ".join(map(cell_text, row.cells))) for row in layout.rows_above[:50]]


def _scale(layout: Layout, column: int, options: ReadOptions, notes: Notes) -> Scale:
    """The column's scale, as the user or else its header states it. Any but plain cycles is noted as a doubt."""
    if options.cycles_factor:
        scale = Scale(factor=options.cycles_factor)
    elif layout.roles[column] is Role.LEVEL:
        header = layout.headers[column]
        # The load in the header must not be taken for a factor.
        level = level_in(header)
        scale = scale_of(header.replace(level, "", 1) if level else header)
    else:
        scale = scale_of(layout.headers[column])
        if unit := unknown_unit(layout.headers[column]):
            notes.doubts.append(
                f"“{unit}” in {layout.column_name(column)} was not understood. Check that it is no factor."
            )
    if scale == AS_WRITTEN and not options.cycles_factor and any(map(_SCALE_WORDS.search, _titles(layout))):
        notes.doubts.append("The title may state a unit of cycles, but the numbers were read as plain cycles.")
    if scale != AS_WRITTEN:
        notes.doubts.append(f"The numbers in {layout.column_name(column)} were {scale.describe()} to give cycles.")
    return scale
