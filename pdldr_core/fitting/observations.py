"""The usable specimens as arrays, arranged by level and by group of two-level tests."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import plural
from pdldr_core.common.progress import SILENT, Monitor
from pdldr_core.distributions.sample import LifeSample
from pdldr_core.study.description import LevelGroup, SeriesChoice, Study
from pdldr_core.study.series import check_series, is_analysed, series_of
from pdldr_core.study.specimens import is_blank, specimen_problems
from pdldr_core.study.validation import require

# Tests whose n1 differ by less than this are one group: a machine stops at 2,502 for 2,500.
SAME_N1 = 1.01


@dataclass(frozen=True, eq=False)
class TwoLevelGroup:
    """Tests of one pair of levels, `first` and `second`, and one n1, which is their median in cycles.

    `n2` holds the cycles at the second level of those that reached it. `rows` are the indices in the specimen table
    of them all, including those that broke in the first block.
    """

    first: float
    second: float
    n1: float
    n2: LifeSample
    rows: Array

    @property
    def survivors(self) -> int:
        """How many of the tests reached the second level."""
        return self.n2.failures.size + self.n2.censored.size


@dataclass(frozen=True, eq=False)
class Observations:
    """The usable specimens, as arrays with one entry each.

    Attributes:
        row: The index in the study's specimen table.
        measured: The first load as it was entered.
        measured_second: The second load as it was entered; NaN in a single-level test.
        first: The level of the first load, after near-equal loads are grouped.
        n1: The cycles run there.
        second: The level of the second load; NaN in a single-level test.
        n2: The cycles run there; 0 if it was never reached, and NaN in a single-level test.
        runout: Whether the test was stopped before the specimen broke.
    """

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
        """Marks the single-level tests."""
        return np.isnan(self.second)

    @cached_property
    def failed_at_first(self) -> Array:
        """Marks the specimens that broke at their first load, in either kind of test."""
        return ~self.runout & (self.single | (self.n2 == 0))

    @cached_property
    def levels(self) -> list[float]:
        """Every level that a test visits, highest first."""
        return np.unique(np.concatenate([self.first, self.second[~self.single]]))[::-1].tolist()

    @cached_property
    def _by_level(self) -> dict[float, Array]:
        """The indices of the tests that start at each level."""
        order = np.argsort(self.first, kind="stable")
        levels, starts = np.unique(self.first[order], return_index=True)
        return dict(zip(levels.tolist(), np.split(order, starts)[1:], strict=True))

    def sample(self, level: float, first_blocks: bool = False) -> LifeSample:
        """The lives at a level, from its single-level tests and, if asked, the first blocks of two-level tests.

        First blocks count whole or not at all: their failures without their survivors would bias the sample.
        """
        at_level = self._by_level.get(level, np.empty(0, np.intp))
        chosen = at_level if first_blocks else at_level[self.single[at_level]]
        failed = self.failed_at_first[chosen]
        return LifeSample(failures=self.n1[chosen[failed]], censored=self.n1[chosen[~failed]])

    def select(self, chosen: Array) -> "Observations":
        """The observations that a mask or an array of indices picks."""
        return Observations(**{field.name: getattr(self, field.name)[chosen] for field in fields(self)})

    @cached_property
    def groups(self) -> list[TwoLevelGroup]:
        """The groups of two-level tests, by falling first level, falling second level and rising n1."""
        groups: list[TwoLevelGroup] = []
        two_level = np.flatnonzero(~self.single)
        order = two_level[np.lexsort((self.n1[two_level], -self.second[two_level], -self.first[two_level]))]
        pair_changes = (np.diff(self.first[order]) != 0) | (np.diff(self.second[order]) != 0)
        for tests_of_pair in np.split(order, np.flatnonzero(pair_changes) + 1):
            groups += self._groups_of_pair(tests_of_pair)
        return groups

    def _groups_of_pair(self, tests: Array) -> list[TwoLevelGroup]:
        """`tests` are indices in order of n1, so a first-block failure joins the next group that it fell short of."""
        groups = []
        while (self.n2[tests] > 0).any():
            first_survivor = tests[self.n2[tests] > 0][0]
            end = np.searchsorted(self.n1[tests], self.n1[first_survivor] * SAME_N1, side="right")
            groups.append(self._group_of(tests[:end]))
            tests = tests[end:]
        return groups

    def _group_of(self, members: Array) -> TwoLevelGroup:
        survivors = members[self.n2[members] > 0]
        stopped = self.runout[survivors]
        return TwoLevelGroup(
            first=float(self.first[members[0]]),
            second=float(self.second[members[0]]),
            n1=float(np.median(self.n1[survivors])),
            n2=LifeSample(failures=self.n2[survivors[~stopped]], censored=self.n2[survivors[stopped]]),
            rows=self.row[members],
        )


@dataclass(frozen=True, eq=False)
class SortedSpecimens:
    """The specimen table, sorted into the usable tests, the indices of faulty rows, and a count of excluded ones."""

    usable: Observations
    faulty_rows: list[int]
    excluded: int


def level_of(stresses: Array, groups: tuple[LevelGroup, ...]) -> Array:
    """The level of each load: that of the group in which it falls, or else the load itself."""
    levels = np.array(stresses, dtype=float)
    for group in groups:
        levels[(stresses >= group.low) & (stresses <= group.high)] = group.stress
    return levels


def tabulate(study: Study, monitor: Monitor = SILENT) -> SortedSpecimens:
    """Sort the study's rows into usable tests, faulty rows and excluded ones, and give each load its level.

    This is where the chosen series is picked for every analysis: the rows of other series are passed over.
    """
    numbers = np.full((len(study.specimens), 6), np.nan)
    faulty, excluded = [], 0
    for row, test in enumerate(monitor.through(study.specimens)):
        if is_blank(test) or not is_analysed(test, study):
            continue
        if test.excluded:
            excluded += 1
        elif specimen_problems(test):
            faulty.append(row)
        else:
            numbers[row] = row, test.stress_1, test.cycles_1, test.stress_2, test.cycles_2, test.runout
    rows, stress_1, n1, stress_2, n2, runout = numbers[~np.isnan(numbers[:, 0])].T
    usable = Observations(
        row=rows.astype(np.intp),
        measured=stress_1,
        measured_second=stress_2,
        first=level_of(stress_1, study.level_groups),
        n1=n1,
        second=level_of(stress_2, study.level_groups),
        n2=n2,
        runout=runout == 1,
    )
    return SortedSpecimens(usable=usable, faulty_rows=faulty, excluded=excluded)


def table_sources(study: Study) -> tuple[object, ...]:
    """All that `tabulate` reads of a study. While these stay equal, so does its table."""
    return study.specimens, study.level_groups, study.series.chosen


def tests_by_series(study: Study, monitor: Monitor = SILENT) -> dict[str, Observations]:
    """The usable tests of every series, whichever is chosen, in the order of the table."""
    tests = tabulate(replace(study, series=SeriesChoice()), monitor).usable
    members: dict[str, list[int]] = {}
    for index, row in enumerate(tests.row.tolist()):
        members.setdefault(series_of(study.specimens[row]), []).append(index)
    return {name: tests.select(np.array(indices)) for name, indices in members.items()}


def checked_observations(study: Study, table: SortedSpecimens) -> Observations:
    """The usable tests of the study's `table`; an InputError if any row is faulty or the series unknown."""
    require(len(study.specimens) <= limits.MAX_ROWS, "specimens", f"Use at most {limits.MAX_ROWS:,} rows.")
    check_series(study)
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
    merged = tests.row[tests.first == tests.second]
    if merged.size:
        raise InputError(
            "Both its loads fall in one level.", "Group them apart.", place=f"Specimen row {merged[0] + 1}"
        )
    return tests
