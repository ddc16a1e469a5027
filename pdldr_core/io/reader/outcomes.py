"""Which specimens are run-outs: from words, flags and signs."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from statistics import median

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.model import Layout, Notes, RawCell, ReadOptions, Role, Row, Unsettled, cell_text
from pdldr_core.study.specimens import Cell

_FAILURE_LETTERS = {"f": False, "b": False, "s": True, "c": True, "d": True}
_BESIDE_OUTCOME = vocabulary.words(
    rf"\d+|\^|e|x|at|after|bei|nach|a|apres|tras|apos|test|specimen|probe|did|{vocabulary.CYCLES.pattern}|{vocabulary.STOPPED.pattern}"
)
_KEY = re.compile(r"(?<![\w.])([012])\s*[=:]\s*([^\d,;/)\]]+)")

# For each value in a column: True for a run-out, False for a failure, None where it says nothing.
Meaning = dict[str, bool | None]


@dataclass
class Entry:
    """A specimen on its way out of the table."""

    row: Row
    numbers: list[Cell]
    signed: bool = False
    runout: bool = False
    excluded: bool = False

    @property
    def life(self) -> float:
        last = self.numbers[1] if self.numbers[3] is None else self.numbers[3]
        return last if isinstance(last, float) else 0.0


def flag_text(cell: RawCell) -> str:
    if is_empty(cell):
        return ""
    text = cell_text(cell).strip().lower()
    return re.sub(r"(?<=\d)[.,]0+$", "", text) if re.fullmatch(r"[-\d.,]+", text) else vocabulary.plain(text) or text


def mark_outcomes(layout: Layout, entries: list[Entry], options: ReadOptions, notes: Notes) -> None:
    _mark_excluded(layout, entries, notes)
    columns = layout.columns(Role.RUNOUT, Role.FAILED, Role.STATUS)
    meanings = _meanings(layout, columns, entries, options, notes)
    whole_sheet = vocabulary.UNBROKEN.fullmatch(vocabulary.plain(layout.sheet.name)) is not None
    if whole_sheet:
        notes.doubts.append("By the sheet's name, all its specimens are run-outs.")
    noted, unclear = [], []
    remarks = layout.columns(Role.NOTE)
    for entry in entries:
        said = {meaning[entry.row[column]] for column, meaning in meanings.items()} - {None}
        if entry.signed or whole_sheet:
            said.add(True)
        if len(said) > 1:
            raise InputError(
                f"row {entry.row.number}: It is marked both as a run-out and as a failure. Remove one mark."
            )
        entry.runout = True in said
        for remark in (cell_text(entry.row[column]) for column in remarks):
            text = vocabulary.plain(remark)
            if entry.runout or not (vocabulary.UNBROKEN.search(text) or vocabulary.STOPPED.search(text)):
                continue
            # "No failure in grips" is about the grips.
            if (
                not said
                and vocabulary.outcome_of(remark)
                and not _BESIDE_OUTCOME.sub("", vocabulary.UNBROKEN.sub("", text)).strip()
            ):
                entry.runout = True
                noted.append(str(entry.row.number))
            elif vocabulary.outcome_of(remark) is not False:
                unclear.append(str(entry.row.number))
    if noted:
        notes.assumed.append(f"Run-outs by their remarks: row {listed(noted)}.")
    if unclear:
        notes.doubts.append(f"Read as failures, though their remarks may mean a run-out: row {listed(unclear)}.")


def _mark_excluded(layout: Layout, entries: list[Entry], notes: Notes) -> None:
    suspect = []
    for column in layout.columns(Role.EXCLUDED, Role.VALID, Role.STATUS, Role.NOTE):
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


def _meanings(
    layout: Layout, columns: list[int], entries: list[Entry], options: ReadOptions, notes: Notes
) -> dict[int, dict[RawCell, bool | None]]:
    texts = {column: {cell: flag_text(cell) for cell in {entry.row[column] for entry in entries}} for column in columns}
    used = [entry for entry in entries if not entry.excluded]
    suggested = {column: _suggested(layout, column, {texts[column][e.row[column]] for e in used}) for column in columns}
    stated = None if options.runout_flag is None else flag_text(options.runout_flag)
    concerned = [] if stated is None else _concerned(stated, suggested)
    if stated is not None and not concerned:
        notes.doubts.append(f"The run-out flag “{stated}” was not used, as no run-out or status column holds it.")
    meanings = {}
    for column, meaning in suggested.items():
        name = layout.column_name(column)
        flags = [(texts[column][entry.row[column]], entry) for entry in used]
        if stated is not None and column in concerned:
            meaning = _as_stated(name, stated, flags, meaning, notes)
        elif meaning.get(""):
            notes.doubts.append(f"Rows left blank in {name} were taken as run-outs.")
        if _unknown(meaning):
            _check_is_flag(layout, column, flags, meaning)
            marked = _runout_flag(name, flags, meaning, notes)
            meaning = {text: text == marked for text in meaning}
        meanings[column] = {cell: meaning.get(text) for cell, text in texts[column].items()}
    return meanings


def _suggested(layout: Layout, column: int, present: set[str]) -> Meaning:
    """What the header and the words themselves say."""
    role = layout.roles[column]
    key = {flag: vocabulary.outcome_of(words) for flag, words in _KEY.findall(layout.headers[column])}
    if len(key) == 1 and None not in key.values():
        key |= {
            other: not next(iter(key.values())) for other in present - set(key) if other.isdigit() and len(present) <= 2
        }
    if role is Role.STATUS and vocabulary.UNBROKEN.fullmatch(vocabulary.plain(layout.headers[column])):
        # "Censored: yes" is plain; only "Censored: 1" goes both ways.
        key |= {
            text: text in vocabulary.YES for text in present & (vocabulary.YES | vocabulary.NO) if not text.isdigit()
        }
    meaning = {text: key[text] if key.get(text) is not None else _plain_meaning(text, role) for text in present}
    if role is Role.FAILED and "" in present and set(meaning.values()) <= {False, None}:
        meaning[""] = True
    if False in meaning.values():
        meaning |= dict.fromkeys(present & {"pass", "passed"}, True)
    return meaning


def _unknown(meaning: Meaning) -> list[str]:
    return sorted(text for text, said in meaning.items() if text and said is None)


def _concerned(stated: str, suggested: dict[int, Meaning]) -> list[int]:
    """The columns that a stated flag is about: the unclear ones, else those that agree, else any that could hold it."""
    could_hold = [
        column
        for column, meaning in suggested.items()
        if stated in meaning or (stated.isdigit() and any(map(str.isdigit, meaning)))
    ]
    return (
        [column for column, meaning in suggested.items() if _unknown(meaning)]
        or [column for column in could_hold if suggested[column].get(stated)]
        or could_hold
    )


def _as_stated(name: str, stated: str, flags: list[tuple[str, Entry]], suggested: Meaning, notes: Notes) -> Meaning:
    """The user's flag outweighs the header."""
    filled = set(suggested) - {""}
    if stated not in suggested and len(suggested) > 1:
        raise InputError(f"{name}: No row has the run-out flag “{stated}”. Use one of: {listed(sorted(filled))}.")
    meaning = dict(suggested)
    if not suggested.get(stated):
        # The value that was taken for the run-out is then the failure.
        meaning |= {text: False for text, said in suggested.items() if said and _is_flag(text)}
    if len(suggested) <= 2:
        meaning |= {text: False for text in _unknown(suggested) if _is_flag(text)}
    if stated in meaning:
        meaning[stated] = True
    counts = Counter(flag for flag, _ in flags)
    if any(said not in (None, meaning[text]) for text, said in suggested.items()):
        notes.doubts.append(
            f"In {name}, “{stated}” was taken as a run-out ({plural(counts[stated], 'row')}), as you stated, "
            "though the file suggests the opposite. Check the run-outs."
        )
    elif _unknown(suggested):
        _note_flag(name, stated, counts, "as you stated", notes)
    return meaning


def _check_is_flag(layout: Layout, column: int, flags: list[tuple[str, Entry]], meaning: Meaning) -> None:
    unknown = _unknown(meaning)
    is_flag = layout.roles[column] is Role.STATUS and len(set(meaning) - {""}) <= 2 and all(map(_is_flag, unknown))
    if not is_flag or len(meaning) > 2:
        strange = "" if is_flag else next((text for text in unknown if not _is_flag(text)), unknown[-1])
        row = next(entry.row for text, entry in flags if text == strange)
        raise InputError(
            f"row {row.number}, {layout.column_name(column)}: “{cell_text(row[column])[:40]}” is neither a failure "
            "nor a run-out. Write “failed” or “run-out”."
        )


def _is_flag(text: str) -> bool:
    return len(text) <= 2 or text in vocabulary.YES | vocabulary.NO | {"pass", "passed"}


def _plain_meaning(text: str, role: Role) -> bool | None:
    if role is not Role.STATUS and text in vocabulary.YES | vocabulary.NO:
        return (text in vocabulary.YES) == (role is Role.RUNOUT)
    if role is Role.RUNOUT and text in ("*", "+", ">", "✓", "r"):
        return True
    return _FAILURE_LETTERS.get(text, vocabulary.outcome_of(text)) if text != "s" or role is Role.STATUS else None


def _runout_flag(name: str, flags: list[tuple[str, Entry]], known: Meaning, notes: Notes) -> str | None:
    """The value that means a run-out, where laboratories use the same flag both ways."""
    counts = Counter(flag for flag, _ in flags)
    if len(counts) == 1:
        notes.doubts.append(f"Every row of {name} is “{next(iter(counts))}”, which was taken to mean a failure.")
        return None
    if plain := [flag for flag in counts if known[flag] is not None]:
        marked = plain[0] if known[plain[0]] else next(flag for flag in counts if flag != plain[0])
        why = "by what the other value means"
    else:
        marked = _holds_longest_lives(name, flags)
        why = f"since the rows with “{marked}” hold the longest lives"
    _note_flag(name, marked, counts, why, notes)
    return marked


def _note_flag(name: str, marked: str, counts: Counter[str], why: str, notes: Notes) -> None:
    other = next((flag for flag in counts if flag != marked), "")
    notes.flag = marked, other
    notes.doubts.append(
        f"In {name}, “{marked}” was taken as a run-out ({plural(counts[marked], 'row')}) and “{other}” as a failure "
        f"({plural(counts[other], 'row')}), {why}. If that is wrong, import it with the other run-out flag."
    )


def _holds_longest_lives(name: str, flags: list[tuple[str, Entry]]) -> str:
    lives: dict[str, list[float]] = defaultdict(list)
    by_level: dict[tuple[Cell, Cell], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for flag, entry in flags:
        lives[flag].append(entry.life)
        by_level[entry.numbers[0], entry.numbers[2]][flag].append(entry.life)
    shorter, longer = sorted(lives, key=lambda flag: (max(lives[flag]), median(lives[flag])))
    mixed = [level for level in by_level.values() if len(level) == 2] or [lives]
    if not all(median(level[longer]) > median(level[shorter]) for level in mixed):
        raise Unsettled(
            f"{name}: It cannot be told whether “{longer}” or “{shorter}” means a run-out, as neither clearly "
            "holds the longest lives. State the run-out flag.",
            "--runout-flag",
        )
    return longer
