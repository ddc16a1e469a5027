"""Warnings about the specimen table."""

from pdldr_core.common.formatting import listed, plural
from pdldr_core.fitting.consistency_checks import consistency_warnings
from pdldr_core.fitting.grouping import grouping_hint
from pdldr_core.fitting.hidden_runouts import hidden_runout_warnings
from pdldr_core.fitting.lives import Lives, describe_sample
from pdldr_core.fitting.observations import tabulate
from pdldr_core.study.description import Study


def specimen_hints(study: Study) -> list[str]:
    """What looks wrong in the table, whatever is asked of it."""
    tests = tabulate(study).usable
    ungrouped = None if study.level_groups else grouping_hint(tests)
    return hidden_runout_warnings(tests) + ([ungrouped] if ungrouped else [])


def table_warnings(lives: Lives, in_use: set[float]) -> list[str]:
    """What looks wrong in the specimen table, and what of it the results do not rest on."""
    warnings = specimen_hints(lives.study) + consistency_warnings(lives, in_use)
    if excluded := tabulate(lives.study).excluded:
        warnings.append(f"Excluded by you from every fit: {plural(excluded, 'specimen')}.")
    unfitted = [
        f"{lives.study.load.at(level)} ({describe_sample(lives.tests.sample(level))})"
        for level in lives.levels
        if level not in in_use and not lives.has_own_life(level)
    ]
    # Where the S-N curve serves, they are part of it.
    if unfitted and not any(map(lives.is_from_curve, in_use)):
        warnings.append(f"Set aside, with too few failures for a fit of their own: {listed(unfitted)}.")
    return warnings
