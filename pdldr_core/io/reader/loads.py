"""Whether loads described in two places may share one study. Nothing is ever converted."""

from collections.abc import Sequence

from pdldr_core.io.reader.vocabulary import quantity_of
from pdldr_core.study.description import Load


def load_conflict(loads: Sequence[Load]) -> str | None:
    """What they state differently, such as "measures (amplitude, range)"."""
    stated: dict[str, set[str]] = {
        "units": {load.unit for load in loads},
        "measures": {load.measure for load in loads},
        "quantities": {quantity_of(load.name) for load in loads},
    }
    for what, values in stated.items():
        differing = sorted(values - {""})
        if len(differing) > 1:
            return f"{what} ({', '.join(differing)})"
    return None


def common_load(loads: Sequence[Load]) -> Load:
    """All that any of them states, where they do not conflict."""
    names = [load.name for load in loads if load != Load()] or [Load().name]
    return Load(
        name=next((name for name in names if name not in ("", "Load")), names[0]),
        unit=next((load.unit for load in loads if load.unit), ""),
        measure=next((load.measure for load in loads if load.measure), ""),
        ratio=next((load.ratio for load in loads if load.ratio is not None), None),
    )
