"""The rows of an imported table as the blocks of a program."""

from collections.abc import Sequence

from pdldr_core.common.errors import InputError
from pdldr_core.loading.measures import REVERSED, amplitude_and_mean
from pdldr_core.study.description import Block, Measure, Study
from pdldr_core.study.specimens import Cell, Specimen


def blocks_from(rows: Sequence[Specimen], study: Study) -> tuple[Block, ...]:
    """The reader gives each row a ratio, from which its mean follows. At the study's own ratio no mean is needed."""
    own = {study.load.ratio if row.ratio is None else row.ratio for row in study.specimens} or {study.load.ratio}
    needs_means = len(own) > 1 or any(row.ratio not in (None, *own) for row in rows)
    return tuple(
        Block(row.stress_1, row.cycles_1, _mean(row, study.load.measure) if needs_means else None) for row in rows
    )


def _mean(row: Specimen, measure: Measure) -> Cell:
    if row.ratio == REVERSED:
        return 0.0
    if row.ratio is None or not isinstance(row.stress_1, int | float):
        return None
    if isinstance(row.ratio, str) or row.ratio == 1:
        # Kept as text, it blocks a run until it is corrected.
        return f"R = {row.ratio}"
    if not measure or (measure == "maximum" and row.ratio > 1):
        raise InputError(
            "The blocks have load ratios, but their means cannot be worked out from these loads.",
            "Give amplitudes or ranges, and say which in the header of their column.",
        )
    return float(f"{float(amplitude_and_mean(row.stress_1, row.ratio, measure)[1]):.9g}")
