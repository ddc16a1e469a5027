"""The limit on the length of the study's tables."""

from pdldr_core.common.errors import InputError


def check_row_count(rows: int, most_rows: int) -> None:
    """Refuse an edit that would leave a table with more rows than it may hold."""
    if rows > most_rows:
        raise InputError(f"The table holds at most {most_rows:,} rows. Split the data.")
