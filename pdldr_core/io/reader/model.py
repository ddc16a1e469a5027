"""What the reader is told, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal

from msgspec import Struct

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Cell, Specimen

# A cell as the file holds it: text, or a workbook's number.
RawCell = str | float
# The option that says which column is which.
COLUMN_FLAG = "--column ROLE=COLUMN"


class Unsettled(InputError):
    """A refusal that one of the `ReadOptions` cures. `flag` is that option on the command line, and only there."""

    def __init__(self, problem: str, flag: str, *, place: str = "") -> None:
        super().__init__(problem, place=place)
        self.flag = flag


def inside(place: str, error: InputError) -> InputError:
    """The error with a sheet or a table in front of its place. Unlike `located`, this keeps an `Unsettled`'s flag."""
    places = ": ".join(filter(None, [place, error.place]))
    if isinstance(error, Unsettled):
        return Unsettled(error.message, error.flag, place=places)
    return InputError(error.problem, error.cure, place=places)


class Role(Enum):
    """What a column holds. The values are the words shown in the import preview.

    Most tables have a row per specimen. A `LEVEL` column instead lists the lives at the load in its header, and
    `REPLICATE` columns hold several lives at their row's load.
    """

    IGNORED = "Ignore"
    STRESS_1 = "Load"
    CYCLES_1 = "Cycles"
    STRESS_2 = "Second load"
    CYCLES_2 = "Cycles at second load"
    TOTAL = "Cycles at both loads"
    LEVEL = "Lives at one level"
    REPLICATE = "Lives, several a row"
    RUNOUT = "Run-out (yes or no)"
    FAILED = "Failed (yes or no)"
    STATUS = "Status or censor"
    COUNT = "Number of specimens"
    RATIO = "Load ratio"
    MEAN = "Mean load"
    MINIMUM = "Minimum load"
    MAXIMUM = "Maximum load"
    SERIES = "Series"
    NAME = "Name"
    NOTE = "Note"
    EXCLUDED = "Excluded (yes or no)"
    VALID = "Valid (yes or no)"


LOADS = (Role.STRESS_1, Role.STRESS_2)
COUNTS = (Role.CYCLES_1, Role.CYCLES_2, Role.TOTAL, Role.LEVEL, Role.REPLICATE)
BESIDE_LOAD = (Role.RATIO, Role.MEAN, Role.MINIMUM, Role.MAXIMUM)
OUTCOMES = (Role.RUNOUT, Role.FAILED, Role.STATUS)


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of what would be detected.

    `roles` holds only the user's choices, by sheet and column index. `columns` does the same for every sheet, by a
    column's header or its number from 1. `one_table` keeps a sheet from being cut into several tables.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    sheets: tuple[str, ...] | None = None
    runout_flag: str | None = None
    cycles_factor: float | None = None
    roles: Mapping[tuple[str, int], Role] = field(default_factory=dict)
    columns: tuple[tuple[Role, str], ...] = ()
    hidden_rows: Literal["read", "skip"] | None = None
    one_table: bool = False


# Unseen by the garbage collector, which would take long over a large file's rows.
class Row(Struct, frozen=True, gc=False):
    """One row's cells, and its number in the file, from 1. Indexing past the last cell gives a blank.

    `merged` are the columns whose value comes from a merged cell that starts in a row above.
    """

    number: int
    cells: list[RawCell]
    hidden: bool = False
    merged: tuple[int, ...] = ()

    def __getitem__(self, column: int) -> RawCell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. A text file is one sheet without a name.

    A sheet that holds several tables is cut into one `Sheet` for each, whose `name` tells it from the others. `tab`
    is always the name in the workbook, and `title` is what stands above the table.
    """

    name: str
    rows: list[Row]
    separator: str = ""
    hidden: bool = False
    tab: str = ""
    title: str = ""

    @property
    def label(self) -> str:
        """The sheet or table as a message names it; "" for the one table of a text file."""
        return f"Sheet “{self.name}”" if self.tab else self.name


@dataclass(frozen=True)
class Layout:
    """Where a sheet's table is and what its columns mean; `refusal` says why it cannot be read, if so.

    `headers` and `roles` have an entry per column, and `rows` are those below the header. `vouched` are the columns
    whose role the user chose.
    """

    sheet: Sheet
    headers: list[str]
    roles: list[Role]
    rows: list[Row]
    refusal: InputError | None = None
    rows_above: list[Row] = field(default_factory=list)
    vouched: frozenset[int] = frozenset()

    def columns(self, *roles: Role) -> list[int]:
        """The indices of the columns that have any of these roles, from left to right."""
        return [index for index, role in enumerate(self.roles) if role in roles]

    def column_name(self, column: int) -> str:
        """The column as a message names it: by its header, or else by its number from 1."""
        return f"column “{self.headers[column][:60]}”" if self.headers[column] else f"column {column + 1}"

    def cell_name(self, row: Row, column: int) -> str:
        """The place of one cell, for a message."""
        return f"row {row.number}, {self.column_name(column)}"


@dataclass(frozen=True)
class Table:
    """One table as read. Its `layout` has the rows that are specimens, and the roles as their values settled them."""

    layout: Layout
    specimens: list[Specimen]
    load: Load


@dataclass
class Notes:
    """What the reader has to tell the user.

    `assumed` is routine. `doubts` could change a result if wrong, so they stay with the study. `bad_cells` has an
    error for each cell that cannot be used.
    """

    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    bad_cells: list[InputError] = field(default_factory=list)
    # The two values of an ambiguous flag: the one taken as a run-out, then the other.
    flag: tuple[str, str] | None = None
    # Whether a table has hidden rows, which the user may read or skip.
    has_hidden_rows: bool = False


@dataclass(frozen=True)
class Reading:
    """The outcome of interpreting a file: its specimens and their load, or else an `error` and no specimens.

    `layouts` covers every table, and `sheets` names those chosen. `series_column` says where the specimens' series
    come from: the header of their column (several are joined by " / "), or "sheet" or "table". It is "" where there
    is one series. `sha256` is the checksum of the whole file.
    """

    specimens: tuple[Specimen, ...]
    load: Load
    notes: Notes
    layouts: list[Layout]
    sheets: list[str]
    error: InputError | None = None
    series_column: str = ""
    sha256: str = ""

    @property
    def refusal(self) -> str | None:
        """The error's text, where there is one."""
        return None if self.error is None else str(self.error)


def cell_text(cell: RawCell) -> str:
    """The cell as text, with a number to the 15 digits that a spreadsheet shows."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@dataclass
class Entry:
    """A specimen on its way out of the table. `signed` says that a count's own cell marks a run-out, as in ">1e7"."""

    row: Row
    stress_1: Cell
    cycles_1: Cell
    stress_2: Cell = None
    cycles_2: Cell = None
    signed: bool = False
    runout: bool = False
    excluded: bool = False
    ratio: float | None = None

    @property
    def life(self) -> float:
        """The cycles of the last block, or 0 where they are no number."""
        last = self.cycles_1 if self.cycles_2 is None else self.cycles_2
        return last if isinstance(last, float) else 0.0
