"""The limits on the length of the study's tables."""

from pdldr_core.common.errors import InputError

# More rows than this are worked on in the background.
QUICK_ROWS = 2000


def check_row_count(rows: int, most_rows: int) -> None:
    """Refuse an edit that would leave a table with more rows than it may hold."""
    if rows > most_rows:
        raise InputError(f"The table holds at most {most_rows:,} rows. Split the data.")
