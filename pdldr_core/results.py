"""What a run gives."""

from dataclasses import dataclass

from pdldr_core.errors import InputError
from pdldr_core.knee import Probability, Region
from pdldr_core.study import Study
from pdldr_core.two_level import TwoLevelResults


@dataclass(frozen=True, eq=False)
class Results:
    """The outcome of `run`. Read it with `to_dict`, `summary` and `knee_probability`."""

    study: Study
    warnings: tuple[str, ...]
    two_level: TwoLevelResults | None = None
    is_preview: bool = False


def knee_probability(
    results: Results, region: Region | None = None, *, given_beta1: float | None = None
) -> Probability:
    """The probability that the knee lies in `region(beta1, beta2)`, by default the high-low area (Eq. 10).

    Returns `value`, its 95% interval `low` to `high`, and the number of `draws` behind it. The first three
    are None where too few draws fall near `given_beta1`.
    """
    if results.two_level is None:
        raise InputError("These results have no knee. Run a study with two levels.")
    return results.two_level.knee.probability(region, given_beta1=given_beta1)
