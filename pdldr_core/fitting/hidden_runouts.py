"""Lives that look like run-outs but are not marked so."""

import numpy as np

from pdldr_core.common.formatting import count, plural
from pdldr_core.fitting.observations import Observations

# The round counts at which tests are commonly stopped, from 100,000 cycles up.
_LIMITS = [digit * 10.0**power for power in range(5, 11) for digit in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)]
# A machine stops a little after its limit.
_OVERRUN = 1.01


def hidden_runout_warnings(tests: Observations) -> list[str]:
    """A warning for each round limit at which several lives end, with next to none at their levels beyond it."""
    failed = tests.single & ~tests.runout
    lives, levels = tests.n1[failed], tests.first[failed]
    warnings = []
    for limit in _LIMITS:
        at_limit = (lives >= limit) & (lives <= limit * _OVERRUN)
        if at_limit.sum() < 2:
            continue
        beyond = (lives > limit * _OVERRUN) & np.isin(levels, levels[at_limit])
        if 2 * beyond.sum() <= at_limit.sum():
            warnings.append(
                f"{plural(int(at_limit.sum()), 'specimen')} ended at or just above {count(limit)} cycles and count as "
                "failures, but look like run-outs. If they did not break, mark them."
            )
    return warnings
