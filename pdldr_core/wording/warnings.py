"""The warnings in the order in which to read them."""

from pdldr_core.common.checks import Check, gravest_first
from pdldr_core.evidence.comparison import no_rule_fits
from pdldr_core.results import Results


def ranked_warnings(results: Results) -> tuple[str, ...]:
    """With the verdict of the evidence, once that is weighed, if no rule fits."""
    checks = list(results.checks)
    if results.evidence and no_rule_fits(results.evidence.comparison.rules):
        checks.append(Check("no-rule-fits", "grave", results.evidence.comparison.verdict, "question.rule"))
    return tuple(check.text for check in gravest_first(checks))
