"""Running a program's draws in batches, and summing up the lives."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint, Share
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import standard_errors
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, in_parallel, power_of_two, score_blocks
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.program.schedule import NEVER, is_never
from pdldr_core.study.description import Study

# Draws are taken in batches that give an array of shape (rows, draws) about so many elements.
_ELEMENTS = 2**17

Outcome = TypeVar("Outcome")


def run_replicates(
    work: Callable[[Array], Outcome], inputs: ProgramInputs, rows: int, monitor: Monitor
) -> list[list[Outcome]]:
    """For each replicate, what `work` makes of each batch of its normal scores, of shape (dimensions, draws).

    `rows` is about how many numbers `work` holds for each draw.
    """
    batch_size = power_of_two(_ELEMENTS / max(rows, 4))

    def run_replicate(index: int) -> list[Outcome]:
        outcomes = []
        for scores in score_blocks(
            inputs.lives.study.simulation, Stream.PROGRAM, index, inputs.published_dimensions, batch_size
        ):
            monitor.check()
            outcomes.append(work(scores))
        return outcomes

    return in_parallel(run_replicate, range(REPLICATES), monitor)


def summarise_life(replicates: Sequence[Sequence[tuple[Array, ...]]], study: Study) -> ProgramLife:
    """The distribution of the life, its Monte Carlo errors, and the life at the reliability, without a confidence.

    `replicates` comes from `run_replicates`. The first item of each outcome holds the lives of its draws, in cycles.
    """
    lives_by_replicate = [np.concatenate([outcome[0] for outcome in replicate]) for replicate in replicates]
    lives = np.concatenate(lives_by_replicate)
    distribution = LifeDistribution.of(lives, study.simulation.band)
    assert distribution is not None
    errors = {share: error for share, error in standard_errors(lives_by_replicate).items() if not is_never(error)}
    required = study.design.required_life
    within = None if required is None else Share.exact(float(np.mean(lives < required)))
    design = DesignPoint(finite(distribution.quantile(1 - study.design.reliability)), fails_within=within)
    return ProgramLife(distribution, errors, float(np.mean(lives >= NEVER)), design)
