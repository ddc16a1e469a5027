"""Each specimen's load ratio R = minimum / maximum: as stated, or from a mean, a minimum or a maximum."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from msgspec.structs import replace

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import BESIDE_LOAD, Entry, Layout, Notes, RawCell, Role, cell_text
from pdldr_core.io.reader.numbers import Numbers
from pdldr_core.study.description import Load, Measure

# A cycle from 0 down into compression has R = ±∞, which a project cannot hold. This gives its mean to nine digits.
UNBOUNDED_RATIO = -1e9
_INFINITY = re.compile(r"[-−–+±]?\s?(?:∞|inf(?:inity|inite)?|unendlich)", re.IGNORECASE)
_MEASURES: tuple[Measure, ...] = ("amplitude", "range", "maximum")

# What is known of one cycle, by the names "amplitude", "range", "maximum", "minimum" and "mean".
Cycle = dict[str, float]
_NAMES = {Role.MEAN: "mean", Role.MINIMUM: "minimum", Role.MAXIMUM: "maximum"}


@dataclass
class _Columns:
    """Reads the numbers beside the load, and notes each cell that is none."""

    layout: Layout
    numbers: Numbers
    notes: Notes

    def value(self, entry: Entry, column: int) -> float | None:
        cell = entry.row[column]
        if self.layout.roles[column] is Role.RATIO and isinstance(cell, str):
            cell = cell.lstrip("Rr= ")
            if _INFINITY.fullmatch(cell):
                return UNBOUNDED_RATIO
        value = self.numbers.plain(cell, column)
        if isinstance(value, str):
            self.complain(entry, column, self.numbers.reasons[value])
            return None
        return value

    def complain(self, entry: Entry, column: int, problem: str) -> None:
        if not entry.excluded:
            self.notes.bad_cells.append(InputError(problem, place=self.layout.cell_name(entry.row, column)))


def add_ratios(layout: Layout, entries: list[Entry], load: Load, numbers: Numbers, notes: Notes) -> Load:
    """Set each entry's `ratio`, and return the load with the measure that the columns beside it reveal."""
    columns = _Columns(layout, numbers, notes)
    beside = {_NAMES[role]: column for column, role in enumerate(layout.roles) if role in _NAMES}
    if beside:
        # A few cycles fill many rows, so each is worked out once.
        alike: dict[tuple[object, ...], list[Entry]] = defaultdict(list)
        for entry in entries:
            cells = [entry.row[column] for column in beside.values()]
            alike[entry.stress_1, entry.stress_2, entry.excluded, *cells].append(entry)
        load = _from_cycles(columns, beside, [group[0] for group in alike.values()], load)
        for first, *others in alike.values():
            for entry in others:
                entry.stress_1, entry.ratio = first.stress_1, first.ratio
    for column in layout.columns(Role.RATIO):
        _from_column(columns, column, entries)
    if not layout.columns(*BESIDE_LOAD):
        _from_titles(layout, entries, notes)
    return load


def _from_column(columns: _Columns, column: int, entries: list[Entry]) -> None:
    """A stated ratio outweighs one that was worked out, but a disagreement is pointed out."""
    known: dict[RawCell, float] = {}
    disagreeing = []
    for entry in entries:
        cell = entry.row[column]
        ratio = known[cell] if cell in known else columns.value(entry, column)
        if ratio is None:
            continue
        known[cell] = ratio
        if (
            entry.ratio is not None
            and abs(ratio) < 100
            and not math.isclose(ratio, entry.ratio, rel_tol=0.05, abs_tol=0.03)
        ):
            disagreeing.append(str(entry.row.number))
        entry.ratio = ratio
    if disagreeing:
        columns.notes.doubts.append(
            f"The ratio in {columns.layout.column_name(column)} was used, though the loads beside it give another: "
            f"row {listed(disagreeing)}."
        )


def _from_titles(layout: Layout, entries: list[Entry], notes: Notes) -> None:
    """One ratio for the table, where the load's header, the title or the sheet's name says "R = 0.1"."""
    headers = [layout.headers[column] for column in layout.columns(Role.STRESS_1, Role.LEVEL)]
    above = [" ".join(map(cell_text, row.cells)) for row in layout.rows_above]
    for texts in (headers, [layout.sheet.title], above, [layout.sheet.tab]):
        stated = {_ratio_in(found) for text in texts for found in vocabulary.STATED_RATIO.findall(text)}
        if len(stated) == 1:
            (ratio,) = stated
            for entry in entries:
                entry.ratio = ratio
            notes.assumed.append(f"The load ratio is {ratio:g}, as stated above the table.")
        if stated:
            return


def _ratio_in(text: str) -> float:
    if _INFINITY.match(text):
        return UNBOUNDED_RATIO
    return float(re.sub("[−–]", "-", text).replace(",", ".").replace(" ", ""))


def _from_cycles(columns: _Columns, beside: dict[str, int], entries: list[Entry], load: Load) -> Load:
    layout, notes = columns.layout, columns.notes
    cycles: list[Cycle] = []
    for entry in entries:
        values = {name: columns.value(entry, column) for name, column in beside.items()}
        cycles.append({name: value for name, value in values.items() if value is not None})
    measure = load.measure
    if len(beside) > 1:
        measure = measure or _measure_by_values(entries, cycles)
    elif not measure and "mean" in beside and not any(cycle.get("mean") for cycle in cycles):
        # About a mean of 0 the ratio is -1, whatever the load measures.
        for entry, cycle in zip(entries, cycles, strict=True):
            entry.ratio = -1.0 if cycle else None
        return load
    elif not measure:
        measure = "maximum" if "minimum" in beside else "amplitude"
        notes.doubts.append(
            f"Beside {layout.column_name(*beside.values())}, the load was taken as the {measure} to find the load "
            "ratio. If it is not, write “amplitude”, “range” or “maximum” in its header."
        )
    for entry, cycle in zip(entries, cycles, strict=True):
        if len(cycle) == 1 and measure and isinstance(entry.stress_1, float):
            cycle.setdefault(measure, entry.stress_1)
    extremes = [_extremes(cycle) if len(cycle) > 1 else None for cycle in cycles]
    for entry, pair in zip(entries, extremes, strict=True):
        if pair and pair[0] < pair[1]:
            entry.ratio = _ratio(*pair)
        elif pair and max(pair) < 0:
            # Under compression, laboratories call the larger magnitude the maximum.
            entry.ratio = _ratio(pair[1], pair[0])
        elif pair:
            columns.complain(entry, next(iter(beside.values())), "The cycle's minimum must be below its maximum.")
    _unite_rounded(entries, cycles)
    if measure == "maximum" and _as_amplitudes(entries, extremes):
        notes.assumed.append("Some maxima are not above 0, so every load was turned into its amplitude.")
        measure = "amplitude"
    return replace(load, measure=measure)


def _extremes(cycle: Cycle) -> tuple[float, float]:
    """The minimum and the maximum of a cycle of which two things are known."""
    low, high, mean = cycle.get("minimum"), cycle.get("maximum"), cycle.get("mean")
    if low is not None and high is not None:
        return low, high
    if mean is not None and high is not None:
        return 2 * mean - high, high
    if mean is not None and low is not None:
        return low, 2 * mean - low
    span = cycle["range"] if "range" in cycle else 2 * cycle["amplitude"]
    if mean is not None:
        return mean - span / 2, mean + span / 2
    return (low, low + span) if low is not None else (cycle["maximum"] - span, cycle["maximum"])


def _ratio(low: float, high: float) -> float:
    return float(f"{low / high:.12g}") + 0.0 if abs(high) > abs(low / UNBOUNDED_RATIO) else UNBOUNDED_RATIO


def _measure_by_values(entries: Sequence[Entry], cycles: Sequence[Cycle]) -> Measure:
    """Which measure of its cycle every load is, to 2%; "" where none fits, or two do."""
    fitting = set(_MEASURES)
    for entry, cycle in zip(entries[:1000], cycles, strict=False):
        if len(cycle) > 1 and isinstance(entry.stress_1, float):
            low, high = _extremes(cycle)
            sizes = {"amplitude": (high - low) / 2, "range": high - low, "maximum": high}
            fitting = {name for name in fitting if math.isclose(sizes[name], entry.stress_1, rel_tol=0.02)}
    return fitting.pop() if len(fitting) == 1 else ""


def _unite_rounded(entries: Sequence[Entry], cycles: Sequence[Cycle]) -> None:
    """Give all one ratio where only the rounding of the loads parts them: 93/933 and 80/800 are both 0.1."""
    ratios = sorted(entry.ratio for entry in entries if entry.ratio is not None)
    if not ratios or not 0 < ratios[-1] - ratios[0] < 0.02:
        return
    common = round(ratios[len(ratios) // 2], 2)
    values = {value for cycle in cycles for value in cycle.values()}
    slack = 0.5 * 10.0 ** -max(len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in values)
    for known in {tuple(cycle.items()) for cycle in cycles if len(cycle) > 1}:
        corners = product(*([(name, value - slack), (name, value + slack)] for name, value in known))
        possible = [_ratio(*_extremes(dict(corner))) for corner in corners]
        if not min(possible) <= common <= max(possible):
            return
    for entry in entries:
        if entry.ratio is not None:
            entry.ratio = common + 0.0


def _as_amplitudes(entries: Sequence[Entry], extremes: Sequence[tuple[float, float] | None]) -> bool:
    """Replace the maxima by amplitudes if any is not above 0, as such a maximum says nothing of how hard a test was."""
    if all(extremes) and all(entry.stress_2 is None for entry in entries):
        pairs = [pair for pair in extremes if pair]
        if any(high <= 0 for _, high in pairs):
            for entry, (low, high) in zip(entries, pairs, strict=True):
                entry.stress_1 = float(f"{abs(high - low) / 2:.14g}")
            return True
    return False
