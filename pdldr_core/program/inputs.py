"""From a study to what its load program needs."""

import math
from dataclasses import dataclass

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.errors import InputError
from pdldr_core.fitting.lives import FittedInput, Lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import fit_knee_parameters
from pdldr_core.monte_carlo.sampling import normal_correlation
from pdldr_core.program.damage import Loading
from pdldr_core.program.schedule import make_schedule


@dataclass(frozen=True, eq=False)
class ProgramInputs:
    lives: Lives
    loading: Loading
    parameters: dict[str, FittedInput]

    @property
    def harmless(self) -> list[float]:
        return sorted(set(self.loading.schedule.stresses.tolist()) - set(self.loading.levels), reverse=True)

    @property
    def score_count(self) -> int:
        """One score for the part, and one more per level unless it keeps its rank at all."""
        return 1 if self.lives.study.program.correlation == 1 else 1 + len(self.loading.levels)

    @property
    def published_dimensions(self) -> int:
        return self.score_count + len(self.parameters)

    def level_scores(self, scores: Array) -> list[Array]:
        """A score per level, any two with the program's rank correlation."""
        shared = normal_correlation(self.lives.study.program.correlation)
        if shared == 1:
            return [scores[0]] * len(self.loading.levels)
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


def fit_program(lives: Lives) -> ProgramInputs:
    schedule = make_schedule(lives.study)
    levels = [level for level in np.unique(schedule.stresses)[::-1].tolist() if not lives.is_harmless(level)]
    for level in levels:
        if lives[level].distribution is None:
            raise InputError(f"The program needs a life at {lives.study.load.at(level)}: {lives[level].reason}")
    parameters = fit_knee_parameters(lives)
    for name, fit in parameters.items():
        if fit.distribution is None:
            raise InputError(fit.reason, place=f"parameters.{name}")
    medians = np.array([lives[level].known.finite_at(0.5) for level in levels])
    return ProgramInputs(lives, Loading(schedule, levels, medians), parameters)
