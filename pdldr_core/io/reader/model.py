"""What the reader is told, and what it finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from msgspec import Struct

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import Specimen

RawCell = str | float


class Unsettled(InputError):
    """A refusal that one of the `ReadOptions` cures. `flag` is that option on the command line, and only there."""

    def __init__(self, message: str, flag: str) -> None:
        super().__init__(message)
        self.flag = flag


class Role(Enum):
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
    NAME = "Name"
    NOTE = "Note"
    EXCLUDED = "Excluded (yes or no)"
    VALID = "Valid (yes or no)"


LOADS = (Role.STRESS_1, Role.STRESS_2)
COUNTS = (Role.CYCLES_1, Role.CYCLES_2, Role.TOTAL, Role.LEVEL, Role.REPLICATE)
OUTCOMES = (Role.RUNOUT, Role.FAILED, Role.STATUS)


@dataclass(frozen=True)
class ReadOptions:
    """Overrides of what would be detected. `roles` holds only the user's choices, by sheet and column index."""

    encoding: str | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    sheets: tuple[str, ...] | None = None
    runout_flag: str | None = None
    cycles_factor: float | None = None
    roles: Mapping[tuple[str, int], Role] = field(default_factory=dict)


# Unseen by the garbage collector, which would take long over a large file's rows.
class Row(Struct, frozen=True, gc=False):
    number: int
    cells: list[RawCell]

    def __getitem__(self, column: int) -> RawCell:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything. A text file is one sheet without a name."""

    name: str
    rows: list[Row]
    separator: str = ""
    hidden: bool = False


@dataclass(frozen=True)
class Layout:
    """Where a sheet's table is and what its columns mean, or why that cannot be told."""

    sheet: Sheet
    headers: list[str]
    roles: list[Role]
    rows: list[Row]
    refusal: str | None = None

    def columns(self, *roles: Role) -> list[int]:
        return [index for index, role in enumerate(self.roles) if role in roles]

    def column_name(self, column: int) -> str:
        return f"column “{self.headers[column][:60]}”" if self.headers[column] else f"column {column + 1}"


@dataclass
class Notes:
    """`assumed` is routine. `doubts` could change a result if wrong, so they stay with the study."""

    assumed: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    bad_cells: list[str] = field(default_factory=list)
    # The two values of an ambiguous flag: the one taken as a run-out, then the other.
    flag: tuple[str, str] | None = None


@dataclass(frozen=True)
class Reading:
    specimens: tuple[Specimen, ...]
    load: Load
    notes: Notes
    layouts: list[Layout]
    sheets: list[str]
    refusal: str | None = None
    curing_flag: str = ""


def cell_text(cell: RawCell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
