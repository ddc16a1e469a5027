"""A summary of the specimens at each level."""

from collections import Counter
from contextlib import suppress

from pdldr_core.common.errors import InputError
from pdldr_core.common.formatting import UNDEFINED, exact, rounded
from pdldr_core.fitting.lives import MIN_FAILURES
from pdldr_core.fitting.observations import Observations
from pdldr_core.wording.parts import TextTable


def level_table(tests: Observations, unit: str) -> TextTable:
    """A row for each level: its counts of specimens, and the moments of its lives."""
    table = [[f"Level ({unit})" if unit else "Level", "Failed", "Run-outs", "Two-level", "Mean life (cycles)", "COV"]]
    two_level = Counter(tests.first[~tests.single].tolist())
    for level in tests.levels:
        sample, moments = tests.sample(level), [UNDEFINED, UNDEFINED]
        # Where most specimens ran out, the moments would be those of a fitted tail that no test has seen.
        if sample.failures.size >= max(MIN_FAILURES, sample.censored.size):
            with suppress(InputError):
                moments = [rounded(value) for value in sample.moments]
        counts = sample.failures.size, sample.censored.size, two_level[level]
        table.append([exact(level), *(f"{number:,}" for number in counts), *moments])
    return table
