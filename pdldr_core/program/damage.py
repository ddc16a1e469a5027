"""The life of each draw under a program, following the blocks in order.

See docs/method.md, "S-N curve and load programs". Throughout, `lives` and each of the `phases` into which a rule splits
them are in cycles, with the shape (levels, draws).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.predictive.rule_error import distinctness
from pdldr_core.program.schedule import NEVER, Schedule
from pdldr_core.rules.base import Values

# The rule's error changes the logarithm of a life by no more than this.
_LARGEST_LOG_ERROR = 15


@dataclass(frozen=True, eq=False)
class Loading:
    """A schedule, those of its `levels` that do damage, highest first, and the median life in cycles at each."""

    schedule: Schedule
    levels: list[float]
    medians: Array

    @cached_property
    def _level_of_block(self) -> Array:
        """Each block's index among the levels; one past the last for a block that does no damage."""
        index = {level: place for place, level in enumerate(self.levels)}
        return np.array([index.get(stress, len(self.levels)) for stress in self.schedule.stresses.tolist()])

    def rates(self, lives: Array) -> Array:
        """The damage per cycle 1/N, of shape (blocks, draws); 0 in a block that does no damage."""
        no_damage = np.zeros((1, lives.shape[1]))
        return np.concatenate([1 / lives, no_damage])[self._level_of_block]

    def phase_ends(self, phases: list[Array], stretch: Array | float = 1.0) -> list[Array]:
        """The total cycles at which each phase ends, for each draw; the last is the life.

        A phase ends once its linear damage, counted from the end of the one before, is 1. `stretch` scales each block's
        lives, and has the shape (blocks, draws).
        """
        ends: list[Array] = []
        for phase in phases:
            rates = self.rates(phase) / stretch
            if not ends:
                ends.append(self.schedule.cycles_to(1.0, rates))
                continue
            # The schedule counts damage from cycle 0, so add what these rates make of the earlier phases.
            damage_at_start = (self.schedule.spent(ends[-1]) * rates).sum(axis=0)
            end = self.schedule.cycles_to(damage_at_start + 1, rates)
            ends.append(np.maximum(end, ends[-1]))
        return ends

    def damage_shares(self, phases: list[Array], ends: list[Array]) -> Array:
        """Each block's share of the damage, summed over the draws that fail. The phases count alike."""
        spent = np.diff([self.schedule.spent(end) for end in ends], axis=0, prepend=0)
        damage = np.mean([cycles * self.rates(phase) for cycles, phase in zip(spent, phases, strict=True)], axis=0)
        return damage[:, ends[-1] < NEVER].sum(axis=1)

    @cached_property
    def _from_other_loads(self) -> Array:
        """Weights of shape (blocks, blocks): how far the column's damage is, for the row, damage from another load.

        In a program that runs once, only earlier blocks count.
        """
        apart = distinctness(self.schedule.stresses[:, None], self.schedule.stresses) ** 2
        return apart if self.schedule.repeat else np.tril(apart)

    def life_with_error(self, phases: list[Array], lives: Array, error: Array) -> Array:
        """Each draw's life in cycles, with the rule's own `error`, which has one entry per draw.

        Each block's lives are scaled by exp(error·sqrt(β)), where β is Miner's damage from other loads. For two blocks
        run once, that is the two-level model. For one damaging load it is no error at all.
        """
        life_without_error = self.phase_ends(phases)[-1]
        miner_damage = self.schedule.spent(life_without_error) * self.rates(lives)
        beta = np.minimum(self._from_other_loads @ miner_damage, 1)
        stretch = np.exp(np.clip(error * np.sqrt(beta), -_LARGEST_LOG_ERROR, _LARGEST_LOG_ERROR))
        return self.phase_ends(phases, stretch)[-1]

    def stepwise_life(self, exponents: Array, lives: Array, most_steps: int, monitor: Monitor) -> Array:
        """Each draw's life in cycles where damage is D = (n/N)^exponent; NaN if still whole after `most_steps` blocks.

        There is no closed form. Each block starts at the cycle ratio n/N that gives the damage so far at its own level.
        """
        schedule = self.schedule
        block_count = schedule.cycles.size
        life = np.full(lives.shape[1], np.nan if schedule.repeat else NEVER)
        alive = np.arange(lives.shape[1])
        # ln D of the parts still alive, since D itself starts too small for floating point.
        log_damage = np.full(alive.size, -np.inf)
        elapsed = 0.0
        for step in range(most_steps if schedule.repeat else block_count):
            block = step % block_count
            level = self._level_of_block[block]
            cycles = schedule.cycles[block]
            if level < len(self.levels):
                monitor.check()
                level_life = lives[level, alive]
                exponent = exponents[level, alive]
                ratio_before = np.exp(log_damage / exponent)
                ratio_after = ratio_before + cycles / level_life
                runs_to_failure = not schedule.repeat and block == block_count - 1
                breaks = (ratio_after >= 1) | runs_to_failure
                life[alive[breaks]] = elapsed + ((1 - ratio_before) * level_life)[breaks]
                log_damage = exponent[~breaks] * np.log(ratio_after[~breaks])
                alive = alive[~breaks]
                if not alive.size:
                    break
            elapsed += cycles
        return life


def extremes(lives: Array, parameters: Values) -> Values:
    """The parameters, with the lives at the highest and the lowest load as N1 and N2, as in high-low loading."""
    return {**parameters, "N1": lives[0], "N2": lives[-1]}
