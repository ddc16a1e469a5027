"""Damage that adds linearly, following a schedule's blocks in order.

Such damage is a periodic, piecewise linear function of the cycles. Whole repeats are counted by division and the block
of failure is found by bisection, so the cost hardly depends on the number of repeats or of blocks.
"""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.program.schedule import NEVER, Schedule

# Stands in for a divisor of 0.
_TINY = 1e-300
# Array elements, levels times draws, that fit the processor's cache.
_ELEMENTS = 2**16
# The search first tries so many blocks for all draws at once, by one product of matrices.
_MARKS = 16
# With more, BLAS would start threads of its own, which compete with those of the draws.
_DRAWS_PER_PRODUCT = 512


class LinearDamage:
    """A schedule whose damage comes from the lives at a few levels.

    One cycle of block b counts as `weights[b, l]` cycles at level l. Throughout, `rates` are the damage per cycle at
    each level, 1/N, of shape (levels, draws).
    """

    def __init__(self, schedule: Schedule, weights: Array) -> None:
        self._schedule, self._weights = schedule, weights
        per_block = weights * schedule.cycles[:, None]
        # The cycles at each level before each block begins, and after the last: shape (blocks + 1, levels).
        self._before = np.concatenate([np.zeros((1, weights.shape[1])), np.cumsum(per_block, axis=0)])

    def phase_ends(self, rates_by_phase: list[Array]) -> list[Array]:
        """The total cycles at which each phase ends, for each draw; the last is the life, or `NEVER`.

        A phase ends once its damage, counted from the end of the one before, is 1.
        """
        levels, draws = rates_by_phase[0].shape
        step = max(_ELEMENTS // levels, 1)
        pieces = [
            self._phase_ends([rates[:, start : start + step] for rates in rates_by_phase])
            for start in range(0, draws, step)
        ]
        return list(np.concatenate(pieces, axis=1))

    def _phase_ends(self, rates_by_phase: list[Array]) -> list[Array]:
        ends: list[Array] = []
        for rates in rates_by_phase:
            by_draw = np.ascontiguousarray(rates.T)
            if not ends:
                ends.append(self._cycles_to(np.ones(len(by_draw)), by_draw))
                continue
            # Damage is counted from cycle 0, so add what these rates make of the earlier phases.
            at_start = self._damage_after(ends[-1], by_draw)
            ends.append(np.maximum(self._cycles_to(at_start + 1, by_draw), ends[-1]))
        return ends

    def _damage_after(self, total: Array, rates: Array) -> Array:
        """Each draw's damage after its `total` cycles. Here `rates` has the shape (draws, levels)."""
        schedule = self._schedule
        repeats, rest = np.divmod(total, schedule.period) if schedule.repeat else (np.zeros_like(total), total)
        block = np.searchsorted(schedule.starts, rest, side="right") - 1
        within = (rest - schedule.starts[block]) * _row_products(self._weights.take(block, axis=0), rates)
        return repeats * (rates @ self._before[-1]) + _row_products(self._before.take(block, axis=0), rates) + within

    def _cycles_to(self, damage: Array, rates: Array) -> Array:
        """The total cycles at which each draw reaches its `damage`. Here `rates` has the shape (draws, levels)."""
        schedule, repeats = self._schedule, np.zeros(len(rates))
        if schedule.repeat:
            per_repeat = rates @ self._before[-1]
            # A sum that reaches the damage but for rounding does not start another repeat.
            repeats = np.maximum(np.ceil(damage / np.maximum(per_repeat, _TINY) * (1 - 1e-13)) - 1, 0)
            damage = np.minimum(damage - repeats * per_repeat, per_repeat)
        block = self._last_block_begun_below(damage * (1 - 1e-12), rates)
        rate = _row_products(self._weights.take(block, axis=0), rates)
        cycles_within = (damage - _row_products(self._before.take(block, axis=0), rates)) / np.maximum(rate, _TINY)
        total = np.minimum(repeats, NEVER) * schedule.period + schedule.starts[block] + cycles_within
        return np.where(rate > 0, np.minimum(total, NEVER), NEVER)

    def _last_block_begun_below(self, damage: Array, rates: Array) -> Array:
        """For each draw, the last block at whose start the damage of the repeat is still below `damage`."""
        last = len(self._weights) - 1
        bits = (last // _MARKS).bit_length()
        marks = self._before[2**bits : last + 1 : 2**bits]
        pieces = [
            marks @ rates[start : start + _DRAWS_PER_PRODUCT].T for start in range(0, len(rates), _DRAWS_PER_PRODUCT)
        ]
        block = (np.hstack(pieces) < damage).sum(axis=0) << bits
        for bit in reversed(range(bits)):
            later = np.minimum(block + 2**bit, last)
            block = np.where(_row_products(self._before.take(later, axis=0), rates) < damage, later, block)
        return block


def _row_products(left: Array, right: Array) -> Array:
    return np.einsum("dl,dl->d", left, right)
