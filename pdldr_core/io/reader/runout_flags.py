"""What the values in a run-out, failed or status column mean. Laboratories use 0 and 1 both ways."""

import re
from collections import Counter, defaultdict
from statistics import median

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.cells import is_empty
from pdldr_core.io.reader.long_lives import Flags, is_yes_or_no, outlasts_all, stopped_at_limit
from pdldr_core.io.reader.model import (
    COLUMN_FLAG,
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
# Beside a word for run-outs, these are failures: as statistics programs call them, or by where they started.
_FAILURE_TERMS = {"exact", "exakt", "observed", "complete", "event", "surface", "subsurface", "internal", "interior"}
_BY_LIVES = "since the former rows hold the longest lives"
# A key in a header, as in "Status (0 = run-out)".
_KEY = re.compile(r"(?<![\w.])([012])\s*[=:]\s*([^\d,;/)\]]+)")

# For each value in a column: True for a run-out, False for a failure, None where it says nothing.
Meaning = dict[str, bool | None]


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
    layout: Layout, entries: list[Entry], options: ReadOptions, notes: Notes, unnamed: tuple[int, str] | None
) -> dict[int, dict[RawCell, bool | None]]:
    """For each column of outcomes and each cell in it: True for a run-out, False for a failure, None for neither.

    A flag that the user states comes first, then the header and the words themselves, and last which value holds
    the longest lives. What is still unclear is refused. `unnamed` is a further column, with its run-outs' value.
    """
    used = [entry for entry in entries if not entry.excluded]
    texts: dict[int, dict[RawCell, str]] = {}
    suggested: dict[int, Meaning] = {}
    for column in [unnamed[0]] if unnamed else layout.columns(*OUTCOMES):
        distinct_cells = {entry.row[column] for entry in entries}
        texts[column] = {cell: flag_text(cell) for cell in distinct_cells}
        present = {texts[column][entry.row[column]] for entry in used}
        suggested[column] = (
            {text: text == unnamed[1] for text in present} if unnamed else _suggested(layout, column, present)
        )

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
        elif unnamed:
            _note_flag(name, unnamed[1], Counter(flag for flag, _ in flags), _BY_LIVES, notes)
        else:
            meaning = _judged_by_lives(layout, column, flags, meaning, notes)
        if _unknown_values(meaning):
            _check_is_flag(layout, column, flags, meaning)
            marked = _runout_flag(name, flags, meaning, notes)
            meaning = {text: text == marked for text in meaning}
        meanings[column] = {cell: meaning.get(text) for cell, text in texts[column].items()}
    return meanings


def _judged_by_lives(layout: Layout, column: int, flags: Flags, meaning: Meaning, notes: Notes) -> Meaning:
    """The meanings, where the lives explain an unknown word, or show that a flag's header has it backwards."""
    name, counts = layout.column_name(column), Counter(flag for flag, _ in flags)
    unknown = _unknown_values(meaning)
    if unknown and not all(map(_is_flag, unknown)):
        marked = stopped_at_limit(flags)
        # With more than two values, only the run-outs' may be unknown.
        if marked in unknown and True not in meaning.values() and (len(meaning) == 2 or unknown == [marked]):
            _note_flag(name, marked, counts, _BY_LIVES, notes)
            return {text: text == marked for text in meaning}
    elif not unknown and len(meaning) == 2 and True in meaning.values() and is_yes_or_no(meaning):
        at_limit = stopped_at_limit(flags)
        longest = outlasts_all(flags) if at_limit is None else at_limit
        if longest is not None and not meaning[longest]:
            is_explained = column in layout.vouched or _KEY.search(layout.headers[column])
            if at_limit is not None and not is_explained and 2 * counts[longest] < len(flags):
                why = f"against its header, {_BY_LIVES}"
                _note_flag(name, longest, counts, why, notes)
                return {text: text == longest for text in meaning}
            notes.flag = next(text for text in meaning if text != longest), longest
            notes.doubts.append(
                f"By {name}, the longest lives are failures and the shorter ones run-outs. If the flag means the "
                "opposite, import it with the other run-out flag."
            )
    if meaning.get(""):
        notes.doubts.append(f"Rows left blank in {name} were taken as run-outs.")
    # Where both outcomes are written out, a blank is neither.
    blank = [str(entry.row.number) for flag, entry in flags if not flag and not entry.signed]
    if blank and meaning[""] is None and {True, False} <= set(meaning.values()):
        notes.doubts.append(f"A blank in {name} was not taken as a run-out: row {listed(blank)}.")
    return meaning


def _suggested(layout: Layout, column: int, present: set[str]) -> Meaning:
    """What the header and the words themselves say of the values `present` in the column."""
    role = layout.roles[column]
    key = _key_in_header(layout.headers[column], role, present)
    meaning = {text: key[text] if key.get(text) is not None else _plain_meaning(text, role) for text in present}
    if role is Role.FAILED and "" in present and set(meaning.values()) <= {False, None}:
        # Only the failures are ticked.
        meaning[""] = True
    if role is Role.STATUS and not present & {"left", "links"}:
        meaning |= dict.fromkeys(present & {"right", "rechts"}, True)
    if True in meaning.values():
        meaning |= dict.fromkeys(present & _FAILURE_TERMS, False)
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
        raise InputError(f"No row has the run-out flag “{stated}”. Use one of: {listed(sorted(filled))}.", place=name)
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
        raise Unsettled(
            f"“{cell_text(row[column])[:40]}” is neither a failure nor a run-out. Write “failed” or “run-out”, or have "
            "the column ignored in the import preview.",
            COLUMN_FLAG,
            place=layout.cell_name(row, column),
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
        why = _BY_LIVES
    _note_flag(name, marked, counts, why, notes)
    return marked


def _note_flag(name: str, marked: str, counts: Counter[str], why: str, notes: Notes) -> None:
    others = [flag for flag in counts if flag != marked] or [""]
    notes.flag = marked, others[0]
    runout, *failures = (f"“{flag}”" if flag else "a blank" for flag in (marked, *others))
    notes.doubts.append(
        f"In {name}, {runout} was taken as a run-out ({plural(counts[marked], 'row')}) and {listed(failures)} as a "
        f"failure ({plural(counts.total() - counts[marked], 'row')}), {why}. "
        "If that is wrong, import it with the other run-out flag."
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
            f"It cannot be told whether “{longer}” or “{shorter}” means a run-out, as neither clearly "
            "holds the longest lives. State the run-out flag.",
            flag="--runout-flag",
            place=name,
        )
    return longer
