"""What is noticed in a table of specimens before any fit."""

import pytest
from support import singles

from pdldr_core import Study
from pdldr_core.fitting.grouping import propose_groups
from pdldr_core.fitting.hidden_runouts import hidden_runout_warnings
from pdldr_core.fitting.observations import tabulate


@pytest.mark.parametrize(
    ("lives", "warned"),
    [([3e6, 5e6, 5000200], True), ([3e6, 5e6], False), ([3e6, 5e6, 5000200, 7e6, 9e6], False), ([51e5, 52e5], False)],
)
def test_unmarked_run_outs_get_a_warning(lives, warned):
    assert bool(hidden_runout_warnings(tabulate(Study(specimens=singles({280: lives}))).usable)) == warned


def test_near_equal_loads_are_proposed_as_levels():
    table = singles({330.8: [1], 331.4: [2], 331.0: [3], 309: [4, 5], 279.6: [6], 280.3: [7]})
    groups = tuple(group for group, _ in propose_groups(tabulate(Study(specimens=table)).usable))
    assert [(group.stress, group.low, group.high) for group in groups] == [(331, 330.8, 331.4), (280, 279.6, 280.3)]
    assert tabulate(Study(specimens=table, level_groups=groups)).usable.levels == [331, 309, 280]
