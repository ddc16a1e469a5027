"""Run-outs told by their lives: they last longest, and were mostly stopped at one round count."""

import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import median

from pdldr_core.io.reader import vocabulary
from pdldr_core.io.reader.model import Entry

# A column's value for each specimen that is not excluded.
Flags = list[tuple[str, Entry]]
# With fewer tests than this, any value may hold the longest life by chance.
_FEWEST_TESTS = 5
_SHORTEST_LIMIT = 10_000


def is_yes_or_no(values: Iterable[str]) -> bool:
    """Whether the values are ticks and blanks, 0 and 1, or yes and no."""
    return set(values) <= vocabulary.YES | vocabulary.NO | {"", "*", "+", ">", "✓", "→"}


def stopped_at_limit(flags: Flags) -> str | None:
    """The one value whose tests all end at a limit that hardly any other test reaches, if there is one."""
    lives = _lives_by_value(flags)
    if len(flags) < _FEWEST_TESTS or len(lives) < 2:
        return None
    marked = max(lives, key=lambda value: min(lives[value]))
    own = lives.pop(marked)
    others = [life for group in lives.values() for life in group]
    limit = min(own)
    alike = len(own) > 1 and max(own) <= 1.01 * limit
    if limit < _SHORTEST_LIMIT or not (alike or all(map(_is_round, own))):
        return None
    # A few specimens may have been left running, and have broken later.
    late = sum(life >= 0.99 * limit for life in others)
    return marked if late <= (len(others) // 5 if len(own) > 1 else 0) else None


def outlasts_all(flags: Flags) -> str | None:
    """Of two values, the one whose every test lasted longer than any with the other, if that is not just its load."""
    lives = _lives_by_value(flags)
    if len(flags) < _FEWEST_TESTS or len(lives) != 2:
        return None
    shorter, longer = sorted(lives, key=lambda value: median(lives[value]))
    loads = {value: {entry.stress_1 for flag, entry in flags if flag == value} for value in lives}
    # At a single load, two materials would look the same.
    if len(loads[shorter]) < 2 or not loads[shorter] & loads[longer]:
        return None
    return longer if min(lives[longer]) > max(lives[shorter]) else None


def _lives_by_value(flags: Flags) -> dict[str, list[float]]:
    lives: dict[str, list[float]] = defaultdict(list)
    for value, entry in flags:
        lives[value].append(entry.life)
    return lives


def _is_round(life: float) -> bool:
    """Whether the life is at most 1% past a count such as 1, 2, 2.5 or 5 million."""
    if not 0 < life < math.inf:
        return False
    leading = life / 10 ** math.floor(math.log10(life))
    return any(1 <= leading / mark + 1e-9 <= 1.01 for mark in (*range(1, 10), 1.2, 1.5, 2.5))
