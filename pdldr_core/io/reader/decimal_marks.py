"""Which mark starts the decimals in each column: 118.400 is 118,400 in Germany and 118.4 in England."""

from pdldr_core.common.errors import InputError
from pdldr_core.common.number_parser import DecimalMark
from pdldr_core.io.reader.cells import MarkEvidence
from pdldr_core.io.reader.model import Layout, Notes, RawCell, Unsettled

_CURE = "Write the numbers without separators, or state the decimal mark."


def decide_marks(
    layout: Layout, columns: dict[int, list[RawCell]], whole: set[int], notes: Notes
) -> dict[int, DecimalMark]:
    """The decimal mark of each column, given its cells. The columns in `whole` hold whole numbers of cycles.

    A column's own values decide; then that cycles are whole; then the other columns.
    """
    evidence = {column: MarkEvidence.of(cells) for column, cells in columns.items()}
    proven = {mark for found in evidence.values() for mark in found.proven}
    marks: dict[int, DecimalMark] = {}
    for column in sorted(columns, key=lambda column: column not in whole):
        found = evidence[column]
        name = _name(layout, column)
        if len(found.proven) > 1:
            raise InputError(
                f"“{found.proven['.']}” and “{found.proven[',']}” use different decimal marks. Write them alike.",
                place=name,
            )
        if found.proven:
            marks[column] = next(iter(found.proven))
        elif found.doubtful is None:
            marks[column] = "."
        else:
            marks[column] = _settle(layout, name, found.doubtful, whole=column in whole, proven=proven, notes=notes)
            proven.add(marks[column])
    if len(proven) == 1:
        notes.assumed.append(f"The decimal mark is “{next(iter(proven))}”.")
    return marks


def _name(layout: Layout, column: int) -> str:
    return layout.column_name(column) if column >= 0 else "the header"


def _settle(
    layout: Layout, name: str, example: str, whole: bool, proven: set[DecimalMark], notes: Notes
) -> DecimalMark:
    """The mark for a column whose `example` reads both ways, given the marks `proven` elsewhere; or a refusal."""
    as_decimal: DecimalMark = "." if "." in example else ","
    as_group: DecimalMark = "," if as_decimal == "." else "."
    # Where commas part the columns, a point is a decimal point.
    likely = proven or ({"."} if layout.sheet.separator == "," and as_decimal == "." else set())
    if whole and likely != {as_decimal}:
        if as_group not in proven:
            notes.doubts.append(f"In {name}, “{as_decimal}” was taken to group thousands, as in “{example}”.")
        return as_group
    if not whole and len(likely) == 1:
        return next(iter(likely))
    raise Unsettled(
        f"“{example}” is ambiguous, as “{as_decimal}” may group thousands or start decimals. {_CURE}",
        flag="--decimal",
        place=name,
    )
