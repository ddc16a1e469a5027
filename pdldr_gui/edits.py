"""Edits that touch more than one field of a study."""

from msgspec.structs import replace

from pdldr_core.loading import Pair
from pdldr_core.specs import Fitted, LifeSpec
from pdldr_core.study import Life, Study


def with_life(study: Study, stress: float, spec: LifeSpec) -> Study:
    others = tuple(life for life in study.lives if life.stress != stress)
    lives = others if spec == Fitted() else (*others, Life(stress=stress, distribution=spec))
    return replace(study, lives=tuple(sorted(lives, key=lambda life: -life.stress)))


def with_pair(study: Study, pair: Pair) -> Study:
    """Pins a pair that was chosen automatically, so that editing its lives cannot move it."""
    return replace(study, sequence=replace(study.sequence, first=pair.first, second=pair.second))
