"""The columns of an editable table, and how text becomes their values. No Qt."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from msgspec.structs import replace

from pdldr_core.errors import InputError
from pdldr_core.formatting import count, exact, unambiguous
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import MarkEvidence, read_cycles, read_load
from pdldr_core.io.reader.outcomes import flag_text
from pdldr_core.number_parser import DecimalMark
from pdldr_core.progress import Monitor
from pdldr_core.study import Load

Rows = tuple[Any, ...]


@dataclass(frozen=True)
class Column:
    """`title` may hold {unit}."""

    field: str
    title: str
    kind: Literal["load", "cycles", "flag", "text"]
    explanation: str
    width: int

    def heading(self, load: Load) -> str:
        return self.title.format(name=load.name or "Load", unit=f"\n({load.unit})" if load.unit else "")

    def one_line(self, load: Load) -> str:
        return self.heading(load).replace("-\n", "-").replace("\n", " ")

    def show(self, value: Any) -> str:
        if self.kind == "flag":
            return "yes" if value else ""
        if value is None or isinstance(value, str):
            return value or ""
        return count(value) if self.kind == "cycles" else exact(value)

    def copy(self, value: Any, decimal: str) -> str:
        if self.kind == "flag":
            return str(int(value))
        return (value or "") if value is None or isinstance(value, str) else unambiguous(value).replace(".", decimal)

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
    """`path` is where the rows are in the study."""

    path: str
    noun: str
    columns: tuple[Column, ...]
    blank: Any
    problems: Callable[[Any], dict[str, str]]
    most_rows: int

    def check_size(self, rows: int) -> None:
        if rows > self.most_rows:
            raise InputError(f"The table holds at most {self.most_rows:,} rows. Split the data.")


def pasted(schema: Schema, rows: Rows, top: int, left: int, cells: list[list[str]], monitor: Monitor) -> Rows:
    """The rows after a range of cells is laid over them, growing the table as needed."""
    width = max((max((i + 1 for i, cell in enumerate(line) if cell), default=1) for line in cells), default=1)
    if left + width > len(schema.columns):
        raise InputError(f"The {width} columns do not fit here. Paste further left, or with their header row.")
    schema.check_size(top + len(cells))
    columns = schema.columns[left:]
    marks = [_column_mark([line[index] for line in cells if index < len(line)]) for index in range(len(columns))]
    result = list(rows) + [schema.blank] * (top + len(cells) - len(rows))
    for offset, line in enumerate(cells):
        if offset % 2048 == 0:
            monitor.advance(offset / len(cells))
        changes: dict[str, Any] = {}
        for column, mark, text in zip(columns, marks, line or [""], strict=False):
            try:
                entered = column.changes(text, mark)
            except InputError as error:
                raise InputError(f"Pasted row {offset + 1}: {error}") from None
            if "runout" in entered and not hasattr(schema.blank, "runout"):
                entered = {column.field: text}
            # A ">" on the cycles outweighs an empty run-out cell beside it.
            changes = entered | changes
        result[top + offset] = replace(result[top + offset], **changes)
    return tuple(result)


def _column_mark(cells: list[str]) -> DecimalMark | None:
    proven = MarkEvidence.of(cells).proven
    return next(iter(proven)) if len(proven) == 1 else None


def sorted_rows(rows: Rows, column: Column, descending: bool) -> Rows:
    """Empty and unreadable cells go last either way."""
    kind = str if column.kind == "text" else (int, float)
    ranked = [row for row in rows if isinstance(value := getattr(row, column.field), kind) and value != ""]
    others = [row for row in rows if not isinstance(value := getattr(row, column.field), kind) or value == ""]
    ranked.sort(key=lambda row: _natural(getattr(row, column.field)), reverse=descending)
    return (*ranked, *others)


def _natural(value: Any) -> Any:
    """P2 before P10."""
    if not isinstance(value, str):
        return value
    stem = value.rstrip("0123456789")
    return stem.casefold(), len(value), value
