"""The pair of levels and the values of n1 that a study runs, chosen from the tests where not given."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import listed, plural
from pdldr_core.fitting.lives import Lives, describe_sample
from pdldr_core.fitting.observations import TwoLevelGroup, level_of
from pdldr_core.study.description import Load, Study
from pdldr_core.study.question import asks_about_a_program
from pdldr_core.study.series import is_analysed
from pdldr_core.study.validation import check_sequence

_MOST_DEFAULT_N1 = 8
_MOST_GROUPS_TRIED = 1000


@dataclass(frozen=True)
class Pair:
    """The first and the second load, in the study's unit. `chosen_because` is empty if the user named both."""

    first: float
    second: float
    chosen_because: str = ""

    @property
    def high_low(self) -> bool:
        """Whether the higher load comes first."""
        return self.first > self.second

    def describe(self, load: Load) -> str:
        """Such as "400 MPa then 300 MPa"."""
        return f"{load.at(self.first)} then {load.at(self.second)}"

    def groups(self, lives: Lives) -> list[TwoLevelGroup]:
        """The groups of two-level tests that ran at these two loads, in this order."""
        return [group for group in lives.tests.groups if (group.first, group.second) == (self.first, self.second)]


def is_only_a_program(study: Study, lives: Lives | None) -> bool:
    """Beside a program, two levels run only if the study names them or has usable tests of them.

    Until the `lives` are fitted, every two-level test counts as usable.
    """
    if not asks_about_a_program(study):
        return False
    if study.question.kind == "program":
        return True
    if lives is None:
        return all(row.stress_2 is None or row.excluded or not is_analysed(row, study) for row in study.specimens)
    groups = lives.tests.groups[:_MOST_GROUPS_TRIED]
    return not any(lives.is_supported(group.first) and lives.is_supported(group.second) for group in groups)


def choose_pair(lives: Lives) -> Pair:
    """The study's sequence, with any load that it leaves open chosen from the tests."""
    study = lives.study
    check_sequence(study.sequence)
    first, second = (
        None if stress is None else float(level_of(np.array([stress]), study.level_groups)[0])
        for stress in (study.sequence.first, study.sequence.second)
    )
    if first is not None and second is not None:
        if first == second:
            raise InputError("Both loads fall in one level.", "Choose two different levels.", place="sequence")
        return Pair(first, second)

    usable = [level for level in lives.levels if lives.has_own_life(level)]
    tested: Counter[tuple[float, float]] = Counter()
    for group in lives.tests.groups[:_MOST_GROUPS_TRIED]:
        if all(level in usable or lives.is_supported(level) for level in (group.first, group.second)):
            tested[group.first, group.second] += group.survivors
    failures = {level: lives.tests.sample(level).failures.size for level in usable}
    best = sorted(usable, key=lambda level: -failures[level])[:3]
    on_curve = _along_curve(lives) if len(usable) < 2 else []
    if first is None and second is None:
        candidates = [*tested, *combinations(on_curve or sorted(best, reverse=True), 2)]
    else:
        others = on_curve or usable
        candidates = [(first or other, second or other) for other in others if other not in (first, second)]
    if not candidates:
        raise InputError(_no_pair_message(lives))
    pair = max(candidates, key=lambda pair: (tested[pair], sum(failures.get(level, 0) for level in pair)))
    why = (
        f"{plural(tested[pair], 'two-level test')} reached the second load"
        if tested[pair]
        else f"no two-level tests; {'well inside the S-N curve' if on_curve else 'most failures'}"
    )
    names = Pair(*pair).describe(study.load)
    outcome = (
        "only the load program runs. The best-tested pair is"
        if is_only_a_program(study, lives)
        else "the best-tested one runs:"
    )
    return Pair(*pair, f"No pair of levels was given, so {outcome} {names} ({why}).")


def _along_curve(lives: Lives) -> list[float]:
    """Two tested loads well inside the S-N curve, for a series without replicates."""
    supported = [level for level in lives.levels if lives.curve and not lives.curve.is_extrapolated(level)]
    return [supported[len(supported) // 4], supported[-1 - len(supported) // 4]] if len(supported) >= 2 else []


def _no_pair_message(lives: Lives) -> str:
    found = [f"{lives.study.load.at(level)} has {describe_sample(lives.tests.sample(level))}" for level in lives.levels]
    here = f"Here, {listed(found, 4)}." if found else "There are none yet."
    return (
        f"Two levels with a life are needed, each from at least 2 failures or typed. {here} "
        "Add specimens, group near-equal loads into levels, or type the lives."
    )


def default_n1(pair: Pair, lives: Lives) -> tuple[float, ...]:
    """Where the pair was tested; otherwise a quarter, a half and three quarters of the median life."""
    if groups := pair.groups(lives):
        largest = sorted(groups, key=lambda group: -group.survivors)[:_MOST_DEFAULT_N1]
        return tuple(sorted(group.n1 for group in largest))
    median = lives[pair.first].known.finite_at(0.5)
    return tuple(float(f"{share * median:.2g}") for share in (0.25, 0.5, 0.75))
