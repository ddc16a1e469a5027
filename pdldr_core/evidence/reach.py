"""Whether two-level tests reach the loading that the answer is for."""

from collections.abc import Iterator

from pdldr_core.common.checks import Check
from pdldr_core.common.formatting import count
from pdldr_core.evidence.comparison import Comparison
from pdldr_core.rules.base import Rule
from pdldr_core.two_level.simulation import TwoLevelResults

# Tests within this factor of the question's n1 count as tests of it.
_NEAR_N1 = 2


def untested_checks(comparison: Comparison, rule: Rule, two_level: TwoLevelResults | None) -> Iterator[Check]:
    """Where a predictive answer rests on the rule more than on tests. `two_level` is None for a program's answer."""
    if two_level and two_level.inputs.answer_n1 == 0:
        return
    groups = two_level.inputs.pair.groups(two_level.inputs.lives) if two_level else []
    if not comparison.rules and not groups:
        text = (
            f"There are no two-level tests to calibrate {rule.label} on. The size of its error is therefore a cautious "
            "guess, which widens the band and lowers the design life. Two-level tests would replace the guess."
        )
        yield Check("rule-uncalibrated", "caution", text, "specimens")
    elif two_level and not groups:
        pair = two_level.inputs.pair.describe(two_level.inputs.study.load)
        text = f"No two-level test ran at {pair}. The size of the rule's error is taken from the tests at other loads."
        yield Check("pair-untested", "note", text, "specimens")
    elif two_level:
        n1 = two_level.inputs.answer_n1
        if not any(1 / _NEAR_N1 <= group.n1 / n1 <= _NEAR_N1 for group in groups):
            nearest = min((group.n1 for group in groups), key=lambda tested: max(tested / n1, n1 / tested))
            text = (
                f"The nearest two-level tests of these loads ran {count(nearest)} cycles at the first, not "
                f"{count(n1)}. Between the two, the answer follows the shape of the rule's curve, which those tests "
                "cannot confirm. Compare the other rules, or test near this n1."
            )
            yield Check("n1-untested", "caution", text, "question.n1")
