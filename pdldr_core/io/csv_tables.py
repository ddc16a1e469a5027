"""CSV that opens correctly in Excel, and in which no text can act as a formula."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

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
    import pandas as pd  # Slow to import, and the window does not need it to start.

    # Excel takes a CSV as UTF-8 only with the byte-order mark.
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as stream:
        for index, part in enumerate(parts):
            frame = pd.DataFrame(part).rename(columns=escape_formula)
            for name in frame.select_dtypes(exclude=["number", "bool"]).columns:
                frame[name] = frame[name].map(escape_formula)
            frame.to_csv(
                stream,
                index=False,
                header=index == 0,
                sep=";" if decimal_comma else ",",
                decimal="," if decimal_comma else ".",
                float_format="%.12g",
                lineterminator="\r\n",
            )
