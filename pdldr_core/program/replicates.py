"""Running a program's draws in blocks, and summing up the lives."""

from collections.abc import Callable, Iterator

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.monte_carlo.design import DesignPoint
from pdldr_core.monte_carlo.quantiles import LifeDistribution
from pdldr_core.monte_carlo.remaining_life import standard_errors
from pdldr_core.monte_carlo.sampling import REPLICATES, Stream, in_parallel, power_of_two, score_blocks
from pdldr_core.program.inputs import ProgramInputs
from pdldr_core.program.results import ProgramLife, finite
from pdldr_core.program.schedule import NEVER, is_never
from pdldr_core.study.description import Study

# Array elements per block of draws.
_ELEMENTS = 2**18


def run_replicates(
    work: Callable[[Array], tuple[Array, ...]], inputs: ProgramInputs, stream: Stream, dimensions: int, monitor: Monitor
) -> list[list[tuple[Array, ...]]]:
    block = power_of_two(_ELEMENTS / max(inputs.loading.schedule.cycles.size, 4))

    def replicate(index: int) -> Iterator[tuple[Array, ...]]:
        for scores in score_blocks(inputs.lives.study.simulation, stream, index, dimensions, block):
            monitor.check()
            yield work(scores)

    return in_parallel(lambda index: list(replicate(index)), range(REPLICATES), monitor)


def summarise_life(replicates: list[list[tuple[Array, ...]]], study: Study) -> ProgramLife:
    parts = [np.concatenate([outcome[0] for outcome in replicate]) for replicate in replicates]
    lives = np.concatenate(parts)
    distribution = LifeDistribution.of(lives, study.simulation.band)
    assert distribution is not None
    errors = {share: error for share, error in standard_errors(parts).items() if not is_never(error)}
    design = DesignPoint(finite(distribution.quantile(1 - study.design.reliability)))
    return ProgramLife(distribution, errors, float(np.mean(lives >= NEVER)), design)
