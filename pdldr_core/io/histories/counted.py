"""Cycles that another program has counted: a list of them, or a rainflow matrix."""

import re

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.progress import Monitor
from pdldr_core.io.histories.cells import Grid, is_comment, is_number, is_word, number_in
from pdldr_core.io.histories.columns import read_columns
from pdldr_core.io.histories.layout import Column, Layout
from pdldr_core.io.histories.model import LAYOUTS, Content, assumption
from pdldr_core.io.histories.names import name_and_unit, role_of
from pdldr_core.io.reader.headers import AS_WRITTEN, Scale, scale_of
from pdldr_core.io.reader.model import Row, Unsettled
from pdldr_core.loading.measures import amplitude_and_mean
from pdldr_core.loading.rainflow import Cycles
from pdldr_core.study.histories import Finding

LISTS = ("ranges", "amplitudes")
MATRICES = tuple(key for key in LAYOUTS if "-" in key)
_LEVELS = ("max", "min")
_ONE_SIZE = "Give each class one size, in a column named “range” or “amplitude”. Its upper edge is the safe choice."
# As in "cycles per 1000 km", where the number is no factor.
_PER = re.compile(
    r"\b(per|pro|je)\b.*|(\bin\b|/).*\b(km|kilomet\w+|mi|miles|h|hours?|flights?|years?)\b.*", re.IGNORECASE
)
_TOTAL = re.compile("totals?|sum|summe|gesamt|σ", re.IGNORECASE)
_AXIS_WORD = re.compile(r"\b(from|to|range|amplitude|mean)s?\b", re.IGNORECASE)


def _counts(layout: Layout) -> list[Column]:
    """The columns of counts, but not one that only numbers the rows."""

    def numbers_rows(column: Column) -> bool:
        may_number = column.name.lower() not in ("count", "counts") and column.sample.size > 4
        return may_number and bool((np.diff(column.sample) == 1).all())

    return [column for column in layout.with_role("count") if not numbers_rows(column)]


def is_list(layout: Layout) -> bool:
    """Whether the names of the columns are those of counted cycles, and not of channels."""
    roles = {column.role for column in layout.columns}
    has_sizes = "range" in roles or {"amplitude", "mean"} <= roles or {"from", "to"} <= roles or {"max", "min"} <= roles
    if "time" in roles:
        return has_sizes and bool(_counts(layout))
    return has_sizes or (len(layout.columns) > 1 and bool(_counts(layout) or "cumulative" in roles))


def read_list(layout: Layout, stated: str | None, monitor: Monitor) -> Content:
    """A row for each cycle or class of cycles. `stated` is one of `LISTS`, for a size whose name does not say."""
    counts, means = _counts(layout), layout.with_role("mean")
    if not counts and layout.with_role("cumulative"):
        raise InputError("Its counts are cumulative.", "Add a column “count” with the cycles of each row alone.")
    sizes, factor = _size_columns(layout, stated)
    if stated and not any(column.name for column in layout.columns):
        # Without names, the columns are the size, any mean, and the count.
        if len(layout.columns) > 3:
            raise InputError("Its columns have no names.", "Name them range or amplitude, mean and count.")
        means, counts = layout.columns[1:-1], layout.columns[1:][-1:]
    elif not counts and (others := [each for each in layout.columns if each.role is None and each not in sizes]):
        raise InputError(f"“{others[0].label}” may hold the counts.", "Name it “count” if so, or else remove it.")
    for role, columns in (("counts", counts), ("means", means)):
        if len(columns) > 1:
            raise InputError(f"Both “{columns[0].label}” and “{columns[1].label}” may hold the {role}.", "Remove one.")
    # Without a mean, a size may have a ratio or one of the cycle's ends beside it.
    levels = [] if len(sizes) == 2 else means or [each for each in layout.columns if each.role in _LEVELS][:1]
    levels = [column for column in levels if column not in sizes] or layout.with_role("ratio")[: 2 - len(sizes)]
    wanted = [*sizes, *levels, *counts]
    if len({column.unit for column in (*sizes, *levels) if column.role != "ratio"} - {""}) > 1:
        raise InputError("Its loads are in different units.", "Convert them to one.")
    table = read_columns(layout, wanted, monitor)
    read = dict(zip(wanted, table.values, strict=True))
    for column, values in read.items():
        is_signed = column in levels or (column in sizes and len(sizes) == 2)
        _require(np.isfinite(values) & (is_signed | (values >= 0)), table.row_numbers, column.label, is_signed)
    findings, rows = table.findings, table.row_numbers.size
    if len(sizes) == 2:
        first, second = read[sizes[0]], read[sizes[1]]
        _refuse_edges(sizes, first, second)
        ranges, middles = np.abs(first - second), (first + second) / 2
    elif levels:
        if levels[0].role == "ratio" and (is_static := read[levels[0]] == 1).any():
            place = f"row {table.row_numbers[is_static][0]:,}, {levels[0].label}"
            raise InputError("A ratio of 1 is no cycle.", "Correct it.", place=place)
        ranges, middles = _ranges_and_means(sizes[0], factor * read[sizes[0]], levels[0], read[levels[0]])
    else:
        ranges, middles = factor * read[sizes[0]], np.zeros(rows)
        findings.append(assumption("The list has no means, so all are taken as 0. The offset gives them another."))
    if not counts:
        findings.append(assumption("The list has no counts, so each row is taken as one whole cycle."))
    numbers = _whole_cycles(counts[0], read[counts[0]], findings) if counts else np.ones(rows)
    return Content(Cycles(ranges, middles, numbers).take((ranges > 0) & (numbers > 0)), findings)


def _ranges_and_means(size: Column, sizes: Array, level: Column, levels: Array) -> tuple[Array, Array]:
    """From ranges and a mean, a ratio or one end of each cycle; or from maxima and ratios."""
    if level.role == "ratio":
        amplitudes, means = amplitude_and_mean(sizes, levels, "maximum" if size.role == "max" else "range")
        return 2 * amplitudes, means
    return sizes, levels + sizes / 2 * (-1 if level.role == "max" else level.role == "min")


def _whole_cycles(column: Column, values: Array, findings: list[Finding]) -> Array:
    """The counts as their header means them, such as in thousands or in half cycles. What was done is a finding."""
    header = f"{column.name} ({column.unit})" if column.unit else column.name
    scale = scale_of(_PER.sub("", header))
    if re.search("half|halb", header, re.IGNORECASE) and scale == AS_WRITTEN:
        scale = Scale(factor=0.5)
    if "%" in header:
        findings.append(assumption(f"“{header}” holds shares, so a pass was taken to have a cycle for each percent."))
    if scale == AS_WRITTEN:
        return values
    findings.append(assumption(f"The counts under “{header}” were {scale.describe()}."))
    return np.array([scale.cycles(value) for value in values.tolist()])


def _refuse_edges(columns: list[Column], first: Array, second: Array) -> None:
    """Rows such as 0 to 50, 50 to 100 and 100 to 150 are classes of size, and not the two ends of cycles."""
    low, high = np.sort(np.minimum(first, second)), np.sort(np.maximum(first, second))
    if low.size > 2 and low[0] >= 0 and (low[1:] == high[:-1]).all():
        raise InputError(f"“{columns[0].label}” and “{columns[1].label}” are the edges of classes.", _ONE_SIZE)


def refuse_classes(layout: Layout) -> None:
    """Counts beside classes that are written as text, such as "50-100", must not be counted as a signal."""
    if layout.with_role("count") and all(column.role in ("count", "cumulative") for column in layout.columns):
        for cell in layout.rows[0].cells:
            if is_word(cell) and re.search(r"\d", str(cell)):
                raise InputError(
                    f"“{str(cell)[:40]}” is not one number.", _ONE_SIZE, place=f"row {layout.rows[0].number}"
                )


def _size_columns(layout: Layout, stated: str | None) -> tuple[list[Column], float]:
    """The two columns of a cycle's ends; or the one of its size, and the factor that makes that a range."""
    named = [(layout.with_role("range"), 1.0, "ranges"), (layout.with_role("amplitude"), 2.0, "amplitudes")]
    for columns, factor, key in sorted(named, key=lambda each: each[2] != stated):
        if len(columns) > 1:
            raise InputError(f"Both “{columns[0].label}” and “{columns[1].label}” hold {key}.", _ONE_SIZE)
        if columns and stated not in (None, key):
            raise Unsettled(f"“{columns[0].label}” names {key}, not {stated}. Rename it, or choose {key}.", "--layout")
        if columns:
            return columns, factor
    for first, second in (("from", "to"), ("max", "min")):
        if len(ends := [column for column in layout.columns if column.role in (first, second)]) == 2:
            return ends, 1.0
    if len(peaks := layout.with_role("max")) == 1 and layout.with_role("ratio"):
        return peaks, 1.0
    others = [column for column in layout.columns if column.role is None]
    if not others or (len(others) > 1 and others[0].name):
        raise InputError("No one column holds the size of the cycles.", "Name it “range” or “amplitude”.")
    if stated is None:
        raise Unsettled(
            f"“{others[0].label}” may hold ranges or amplitudes, which differ by a factor of 2. Say which.",
            flag="--layout ranges or --layout amplitudes",
        )
    return others[:1], 1.0 if stated == "ranges" else 2.0


def _require(is_good: Array, row_numbers: Array, label: str, is_signed: bool) -> None:
    if not is_good.all():
        place = f"row {row_numbers[np.argmin(is_good)]:,}, {label}"
        raise InputError(f"It needs a number{'' if is_signed else ' of 0 or more'}.", "Correct it.", place=place)


def _is_axis(values: Array) -> bool:
    steps = np.diff(values)
    return values.size > 1 and bool((steps > 0).all() or (steps < 0).all())


def named_kind(header: Row) -> str | None:
    """The one of `MATRICES` that the corner names, its rows first."""
    words = _AXIS_WORD.findall(str(header[0]).replace("_", " "))
    kind = "-".join(words).lower().replace("to-from", "from-to")
    return kind if kind in MATRICES else None


def matrix_header(grid: Grid, is_stated: bool) -> Row | None:
    """The row of a matrix's classes, with its corner as the first cell; None if the table is no matrix."""
    rows = [row for row in grid.head if not is_comment(row[0])]
    corner = 0 if grid.is_aligned else 1  # Between spaces, a blank corner is no cell.
    at = next((at for at, row in enumerate(rows[:-1]) if sum(map(is_number, row.cells[corner:])) > 1), None)
    if at is None:
        return None
    header, body = rows[at], [row for row in rows[at + 1 :] if is_number(row[0])]
    if grid.is_aligned:
        words = [str(cell) for cell in header.cells if is_word(cell)]
        classes = header.cells[len(words) :]
        if words or len(classes) < max((len(row.cells) for row in body), default=0):
            header = Row(header.number, [" ".join(words), *classes])
    if at and not named_kind(header) and _AXIS_WORD.fullmatch(str(header[0]).partition(" ")[0]):
        # The columns' name may stand above their classes, and the rows' name in the corner.
        joined = Row(header.number, [" ".join(map(str, [header[0], *rows[at - 1].cells])), *header.cells[1:]])
        header = joined if named_kind(joined) else header
    across = _classes_across(header, grid)
    down = np.array([number_in(row[0], grid.decimal) for row in body], float)
    if not (_is_axis(across) and _is_axis(down)):
        if named_kind(header):
            cells = [*header.cells[1 : 1 + across.size], *(row[0] for row in body)]
            odd = [cell for cell, value in zip(cells, (*across, *down), strict=True) if np.isnan(value)]
            why = f": “{str(odd[0])[:40]}” is none with the decimal mark “{grid.decimal}”" if odd else ""
            raise InputError(
                f"The classes of the matrix, in this row and in its first column, are not all numbers in order{why}.",
                "Correct them.",
                place=f"row {header.number}",
            )
        return None
    if is_stated or named_kind(header):
        return header
    counts = np.array([number_in(cell, grid.decimal) for row in body[:50] for cell in row.cells[1:]], float)
    is_time = role_of(name_and_unit(str(header[0]))[0]) in ("time", "index")
    # Under a row of names, or with a number in its corner, it is more likely a signal, unless mostly empty.
    is_doubtful = is_number(header[0]) and not (across.size > 3 and np.mean(np.nan_to_num(counts) == 0) > 0.3)
    is_named = at > 0 and len(rows[at - 1].cells) >= len(header.cells) and is_number(header[0])
    return None if is_time or is_doubtful or is_named or (counts < 0).any() else header


def _classes_across(header: Row, grid: Grid) -> Array:
    """Without a last column of totals. One that is no number is NaN."""
    cells = header.cells[1:-1] if _TOTAL.fullmatch(str(header.cells[-1])) else header.cells[1:]
    return np.array([number_in(cell, grid.decimal) for cell in cells], float)


def read_matrix(grid: Grid, header: Row, stated: str | None, monitor: Monitor) -> Content:
    """Counts under a row of classes and beside a column of them. `stated` is one of `MATRICES`."""
    if (kind := stated or named_kind(header)) is None:
        raise Unsettled(
            "This looks like a rainflow matrix, but its corner does not say what the rows and the columns are, as "
            "“from/to” or “range/mean” would. Say which.",
            flag=f"--layout and one of {', '.join(MATRICES)}",
        )
    width, across = len(header.cells), _classes_across(header, grid)
    columns = [Column(index, "", "", None, np.empty(0), holds_stamps=False) for index in range(1 + across.size)]
    body = [row for row in grid.head if row.number > header.number]
    table = read_columns(Layout(grid, [], body, width, columns), columns, monitor)
    down, counts = table.values[0], np.column_stack(table.values[1:])
    counts[np.isnan(counts)] = 0
    _require(np.isfinite(down), table.row_numbers, "Column 1", is_signed=True)
    _require((np.isfinite(counts) & (counts >= 0)).all(axis=1), table.row_numbers, "counts", is_signed=False)
    axes = dict(zip(kind.split("-"), np.meshgrid(down, across, indexing="ij"), strict=True))
    if kind == "from-to":
        ranges, means = np.abs(axes["from"] - axes["to"]), (axes["from"] + axes["to"]) / 2
    else:
        ranges, means = axes["range"] if "range" in axes else 2 * axes["amplitude"], axes["mean"]
        if (ranges < 0).any():
            raise Unsettled(f"Read as {kind}, it has sizes below 0. Check which way round it is.", flag="--layout")
    doubt = assumption(
        f"The matrix was read as {kind}, with each entry as whole cycles at the loads that label its row and column. "
        "If those are only the numbers or the edges of classes, correct them by the scale and the offset; if the "
        "entries are half cycles, halve them in the file."
    )
    used = (counts > 0) & (ranges > 0)
    return Content(Cycles(ranges[used], means[used], counts[used]), [*table.findings, doubt])
