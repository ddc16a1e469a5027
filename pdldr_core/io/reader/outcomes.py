"""Which specimens are run-outs, and which are excluded: from flags, signs and remarks."""

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import (
    Entry,
    Layout,
    Notes,
    ReadOptions,
    Role,
    cell_text,
)
from pdldr_core.io.reader.runout_flags import cell_meanings, flag_text

# Words that a remark may add to a run-out without changing its meaning, as in "no failure after 5e6 cycles".
_BESIDE_OUTCOME = vocabulary.words(
    r"\d+|\^|e|x|at|after|bei|nach|a|apres|tras|apos|test|specimen|probe|did|"
    rf"{vocabulary.CYCLES.pattern}|{vocabulary.STOPPED.pattern}"
)


def mark_outcomes(layout: Layout, entries: list[Entry], options: ReadOptions, notes: Notes) -> None:
    """Set `excluded` and `runout` on each entry. Marks that contradict each other are refused."""
    _mark_excluded(layout, entries, notes)
    meanings = cell_meanings(layout, entries, options, notes)
    whole_sheet = vocabulary.UNBROKEN.fullmatch(vocabulary.plain(layout.sheet.name)) is not None
    if whole_sheet:
        notes.doubts.append("By the sheet's name, all its specimens are run-outs.")
    by_remark, unclear = [], []
    remark_columns = layout.columns(Role.NOTE)
    for entry in entries:
        # True where a mark says run-out, and False where one says failure.
        marks = {meaning[entry.row[column]] for column, meaning in meanings.items()} - {None}
        if entry.signed or whole_sheet:
            marks.add(True)
        if len(marks) > 1:
            raise InputError(
                f"row {entry.row.number}: It is marked both as a run-out and as a failure. Remove one mark."
            )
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
                    f"row {entry.row.number}, {layout.column_name(column)}: Write yes or no, not “{text[:30]}”."
                )
            elif vocabulary.EXCLUDED.search(text):
                suspect.append(str(entry.row.number))
    if suspect:
        notes.doubts.append(f"Used, though their remarks may call them invalid: row {listed(suspect)}.")
    if rows := [str(entry.row.number) for entry in entries if entry.excluded]:
        notes.doubts.append(f"Excluded, as the file marks them so: row {listed(rows)}.")
