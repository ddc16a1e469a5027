"""Whether tests show that a first block makes parts last longer than new ones, as coaxing can."""

import numpy as np

from pdldr_core.fitting.observations import TwoLevelGroup
from pdldr_core.fitting.pair import Pair
from pdldr_core.fitting.parameters import MOST_GROUPS
from pdldr_core.predictive.study_posteriors import LifePosteriors

# One-sided, at 90% confidence.
_CONVINCING_SCORE = 1.2816


def shows_strengthening(posteriors: LifePosteriors, pair: Pair) -> bool:
    """By the pair's own tests if it has any, and otherwise by all tests that have the loads in the same order.

    Each group is judged alone, and together with the others that end at the same load.
    """
    lives = posteriors.lives
    groups = pair.groups(lives) or [
        group for group in lives.tests.groups if (group.first > group.second) == pair.high_low
    ]
    ending_at: dict[float, list[TwoLevelGroup]] = {}
    for group in groups[:MOST_GROUPS]:
        if lives.is_supported(group.second):
            ending_at.setdefault(group.second, []).append(group)
    sets = [[group] for together in ending_at.values() for group in together] + list(ending_at.values())
    return any(_outlast_new_parts(posteriors, tests) for tests in sets)


def _outlast_new_parts(posteriors: LifePosteriors, groups: list[TwoLevelGroup]) -> bool:
    """Whether the mean of ln n2 exceeds that of ln N2 by more than chance would. A run-out counts at its cycles."""
    new_part = posteriors[groups[0].second].typical
    mean, deviation = (moment.item() for moment in new_part.moments)
    logs = np.log(np.concatenate([cycles for group in groups for cycles in (group.n2.failures, group.n2.censored)]))
    standard_error = np.sqrt(deviation**2 / logs.size + new_part.median_error**2)
    return bool(logs.mean() - mean > _CONVINCING_SCORE * standard_error)
