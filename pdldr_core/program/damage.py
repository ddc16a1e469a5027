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

    def life_with_error(self, phases: list[Array], lives: Array, error: Array, with_strengthening: bool) -> Array:
        """The total cycles of each draw, with each block's lives scaled by exp(e·sqrt(D)) for its `error` e.

        D is the share of the block's life that other, earlier loads take, by the rule. For two blocks run once, that
        is the two-level model. For one damaging load it is no error at all.
        """
        ratios = self.schedule.spent(self.phase_ends(phases)[-1]) * self.rates(lives)
        apart = distinctness(self.schedule.stresses[:, None], self.schedule.stresses) ** 2
        earlier = apart if self.schedule.repeat else np.tril(apart)
        left_by_own_load = np.clip(1 - (1 - apart) @ ratios, 0, 1 - 1e-9)
        damage = left_by_own_load * (earlier @ ratios) / np.maximum(apart @ ratios, 1e-300)
        stretch = np.exp(error * np.sqrt(damage))
        if not (with_strengthening or self.schedule.repeat):
            # At best, the earlier loads have done no damage at all.
            stretch = np.minimum(stretch, 1 / (1 - damage))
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
