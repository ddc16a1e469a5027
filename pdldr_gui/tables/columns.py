"""The columns of an editable table, and how text becomes their values."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import count, exact, listed, unambiguous
from pdldr_core.common.number_parser import DecimalMark, could_group
from pdldr_core.common.progress import Monitor
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import MarkEvidence, read_cycles, read_load, split
from pdldr_core.io.reader.runout_flags import flag_text
from pdldr_core.study.description import Load
from pdldr_core.study.specimens import NUMBER_FIELDS, Specimen
from pdldr_gui.model.row_limit import check_row_count
from pdldr_gui.tables.clipboard import Number

Rows = tuple[Any, ...]
# A column's decimal mark, if it is known, and the marks that leave a cell such as 1,250 open.
Marks = tuple[DecimalMark | None, str]


@dataclass(frozen=True)
class Column:
    """One field of the rows. `title` may hold {name} and {unit}, the load's; `width` is in digits."""

    field: str
    title: str
    kind: Literal["load", "cycles", "flag", "text"]
    explanation: str
    width: int

    def heading(self, load: Load) -> str:
        """The title with the load's name and unit, on up to two lines."""
        return self.title.format(name=load.name or "Load", unit=f"\n({load.unit})" if load.unit else "")

    def one_line(self, load: Load) -> str:
        """The heading for a preview or the clipboard."""
        return self.heading(load).replace("-\n", "-").replace("\n", " ")

    def show(self, value: Any) -> str:
        """A value as the cell shows it, in a form that reads back the same."""
        if self.kind == "flag":
            return "yes" if value else ""
        if value is None or isinstance(value, str):
            return value or ""
        return count(value) if self.kind == "cycles" else exact(value)

    def copy(self, value: Any, decimal: str) -> str:
        """A value for the clipboard: exact, ungrouped, and with this decimal mark."""
        if self.kind == "flag":
            return Number(int(value))
        if value is None or isinstance(value, str):
            return value or ""
        return Number(unambiguous(value).replace(".", decimal))

    def changes(self, text: str, decimal: DecimalMark | None = None) -> dict[str, Any]:
        """The fields that entering `text` sets. What is no number stays as text, to be marked."""
        text = text.strip()
        if self.kind == "text":
            return {self.field: text}
        if self.kind == "flag":
            return {self.field: self._flag(text)}
        if not text:
            return {self.field: None}
        try:
            if self.kind == "load":
                value, unit = read_load(text, decimal)
                # A unit typed with the number may not be the study's, so it is not dropped silently.
                return {self.field: text if unit else value}
            cycles, runout = read_cycles(text, decimal)
        except InputError:
            return {self.field: text}
        return {self.field: cycles} | ({"runout": True} if runout else {})

    def _flag(self, text: str) -> bool:
        word = flag_text(text)
        if not word or word in vocabulary.NO | vocabulary.YES:
            return word in vocabulary.YES
        if self.field == "runout" and (outcome := vocabulary.outcome_of(word)) is not None:
            return outcome
        raise InputError(f"“{text[:30]}” is neither yes nor no, as the column “{self.title}” needs. Use 1 or 0.")


@dataclass(frozen=True)
class Schema:
    """One editable table. `path` is where its rows are in the study, and `problems` names a row's bad fields."""

    path: str
    noun: str
    columns: tuple[Column, ...]
    blank: Any
    problems: Callable[[Any], dict[str, str]]
    most_rows: int


def pasted(
    schema: Schema,
    rows: Rows,
    top: int,
    left: int,
    cells: list[list[str]],
    monitor: Monitor,
    *,
    from_clipboard: bool = False,
) -> Rows:
    """The rows after a range of cells is laid over them, growing the table as needed.

    A lone cell counts as typed, and is read as in any field, unless it is `from_clipboard`.
    """
    # Empty cells at the ends of the lines need no room.
    width = max((place for line in cells for place, cell in enumerate(line, 1) if cell), default=1)
    if left + width > len(schema.columns):
        raise InputError(f"The {width} columns do not fit here. Paste further left, or with their header row.")
    check_row_count(top + len(cells), schema.most_rows)
    columns = schema.columns[left:]
    typed = not from_clipboard and len(cells) == width == 1
    marks: list[Marks] = [(None, "")] if typed else _column_marks(columns, cells)
    result = list(rows) + [schema.blank] * (top + len(cells) - len(rows))
    for offset, line in enumerate(cells):
        if offset % 256 == 0:
            monitor.advance(offset / len(cells))
        try:
            changes = _row_changes(columns, marks, line or [""], hasattr(schema.blank, "runout"))
        except InputError as error:
            raise InputError(error.problem, error.cure, place=f"Pasted row {offset + 1}") from None
        if _is_another_test(result[top + offset], changes):
            changes.setdefault("runout", False)
        result[top + offset] = replace(result[top + offset], **changes)
    return tuple(result)


def _row_changes(columns: tuple[Column, ...], marks: list[Marks], line: list[str], has_runouts: bool) -> dict[str, Any]:
    """The fields that one line of cells sets. A number that reads two ways stays text, to be marked."""
    changes: dict[str, Any] = {}
    for column, (mark, doubtful), text in zip(columns, marks, line, strict=False):
        ambiguous = any(char in text for char in doubtful) and could_group(split(_bare(text))[0])
        entered = {column.field: text.strip()} if ambiguous else column.changes(text, mark)
        if "runout" in entered and not has_runouts:
            entered = {column.field: text}
        # A ">" on the cycles outweighs an empty run-out cell beside it.
        changes = entered | changes
    return changes


def _bare(text: str) -> str:
    return text.strip().removeprefix("±")


def _column_marks(columns: tuple[Column, ...], cells: list[list[str]]) -> list[Marks]:
    """What the pasted numbers prove about each column's marks. As in a file, none is guessed."""
    evidence = [
        MarkEvidence.of(
            _bare(line[index]) for line in (cells if column.kind in ("load", "cycles") else []) if index < len(line)
        )
        for index, column in enumerate(columns)
    ]
    proven = {mark for found in evidence for mark in found.proven}
    # Cycles are whole, so 118,400 shows that commas group.
    if not proven and any(
        column.kind == "cycles" and "," in (found.doubtful or "")
        for column, found in zip(columns, evidence, strict=True)
    ):
        proven = {"."}
    marks: list[Marks] = []
    for column, found in zip(columns, evidence, strict=True):
        likely = set(found.proven) or proven
        mark = next(iter(likely)) if len(likely) == 1 else None
        if column.kind not in ("load", "cycles"):
            marks.append((None, ""))
        elif mark is None:
            marks.append((None, ".,"))
        else:
            # Another column's mark is not enough to make a count fractional.
            marks.append((mark, mark if column.kind == "cycles" and not found.proven else ""))
    return marks


def _is_another_test(row: Any, changes: dict[str, Any]) -> bool:
    """Whether all of a run-out's numbers are overwritten, and not by the same: its tick then describes nothing."""
    if not (isinstance(row, Specimen) and row.runout):
        return False
    covered = all(field in changes or getattr(row, field) is None for field in NUMBER_FIELDS)
    return covered and {"stress_1", "cycles_1"} <= changes.keys() and _numbers(replace(row, **changes)) != _numbers(row)


def _numbers(row: Specimen) -> list[Any]:
    return [getattr(row, field) for field in NUMBER_FIELDS]


def runout_remark(before: Rows, after: Rows) -> str:
    """What became of the ticks of the run-outs whose numbers a paste changed."""
    rows: dict[bool, list[str]] = {False: [], True: []}
    for number, (old, new) in enumerate(zip(before, after, strict=False), 1):
        if isinstance(old, Specimen) and old.runout and _numbers(old) != _numbers(new):
            rows[new.runout].append(str(number))
    fates = [f"{'kept' if kept else 'cleared'} in row {listed(found)}" for kept, found in rows.items() if found]
    return f"The paste overwrote run-outs. Check the tick, which was {' and '.join(fates)}." if fates else ""


def sorted_rows(rows: Rows, column: Column, descending: bool, monitor: Monitor) -> Rows:
    """Empty and unreadable cells go last either way."""
    kind = str if column.kind == "text" else (int, float)
    ranked: list[Any] = []
    others: list[Any] = []
    for row in monitor.through(rows):
        value = getattr(row, column.field)
        (ranked if isinstance(value, kind) and value != "" else others).append(row)
    ranked.sort(key=lambda row: _natural(getattr(row, column.field)), reverse=descending)
    return (*ranked, *others)


def _natural(value: Any) -> Any:
    """P2 before P10."""
    if not isinstance(value, str):
        return value
    stem = value.rstrip("0123456789")
    return stem.casefold(), len(value), value
