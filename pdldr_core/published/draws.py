"""Draws of the six inputs by inverse transform, with their distributions taken as exact."""

from functools import partial

import numpy as np

from pdldr_core.common.arrays import Array
from pdldr_core.common.progress import Monitor
from pdldr_core.common.symbols import SYMBOLS
from pdldr_core.fitting.inputs import Inputs
from pdldr_core.monte_carlo.remaining_life import Draws, draw_blocks
from pdldr_core.monte_carlo.sampling import Stream, correlated
from pdldr_core.study.description import Simulation


def input_values(inputs: Inputs, scores: Array) -> dict[str, Array]:
    """The inputs by name, each of shape (draws,), from normal scores with a row for each of `SYMBOLS` in turn.

    The row of N1 is overwritten, to give it the study's rank correlation with N2. Absent inputs are left out.
    """
    known = inputs.distributions
    scores[0] = correlated(scores[1], scores[0], inputs.study.sequence.correlation)
    values = {name: known[name].at_score(row) for name, row in zip(SYMBOLS, scores, strict=False) if name in known}
    # A rule's own parameters are fixed, and so need no score.
    return values | {name: np.full(scores.shape[1], known[name].mean) for name in known if name not in SYMBOLS}


def draw_inputs(inputs: Inputs, monitor: Monitor, settings: Simulation | None = None) -> list[Draws]:
    """Every draw of a published run. `settings` take the place of the study's own, if given."""
    settings = settings or inputs.study.simulation
    used = max(row for row, name in enumerate(SYMBOLS, 1) if name in inputs.distributions)
    return draw_blocks(partial(input_values, inputs), len(SYMBOLS), used, settings, Stream.PUBLISHED, monitor)
