"""The warnings in the order in which to read them."""

from pdldr_core.evidence.comparison import no_rule_fits
from pdldr_core.results import Results

# A warning is a plain string, so its kind is known by a phrase. A test finds each phrase in the source.
# These put the answer itself in doubt, the gravest first.
GRAVE = (
    "differ from those saved",
    "do not rely on it",
    "q was typed for",
    "No rule fits these tests",
    "look like run-outs",
    "does not have the shorter mean life",
    "has a longer median life than a lower one",
    "than the life in use there allows",
    "than the typed S-N curve allows",
    "broke below the endurance limit",
    "out of order with the",
    "For 20%, type 0.2",
    "the bands are too narrow",
    "The S-N curve is extrapolated",
    "bend away from the straight S-N curve",
    "may not hold these tests",
    "stopped at its limit",
    "held at the edge of the unit square",
    "The DLDR is uncalibrated",
    "cannot fix both α and B",
    "the published band reaches lower",
    "nearly all parts break in the first block",
    "Monte Carlo error may exceed",
)
# These only record what was done.
ROUTINE = (
    "No pair of levels was given",
    "Set aside, with too few failures",
    "Excluded by you",
    "entered the fit as censored lives",
    "did not run",
)


def _rank(warning: str) -> int:
    grave = (rank for rank, phrase in enumerate(GRAVE) if phrase in warning)
    return next(grave, len(GRAVE) + any(phrase in warning for phrase in ROUTINE))


def ranked_warnings(results: Results) -> tuple[str, ...]:
    """With the verdict of the evidence, once that is weighed, if no rule fits."""
    warnings = list(results.warnings)
    if results.evidence and no_rule_fits(results.evidence.comparison.rules):
        warnings.append(results.evidence.comparison.verdict)
    return tuple(sorted(warnings, key=_rank))
