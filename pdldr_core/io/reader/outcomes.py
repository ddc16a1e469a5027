"""Which specimens are run-outs, and which are excluded: from flags, signs and remarks."""

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.long_lives import is_yes_or_no, outlasts_all, stopped_at_limit
from pdldr_core.io.reader.model import (
    COLUMN_FLAG,
    COUNTS,
    OUTCOMES,
    Entry,
    Layout,
    Notes,
    RawCell,
    ReadOptions,
    Role,
    Unsettled,
    cell_text,
)
from pdldr_core.io.reader.runout_flags import cell_meanings, flag_text

# A column with more values than this is no flag.
_MOST_KINDS = 8
# Words that a remark may add to a run-out without changing its meaning, as in "no failure after 5e6 cycles".
_BESIDE_OUTCOME = vocabulary.words(
    r"\d+|\^|e|x|at|after|bei|nach|a|apres|tras|apos|test|specimen|probe|did|"
    rf"{vocabulary.CYCLES.pattern}|{vocabulary.STOPPED.pattern}"
)


def mark_outcomes(layout: Layout, entries: list[Entry], options: ReadOptions, notes: Notes) -> int | None:
    """Set `excluded` and `runout` on each entry. Marks that contradict each other are refused.

    Returns the column, if any, that only its values showed to mark the run-outs.
    """
    _mark_excluded(layout, entries, notes)
    found = unnamed_flag(layout, entries)
    meanings = cell_meanings(layout, entries, options, notes, found)
    names = (layout.sheet.tab, layout.sheet.title if layout.sheet.name != layout.sheet.tab else "")
    whole_sheet = any(vocabulary.UNBROKEN.fullmatch(vocabulary.plain(name)) for name in names)
    if whole_sheet:
        notes.doubts.append("By its name, all its specimens are run-outs.")
    by_remark, unclear = [], []
    remark_columns = layout.columns(Role.NOTE)
    for entry in entries:
        # True where a mark says run-out, and False where one says failure.
        marks = {meaning[entry.row[column]] for column, meaning in meanings.items()} - {None}
        if entry.signed or whole_sheet:
            marks.add(True)
        if len(marks) > 1:
            raise _conflict(layout, entry, meanings)
        entry.runout = True in marks
        for column in remark_columns:
            remark = cell_text(entry.row[column])
            if entry.runout or not _hints_at_runout(remark):
                continue
            if not marks and _says_only_runout(remark):
                entry.runout = True
                by_remark.append(str(entry.row.number))
            elif vocabulary.outcome_of(remark) is not False:
                unclear.append(str(entry.row.number))
    if by_remark:
        notes.assumed.append(f"Run-outs by their remarks: row {listed(by_remark)}.")
    if unclear:
        notes.doubts.append(f"Read as failures, though their remarks may mean a run-out: row {listed(unclear)}.")
    return found[0] if found else None


def _conflict(layout: Layout, entry: Entry, meanings: dict[int, dict[RawCell, bool | None]]) -> InputError:
    """The refusal of a row that is marked both ways, naming where each mark is."""
    counts = [column for column in layout.columns(*COUNTS) if not is_empty(entry.row[column])]
    sources = {True: f"the sign in {layout.column_name(counts[-1])}" if entry.signed else "its table's name"}
    for column, meaning in meanings.items():
        if (said := meaning[entry.row[column]]) is not None:
            sources[said] = f"{layout.column_name(column)} (“{cell_text(entry.row[column])[:30]}”)"
    return Unsettled(
        f"It is marked both as a run-out, by {sources[True]}, and as a failure, by {sources[False]}. Remove one mark, "
        "or have one column ignored in the import preview.",
        COLUMN_FLAG,
        place=f"row {entry.row.number}",
    )


def unnamed_flag(layout: Layout, entries: list[Entry]) -> tuple[int, str] | None:
    """A column that would be ignored, and its value that marks the run-outs by their lives, where nothing else does."""
    used = [entry for entry in entries if not entry.excluded]
    columns = [column for column in layout.columns(Role.IGNORED, Role.NAME, Role.NOTE) if column not in layout.vouched]
    if not columns or layout.columns(*OUTCOMES, Role.LEVEL) or any(entry.signed for entry in used):
        return None
    found = []
    for column in columns:
        cells = {entry.row[column] for entry in used}
        if not 2 <= len(cells) <= _MOST_KINDS:
            continue
        texts = {cell: flag_text(cell) for cell in cells}
        values = set(texts.values())
        if layout.roles[column] is Role.NOTE and any(map(_hints_at_runout, values)):
            # The remarks tell the run-outs.
            return None
        header = vocabulary.plain(layout.headers[column])
        # "Failure mode" may have a value for each kind of failure, and one for none.
        is_condition = vocabulary.CONDITION.search(header) or vocabulary.SERIES.search(header)
        if not vocabulary.BROKEN.search(header) and (len(values) != 2 or is_condition):
            continue
        flags = [(texts[entry.row[column]], entry) for entry in used]
        marked = stopped_at_limit(flags)
        if marked is None and is_yes_or_no(values):
            marked = outlasts_all(flags)
        if marked is not None and vocabulary.outcome_of(marked) is not False:
            found.append((column, marked))
    return found[0] if found else None


def _hints_at_runout(remark: str) -> bool:
    text = vocabulary.plain(remark)
    return bool(vocabulary.UNBROKEN.search(text) or vocabulary.STOPPED.search(text))


def _says_only_runout(remark: str) -> bool:
    """Whether the remark says run-out and nothing else. "No failure in grips" is about the grips."""
    rest = vocabulary.UNBROKEN.sub("", vocabulary.plain(remark))
    return bool(vocabulary.outcome_of(remark)) and not _BESIDE_OUTCOME.sub("", rest).strip()


def _mark_excluded(layout: Layout, entries: list[Entry], notes: Notes) -> None:
    """Exclude what the file calls invalid. A remark that only mentions the word excludes nothing, but is a doubt."""
    suspect = []
    for column in layout.columns(Role.EXCLUDED, Role.VALID, Role.STATUS, Role.NOTE):
        # The answers that exclude a specimen, if this is a column of yes and no.
        excluding = {Role.EXCLUDED: vocabulary.YES, Role.VALID: vocabulary.NO}.get(layout.roles[column], set())
        for entry in entries:
            text = flag_text(entry.row[column])
            if vocabulary.EXCLUDED.match(text) or text in excluding:
                entry.excluded = True
            elif excluding and text and text not in vocabulary.YES | vocabulary.NO and not vocabulary.VALID.match(text):
                raise InputError(
                    f"Write yes or no, not “{text[:30]}”.",
                    place=f"row {entry.row.number}, {layout.column_name(column)}",
                )
            elif vocabulary.EXCLUDED.search(text):
                suspect.append(str(entry.row.number))
    if suspect:
        notes.doubts.append(f"Used, though their remarks may call them invalid: row {listed(suspect)}.")
    if rows := [str(entry.row.number) for entry in entries if entry.excluded]:
        notes.doubts.append(f"Excluded, as the file marks them so: row {listed(rows)}.")
