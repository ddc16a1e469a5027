"""The life of each draw under a program, following the blocks in order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.predictive.rule_error import distinctness
from pdldr_core.program.schedule import NEVER, Schedule
from pdldr_core.rules.base import Values


@dataclass(frozen=True, eq=False)
class Loading:
    """A schedule and its damaging `levels`, highest first. `lives` below have a row per level."""

    schedule: Schedule
    levels: list[float]
    medians: Array

    @cached_property
    def _level_of_block(self) -> Array:
        """One past the last level for a block that does no damage."""
        index = {level: place for place, level in enumerate(self.levels)}
        return np.array([index.get(stress, len(self.levels)) for stress in self.schedule.stresses.tolist()])

    def rates(self, lives: Array) -> Array:
        return np.concatenate([1 / lives, np.zeros((1, lives.shape[1]))])[self._level_of_block]

    def phase_ends(self, phases: list[Array], stretch: Array | float = 1.0) -> list[Array]:
        """The total cycles at which each phase ends; the last is the life. `stretch` scales each block's lives."""
        ends: list[Array] = []
        for rates in (self.rates(phase) / stretch for phase in phases):
            already = (self.schedule.spent(ends[-1]) * rates).sum(axis=0) if ends else 0.0
            end = self.schedule.cycles_to(already + 1, rates)
            ends.append(np.maximum(end, ends[-1]) if ends else end)
        return ends

    def damage_shares(self, phases: list[Array], ends: list[Array]) -> Array:
        """Each block's share of the damage, summed over the draws that fail. The phases count alike."""
        spent = np.diff([self.schedule.spent(end) for end in ends], axis=0, prepend=0)
        damage = np.mean([cycles * self.rates(phase) for cycles, phase in zip(spent, phases, strict=True)], axis=0)
        return damage[:, ends[-1] < NEVER].sum(axis=1)

    @cached_property
    def _foreign(self) -> Array:
        """How far the damage of each block (columns) is damage at another load, and earlier, for each block (rows)."""
        apart = distinctness(self.schedule.stresses[:, None], self.schedule.stresses) ** 2
        return apart if self.schedule.repeat else np.tril(apart)

    def life_with_error(self, phases: list[Array], lives: Array, error: Array) -> Array:
        """Each block's lives are scaled by exp(error·sqrt(β)), where β is Miner's damage from other loads.

        For two blocks run once, that is the two-level model. For one damaging load it is no error at all.
        """
        damage = self.schedule.spent(self.phase_ends(phases)[-1]) * self.rates(lives)
        stretch = np.exp(np.clip(error * np.sqrt(np.minimum(self._foreign @ damage, 1)), -15, 15))
        return self.phase_ends(phases, stretch)[-1]

    def stepwise_life(self, exponents: Array, lives: Array, most_steps: int, monitor: Monitor) -> Array:
        """For damage (n/N)^exponent, which has no closed form; NaN for parts still whole after `most_steps`."""
        schedule, last = self.schedule, self.schedule.cycles.size - 1
        life, alive = np.full(lives.shape[1], np.nan if schedule.repeat else NEVER), np.arange(lives.shape[1])
        # ln D, since D itself starts too small for floating point.
        log_damage, elapsed = np.full(alive.size, -np.inf), 0.0
        for step in range(most_steps if schedule.repeat else last + 1):
            block = step % (last + 1)
            level, cycles = self._level_of_block[block], schedule.cycles[block]
            if level < len(self.levels):
                monitor.check()
                own, exponent = lives[level, alive], exponents[level, alive]
                ratio = np.exp(log_damage / exponent)
                breaks = (ratio + cycles / own >= 1) | (not schedule.repeat and block == last)
                life[alive[breaks]] = elapsed + ((1 - ratio) * own)[breaks]
                log_damage, alive = exponent[~breaks] * np.log((ratio + cycles / own)[~breaks]), alive[~breaks]
                if not alive.size:
                    break
            elapsed += cycles
        return life


def extremes(lives: Array, parameters: Values) -> Values:
    """The lives at the highest and the lowest load, named as in high-low loading."""
    return {**parameters, "N1": lives[0], "N2": lives[-1]}
