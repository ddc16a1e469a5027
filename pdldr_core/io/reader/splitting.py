"""Whether a grouping of the specimens splits their lives by more than the loads and chance explain."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pdldr_core.study.specimens import Specimen

# More tests than this add time, and no certainty that matters.
_MOST_TESTS = 3000
_MOST_RATIOS = 12


@dataclass(frozen=True)
class Split:
    """How far groups lie apart: the `chance` of that with no real difference, and the `factor` between the extremes."""

    chance: float = 1.0
    factor: float = 1.0

    @property
    def is_clear(self) -> bool:
        """Whether it is both beyond chance and large enough to matter. A larger factor needs less proof."""
        return (self.chance < 0.001 and self.factor >= 1.5) or (self.chance < 0.005 and self.factor >= 3)


class Lives:
    """The single-level failures of a table, ready to be compared between groups."""

    def __init__(self, specimens: Sequence[Specimen]) -> None:
        chosen: Sequence[int] = range(len(specimens))
        if len(specimens) > _MOST_TESTS:
            # Every tenth row, say, would miss a group that takes turns with the others.
            chosen = np.random.default_rng(0).choice(len(specimens), _MOST_TESTS, replace=False).tolist()
        self._indices = [index for index in chosen if _is_plain_failure(specimens[index])]
        tests = [specimens[index] for index in self._indices]
        self._log_load = np.log(np.array([test.stress_1 for test in tests], dtype=float))
        self._log_life = np.log(np.array([test.cycles_1 for test in tests], dtype=float))
        ratios = [round(test.ratio, 1) if isinstance(test.ratio, float) else None for test in tests]
        self._ratios = ratios if len(set(ratios)) <= _MOST_RATIOS else [None] * len(tests)

    def split_by(self, labels: Sequence[Hashable], within: Sequence[Hashable] | None = None) -> Split:
        """The F test of an offset in ln N for each label, beyond one for each group of `within` and each load ratio.

        Both sequences have an entry per specimen. The S-N curve is a polynomial in ln S that all groups share.
        """
        known = [
            (ratio, within[index] if within else "") for index, ratio in zip(self._indices, self._ratios, strict=True)
        ]
        coarse = _numbered(known)
        fine = _numbered([(group, labels[index]) for index, group in zip(self._indices, known, strict=True)])
        if len(self._indices) < 4 or fine.max() == coarse.max():
            return Split()
        pooled_squares, pooled_terms, _ = self._fit(coarse)
        squares, terms, offsets = self._fit(fine)
        added, free = terms - pooled_terms, len(self._indices) - terms
        if added < 1 or free < 2 or squares >= pooled_squares:
            return Split()
        # SciPy takes long to import, and most tables have no column to test.
        from scipy.special import fdtrc

        statistic = (pooled_squares - squares) / added / max(squares / free, 1e-6)
        widest = max(np.ptp(offsets[coarse == group]) for group in range(coarse.max() + 1))
        return Split(chance=float(fdtrc(added, free, statistic)), factor=float(np.exp(min(widest, 50))))

    def are_sorted_by(self, labels: Sequence[Hashable]) -> bool:
        """Whether each group holds a stretch of the lives to itself, as under a column that is computed from them."""
        groups = _numbered([labels[index] for index in self._indices])
        in_order = groups[np.argsort(self._log_life, kind="stable")]
        return bool(groups.size) and np.count_nonzero(np.diff(in_order)) == groups.max()

    def _fit(self, groups: NDArray[np.intp]) -> tuple[float, int, NDArray[np.float64]]:
        """The residual sum of squares with an offset per group, the number of terms, and each test's offset."""
        degree = min(np.unique(self._log_load).size - 1, 1 if groups.size < 8 else 2 if groups.size < 20 else 3)
        centred = self._log_load - self._log_load.mean()
        powers = (centred / (np.ptp(centred) or 1))[:, None] ** np.arange(1, degree + 1)

        def group_means(values: NDArray[np.float64]) -> NDArray[np.float64]:
            return np.asarray((np.bincount(groups, values) / np.bincount(groups))[groups], dtype=np.float64)

        # Taking each group's mean off both sides fits the offsets without a column for each.
        inside = powers.copy()
        for term in range(degree):
            inside[:, term] -= group_means(powers[:, term])
        inside[np.abs(inside) < 1e-12] = 0
        slopes, _, rank, _ = np.linalg.lstsq(inside, self._log_life - group_means(self._log_life), rcond=1e-8)
        rest = self._log_life - powers @ slopes
        offsets = group_means(rest)
        return float(np.sum((rest - offsets) ** 2)), int(rank + groups.max() + 1), offsets


def _is_plain_failure(test: Specimen) -> bool:
    if test.runout or test.excluded or test.stress_2 is not None:
        return False
    return all(isinstance(value, float) and 0 < value < np.inf for value in (test.stress_1, test.cycles_1))


def _numbered(labels: Sequence[Hashable]) -> NDArray[np.intp]:
    """Each label as a number from 0, in order of appearance."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)
