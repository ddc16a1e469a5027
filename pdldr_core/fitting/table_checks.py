"""Checks of the specimen table."""

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import listed, plural
from pdldr_core.fitting.consistency_checks import consistency_checks
from pdldr_core.fitting.grouping import grouping_hint
from pdldr_core.fitting.hidden_runouts import hidden_runout_warnings
from pdldr_core.fitting.lives import Lives, describe_sample
from pdldr_core.fitting.observations import Observations
from pdldr_core.fitting.ratio_checks import ratio_checks
from pdldr_core.fitting.series_checks import series_checks
from pdldr_core.study.description import Study
from pdldr_core.study.series import is_analysed
from pdldr_core.study.specimens import is_blank


def specimen_checks(study: Study, tests: Observations) -> list[Check]:
    """What looks wrong in the study's usable `tests`, whatever is asked of them."""
    checks = series_checks(study)
    checks += [Check("hidden-runouts", "grave", text, "specimens") for text in hidden_runout_warnings(tests)]
    if not study.level_groups and (hint := grouping_hint(tests)):
        checks.append(Check("near-equal-loads", "caution", hint, "level_groups"))
    return checks


def exclusion_checks(study: Study) -> list[Check]:
    """A note of the rows that the user has left out, if there are any."""
    excluded = sum(row.excluded and not is_blank(row) and is_analysed(row, study) for row in study.specimens)
    text = f"Excluded by you from every fit: {plural(excluded, 'specimen')}."
    return [Check("specimens-excluded", "note", text, "specimens")] if excluded else []


def table_checks(lives: Lives, in_use: set[float]) -> list[Check]:
    """What looks wrong in the specimen table, and what of it the lives at the levels `in_use` do not rest on."""
    study = lives.study
    checks = specimen_checks(study, lives.entered) + consistency_checks(lives, in_use) + exclusion_checks(study)
    checks += ratio_checks(lives)
    unfitted = [
        f"{study.load.at(level)} ({describe_sample(lives.tests.sample(level))})"
        for level in lives.levels
        if level not in in_use and not lives.has_own_life(level)
    ]
    # Where the S-N curve serves, they are part of it.
    if unfitted and not any(map(lives.is_from_curve, in_use)):
        text = f"Set aside, with too few failures for a fit of their own: {listed(unfitted)}."
        checks.append(Check("levels-set-aside", "note", text, "specimens"))
    return checks
