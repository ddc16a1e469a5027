"""The usable specimens as arrays, arranged by level and by group of two-level tests."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.study.description import LevelGroup, Study
from pdldr_core.study.specimens import is_blank, specimen_problems
from pdldr_core.study.validation import require

# Tests whose n1 differ by less than this are one group: a machine stops at 2,502 for 2,500.
SAME_N1 = 1.01


@dataclass(frozen=True, eq=False)
class TwoLevelGroup:
    """Tests of one pair of levels and one n1. `rows` includes those that broke in the first block."""

    first: float
    second: float
    n1: float
    n2: LifeSample
    rows: Array

    @property
    def survivors(self) -> int:
        return self.n2.failures.size + self.n2.censored.size


@dataclass(frozen=True, eq=False)
class Observations:
    """One entry per usable specimen. The second level and n2 are NaN in a single-level test."""

    row: Array
    measured: Array
    measured_second: Array
    first: Array
    n1: Array
    second: Array
    n2: Array
    runout: Array

    @cached_property
    def single(self) -> Array:
        return np.isnan(self.second)

    @cached_property
    def failed_at_first(self) -> Array:
        return ~self.runout & (self.single | (self.n2 == 0))

    @cached_property
    def levels(self) -> list[float]:
        """Every level that a test visits, highest first."""
        return np.unique(np.concatenate([self.first, self.second[~self.single]]))[::-1].tolist()

    @cached_property
    def _by_level(self) -> dict[float, Array]:
        order = np.argsort(self.first, kind="stable")
        levels, starts = np.unique(self.first[order], return_index=True)
        return dict(zip(levels.tolist(), np.split(order, starts)[1:], strict=True))

    def sample(self, level: float, first_blocks: bool = False) -> LifeSample:
        """First blocks count whole or not at all: their failures without their survivors would bias it."""
        at_level = self._by_level.get(level, np.empty(0, np.intp))
        chosen = at_level if first_blocks else at_level[self.single[at_level]]
        failed = self.failed_at_first[chosen]
        return LifeSample(self.n1[chosen[failed]], self.n1[chosen[~failed]])

    def select(self, chosen: Array) -> "Observations":
        return Observations(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @cached_property
    def groups(self) -> list[TwoLevelGroup]:
        groups: list[TwoLevelGroup] = []
        two_level = np.flatnonzero(~self.single)
        order = two_level[np.lexsort((self.n1[two_level], -self.second[two_level], -self.first[two_level]))]
        changes = np.flatnonzero((np.diff(self.first[order]) != 0) | (np.diff(self.second[order]) != 0)) + 1
        for pair in np.split(order, changes):
            groups += self._groups_of_pair(pair)
        return groups

    def _groups_of_pair(self, tests: Array) -> list[TwoLevelGroup]:
        """`tests` come in order of n1, so a first-block failure joins the next group that it fell short of."""
        groups = []
        while (survived := tests[self.n2[tests] > 0]).size:
            end = np.searchsorted(self.n1[tests], self.n1[survived[0]] * SAME_N1, side="right")
            members, tests = tests[:end], tests[end:]
            survived = members[self.n2[members] > 0]
            stopped = self.runout[survived]
            n2 = LifeSample(self.n2[survived[~stopped]], self.n2[survived[stopped]])
            first, second = float(self.first[members[0]]), float(self.second[members[0]])
            groups.append(TwoLevelGroup(first, second, float(np.median(self.n1[survived])), n2, self.row[members]))
        return groups


@dataclass(frozen=True, eq=False)
class SortedSpecimens:
    """The specimen table, sorted into the usable and the faulty."""

    usable: Observations
    faulty_rows: list[int]
    excluded: int


def level_of(stresses: Array, groups: tuple[LevelGroup, ...]) -> Array:
    levels = np.array(stresses, dtype=float)
    for group in groups:
        levels[(stresses >= group.low) & (stresses <= group.high)] = group.stress
    return levels


def tabulate(study: Study, monitor: Monitor = SILENT) -> SortedSpecimens:
    """Sort the study's rows into usable tests, faulty rows and excluded ones, and give each load its level."""
    numbers = np.full((len(study.specimens), 6), np.nan)
    faulty, excluded = [], 0
    for row, test in enumerate(monitor.through(study.specimens)):
        if is_blank(test):
            continue
        if test.excluded:
            excluded += 1
        elif specimen_problems(test):
            faulty.append(row)
        else:
            numbers[row] = row, test.stress_1, test.cycles_1, test.stress_2, test.cycles_2, test.runout
    rows, stress_1, n1, stress_2, n2, runout = numbers[~np.isnan(numbers[:, 0])].T
    first, second = (level_of(stress, study.level_groups) for stress in (stress_1, stress_2))
    usable = Observations(rows.astype(np.intp), stress_1, stress_2, first, n1, second, n2, runout == 1)
    return SortedSpecimens(usable, faulty, excluded)


def checked_observations(study: Study, table: SortedSpecimens) -> Observations:
    """The usable tests of the study's `table`; an InputError if any row is faulty."""
    require(len(study.specimens) <= limits.MAX_ROWS, "specimens", f"Use at most {limits.MAX_ROWS:,} rows.")
    if table.faulty_rows:
        row, others = table.faulty_rows[0], len(table.faulty_rows) - 1
        field, problem = next(iter(specimen_problems(study.specimens[row]).items()))
        more = f" The same goes for {plural(others, 'more row')}." if others else ""
        raise InputError(problem, f"Correct the row or exclude it.{more}", place=f"Specimen row {row + 1}, {field}")
    tests = table.usable
    require(
        len(tests.levels) <= limits.MAX_LEVELS,
        "specimens",
        f"There are more than {limits.MAX_LEVELS:,} different loads. Round them, or group them into levels.",
    )
    if (merged := tests.row[tests.first == tests.second]).size:
        raise InputError(
            "Both its loads fall in one level.", "Group them apart.", place=f"Specimen row {merged[0] + 1}"
        )
    return tests
