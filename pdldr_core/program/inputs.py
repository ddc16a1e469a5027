"""From a study to what its load program needs."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common import limits
from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.fitting.lives import FittedInput, Lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import fit_knee_parameters
from pdldr_core.monte_carlo.sampling import normal_correlation
from pdldr_core.program.loading import Loading
from pdldr_core.program.schedule import Schedule, make_schedule


@dataclass(frozen=True, eq=False)
class ProgramInputs:
    """The lives, the loading, and the published method's α and B."""

    lives: Lives
    loading: Loading
    parameters: dict[str, FittedInput]

    @property
    def harmless(self) -> list[float]:
        """The program's loads that do no damage, highest first."""
        return sorted(set(self.loading.schedule.stresses.tolist()) - set(self.loading.levels), reverse=True)

    @property
    def score_count(self) -> int:
        """One score for the part, and one more per level unless it keeps its rank at all."""
        return 1 if self.lives.study.program.correlation == 1 else 1 + len(self.loading.drawn_levels)

    @property
    def published_dimensions(self) -> int:
        """How many normal scores one draw of the published method takes."""
        return self.score_count + len(self.parameters)

    def level_scores(self, scores: Array) -> list[Array]:
        """A score per drawn level, any two with the program's rank correlation."""
        shared = normal_correlation(self.lives.study.program.correlation)
        if shared == 1:
            return [scores[0]] * len(self.loading.drawn_levels)
        return [math.sqrt(shared) * scores[0] + math.sqrt(1 - shared) * own for own in scores[1 : self.score_count]]

    def as_two_levels(self) -> Pair | None:
        """The tested loads, if the program is in effect a two-level test."""
        schedule = self.loading.schedule
        loads = [
            anchor[0] if self.lives.is_from_curve(stress) and (anchor := self.lives.anchor(stress)) else stress
            for stress in schedule.stresses.tolist()
        ]
        changes = np.flatnonzero(np.diff(loads))
        if schedule.repeat or changes.size != 1 or self.harmless:
            return None
        return Pair(loads[0], loads[-1])


def fit_program(lives: Lives, schedule: Schedule | None = None) -> ProgramInputs:
    """For the study's blocks, or for another `schedule`. An InputError says which life or parameter is lacking."""
    schedule = schedule or make_schedule(lives.study)
    levels = [level for level in np.unique(schedule.stresses)[::-1].tolist() if not lives.is_harmless(level)]
    # Beside a load that does damage, one with a life beyond all counting is harmless, and no mistake.
    levels = levels[:1] + [level for level in levels[1:] if not _is_beyond_counting(lives, level)]
    for level in levels:
        if lives[level].distribution is None:
            raise InputError(f"The program needs a life at {lives.study.load.at(level)}: {lives[level].reason}")
    parameters = fit_knee_parameters(lives)
    for name, fit in parameters.items():
        if fit.distribution is None:
            raise InputError(fit.reason, place=f"parameters.{name}")
    medians = np.array([lives[level].known.finite_at(0.5) for level in levels])
    # A part that changes its rank from load to load needs a draw at every one.
    keeps_rank = lives.study.program.correlation == 1
    own_levels = [level for level in levels if not (keeps_rank and lives.is_from_curve(level))]
    return ProgramInputs(lives, Loading(schedule, levels, medians, own_levels), parameters)


def _is_beyond_counting(lives: Lives, level: float) -> bool:
    if lives.curve is None or not lives.is_from_curve(level):
        return False
    return bool(lives.curve.finite_log_life(level, 0.0, below=lives.below_limit) > math.log(limits.MAX_CYCLES))
