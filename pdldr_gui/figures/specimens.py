"""The specimens on an S-N diagram."""

from pdldr_core.common.arrays import Array
from pdldr_core.fitting.observations import Observations
from pdldr_core.study.description import Load
from pdldr_gui.figures.model import BLUE, GREY, ORANGE, Axis, Figure, Layer, Marker, Points


def specimen_points(tests: Observations, first_blocks: bool = True) -> list[Layer]:
    """A layer for each outcome, at the measured loads. `first_blocks` adds the two-level tests at their n1."""
    kinds: list[tuple[str, Array, str, Marker]] = [
        ("Failure", tests.single & ~tests.runout, BLUE, "circle"),
        ("Run-out", tests.single & tests.runout, ORANGE, "arrow"),
    ]
    if first_blocks:
        kinds.append(("First block survived", ~tests.single & ~tests.failed_at_first, GREY, "diamond"))
        kinds.append(("Broke in the first block", ~tests.single & tests.failed_at_first, GREY, "cross"))
    return [
        Points(name, tests.n1[chosen], tests.measured[chosen], colour, marker, tests.row[chosen])
        for name, chosen, colour, marker in kinds
    ]


def specimen_figure(tests: Observations, load: Load) -> Figure:
    """The specimens alone: load against life."""
    return Figure("specimens", "Specimens", Axis("Life (cycles)", log=True), Axis(load.label()), specimen_points(tests))
