"""CSV that opens correctly in Excel, and in which no text can act as a formula."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pdldr_core.io.files import replacing

# Rows of named values, or named columns.
Table = Sequence[Mapping[str, Any]] | Mapping[str, Any]

_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")


def escape_formula(value: Any) -> Any:
    """A leading apostrophe makes a spreadsheet keep the cell as text."""
    return f"'{value}" if isinstance(value, str) and _FORMULA_START.match(value) else value


def flattened(document: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """{"band": {"low": 1}} as {"band_low": 1}, so that a column is named like its JSON key."""
    columns: dict[str, Any] = {}
    for key, value in document.items():
        columns |= flattened(value, f"{prefix}{key}_") if isinstance(value, dict) else {prefix + key: value}
    return columns


def write_csv(path: Path, parts: Iterable[Table], decimal_comma: bool) -> None:
    """Write one table, which may come in parts so that a large one need not fit in memory."""
    # Excel takes a CSV as UTF-8 only with the byte-order mark.
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, delimiter=";" if decimal_comma else ",")
        for index, part in enumerate(parts):
            columns = _columns(part)
            if index == 0:
                writer.writerow(map(escape_formula, columns))
            cells = ([_cell(value, decimal_comma) for value in column] for column in columns.values())
            writer.writerows(zip(*cells, strict=True))


def _columns(table: Table) -> dict[str, list[Any]]:
    """Lists of equal length. A row may lack a name, and a column may be one value that stands in every row."""
    if not isinstance(table, Mapping):
        names = dict.fromkeys(name for row in table for name in row)
        return {name: [row.get(name) for row in table] for name in names}
    rows = max((len(column) for column in table.values() if np.ndim(column)), default=1)
    return {name: list(column) if np.ndim(column) else [column] * rows for name, column in table.items()}


def _cell(value: Any, decimal_comma: bool) -> Any:
    """A number to twelve digits, and nothing for one that is undefined."""
    if not isinstance(value, float | np.floating):
        return escape_formula(value)
    text = "" if math.isnan(value) else f"{float(value):.12g}"
    return text.replace(".", ",") if decimal_comma else text
