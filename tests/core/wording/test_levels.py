"""The summary of the specimens at each level."""

from support import singles

from pdldr_core import Specimen, Study
from pdldr_core.common.formatting import UNDEFINED
from pdldr_core.fitting.observations import tabulate
from pdldr_core.wording.levels import level_table


def test_a_level_at_which_most_ran_out_has_no_mean_life():
    specimens = (*singles({300: [1e5, 3e5], 240: [7e5, 1.6e6]}), *[Specimen(240, 1e7, runout=True)] * 4)
    _, high, low = level_table(tabulate(Study(specimens=specimens)).usable, "MPa")
    assert high[4] == "200,000"
    assert low[4:] == [UNDEFINED, UNDEFINED]
