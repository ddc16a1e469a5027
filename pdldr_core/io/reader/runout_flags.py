"""What the values in a run-out, failed or status column mean. Laboratories use 0 and 1 both ways."""

import re
from collections import Counter, defaultdict
from statistics import median

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.model import (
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
from pdldr_core.study.specimens import Cell

# Failed, broken or "Bruch"; suspended, censored or "Durchläufer".
_RUNOUT_BY_LETTER = {"f": False, "b": False, "s": True, "c": True, "d": True}
# A key in a header, as in "Status (0 = run-out)".
_KEY = re.compile(r"(?<![\w.])([012])\s*[=:]\s*([^\d,;/)\]]+)")

# For each value in a column: True for a run-out, False for a failure, None where it says nothing.
Meaning = dict[str, bool | None]
# A column's value for each specimen that is not excluded.
Flags = list[tuple[str, Entry]]


def flag_text(cell: RawCell) -> str:
    """The cell in the form in which flags are compared: "1.0" is "1", and "Run-Out" is "run out"."""
    if is_empty(cell):
        return ""
    text = cell_text(cell).strip().lower()
    if re.fullmatch(r"[-\d.,]+", text):
        return re.sub(r"(?<=\d)[.,]0+$", "", text)
    # A sign such as "*" has no plain form.
    return vocabulary.plain(text) or text


def cell_meanings(
    layout: Layout, entries: list[Entry], options: ReadOptions, notes: Notes
) -> dict[int, dict[RawCell, bool | None]]:
    """For each column of outcomes and each cell in it: True for a run-out, False for a failure, None for neither.

    A flag that the user states comes first, then the header and the words themselves, and last which value holds
    the longest lives. What is still unclear is refused.
    """
    used = [entry for entry in entries if not entry.excluded]
    texts: dict[int, dict[RawCell, str]] = {}
    suggested: dict[int, Meaning] = {}
    for column in layout.columns(*OUTCOMES):
        distinct_cells = {entry.row[column] for entry in entries}
        texts[column] = {cell: flag_text(cell) for cell in distinct_cells}
        present = {texts[column][entry.row[column]] for entry in used}
        suggested[column] = _suggested(layout, column, present)

    stated = None if options.runout_flag is None else flag_text(options.runout_flag)
    concerned = [] if stated is None else _columns_concerned(stated, suggested)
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
        if _unknown_values(meaning):
            _check_is_flag(layout, column, flags, meaning)
            marked = _runout_flag(name, flags, meaning, notes)
            meaning = {text: text == marked for text in meaning}
        meanings[column] = {cell: meaning.get(text) for cell, text in texts[column].items()}
    return meanings


def _suggested(layout: Layout, column: int, present: set[str]) -> Meaning:
    """What the header and the words themselves say of the values `present` in the column."""
    role = layout.roles[column]
    key = _key_in_header(layout.headers[column], role, present)
    meaning = {text: key[text] if key.get(text) is not None else _plain_meaning(text, role) for text in present}
    if role is Role.FAILED and "" in present and set(meaning.values()) <= {False, None}:
        # Only the failures are ticked.
        meaning[""] = True
    if False in meaning.values():
        # Beside failures, a specimen that passed is one that survived.
        meaning |= dict.fromkeys(present & {"pass", "passed"}, True)
    return meaning


def _key_in_header(header: str, role: Role, present: set[str]) -> Meaning:
    """The meanings that the header itself spells out or implies."""
    key = {flag: vocabulary.outcome_of(words) for flag, words in _KEY.findall(header)}
    if len(key) == 1 and None not in key.values() and len(present) <= 2:
        # "1 = run-out" makes the other digit a failure.
        (explained,) = key.values()
        key |= {other: not explained for other in present - set(key) if other.isdigit()}
    if role is Role.STATUS and vocabulary.UNBROKEN.fullmatch(vocabulary.plain(header)):
        # "Censored: yes" is plain; only "Censored: 1" goes both ways.
        answers = present & (vocabulary.YES | vocabulary.NO)
        key |= {text: text in vocabulary.YES for text in answers if not text.isdigit()}
    return key


def _unknown_values(meaning: Meaning) -> list[str]:
    """The values, blanks aside, whose meaning is still open."""
    return sorted(text for text, said in meaning.items() if text and said is None)


def _columns_concerned(stated: str, suggested: dict[int, Meaning]) -> list[int]:
    """The columns that a stated flag is about: the unclear ones, else those that agree, else any that could hold it."""
    could_hold = [
        column
        for column, meaning in suggested.items()
        if stated in meaning or (stated.isdigit() and any(map(str.isdigit, meaning)))
    ]
    unclear = [column for column, meaning in suggested.items() if _unknown_values(meaning)]
    agreeing = [column for column in could_hold if suggested[column].get(stated)]
    return unclear or agreeing or could_hold


def _as_stated(name: str, stated: str, flags: Flags, suggested: Meaning, notes: Notes) -> Meaning:
    """The meanings under the user's run-out flag, which outweighs the header. A contradiction is noted as a doubt."""
    filled = set(suggested) - {""}
    if stated not in suggested and len(suggested) > 1:
        raise InputError(f"{name}: No row has the run-out flag “{stated}”. Use one of: {listed(sorted(filled))}.")
    meaning = dict(suggested)
    if not suggested.get(stated):
        # The value that was taken for the run-out is then the failure.
        meaning |= {text: False for text, said in suggested.items() if said and _is_flag(text)}
    if len(suggested) <= 2:
        meaning |= {text: False for text in _unknown_values(suggested) if _is_flag(text)}
    if stated in meaning:
        meaning[stated] = True
    counts = Counter(flag for flag, _ in flags)
    if any(said not in (None, meaning[text]) for text, said in suggested.items()):
        notes.doubts.append(
            f"In {name}, “{stated}” was taken as a run-out ({plural(counts[stated], 'row')}), as you stated, "
            "though the file suggests the opposite. Check the run-outs."
        )
    elif _unknown_values(suggested):
        _note_flag(name, stated, counts, "as you stated", notes)
    return meaning


def _check_is_flag(layout: Layout, column: int, flags: Flags, meaning: Meaning) -> None:
    """Refuse a column with unknown values, unless it is a status of at most two short flags."""
    unknown = _unknown_values(meaning)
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
    """What a value says by itself in a column of this role: True for a run-out, False for a failure."""
    if role is not Role.STATUS and text in vocabulary.YES | vocabulary.NO:
        return (text in vocabulary.YES) == (role is Role.RUNOUT)
    if role is Role.RUNOUT and text in ("*", "+", ">", "✓", "r"):
        return True
    if text == "s" and role is not Role.STATUS:
        return None
    return _RUNOUT_BY_LETTER.get(text, vocabulary.outcome_of(text))


def _runout_flag(name: str, flags: Flags, known: Meaning, notes: Notes) -> str | None:
    """The value that means a run-out, where laboratories use the same flag both ways."""
    counts = Counter(flag for flag, _ in flags)
    if len(counts) == 1:
        notes.doubts.append(f"Every row of {name} is “{next(iter(counts))}”, which was taken to mean a failure.")
        return None
    understood = next((flag for flag in counts if known[flag] is not None), None)
    if understood is not None:
        marked = understood if known[understood] else next(flag for flag in counts if flag != understood)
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


def _holds_longest_lives(name: str, flags: Flags) -> str:
    """Of two flags, the one with the longer median life at every level that has both; or a refusal."""
    lives: dict[str, list[float]] = defaultdict(list)
    by_level: dict[tuple[Cell, Cell], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for flag, entry in flags:
        lives[flag].append(entry.life)
        by_level[entry.stress_1, entry.stress_2][flag].append(entry.life)
    shorter, longer = sorted(lives, key=lambda flag: (max(lives[flag]), median(lives[flag])))
    mixed = [level for level in by_level.values() if len(level) == 2] or [lives]
    if not all(median(level[longer]) > median(level[shorter]) for level in mixed):
        raise Unsettled(
            f"{name}: It cannot be told whether “{longer}” or “{shorter}” means a run-out, as neither clearly "
            "holds the longest lives. State the run-out flag.",
            flag="--runout-flag",
        )
    return longer
