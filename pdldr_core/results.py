"""What a run gives."""

from dataclasses import dataclass

from pdldr_core.study import Study
from pdldr_core.two_level import TwoLevelResults


@dataclass(frozen=True, eq=False)
class Results:
    """The outcome of `run`. Read it with `to_dict`, `summary` and `knee_probability`."""

    study: Study
    warnings: tuple[str, ...]
    two_level: TwoLevelResults | None = None
