"""The life of each draw under a program, following the blocks in order (docs/programs.md).

Throughout, `lives` and each of the `phases` into which a rule splits them are in cycles, with the shape
(drawn levels, draws). They are infinite where a part never fails.
"""

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.program.linear_damage import LinearDamage
from pdldr_core.program.loading import Loading
from pdldr_core.program.schedule import NEVER

# Stands in for a divisor of 0.
_TINY = 1e-300


def phase_ends(loading: Loading, phases: list[Array]) -> list[Array]:
    """The total cycles at which each phase ends, for each draw; the last is the life."""
    return LinearDamage(loading.schedule, loading.weights).phase_ends([1 / phase for phase in phases])


def block_shares(loading: Loading, phases: list[Array], ends: list[Array]) -> Array:
    """Each block's share of the damage, summed over the draws that fail. The phases count alike."""
    spent = np.diff([loading.schedule.spent(end) for end in ends], axis=0, prepend=0)
    damage = [cycles * (loading.weights @ (1 / phase)) for cycles, phase in zip(spent, phases, strict=True)]
    return np.mean(damage, axis=0)[:, ends[-1] < NEVER].sum(axis=1)


def life_with_error(loading: Loading, phases: list[Array], lives: Array, error: Array, may_strengthen: bool) -> Array:
    """The total cycles of each draw, given its `error` e of the rule (docs/predictive-model.md, "Programs").

    Under a repeated program every life is scaled by exp(e·W). Under one that runs once, each block has a factor of its
    own, which keeps its life within a new part's unless the earlier loads `may_strengthen` the part.
    """
    if loading.schedule.repeat:
        factor = np.exp(error * loading.spread)
        return LinearDamage(loading.schedule, loading.weights).phase_ends([1 / factor / phase for phase in phases])[-1]
    damage, separation = _damage_by_earlier_loads(loading, phases, lives)
    factors = np.exp(error * separation * np.sqrt(damage))
    if not may_strengthen:
        factors = np.minimum(factors, 1 / (1 - damage))
    block_by_block = LinearDamage(loading.schedule, np.eye(len(factors)))
    return block_by_block.phase_ends([loading.weights @ (1 / phase) / factors for phase in phases])[-1]


def _damage_by_earlier_loads(loading: Loading, phases: list[Array], lives: Array) -> tuple[Array, Array]:
    """D, the share of each block's life that earlier loads take by the rule, and their w; each (blocks, draws).

    D is the other loads' cycle ratios, plus what the rule's Miner sum at failure falls short of 1. For two blocks that
    is 1 − β2. Loads count as other by their w², so that splitting a block changes nothing.
    """
    ratios = loading.schedule.spent(phase_ends(loading, phases)[-1]) * (loading.weights @ (1 / lives))
    apart = loading.block_separations
    weighted = np.maximum(apart @ ratios, _TINY)
    mean_apart = apart**2 @ ratios / weighted
    at_other_loads = weighted / np.maximum(mean_apart, 1e-100)
    earlier_share = np.tril(apart) @ ratios / weighted
    damage = earlier_share * (at_other_loads + 1 - ratios.sum(axis=0))
    return np.clip(damage, 0, 1 - 1e-9), np.sqrt(mean_apart)


def stepwise_life(loading: Loading, exponents: Array, lives: Array, most_steps: int, monitor: Monitor) -> Array:
    """Each draw's life in cycles where damage is D = (n/N)^exponent; NaN if still whole after `most_steps` blocks.

    Here `exponents` and `lives` have a row per block. There is no closed form: each block starts at the cycle ratio
    n/N that gives the damage so far at its own load.
    """
    schedule = loading.schedule
    block_count = schedule.cycles.size
    life = np.full(lives.shape[1], np.nan if schedule.repeat else NEVER)
    alive = np.arange(lives.shape[1])
    # ln D of the parts still alive, since D itself starts too small for floating point.
    log_damage = np.full(alive.size, -np.inf)
    elapsed = 0.0
    for step in range(most_steps if schedule.repeat else block_count):
        block = step % block_count
        cycles = schedule.cycles[block]
        if np.isfinite(loading.block_medians[block]):
            monitor.check()
            level_life = lives[block, alive]
            exponent = exponents[block, alive]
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
