"""The columns that sort a table's specimens into series: materials, batches, treatments or conditions."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_date, is_empty, looks_numeric, rough_value
from pdldr_core.io.reader.model import Layout, Notes, Role, Row, cell_text
from pdldr_core.io.reader.splitting import Lives
from pdldr_core.study.specimens import Specimen

UNNAMED = "(blank)"
# Temperatures closer than this, in degrees, are readings of one condition.
_SAME_TEMPERATURE = 10


def find_series(
    layout: Layout, rows: Sequence[Row], specimens: Sequence[Specimen], notes: Notes
) -> dict[int, list[str]]:
    """The columns that hold series, each with a label per specimen. `rows` has the row of each specimen.

    The user's choice comes first, then headers that plainly name a series, then any column that splits the lives
    further than those do.
    """
    found = {column: labels_in(rows, column) for column in layout.columns(Role.SERIES)}
    open_columns = [
        column for column in layout.columns(Role.IGNORED, Role.NAME, Role.NOTE) if column not in layout.vouched
    ]
    candidates = {}
    for column in open_columns:
        if _repeats(rows, column):
            labels = labels_in(rows, column)
            if is_grouping(layout.headers[column], labels, specimens):
                candidates[column] = labels
    for column, labels in candidates.items():
        if _names_series(layout.headers[column], labels) and _divides(labels, found.values()):
            found[column] = labels
    others = {
        column: labels
        for column, labels in candidates.items()
        if column not in found and _could_be_cause(layout.headers[column], labels)
    }
    if others:
        _add_splitting(layout, others, found, specimens, notes)
    return dict(sorted(found.items()))


def labels_in(rows: Sequence[Row], column: int) -> list[str]:
    """Each row's label, in its first spelling. Labels that are written once, atop their rows, are carried down."""
    cells = [row[column] for row in rows]
    spellings: dict[str, str] = {}
    label_of = {}
    for cell in dict.fromkeys(cells):
        text = "" if cell in ("", "-") else " ".join(cell_text(cell).split())
        label_of[cell] = spellings.setdefault(_compared(text), text)
    labels = [label_of[cell] for cell in cells]
    counts = Counter(labels)
    if labels[0] and 2 < len(counts) == len(labels) - counts[""] + 1 and 2 * counts[""] >= len(labels):
        for index in range(1, len(labels)):
            labels[index] = labels[index] or labels[index - 1]
    return labels


def _compared(label: str) -> str:
    """The label without what typing it twice may change. "a" and "A" may be two codes, but "Steel." is "steel"."""
    text = unicodedata.normalize("NFKC", label).replace("\u200b", "")
    return text.casefold().rstrip(".") if len(text) > 2 else text


def series_names(layout: Layout, found: dict[int, list[str]]) -> list[str]:
    """Each specimen's series, from its labels in these columns."""
    parts = []
    for column, labels in found.items():
        # "2 / 400" would not say which number is which.
        prefix = f"{layout.headers[column]} ".lstrip() if len(found) > 1 else ""
        shown = {label: (prefix + label if looks_numeric(label) else label) or UNNAMED for label in set(labels)}
        parts.append([shown[label] for label in labels])
    return [" / ".join(labels) for labels in zip(*parts, strict=True)]


def stated_conditions(layout: Layout) -> list[str]:
    """What columns such as "Material" say of the whole table, where they hold one value."""
    columns = [
        column
        for column in layout.columns(Role.IGNORED)
        if column not in layout.vouched and vocabulary.SERIES.search(vocabulary.plain(layout.headers[column]))
    ]
    values = [{cell_text(row[column]) for row in layout.rows if not is_empty(row[column])} for column in columns]
    return [value.pop() for value in values if len(value) == 1]


def is_grouping(header: str, labels: Sequence[str], specimens: Sequence[Specimen]) -> bool:
    """Whether the labels make groups of specimens, and are not names, dates, or other words for the loads."""
    counts = Counter(labels)
    alone = sum(count == 1 for count in counts.values())
    if len(counts) < 2 or 2 * alone >= len(labels) - counts[""]:
        return False
    if vocabulary.DATE.search(vocabulary.without_units(header)) or 2 * sum(map(is_date, counts)) >= len(counts):
        return False
    loads = {(label, test.stress_1, test.stress_2) for label, test in zip(labels, specimens, strict=True)}
    follows_load = len(loads) == len(counts) and len({load[1:] for load in loads}) > 1
    return not follows_load


def _repeats(rows: Sequence[Row], column: int) -> bool:
    """A quick look, which spares the work on a column that differs in nearly every row."""
    sample = rows[:2000]
    return len({row[column] for row in sample}) < (0.9 * len(sample) if len(rows) > len(sample) else len(sample))


def _names_series(header: str, labels: Sequence[str]) -> bool:
    text = vocabulary.plain(header)
    if not vocabulary.SERIES.search(text) or not _could_be_cause(header, labels):
        return False
    values = set(labels) - {""}
    if not all(map(looks_numeric, values)):
        return len(values) > 1 or labels.count("") > 1 < len(labels) - labels.count("")
    if vocabulary.TEMPERATURE.search(text):
        return all(high - low >= _SAME_TEMPERATURE for low, high in pairwise(sorted(map(rough_value, values))))
    return 2 * len(values) <= len(labels)


def _could_be_cause(header: str, labels: Sequence[str]) -> bool:
    """False for what the test itself brought about: where it broke, how long it took, or that it ran out."""
    text = vocabulary.without_units(header)
    if any(pattern.search(text) for pattern in (vocabulary.AFTERMATH, vocabulary.BROKEN, vocabulary.CYCLES)):
        return False
    return all(vocabulary.outcome_of(label) is None for label in set(labels))


def _divides(labels: Sequence[str], others: Collection[list[str]]) -> bool:
    """Whether the labels part any specimens that the other columns leave together."""
    return not others or len(set(zip(labels, *others, strict=True))) > len(set(zip(*others, strict=True)))


def _add_splitting(
    layout: Layout,
    candidates: dict[int, list[str]],
    found: dict[int, list[str]],
    specimens: Sequence[Specimen],
    notes: Notes,
) -> None:
    """Add to `found`, the clearest first, each column that splits the lives within the series so far."""
    lives = Lives(specimens)
    several_loads = len({test.stress_1 for test in specimens}) > 1
    remaining = {
        column: labels
        for column, labels in candidates.items()
        # A rounded duration splits the lives too, but only because it is made from them.
        if not (several_loads and len(set(labels)) > 2 and looks_numeric(labels[0]) and lives.are_sorted_by(labels))
    }
    while remaining:
        within = list(zip(*found.values(), strict=True))
        splits = {column: lives.split_by(labels, within) for column, labels in remaining.items()}
        clear = [column for column, split in splits.items() if split.is_clear]
        if not clear:
            return
        best = min(clear, key=lambda column: splits[column].chance)
        found[best] = remaining.pop(best)
        notes.assumed.append(
            f"The lives differ by a factor of up to {splits[best].factor:,.1f} with {layout.column_name(best)}, so it "
            "was read as the series."
        )
