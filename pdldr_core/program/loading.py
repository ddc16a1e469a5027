"""Which of a program's loads matter, and how much, judged by Miner's damage at the median lives (docs/programs.md).

Everything here goes by damage, so that it stays the same when a loading is written in other blocks.
"""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.predictive.rule_error import separation
from pdldr_core.program.schedule import Schedule

# Counted from either end of the loads, an anchor is the mean ln N between these shares of the damage.
_ANCHOR_SHARES = (0.0005, 0.001)
# With more levels than this, lives are drawn at so many and interpolated between them.
_MOST_DRAWN_LEVELS = 24


@dataclass(frozen=True, eq=False)
class Loading:
    """A schedule, and the median life at each of its loads.

    Attributes:
        levels: The loads that do damage, highest first.
        medians: The median life at each, in cycles.
        own_levels: Those whose lives must be drawn, since they cannot be told from their neighbours'.
    """

    schedule: Schedule
    levels: list[float]
    medians: Array
    own_levels: Collection[float]

    @cached_property
    def _level_of_block(self) -> Array:
        """Each block's index among the levels; one past the last for a block that does no damage."""
        index = {level: place for place, level in enumerate(self.levels)}
        return np.array([index.get(stress, len(self.levels)) for stress in self.schedule.stresses.tolist()])

    @cached_property
    def block_medians(self) -> Array:
        """The median life at each block's load, in cycles; infinite where it does no damage."""
        return np.append(self.medians, np.inf)[self._level_of_block]

    @property
    def miner_sum(self) -> float:
        """Σ n/N over one pass through the blocks, at the median lives."""
        return float((self.schedule.cycles / self.block_medians).sum())

    @cached_property
    def damage_shares(self) -> Array:
        """Each level's share of Miner's damage. A last block that runs to failure may take a whole life."""
        damage = self.schedule.cycles / self.block_medians
        if not self.schedule.repeat:
            damage = np.append(np.minimum(damage[:-1], 1), 1)
        by_level = np.bincount(self._level_of_block, damage, len(self.levels) + 1)[:-1]
        return by_level / by_level.sum()

    @cached_property
    def _anchor_weights(self) -> Array:
        """How much each level's ln N counts in Nmin and in Nmax, of shape (2, levels)."""
        from_highest = _between(self.damage_shares, *_ANCHOR_SHARES)
        from_lowest = _between(self.damage_shares[::-1], *_ANCHOR_SHARES)[::-1]
        return np.stack([from_highest, from_lowest])

    @cached_property
    def _drawn(self) -> Array:
        """The indices of the levels whose lives are drawn: all, or some spread evenly between the anchors."""
        if len(self.levels) <= _MOST_DRAWN_LEVELS:
            return np.arange(len(self.levels))
        log_loads = np.log(self.levels)
        highest, lowest = log_loads[np.flatnonzero(self._anchor_weights.sum(axis=0))[[0, -1]]]
        nearest = np.abs(log_loads - np.linspace(highest, lowest, _MOST_DRAWN_LEVELS)[:, None]).argmin(axis=1)
        return np.union1d(nearest, np.flatnonzero(np.isin(self.levels, list(self.own_levels))))

    @cached_property
    def drawn_levels(self) -> list[float]:
        """The loads at which lives are drawn, highest first. Every array of lives has a row for each."""
        return [self.levels[index] for index in self._drawn]

    @property
    def drawn_medians(self) -> Array:
        """The median life at each of the `drawn_levels`, in cycles."""
        return self.medians[self._drawn]

    @cached_property
    def _interpolation(self) -> Array:
        """Linear in ln S from the drawn levels to all levels, of shape (levels, drawn levels)."""
        depths = -np.log(self.levels)
        return np.column_stack([np.interp(depths, depths[self._drawn], unit) for unit in np.eye(self._drawn.size)])

    @cached_property
    def weights(self) -> Array:
        """How many cycles at each drawn level one cycle of each block counts for, of shape (blocks, drawn levels).

        What is interpolated is a draw's damage over the median's, so Miner's damage at the medians is exact.
        """
        by_level = self._interpolation * self.drawn_medians / self.medians[:, None]
        return np.concatenate([by_level, np.zeros((1, self._drawn.size))])[self._level_of_block]

    def anchors(self, lives: Array) -> dict[str, Array]:
        """Manson and Halford's Nmin and Nmax as "N1" and "N2", from lives in cycles with a row per drawn level."""
        on_drawn = self._anchor_weights @ self._interpolation
        offsets = self._anchor_weights @ np.log(self.medians) - on_drawn @ np.log(self.drawn_medians)
        shortest, longest = np.tensordot(on_drawn, np.log(lives), axes=1)
        return {"N1": np.exp(shortest + offsets[0]), "N2": np.exp(longest + offsets[1])}

    @cached_property
    def _separations(self) -> Array:
        """w² between every two levels (see `separation`), of shape (levels, levels)."""
        loads, logs = np.array(self.levels), np.log(self.medians)
        return separation(loads[:, None], loads, logs[:, None] - logs) ** 2

    @cached_property
    def block_separations(self) -> Array:
        """w² between every two blocks, of shape (blocks, blocks); 0 for a block that does no damage."""
        return np.pad(self._separations, (0, 1))[np.ix_(self._level_of_block, self._level_of_block)]

    @cached_property
    def spread(self) -> float:
        """W, from 0 for one damaging load to nearly 1 for many far apart: the root mean square of w over the damage."""
        return float(np.sqrt(self.damage_shares @ self._separations @ self.damage_shares))


def _between(shares: Array, low: float, high: float) -> Array:
    """How much of the stretch from `low` to `high` of the cumulative share each entry makes up."""
    reached = np.clip(np.cumsum(shares), low, high)
    return np.diff(reached, prepend=low) / (high - low)
