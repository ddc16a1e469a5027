"""Proposing levels for measured loads that differ slightly."""

import numpy as np

from pdldr_core.common.formatting import exact
from pdldr_core.fitting.observations import Observations
from pdldr_core.study.description import LevelGroup

# The highest load of a group exceeds its lowest by no more than this share.
DEFAULT_TOLERANCE = 0.01


def propose_groups(tests: Observations, tolerance: float = DEFAULT_TOLERANCE) -> list[tuple[LevelGroup, int]]:
    """Groups no wider than `tolerance`, split at their widest gaps, each with its number of loads."""
    loads = np.sort(np.concatenate([tests.measured, tests.measured_second[~tests.single]]))
    proposals = []
    pending = [loads] if loads.size else []
    while pending:
        part = pending.pop()
        low, high = float(part[0]), float(part[-1])
        if high > low * (1 + tolerance):
            gaps = np.diff(np.log(part))
            # Among gaps about as wide as the widest, the middle one keeps the splitting shallow.
            widest = np.flatnonzero(gaps >= 0.9 * gaps.max())
            pending += np.split(part, [widest[widest.size // 2] + 1])
        elif high > low:
            level = _round_inside(float(part.mean()), low, high)
            proposals.append((LevelGroup(stress=level, low=low, high=high), part.size))
    return proposals


def grouping_hint(tests: Observations) -> str | None:
    """A warning if three or more loads are so nearly equal that they are probably one level, as measured."""
    proposals = propose_groups(tests, DEFAULT_TOLERANCE / 2) if len(tests.levels) <= 1000 else []
    if not any(loads >= 3 for _, loads in proposals):
        return None
    group = max(proposals, key=lambda proposal: proposal[1])[0]
    return (
        f"Loads that differ slightly, such as {exact(group.low)} to {exact(group.high)}, count as separate "
        "levels, so a life may rest on few of its specimens. Use “Group near-equal loads” under Specimens, or "
        "level_groups in a project."
    )


def _round_inside(mean: float, low: float, high: float) -> float:
    """The mean to as few significant figures as keep it between the ends, and three at least."""
    for digits in range(3, 16):
        value = float(f"{mean:.{digits}g}")
        if low <= value <= high:
            return value
    return low
